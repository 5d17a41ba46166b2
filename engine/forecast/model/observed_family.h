#pragma once

#include "engine/evidence/snapshot/census.h"
#include "engine/forecast/model/deadline_shape.h"

namespace ttlscope {

/// A family, or a database's small ones together, with what is known of its life.
struct ObservedFamily {
    Family family; ///< Its pattern is never a key's whole name.
    DeadlineShape shape;
    double deadKeys = 0;                ///< At the middle of the snapshot's second.
    double massKeys = 0;                ///< Those that are in a mass expiry, and so not in `shape`.
    std::vector<double> keysInMasses{}; ///< The same, for each of the snapshot's masses.

    [[nodiscard]] double liveKeys() const { return std::max(0.0, family.volatileKeys() - deadKeys - massKeys); }
};

/// The pattern of the cohort that holds a database's small families.
constexpr std::string_view kPooledFamilies = "other";

/// Whether its keys without a TTL have so many elements that they may grow within.
bool isOfLargeCollections(const Family& family);

/// A few for each database. Sizes and popularity are left to the caller.
std::vector<ObservedFamily> cohortsOf(const Census& census);

} // namespace ttlscope
