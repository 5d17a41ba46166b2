#include "engine/base/failure.h"

#include <new>

namespace ttlscope {

std::string describeFailure(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const std::bad_alloc&) {
        return "out of memory: the run has stopped. Give it fewer keys, a shorter TTL or a maxmemory";
    } catch (const std::exception& error) {
        return error.what();
    }
}

} // namespace ttlscope
