#pragma once

#include "engine/advice/remedies/stakes.h"

namespace ttlscope {

/// A fork may copy much of the memory, and RSS is above it anyway, so the machine needs half as much again.
constexpr double kMachineOverLimit = 1.5;
/// The next round limit from these bytes up.
double roundLimitFor(double bytes);

/// What keeps a server from filling up: a TTL for a leak, trimming, a shorter TTL, or a larger limit. Each was played
/// over a month, and is the mildest of its kind that is enough. `forecast` is the scenario's own.
/// They have yet to pass the gate. Nothing if `goOn` stopped it.
std::optional<std::vector<Remedy>> lastingRemedies(const Scenario& scenario, const Forecast& forecast,
                                                   const Stakes& stakes, const Progress& goOn);

} // namespace ttlscope
