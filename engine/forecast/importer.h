#pragma once

#include "engine/base/files/text_file.h"
#include "engine/evidence/readers/opening.h"
#include "engine/evidence/readers/server_settings.h"
#include "engine/simulation/lanes/lanes.h"
#include "engine/simulation/run/scenario.h"

#include <span>

namespace ttlscope {

struct Imported {
    Scenario scenario;
    bool hasWorkload = false;         ///< False if the files gave only settings, or too little for a model.
    std::vector<Assignment> settings; ///< What the files said, before any scaling.
    std::vector<std::string> warnings;
    std::shared_ptr<const Evidence> facts{}; ///< If it was made just now, of a server's own files.
};

/// Makes one scenario of all that is known about a server, and checks it against that. A configuration's settings
/// override INFO's. If `goOn` stops it, the result is of no use.
Imported importFacts(Evidence facts, const Progress& goOn = {});
/// The same, but evidence that is too little for a model, such as INFO's Memory section alone, is no error.
Imported importIfEnough(Evidence facts, const Progress& goOn = {});

/// How files are read and fitted.
struct OpenRequest {
    CensusRequest census{};
    Progress goOn{};
    /// They are read with a server's own files, and are not read for a scenario.
    std::vector<std::string> configs{};
    bool needsWorkload = true;
};

/// A preset's name, a scenario file, or a server's files with its INFO or its snapshot among them. Throws InputError.
Imported openScenario(std::span<const std::string> names, const OpenRequest& request);
inline Imported openScenario(const std::string& nameOrPath) { return openScenario({&nameOrPath, 1}, {}); }

/// The same for evidence that is at hand.
Imported openEvidence(Evidence facts, const OpenRequest& request);

/// A scenario that replays a trace and nothing else.
Scenario traceScenario(const TraceSpec& trace);

/// Gives a scenario a server's settings for its whole run.
void adoptSettings(Scenario& scenario, std::span<const Assignment> settings);

} // namespace ttlscope
