#pragma once

#include "engine/advice/findings/finding.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

/// A real server's figures beside the model's, with whether each pair agrees. Empty if nothing was checked.
TextRows modelCheckTable(const Scenario& scenario);
/// The finding `source-mismatch`, for commands that give no other findings.
std::optional<Finding> modelMismatch(const Scenario& scenario);

} // namespace ttlscope
