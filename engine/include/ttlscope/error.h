#pragma once

#include <stdexcept>

namespace ttlscope {

/// A file, setting or argument that cannot be used. The message names the place and the cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace ttlscope
