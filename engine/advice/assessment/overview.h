#pragma once

#include "engine/advice/assessment/assessment.h"

// What a first screen, or a report's first page, says of an assessment.

namespace ttlscope {

/// One thing for the user to do.
struct Action {
    Severity severity = Severity::Note;
    std::string title{};  ///< A few words, or else the whole instruction.
    std::string reason{}; ///< The finding that it answers.
    std::string gain{};   ///< Empty if that cannot be told.
    std::string words{};  ///< The whole instruction, with its gain, its price and who is evicted.
    std::string lines{};  ///< To copy: for the configuration, the running server or a shell.
    std::string family{};
    std::vector<Assignment> settings{}; ///< With which the model shows it.
    std::string gainLabel{};            ///< What the figures of `gain` are, if it is only figures.
    Loses loses = Loses::Nothing;
};

/// At most three, the most pressing first. Notes have none.
std::vector<Action> actionsOf(const Assessment& assessment);
/// A leak is often found twice, by the forecast and in the snapshot. The first remedy then stands for both.
/// The finding must be one of the assessment's.
bool repeatsALeak(const Finding& finding, const Assessment& assessment);
/// The findings besides the verdict that no action answers.
std::vector<const Finding*> otherFindingsOf(const Assessment& assessment);

/// "Two snapshots, INFO, settings and 2 d of metrics".
std::string evidenceInWords(const Assessment& assessment);

/// More evidence that would sharpen the answer.
struct MissingEvidence {
    std::string_view what;
    std::string_view gives;
    std::string_view command;
};
/// The most useful first.
std::vector<MissingEvidence> missingEvidenceOf(const Assessment& assessment);

/// A label and a figure for each thing that is known of a family.
TextRows factsOf(const Family& family, const Assessment& assessment);

/// The TTL of a family's busiest stream, as a what-if would write it.
std::string presentTtlOf(const Scenario& scenario, std::string_view pattern);

} // namespace ttlscope
