#pragma once

#include "engine/simulation/coarse/popularity_band.h"
#include "engine/simulation/workload/stream.h"

namespace ttlscope::coarse {

/// With weights that add up to 1. `longest` cuts them short, as an idle limit does.
std::vector<Life> livesOf(const std::vector<TtlShare>& ttl, double longest = HUGE_VAL);

/// A stream's bands, without keys. One whose requests are all for new keys has a single band that never runs out.
std::vector<PopularityBand> bandsOf(const Stream& stream);

/// Puts a stream's preload into its bands at `now`, as Preload does in an exact run. `lives` are those of its writes.
void loadInto(std::vector<PopularityBand>& bands, const Stream& stream, std::vector<Life> lives, double bytesEach,
              double now);

} // namespace ttlscope::coarse
