#pragma once

#include "engine/advice/remedies/stakes.h"

namespace ttlscope {

/// What keeps a server from filling up: a TTL for a leak, trimming, a shorter TTL, or a larger limit. Each was played
/// over a month, and is the mildest of its kind that is enough. `outlook` is the scenario's own.
/// They have yet to pass the gate. Nothing if `goOn` stopped it.
std::optional<std::vector<Remedy>> lastingRemedies(const Scenario& scenario, const Outlook& outlook,
                                                   const Stakes& stakes, const Progress& goOn);

} // namespace ttlscope
