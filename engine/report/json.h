#pragma once

#include "engine/advice/answer/answer.h"

#include <nlohmann/json.hpp>

namespace ttlscope {

using Json = nlohmann::ordered_json;

/// Null if it has no value, and without a point if it is whole.
Json numberJson(double value);
std::string jsonText(const Json& json);

Json scenarioJson(const Scenario& scenario);
Json figuresJson(const Summary& summary);
Json findingsJson(const Answer& answer);
/// Of a run: its figures, of which one without a value is null, its settings, its findings and its notes.
Json resultJson(const Answer& answer);
/// All that `check --json` prints.
Json checkJson(const Answer& answer);

/// What several snapshots, or histories, were taken for.
Json conclusionsJson(const Answer& answer);
/// A snapshot's families, the largest first.
Json familiesJson(const Census& census);
Json jobsJson(const Census& census);
/// All that `inspect --json` prints.
Json censusJson(const Answer& answer);
/// A row for each family.
std::string familiesCsv(const Census& census);

} // namespace ttlscope
