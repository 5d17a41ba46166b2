#pragma once

#include "engine/advice/answer/answer.h"

// What a first screen, or a report's first page, says of an answer.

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

/// At most three, the most pressing first. Notes have none, but a verdict that cannot tell asks for evidence.
std::vector<Action> actionsOf(const Answer& answer);
/// A leak is often found twice, by the forecast and in the snapshot. The first remedy then stands for both.
/// The finding must be one of the answer's.
bool repeatsALeak(const Finding& finding, const Answer& answer);
/// The findings besides the verdict that no action answers.
std::vector<const Finding*> otherFindingsOf(const Answer& answer);

/// "Two snapshots, INFO, settings and 2 d of metrics".
std::string evidenceInWords(const Answer& answer);

/// "What-if: maxmemory 40mb. ...", or nothing.
std::string whatIfInWords(const Answer& answer);
/// "Full in about 6 min (modelled).", or nothing if that is not expected or not known.
std::string timeUntilFullInWords(const Answer& answer);
/// What a chart's band means, and how it did in the backtest, with a space after it. Nothing without a band.
std::string rangeInWords(const Answer& answer);
/// The names of the areas that are in this state.
std::string areasInWords(const Answer& answer, AreaState::State state);
/// "Problem: room. OK: saves, clients. Unseen: keys."
std::string areasInWords(const Answer& answer);

/// The most useful first.
std::vector<MissingEvidence> missingEvidenceOf(const Answer& answer);

/// A label and a figure for each thing that is known of a family.
TextRows factsOf(const Family& family, const Answer& answer);

/// The TTL of a family's busiest stream, as a what-if would write it.
std::string presentTtlOf(const Scenario& scenario, std::string_view pattern);

} // namespace ttlscope
