#pragma once

#include "engine/evidence/history/metric_history.h"
#include "engine/forecast/course/hours.h"
#include "engine/forecast/model/server_model.h"

namespace ttlscope {

/// Gives a model the wave and the growth that its families leave unexplained in a history's memory, where those stand
/// out, and measures what is left then. `explained` is the families' memory in the same hours, up to a constant.
void addRemainder(ServerModel& model, const Hours& memory, const Hours& explained, const Settings& settings);

/// For a history of less than a day: a steady rise goes on.
void addShortRise(ServerModel& model, std::span<const MetricHistory::Point> memory);

} // namespace ttlscope
