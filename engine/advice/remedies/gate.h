#pragma once

#include "engine/advice/remedies/stakes.h"

namespace ttlscope {

/// Every remedy passes here before any output sees it. One that could lose waiting work is refused, and where the
/// family has cures of its own, those take its place. The others come back with what they lose.
/// `settings` are those in force.
std::vector<Remedy> throughGate(const std::vector<Remedy>& offered, const Stakes& stakes, const Settings& settings);

} // namespace ttlscope
