// A remedy is run before it is offered, on the same requests as the run that it is to mend.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/measures.h"
#include "engine/advice/remedies/losses.h"

namespace ttlscope {
namespace {

/// About half a second of work.
constexpr std::int64_t kQuickEffort = 5'000'000;
/// A remedy must lower its figure by this share. Two seeds differ by less.
constexpr double kLeastGain = 0.1;
/// A stronger setting is preferred only if it leaves less than this share of what a milder one leaves.
constexpr double kClearlyBetter = 0.75;
/// And not at all once the milder one leaves less than this share of the harm.
constexpr double kMended = 0.5;
/// A figure that gets worse by this share is part of the price.
constexpr double kLeastPrice = 0.1;

constexpr std::array kPrices{&kCycleCpu, &kWorstPause, &kMeanMemory, &kMissedReads, &kLiveEvictions};

/// The idea, with what its run gained and what that cost.
Remedy withEffect(Remedy remedy, const Measure& measure, const Case& before, const Case& after) {
    const auto shiftOf = [&](const Measure& one) {
        return Shift{one.label, one.format, one.of(before), one.of(after)};
    };
    remedy.gain = shiftOf(measure);
    remedy.enough = measure.enough;
    if (const Paragraph evicted = whoIsEvicted(before.record, after.record); !evicted.empty()) {
        remedy.losses = evicted;
    }
    for (const Measure* cost : kPrices) {
        const bool isTold = cost == &measure || (cost == &kLiveEvictions && !remedy.losses.empty());
        if (!isTold && cost->of(after) > cost->of(before) * (1 + kLeastPrice) + cost->leastPrice) {
            remedy.prices.push_back(shiftOf(*cost));
        }
    }
    if (before.isReal() && !before.record.coarse && before.summary.refusedWrites() > 0) {
        remedy.caveat.say("Those figures cover only the next {}.", roundedWait(before.all.seconds()));
    }
    remedy.raisesHzFar = after.settings.applies("hz") &&
                         after.settings.number("hz") > std::max(kUsualMostHz, before.settings.number("hz"));
    return remedy;
}

void judgeIdeas(Finding& finding, const Case& before, std::span<const Trial> trials) {
    const Measure& measure = *finding.measure;
    const double harm = measure.of(before);
    const std::ptrdiff_t measured = std::ssize(finding.remedies);
    double best = harm;
    std::optional<Remedy> bySettings;
    for (std::size_t i = 0; i < finding.ideas.size(); ++i) {
        const Remedy& idea = finding.ideas[i];
        const Case after(trials[i].scenario, trials[i].record, before.summary.changedAt);
        const double left = measure.of(after);
        const bool refusesMore = after.summary.refusedWrites() > before.summary.refusedWrites();
        if (left >= harm * (1 - kLeastGain) || harm - left < measure.least || refusesMore) {
            continue;
        }
        if (idea.settings.empty()) {
            finding.remedies.push_back(withEffect(idea, measure, before, after));
        } else if (!bySettings || (best > harm * kMended && left < best * kClearlyBetter)) {
            best = left;
            bySettings = withEffect(idea, measure, before, after);
        }
    }
    if (bySettings) {
        // What was measured to help goes before a setting that loses data.
        finding.remedies.insert(finding.remedies.begin() + (bySettings->loses == Loses::Data ? measured : 0),
                                *bySettings);
    }
}

} // namespace

bool isQuickToRepeat(const RunRecord& record) { return record.effort <= kQuickEffort; }

bool playOwnModels(std::span<Finding> findings, const Progress& goOn) {
    for (Finding& finding : findings) {
        if (!finding.ownModel || finding.remedies.empty()) {
            continue;
        }
        Remedy& remedy = finding.remedies.front();
        std::array trials{trialOf(*finding.ownModel), trialOf(remedy.appliedTo(*finding.ownModel))};
        if (!runTrials(trials, {}, goOn)) {
            return false;
        }
        // Where the model's defaults mend it by themselves, the server is not running them, so its own figure counts.
        const Summary& asItIs = trials[0].record.summary;
        remedy.gain =
            Shift{"the model's dead entries", roundedCount, std::max(asItIs.first.residueKeys, asItIs.last.residueKeys),
                  trials[1].record.summary.last.residueKeys};
        remedy.caveat = {};
        remedy.caveat.say("Those are the figures after {}, without the change and with it.",
                          fact::wait("", inSeconds(asItIs.last.time)));
        remedy.isOverDays = true;
    }
    return true;
}

bool tryRemedies(const Scenario& scenario, const RunRecord& record, std::span<Finding> findings, const Progress& goOn) {
    std::vector<Trial> trials;
    for (const Finding& finding : findings) {
        std::ranges::move(trialsOf(finding.ideas, scenario), std::back_inserter(trials));
    }
    const bool finished = runTrials(trials, {}, goOn);
    if (!finished || record.summary.outline.size() < 2) {
        return finished;
    }
    const Case before(scenario, record, record.summary.changedAt);
    std::span<const Trial> rest = trials;
    for (Finding& finding : findings) {
        if (finding.measure != nullptr) {
            judgeIdeas(finding, before, rest);
        }
        rest = rest.subspan(finding.ideas.size());
        if (finding.remedies.empty() && finding.measure != nullptr && finding.harm <= Harm::Delay) {
            finding.otherwise.say("{}", withoutAnySetting(scenario, record.settings, finding.ideas.size()));
        }
    }
    return true;
}

} // namespace ttlscope
