#pragma once

#include "engine/remote/watcher.h"
#include "ui/charts/plot.h"

namespace ttlscope {

/// The charts of a watched server, for the window and the command line.
Plot watchPlot(const Watcher& watcher, std::shared_ptr<const History> history);

} // namespace ttlscope
