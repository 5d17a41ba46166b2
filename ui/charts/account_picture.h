#pragma once

#include "engine/evidence/account/memory_account.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// Where the memory is, as one bar with a label for each part. It ends with the room that is left, unless the limit is
/// far off.
Picture accountPicture(const MemoryAccount& account, double limit);

} // namespace ttlscope
