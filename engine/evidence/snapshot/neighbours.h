#pragma once

#include "engine/evidence/snapshot/family.h"

namespace ttlscope {

/// Recognises the families that only the other families of their database give away.
void recogniseByNeighbours(std::vector<Family>& families);

} // namespace ttlscope
