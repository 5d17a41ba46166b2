#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <string_view>

namespace ttlscope {

enum class RemovalCause { ExpiredByCycle, ExpiredOnAccess, Idle, Evicted, Deleted, Replaced };

/// The cause in the manual's words, such as "expired by the cycle".
std::string_view describe(RemovalCause cause);

struct Removal {
    int database = 0;
    std::string key;
    std::string value; ///< Empty for generated traffic, which stores sizes only.
    RemovalCause cause = RemovalCause::Deleted;
    std::chrono::milliseconds time{};
};

/// Called once for each removal, after the operation that caused it has finished, so it may use the cache.
using RemovalListener = std::function<void(const Removal&)>;

} // namespace ttlscope
