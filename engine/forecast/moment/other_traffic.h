#pragma once

#include "engine/forecast/model/server_model.h"

namespace ttlscope {

/// Adds what INFO counts and no family accounts for yet: refused writes, SCAN, reads, and all other commands.
ServerModel withOtherTraffic(ServerModel model, const Settings& settings);

} // namespace ttlscope
