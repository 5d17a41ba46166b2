#pragma once

#include "engine/simulation/run/summary.h"

#include <span>

namespace ttlscope {

enum class Standing : std::uint8_t { Neither, Better, Worse };

/// How a lane's figure stands beside the baseline's. A lane that refuses more writes is never the better one, because
/// it does well in memory and in dead keys only by not storing what it was given.
Standing standingBeside(const Figure& figure, const Summary& own, const Summary& baseline);

/// Whether a lane's figure is the best or the worst of all the lanes'. Only those that refuse the fewest writes can
/// be the best.
Standing standingAmong(const Figure& figure, const Summary& own, std::span<const Summary* const> lanes);

} // namespace ttlscope
