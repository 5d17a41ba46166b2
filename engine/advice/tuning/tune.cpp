#include "engine/advice/tuning/tune.h"

#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/advice/remedies/gate.h"
#include "engine/advice/remedies/losses.h"
#include "engine/advice/tuning/search.h"
#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// A change beyond the settings is named if it takes this share off the worst miss.
constexpr double kLeastRelief = 0.1;
constexpr double kNearlyDone = 0.95;

/// Takes back what was set for constants of the real server.
void dropOverrides(Tuning& tuning) {
    const Strategy& strategy = tuning.scenario.settings.strategy();
    for (const SettingInfo& info : settingsTable()) {
        // A flag stands for a behaviour of the server's version, not for a constant that was overridden.
        if (info.group == SettingInfo::Group::Expiry && info.unit != SettingInfo::Unit::Flag &&
            strategy.find(info.id) != nullptr && info.real.empty()) {
            const Scenario before = tuning.scenario;
            tuning.scenario.pin(Assignment::of(info.id, Settings::kDefault));
            if (tuning.scenario != before) {
                tuning.advice.push_back(fmt::format(
                    "{} is fixed in a real server, so the search ignored the value that was set.", info.name));
            }
        }
    }
}

/// Tries what the search cannot set, on top of the nearest settings.
bool adviseBeyondSettings(Tuning& tuning, const Stakes& stakes, const Progress& goOn) {
    const Trial& nearest = tuning.trials[tuning.best];
    const Scenario scenario = nearest.lane.appliedTo(tuning.scenario);
    const Summary missed =
        tuning.goal.strain(nearest.judged()) > 1 ? nearest.judged() : nearest.secondSeed.value_or(nearest.judged());
    tuning.advice.push_back(fmt::format("What misses the limits: {}.", tuning.goal.figuresOf(missed, true)));

    Remedies remedies(scenario, nearest.record.settings);
    remedies.ownDatabase().jitter().smallerCollections();
    if (missed.refusedWrites() > 0) {
        remedies.evictMore().moreMemory();
    }
    const std::vector<Remedy> ideas = throughGate(remedies.all(), stakes, nearest.record.settings);
    std::vector<Trial> trials = trialsOf(ideas, scenario);
    if (!runTrials(trials, {TrialPlan::Length::UntilSettled, &tuning.goal}, goOn)) {
        return false;
    }
    const std::size_t before = tuning.advice.size();
    for (std::size_t idea = 0; idea < ideas.size(); ++idea) {
        const Summary with = trials[idea].judged();
        if (tuning.goal.strain(with) < tuning.goal.strain(missed) * (1 - kLeastRelief) || trials[idea].meets) {
            const Paragraph losses = whoIsEvicted(nearest.record, trials[idea].record);
            tuning.advice.push_back(fmt::format(
                "{}{}: with these settings, that gives {}, which {} the limits. {}",
                losses.empty() ? "" : "The next change has a price: " + losses.words() + " ", ideas[idea].words,
                tuning.goal.figuresOf(with), trials[idea].meets ? "meets" : "still misses", priceOf(ideas[idea])));
        }
    }
    if (tuning.advice.size() == before) {
        const std::string_view own = scenario.settings.strategy().product->lastResort;
        tuning.advice.push_back(own.empty() ? withoutAnySetting(scenario, nearest.record.settings, tuning.trials.size())
                                            : std::string(own));
    }
    return true;
}

void adviseOnMemory(Tuning& tuning) {
    const MemoryNeed& need = tuning.memory.value();
    tuning.advice.push_back((tuning.goal.asksOnlyForHits() ? "" : need.verdict() + " ") + need.basis);
    tuning.advice.emplace_back(
        "The machine needs more than maxmemory: leave room for fragmentation, replicas' buffers and a fork.");
    tuning.scenario = need.scenario;
}

/// When memory grows without bound, an expiry setting can only put the end off. If that end is near, the present
/// settings stand, as any others would look like a cure.
void heedLeak(Tuning& tuning) {
    const Findings findings =
        diagnose(tuning.trials.front().lane.appliedTo(tuning.scenario), tuning.trials.front().record);
    const auto leak = std::ranges::find_if(findings, &Finding::takesTheRoom);
    if (leak != findings.end()) {
        tuning.isWithheld = leak->severity == Severity::Critical;
        tuning.best = tuning.isWithheld ? 0 : tuning.best;
        tuning.advice.push_back(fmt::format("Memory grows without bound, and no expiry setting can stop that. {} {}",
                                            evidenceOf(*leak), remedyOf(*leak)));
    }
}

/// The best settings pass the gate as any remedy does.
void priceBest(Tuning& tuning, const Stakes& stakes) {
    const Trial& best = tuning.trials[tuning.best];
    const auto passed =
        throughGate({{.words = "", .settings = best.lane.settings}}, stakes, tuning.before->record.settings);
    if (passed.empty()) {
        tuning.isWithheld = true;
        tuning.advice.insert(tuning.advice.begin(),
                             "The best settings could evict jobs that are still to run. Keep the "
                             "jobs on a server of their own, and then tune this one.");
        return;
    }
    tuning.loses = passed.front().loses;
    Paragraph losses = passed.front().losses;
    losses.say(whoIsEvicted(tuning.before->record, best.record));
    if (tuning.loses != Loses::Nothing || !losses.empty()) {
        tuning.advice.insert(tuning.advice.begin(),
                             (losses.empty() ? "" : "With these settings, " + losses.words() + " ") +
                                 priceOf(passed.front()));
    }
}

void addCaveats(Tuning& tuning) {
    const Trial& best = tuning.trials[tuning.best];
    const Scenario scenario = best.lane.appliedTo(tuning.scenario);
    std::vector<std::string> titles;
    for (const Finding& finding : diagnose(scenario, best.record)) {
        if (finding.id == "not-modelled") {
            tuning.advice.push_back(fmt::format("{}. {}", titleOf(finding), evidenceOf(finding)));
        } else if (finding.severity > Severity::Note) {
            const std::string title = titleOf(finding);
            titles.push_back(fmt::format("{} ({})", lowered(title.substr(0, 1)) + title.substr(1), finding.id));
        }
    }
    if (tuning.met() && !titles.empty()) {
        tuning.advice.push_back(
            fmt::format("Within these limits, the diagnosis still finds that {}. To fix that too, tighten the limits.",
                        joined(titles, "; ")));
    }
    if (best.stillRising) {
        tuning.advice.push_back(fmt::format("The figures were still rising after {}, where the trial stopped. Give the "
                                            "scenario a longer duration to be sure.",
                                            roundedSeconds(inSeconds(best.settled->last.time))));
    }
    if (scenario.estimated()) {
        tuning.advice.push_back(fmt::format("The workload is estimated from {}, so check the effect on the server.",
                                            scenario.origin.value_or(Origin()).source()));
    }
    if (scenario.settings.applies("hz") && scenario.settings.number("hz") > kUsualMostHz) {
        tuning.advice.push_back(fmt::format("Above hz {}, the server's other periodic work takes more CPU, which is "
                                            "not counted here. Check it on the server.",
                                            kUsualMostHz));
    }
}

} // namespace

std::optional<Tuning> tune(const TuneRequest& request) {
    const Lane simulated{"as it is", {Assignment::of("clock", Settings::kDefault)}};
    const Scenario given = simulated.appliedTo(request.scenario);
    Tuning tuning{request.goal, simulated.appliedTo(Lane{{}, request.moves}.appliedTo(given))};
    const Strategy& strategy = tuning.scenario.settings.strategy();
    if (strategy.product == nullptr) {
        fail("the strategy {} is not a real server, so it has no settings to recommend; choose a Redis version or "
             "redisson",
             strategy.name);
    }
    dropOverrides(tuning);
    std::erase_if(tuning.scenario.changes, [](const Change& change) { return change.assignment.is("strategy"); });

    const Stakes stakes(given, request.census);
    const auto goOnAt = [&](double done) {
        return [&request, done](double /*share*/) { return !request.goOn || request.goOn(done); };
    };
    if (tuning.goal.limitOn(&Summary::hitPercent)) {
        tuning.memory = findMemoryNeed(tuning.scenario, tuning.goal, !stakes.hasLastingKeys(), request.goOn);
        if (!tuning.memory) {
            return std::nullopt;
        }
        adviseOnMemory(tuning);
    }
    // Without changes, overrides or moves, the search's first trial is the scenario as it was given.
    if (tuning.scenario != given || tuning.memory || !given.changes.empty()) {
        tuning.before = trialOf(given, simulated);
        if (!runTrials({&*tuning.before, 1}, {TrialPlan::Length::UntilSettled, &tuning.goal}, goOnAt(0))) {
            return std::nullopt;
        }
    }
    tuning.stopped = !searchSettings(tuning, request);
    if (tuning.trials.empty()) {
        return std::nullopt;
    }
    if (!tuning.memory) {
        heedLeak(tuning);
    }
    if (!tuning.stopped && !tuning.met() && !tuning.isWithheld && !tuning.goal.asksOnlyForHits()) {
        tuning.stopped = !adviseBeyondSettings(tuning, stakes, goOnAt(kNearlyDone));
    }
    priceBest(tuning, stakes);
    addCaveats(tuning);
    return tuning;
}

std::string configLines(const Tuning& tuning, const Trial& trial) {
    // The search for a hit ratio that is out of reach ends at some limit, which may be far below the server's.
    return tuning.isWithheld || (tuning.memory && !tuning.memory->reached)
               ? ""
               : configLines(tuning.settingsOf(trial), trial.lane.settings);
}

std::string configCommands(const Tuning& tuning, const Trial& trial) {
    const Settings& now = tuning.before->record.settings;
    std::vector<Assignment> changes = trial.lane.settings;
    std::erase_if(changes, [&](const Assignment& one) {
        const SettingInfo& info = settingNamed(one.name);
        return tuning.scenario.origin && now.isGiven(info.id) && now.number(info.id) == info.parse(one.value);
    });
    return tuning.met() ? configCommands(tuning.settingsOf(trial), changes) : "";
}

} // namespace ttlscope
