#pragma once

#include <exception>
#include <string>

namespace ttlscope {

/// An exception in words for the user.
std::string describeFailure(const std::exception_ptr& failure);

} // namespace ttlscope
