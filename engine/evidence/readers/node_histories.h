#pragma once

#include "engine/evidence/readers/evidence.h"

namespace ttlscope {

/// Makes the nodes' histories anew from the series and the dumps, so that the order of the files does not matter. Each
/// instance is a node. The first gets the one that agrees with its dump or snapshot, or without those the largest.
/// Says in `files` what it took them for. Throws InputError if the series contradict each other.
void shareOutHistories(Evidence& facts);

/// Drops the series of all other instances, unless the name is empty. Throws InputError if there is none of that name.
void keepInstance(Evidence& facts, const std::string& name);

/// Call this after the last file. If histories are all that there is, each instance becomes a server of its own. Throws
/// InputError if they show no memory and no keys.
void separateInstances(Evidence& facts);

} // namespace ttlscope
