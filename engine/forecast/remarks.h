#pragma once

#include "engine/evidence/readers/evidence.h"
#include "engine/forecast/model/server_model.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// What an import found out, besides the scenario itself.
struct ImportResults {
    std::optional<ServerModel> model{}; ///< Nothing if the files gave only settings.
    double sizeFactor = 1;
    std::vector<FileWarning> warnings{}; ///< About the server's own files.
};

/// Gives an imported scenario all of its words: a name, a description, remarks, and what it leaves out.
void describeImport(Scenario& scenario, const Evidence& evidence, const ImportResults& results);

} // namespace ttlscope
