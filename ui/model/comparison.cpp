#include "ui/model/comparison.h"

#include "ui/common/qt_text.h"

namespace ttlscope {
namespace {

Scenario simulated(Scenario scenario) {
    scenario.pin(Assignment::of("clock", Settings::kDefault));
    return scenario;
}

} // namespace

Comparison::Comparison(RunController& run) : run_(run) {
    soon_.setSingleShot(true);
    soon_.setInterval(120ms);
    connect(&soon_, &QTimer::timeout, this, &Comparison::compute);
    connect(&run, &RunController::started, this, [this](bool fresh) {
        if (fresh) {
            clear();
            pinned_ = run_.document().scenario.pinned;
            pinned_.resize(std::min(pinned_.size(), kLanesShown - 1));
        }
    });
    connect(&run, &RunController::documentChanged, this, [this] {
        if (active()) {
            soon_.start();
        }
    });
    connect(&job_, &BackgroundJob::failed, this, &Comparison::clear);
}

void Comparison::begin() {
    const Document& document = run_.document();
    if (document.fromTheStart().settings.changesTo(document.scenario.settings).empty()) {
        compareChoices(run_.settings().limited() ? "maxmemory-policy" : "design");
        return;
    }
    pinned_ = {{}};
    compute();
    Q_EMIT wanted();
}

void Comparison::pin() {
    chosen_.clear();
    const auto& moves = run_.document().moves;
    if (std::ranges::find(pinned_, moves) == pinned_.end()) {
        if (pinned_.size() + 1 == kLanesShown) {
            pinned_.erase(pinned_.begin() + 1);
        }
        pinned_.push_back(moves);
    }
    compute();
    Q_EMIT wanted();
}

void Comparison::compareChoices(std::string_view setting) {
    chosen_ = setting;
    page_ = 0;
    compute();
    Q_EMIT wanted();
}

void Comparison::removeLane(std::size_t lane) {
    if (lane < pinned_.size() && pinned_.size() > 1) {
        pinned_.erase(pinned_.begin() + static_cast<std::ptrdiff_t>(lane));
        compute();
    } else if (lane < pinned_.size()) {
        clear();
    }
}

void Comparison::clear() {
    soon_.stop();
    job_.cancel();
    pinned_.clear();
    chosen_.clear();
    adopt({});
}

void Comparison::setPage(std::size_t page) {
    page_ = page < pages() ? page : 0;
    Q_EMIT changed();
}

std::vector<std::vector<Assignment>> Comparison::pinnedForSaving() const {
    const Document& document = run_.document();
    std::vector<std::vector<Assignment>> lanes = pinned_;
    for (std::vector<Assignment>& lane : lanes) {
        for (const Assignment& move : document.moves) {
            if (std::ranges::none_of(lane, [&](const Assignment& own) { return own.name == move.name; })) {
                lane.push_back(document.scenario.settings.assignmentLike(move));
            }
        }
    }
    return lanes;
}

std::vector<Lane> Comparison::lanes() {
    const Document& document = run_.document();
    std::vector<Lane> lanes;
    awaitsRedis_ = false;
    if (chosen_ == "design") {
        const Strategy& own = run_.settings().strategy();
        const std::string_view redis = (own.isRelease() ? own : strategies().front()).name;
        lanes.push_back({std::string(redis), {Assignment::of("strategy", redis)}});
        const Scenario played =
            simulated(lanes.front().appliedTo(Lane{{}, document.moves}.appliedTo(document.workload())));
        const auto known = std::ranges::find(outcomes_, played, &Outcome::scenario);
        awaitsRedis_ = known == outcomes_.end();
        std::ranges::move(awaitsRedis_ ? std::vector<Lane>() : designLanes(known->record.summary),
                          std::back_inserter(lanes));
    } else if (!chosen_.empty()) {
        lanes = laneForEachChoice(chosen_);
    }
    for (Lane& lane : lanes) {
        lane.settings.insert(lane.settings.begin(), document.moves.begin(), document.moves.end());
    }
    leftOut_ = dropUnableLanes(document.workload(), lanes);
    if (chosen_.empty()) {
        for (const auto& moves : pinned_) {
            lanes.push_back({{}, moves});
        }
        lanes.push_back({{}, document.moves});
        nameLanes(lanes, document.scenario);
    }
    return lanes;
}

void Comparison::compute() {
    soon_.stop();
    const Scenario workload = run_.document().workload();
    std::vector<Outcome> outcomes;
    std::vector<Lane> missing;
    std::vector<std::size_t> places;
    for (Lane& lane : lanes()) {
        Outcome outcome{{lane, simulated(lane.appliedTo(workload))}, {}};
        const auto known =
            std::ranges::find_if(outcomes_, [&](const Outcome& old) { return old.scenario == outcome.scenario; });
        if (known != outcomes_.end()) {
            outcome.record = known->record;
            outcome.history = known->history;
        } else {
            lane.settings.push_back(Assignment::of("clock", Settings::kDefault));
            missing.push_back(lane);
            places.push_back(outcomes.size());
        }
        outcomes.push_back(std::move(outcome));
    }
    job_.start([=, this](const Progress& goOn) mutable -> std::function<void()> {
        const auto results = runLanes(workload, missing, goOn, [&](std::size_t lane, Playback& simulation) {
            const auto history = std::make_shared<History>();
            outcomes[places[lane]].history = history;
            simulation.observe(laneInterval(workload), [history](const Sample& sample) { history->append(sample); });
        });
        for (std::size_t lane = 0; results && lane < places.size(); ++lane) {
            outcomes[places[lane]].record = (*results)[lane];
        }
        return [this, outcomes] {
            adopt(outcomes);
            if (awaitsRedis_ && !outcomes.empty()) {
                compute();
            }
        };
    });
}

void Comparison::adopt(std::vector<Outcome> outcomes) {
    outcomes_ = std::move(outcomes);
    page_ = page_ < pages() ? page_ : 0;
    Q_EMIT changed();
}

std::optional<LaneVerdict> Comparison::verdict() const {
    if (baseline() != nullptr) {
        return changeFrom(*baseline(), outcomes_.back());
    }
    const std::vector<LaneResult> lanes(outcomes_.begin(), outcomes_.end());
    if (chosen_ == "maxmemory-policy" || chosen_.empty() || lanes.empty()) {
        return chosen_.empty() ? std::nullopt : bestPolicy(lanes);
    }
    LaneVerdict verdict = bestStrategies(lanes);
    verdict.text.say("{}", chosen_ == "design"
                               ? "Designs that work in batches are limited to Redis's average rate of checks."
                               : "Each release gets the same requests and the same settings.");
    return verdict;
}

std::vector<std::size_t> Comparison::lanesShown() const {
    std::vector<std::size_t> lanes;
    for (std::size_t lane = page_ * kLanesShown; lane < std::min(outcomes_.size(), (page_ + 1) * kLanesShown); ++lane) {
        const auto isSame = [&](std::size_t other) {
            return outcomes_[other].scenario.settings.changesTo(outcomes_[lane].scenario.settings).empty();
        };
        if (!chosen_.empty() || lane + 1 < outcomes_.size() || std::ranges::none_of(lanes, isSame)) {
            lanes.push_back(lane);
        }
    }
    return lanes;
}

Plot Comparison::plot() const {
    std::vector<Track> tracks;
    std::vector<Settings> settings;
    for (const std::size_t lane : lanesShown()) {
        tracks.push_back({qt(laneTitle(outcomes_[lane].lane.name, outcomes_[lane].summary())), outcomes_[lane].history,
                          qt(mainFigures(outcomes_[lane].summary(), true))});
        settings.push_back(outcomes_[lane].scenario.settings);
    }
    Plot plot = Plot::ofLanes(outcomes_.empty() ? run_.document().scenario : outcomes_.back().scenario, settings,
                              std::move(tracks));
    if (pages() > 1) {
        plot.subtitle = QString("Lanes %1 to %2 of %3. ")
                            .arg(page_ * kLanesShown + 1)
                            .arg(page_ * kLanesShown + plot.tracks.size())
                            .arg(outcomes_.size()) +
                        plot.subtitle;
    }
    return plot;
}

} // namespace ttlscope
