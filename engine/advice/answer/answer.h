#pragma once

#include "engine/advice/answer/change.h"
#include "engine/advice/answer/cluster.h"
#include "engine/advice/findings/areas.h"
#include "engine/advice/tuning/tune.h"
#include "engine/evidence/account/memory_account.h"
#include "engine/simulation/run/history.h"

namespace ttlscope {

/// All that is decided about a server or a scenario: what is wrong, what matters most, and what to change. The command
/// line, the window and reports show it, and decide nothing themselves.
struct Answer {
    /// One run of the model.
    struct Side {
        RunRecord record{};
        std::shared_ptr<const History> history{}; ///< Null if its owner keeps that.

        [[nodiscard]] const Summary& summary() const { return record.judged; }
    };
    /// Which figures tell its story.
    enum class Topic { DeadKeys, MemoryLimit };

    std::shared_ptr<const Evidence> evidence{}; ///< Null unless it is of a real server's own files.
    std::shared_ptr<const Census> census{};     ///< Null without a snapshot.
    Findings findings{};                        ///< The first is the verdict.
    MemoryAccount memory{}; ///< Of a real server, at the time of its evidence; else of the model, at the run's end.
    /// From the evidence, or time zero, until the limit is reached. No output has another figure for that.
    std::optional<double> fullInSeconds{};
    // These three are empty without evidence.
    Paragraph room{}; ///< How full the server is, and what happens at its limit.
    std::vector<AreaState> areas{};
    std::vector<Assignment> whatIfs{}; ///< The settings that the user asks about, which are not the server's.

    std::vector<FamilyChange> changes{}; ///< The largest first. Empty unless the keys were counted on several days.

    /// Empty unless it is of a cluster or of several servers. All above is then of the whole cluster, and all below of
    /// its first node. Of several servers, only the findings are of all.
    std::vector<NodeResult> nodes{};

    Scenario scenario{}; ///< Without `before`, it has only settings, and all that follows is empty.
    std::optional<Side> before{};
    std::shared_ptr<const Forecast> forecast{}; ///< Its coming month. Null for a trace.
    Topic topic = Topic::DeadKeys;
    ProposedChange change{};
    std::optional<Side> after{};
    std::shared_ptr<const Forecast> forecastAfter{};
    std::optional<Tuning> tuning{};

    /// Null if nothing can be said yet.
    [[nodiscard]] const Finding* verdict() const { return findings.empty() ? nullptr : &findings.front(); }
    [[nodiscard]] const Settings& settings() const { return before ? before->record.settings : scenario.settings; }
    [[nodiscard]] bool isOfSeveralServers() const { return !nodes.empty() && !evidence->otherServers.empty(); }
    [[nodiscard]] Severity worst() const { return findings.empty() ? Severity::Note : findings.front().severity; }
    /// The limit that `memory` counts towards, with any what-if. NaN if there is none, or no file gives it.
    [[nodiscard]] double limit() const;
    /// The same as worst(), without the findings that are ignored.
    [[nodiscard]] Severity worstThatCounts() const;
    /// The limit that is enough for the month, and the machine for it. Empty if the evidence cannot tell.
    [[nodiscard]] Paragraph rightSize() const;
    /// Says so if the forecast's growth was seen for too short a time to be carried through a day. Otherwise empty.
    [[nodiscard]] Paragraph briefGrowthInWords() const;
    /// It refers to the census.
    [[nodiscard]] Stakes stakes() const {
        return {scenario, census.get(), evidence ? evidence->latestDump() : nullptr};
    }
    /// The finding whose measured growth the model does not follow, so that its forecast is not to be shown; or null.
    [[nodiscard]] const Finding* outrunsModel() const;
    /// Whether the forecast rests on growth that was watched too briefly.
    [[nodiscard]] bool isBeyondReach() const { return std::ranges::any_of(findings, &Finding::isBeyondReach); }
    /// Whether the forecast tells more than what the importer assumed.
    [[nodiscard]] bool hasCourse() const;
    /// What the coming days bring. It is empty unless the load is a real server's, or varies over the day.
    /// Unless it stands alone, it leaves out what the verdict says.
    [[nodiscard]] Paragraph forecastInWords(bool standsAlone = true) const;
    /// The same for a chart of the forecast, which must exist. It is never empty.
    [[nodiscard]] Paragraph captionOfForecast(bool standsAlone) const;
    /// The rows of a table of the model's figures: those that have a value, before or after.
    [[nodiscard]] std::vector<const Figure*> figuresToShow() const;
};

/// What it is about, such as "Redis 7.4.1, 2026-12-21 06:00:00 UTC", or a scenario's title.
std::string subjectOf(const Answer& answer);

/// From the evidence alone, without a model. `settings` are the server's, with any that the user asks about.
Answer assessEvidence(std::shared_ptr<const Evidence> evidence, const Settings& settings);
/// Of a run that the caller has played, so far or to its end. No remedy is tried. `evidence` may be null.
/// The scenario's forecast is worked out unless it is given.
Answer assessRun(Scenario scenario, RunRecord record, std::shared_ptr<const Evidence> evidence = {},
                 std::shared_ptr<const Forecast> forecast = {});
/// How many of the remedies are played. Those that take only coarse or small runs, such as those for growth, always
/// are.
enum class Effort { Least, IfQuick, All };
/// Tries the remedies of such an answer's findings, and proposes the first that helps. False if it was stopped.
bool findRemedies(Answer& answer, Effort effort = Effort::All, const Progress& goOn = {});

/// A finding that the user accepts: all of one id, or those of the families that fit a glob.
struct IgnoredFinding {
    std::string id;
    std::string family;

    /// "ID" or "ID:PATTERN". Throws InputError.
    static IgnoredFinding parse(std::string_view text);
};

struct AnswerRequest {
    Scenario scenario;
    std::shared_ptr<const Evidence> evidence{};
    std::optional<Goal> goal{};       ///< Tuning then finds the change. Without one, the findings' remedies do.
    std::vector<Assignment> change{}; ///< Instead of either.
    Progress goOn{};
    bool isBrief = false; ///< It tries only the remedies that are quick, and does not play the change.
    std::vector<IgnoredFinding> ignored{};
};

/// Plays the scenario as it is, and with the change; evidence that makes no model is judged alone. Nothing if it was
/// stopped. Throws InputError.
std::optional<Answer> assess(const AnswerRequest& request);

} // namespace ttlscope
