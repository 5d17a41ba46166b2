#pragma once

#include "engine/evidence/readers/evidence.h"
#include "engine/forecast/model/server_model.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

// If `goOn` stops one of these, its result is of no use.

/// Takes a model of one moment on to days, as far as the node's evidence shows them. Its families are fitted if it is
/// of a snapshot, and otherwise only follow the server's demand.
ServerModel withCourse(ServerModel model, const ServerNode& node, const Settings& settings, const Progress& goOn);

/// The model of a server whose keys were not seen, from its history up to a time, and from INFO if `load` has it.
/// Throws InputError if nothing shows its memory.
ServerModel modelFromHistory(const MetricHistory& history, double now, const ServerLoad& load, const Settings& settings,
                             const Progress& goOn);

/// Gives the server's demand to the groups whose rates are those of one moment.
ServerModel followingDemand(ServerModel model);

} // namespace ttlscope
