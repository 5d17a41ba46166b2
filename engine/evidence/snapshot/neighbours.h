#pragma once

#include "engine/evidence/snapshot/family.h"

namespace ttlscope {

/// Recognises the families that only the other families of their database give away.
/// Returns those that belong to job queues.
std::vector<Family*> recogniseByNeighbours(std::vector<Family>& families);

/// What a key of a BullMQ queue is, by what follows its prefix and its queue's name.
const KnownFamily* bullKey(const std::string& lastPart, std::string_view type);

} // namespace ttlscope
