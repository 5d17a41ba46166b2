#pragma once

#include <map>
#include <string>
#include <string_view>

namespace ttlscope::fuzz {

/// A target takes any bytes. It lets no InputError out, and throws std::logic_error if a property fails.
using Target = void (*)(std::string_view);
const std::map<std::string, Target>& targets();

} // namespace ttlscope::fuzz
