#pragma once

#include "engine/simulation/run/thread_log.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// A row for the requests, and one for each kind of background work, over a few hundred milliseconds.
Picture threadPicture(const ThreadStretch& stretch, bool hasFastMode);

} // namespace ttlscope
