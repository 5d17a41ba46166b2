#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ttlscope {

/// Rows in aligned columns, the first set to the left and the others to the right.
std::string tableText(const std::vector<std::vector<std::string>>& rows);
/// `text` broken into lines of a terminal's usual width, each after `indent`.
std::string wrapped(std::string_view text, std::string_view indent);

} // namespace ttlscope
