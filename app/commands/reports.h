#pragma once

#include "engine/advice/diagnosis.h"
#include "engine/advice/lanes.h"

#include <nlohmann/json.hpp>

/// Summaries for people and for programs.

namespace ttlscope {

using Json = nlohmann::ordered_json;

/// "mixed-ttl: 120 s on the simulated clock, seed 1"
std::string headingText(const Scenario& scenario, const LaneResult& result);
std::string runText(const Scenario& scenario, const LaneResult& result);
/// One row for each lane, of the figures that are compared.
std::string lanesText(std::span<const std::pair<std::string, Summary>> lanes);

Json scenarioJson(const Scenario& scenario);
/// Its figures, of which one without a value is null, its settings, its findings and its notes.
Json resultJson(const LaneResult& result);
Json figuresJson(const Summary& summary);
void printJson(const Json& json);

} // namespace ttlscope
