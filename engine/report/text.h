#pragma once

#include "engine/advice/answer/answer.h"
#include "engine/simulation/lanes/lanes.h"

// Summaries for a terminal.

namespace ttlscope {

/// "mixed-ttl: 120 s on the simulated clock, seed 1"
std::string headingText(const Scenario& scenario, const RunRecord& result);
/// An imported server's figures beside the model's; empty for any other scenario.
std::string originText(const Scenario& scenario);
/// A warning to go before any advice, if those disagree.
std::string mismatchText(const Scenario& scenario);
/// Each finding, with its evidence and its remedy.
std::string findingsText(const Answer& answer);
/// The part of that which is below one finding's title.
std::string findingText(const Finding& finding, const Settings& settings);
/// A modelled change is to be tried in the model first, so its commands are shown only where they are not obvious.
std::string settingCommandsOf(const Finding& finding, const Settings& settings);
/// Lines to copy, indented.
std::string codeText(std::string_view lines);
/// What several snapshots, or histories, were taken for.
std::string conclusionsText(const Answer& answer);
/// Empty for a scenario that has no forecast.
std::string forecastText(const Answer& answer);

std::string runText(const Answer& answer);
/// One row for each lane, of the figures that are compared.
std::string lanesText(std::span<const std::pair<std::string, Summary>> lanes);

/// What is known of a scenario before it runs.
std::vector<std::string> warningsOf(const Scenario& scenario);

/// What `check` prints, in at most 30 lines: the verdict, the room, the largest families, the areas and the first
/// action.
std::string checkText(const Answer& answer);
/// The same with every finding, its evidence and its scripts.
std::string explainedText(const Answer& answer);
/// What `inspect` prints. The answer must have a census.
std::string censusText(const Answer& answer);
/// In the text format that node_exporter's textfile collector reads.
std::string prometheusText(const Answer& answer);
/// The same for servers of which none answered.
std::string prometheusTextOfSilence(std::span<const std::string> servers);

} // namespace ttlscope
