#pragma once

#include "engine/evidence/snapshot/key_count.h"

namespace ttlscope {

/// The whole server, as a walk through some or all of its keys shows it. The request's families are matched against
/// the patterns.
Census censusOf(const KeyCount& count, const CensusRequest& request);

} // namespace ttlscope
