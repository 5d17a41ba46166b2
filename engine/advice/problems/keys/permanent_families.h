#pragma once

#include "engine/evidence/account/server_state.h"

#include <algorithm>

namespace ttlscope {

/// A family in which most keys have a TTL probably lost it on the others.
constexpr double kMostlyVolatile = 0.5;
constexpr double kLeastStrays = 100;
constexpr std::size_t kMostFamiliesNamed = 3;

/// Whether enough of a server's keys have a TTL to show that its applications give one to what they can do without.
inline bool marksItsCache(const Family& total) { return total.volatileKeys() >= total.all().keys / 10; }

inline bool hasStrays(const Family& family) {
    // A job gets its TTL only when it has ended.
    return family.workKeys == 0 && family.volatileKeys() > kMostlyVolatile * family.all().keys &&
           family.permanent.keys >= kLeastStrays;
}

/// The families that pass `test`, by their memory without a TTL.
template <class Test> std::vector<const Family*> permanentFamilies(const ServerState& server, Test test) {
    std::vector<const Family*> found;
    for (const Family& family :
         server.census != nullptr ? std::span(server.census->families) : std::span<const Family>()) {
        if (test(family)) {
            found.push_back(&family);
        }
    }
    std::ranges::stable_sort(found, std::greater(), [](const Family* family) { return family->permanent.bytes; });
    found.resize(std::min(found.size(), kMostFamiliesNamed));
    return found;
}

} // namespace ttlscope
