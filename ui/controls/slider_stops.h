#pragma once

#include "engine/cache/releases/settings.h"

namespace ttlscope {

/// The values at which a setting's slider stops, from left to right: every value of a short range, and round
/// ones in even ratios across a long one. A limit's "none" comes last.
std::vector<double> sliderStops(const SettingInfo& info);
/// The same for a limit, around what the scenario needs: from a small part of that, to between two and four times it.
std::vector<double> limitStops(SettingInfo info, double needed);
int nearestStop(const std::vector<double>& stops, double value);

} // namespace ttlscope
