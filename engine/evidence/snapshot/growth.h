#pragma once

#include "engine/evidence/snapshot/census.h"

namespace ttlscope {

/// Whether two snapshots that are so far apart were taken at about the same time of day.
bool isWholeDays(double seconds);

/// With the wider patterns that the other has for any of its families.
Census namedLike(Census census, const Census& other);

/// The latest of one server's snapshots, with what grew since an earlier one. `known` may be such a result itself.
Census withGrowth(const Census& known, Census added);

} // namespace ttlscope
