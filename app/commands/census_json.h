#pragma once

#include "app/commands/reports.h"

namespace ttlscope {

/// What several snapshots, or histories, were taken for.
Json conclusionsJson(const Assessment& assessment);
std::string conclusionsText(const Assessment& assessment);

/// A snapshot's families, the largest first.
Json familiesJson(const Census& census);
/// All that `inspect --json` prints.
Json jobsJson(const Census& census);
Json censusJson(const Assessment& assessment);
/// A row for each family.
std::string familiesCsv(const Census& census);

} // namespace ttlscope
