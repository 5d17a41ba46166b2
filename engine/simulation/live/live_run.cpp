#include "engine/simulation/live/live_run.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/simulation/run/reduction.h"
#include <fmt/ranges.h>

namespace ttlscope {
namespace {

constexpr std::int64_t kRemovalsShownASecond = 20;
constexpr std::size_t kMostLinesOfAReply = 500;
constexpr Duration kInspectionEvery = 50ms;
/// A report is made five times a second, so it looks at no more keys than this.
constexpr std::size_t kKeysForLag = 50'000;

} // namespace

LiveRun::LiveRun(Scenario scenario, Update& news, std::shared_ptr<InterventionLog> log)
    : news_(news), simulation_(std::make_unique<Simulation>(std::move(scenario))), log_(std::move(log)),
      families_(familyPatterns(simulation_->scenario())) {
    simulation_->observe(chartInterval(simulation_->scenario()), [this](const Sample& sample) { takeSample(sample); });
    simulation_->observe(Meter::kSummaryInterval, [this](const Sample& sample) { rows_.add(sample); });
    for (const Marker& marker : markersOf(simulation_->scenario())) {
        comingMarkers_.emplace(marker.at, marker);
    }
    console_.emplace(simulation_->server(), log_->epoch);
    console_->onConfigSet = [this](const Assignment& assignment) {
        if (!repeating_) { // the change has an entry of its own in the log
            change(assignment);
            news_.configured.push_back(assignment);
        }
    };
}

void LiveRun::takeSample(const Sample& sample) {
    const FamilyKeys keys = familyKeysOf(*simulation_, families_);
    history_.append(sample, keys);
    if (!hidden_) {
        news_.samples.push_back({sample, keys});
    }
}

Simulation& LiveRun::running() {
    if (ended()) {
        fail("the run has ended; restart it to go on");
    }
    return *simulation_;
}

bool LiveRun::ended() const {
    return !simulation_ || simulation_->traceEnded() || (position() >= limits::kRun && simulation_->settled());
}

Time LiveRun::nextRepeat() const {
    if (made_ >= log_->interventions.size()) {
        return kNever;
    }
    const Intervention& next = log_->interventions[made_];
    return std::holds_alternative<std::string>(next.what) ? next.at : next.at - 1us;
}

bool LiveRun::advance(Time until) {
    if (ended()) {
        return true;
    }
    if (hidden_) {
        takeMarks();
        setInspected(inspected_); // so that the eviction on record is a recent one
    }
    until = std::min<Time>(std::chrono::floor<Micros>(until), limits::kRun);
    if (nextRepeat() == kNever || log_->interventions[made_].at > until) {
        return simulation_->advance(until);
    }
    if (nextRepeat() < 0s || simulation_->advance(nextRepeat())) {
        make(log_->interventions[made_++]);
    }
    return false;
}

bool LiveRun::step(StepTo goal) {
    if (!ended() && position() >= nextRepeat()) {
        advance(log_->interventions[made_].at);
        return false;
    }
    return ended() || (goal == StepTo::Cycle ? simulation_->advanceOneCycle(nextRepeat()) : stepToEviction());
}

/// It goes a request at a time, and gives up after what would take 20 seconds to watch.
bool LiveRun::stepToEviction() {
    constexpr int kRequestsInACall = 2000;
    const Totals& totals = simulation_->server().totals();
    const std::int64_t before = totals.evicted + totals.rejectedWrites;
    const bool waits = onWallClock();
    simulation_->server().recordNextEviction(&eviction_);
    givesUpAt_ =
        std::min(givesUpAt_, position() + fromSeconds(waits ? 1 : 20 * std::max(1.0, simulation_->scenario().speed)));
    for (int request = 0; request < (waits ? 1 : kRequestsInACall); ++request) {
        const Time latest = waits ? position() + 5ms : givesUpAt_;
        const bool arrived = advance(std::max(position(), std::min(simulation_->nextRequest(), latest)) + 1us);
        if (totals.evicted + totals.rejectedWrites > before || position() >= givesUpAt_ || ended()) {
            givesUpAt_ = kNever;
            return true;
        }
        if (!arrived) {
            break;
        }
    }
    return false;
}

bool LiveRun::settle() {
    const auto settled = [&] { return ended() || (simulation_->settled() && position() >= owed_); };
    return settled() || (advance(std::max(position(), owed_)) && settled());
}

void LiveRun::log(Intervention intervention) {
    log_->interventions.resize(made_++);
    log_->interventions.push_back(std::move(intervention));
}

void LiveRun::make(const Intervention& intervention) {
    if (const auto* assignment = std::get_if<Assignment>(&intervention.what)) {
        owed_ = simulation_->changeAt(intervention.at, *assignment);
        comingMarkers_.emplace(owed_, markerOf(simulation_->scenario().changes.back()));
    } else if (const auto* burst = std::get_if<Burst>(&intervention.what)) {
        owed_ = simulation_->inject(*burst);
        comingMarkers_.emplace(owed_, markerOf(simulation_->scenario().bursts.back()));
    } else {
        repeating_ = true;
        executeLine(std::get<std::string>(intervention.what));
        repeating_ = false;
    }
}

void LiveRun::change(const Assignment& assignment) {
    if (!ended()) {
        owed_ = simulation_->change(assignment);
        comingMarkers_.emplace(owed_, markerOf(simulation_->scenario().changes.back()));
        log({owed_, simulation_->scenario().changes.back().assignment});
    }
}

Burst LiveRun::inject(const Burst& burst) {
    make({running().position(), burst});
    log({owed_, simulation_->scenario().bursts.back()});
    return simulation_->scenario().bursts.back();
}

void LiveRun::execute(std::string_view line) {
    if (!simulation_) {
        news_.console.emplace_back("(error) the run has stopped; restart it");
        return;
    }
    log({position(), std::string(line)});
    if (auto reply = executeLine(line)) {
        // KEYS * on a million keys would fill the window's memory.
        const std::vector<std::string_view> lines = split(*reply, '\n');
        news_.console.push_back(
            lines.size() <= kMostLinesOfAReply
                ? *reply
                : fmt::format("{}\n... and {} more lines", fmt::join(std::span(lines).first(kMostLinesOfAReply), "\n"),
                              roundedCount(static_cast<double>(lines.size() - kMostLinesOfAReply))));
    }
}

std::optional<std::string> LiveRun::executeLine(std::string_view line) {
    const Totals before = simulation_->server().totals();
    auto reply = console_->executeLine(line);
    touchedByHand_ = touchedByHand_ || simulation_->server().totals().requests != before.requests ||
                     simulation_->server().totals().evicted != before.evicted;
    return reply;
}

Snapshot LiveRun::snapshot() {
    Snapshot snapshot{simulation_ ? simulation_->scenario() : abandoned_, rows_.rows(), rows_.coarseness(),
                      touchedByHand_};
    if (position() > snapshot.scenario.end() && !(simulation_ && simulation_->traceEnded())) {
        snapshot.scenario.duration = position();
    }
    // `auto` goes by the duration and the changes, which a replay must not let it do afresh.
    if (simulation_ && reductionOf(snapshot.scenario) != simulation_->server().reduction()) {
        snapshot.scenario.settings.set("reduce", std::to_string(simulation_->server().reduction()));
    }
    if (const auto closing = simulation_ ? simulation_->meter().closingSample(position()) : std::nullopt) {
        snapshot.rows.push_back(*closing);
    }
    return snapshot;
}

void LiveRun::setInspected(std::optional<int> database) {
    inspected_ = database;
    if (!database) {
        cycleLog_.cycles.clear();
    }
    cycleLog_.keepsBatches = database.has_value();
    if (simulation_) {
        // A reduced run has fewer and longer cycles than the server, so its thread is not the server's.
        simulation_->setThreadLog(database && server().reduction() == 1 ? &threadLog_ : nullptr);
        simulation_->server().setCycleLog(&cycleLog_);
        simulation_->server().recordNextEviction(database ? &eviction_ : nullptr);
    }
}

void LiveRun::setReportsRemovals(bool reports) {
    if (simulation_) {
        Listeners& listeners = simulation_->server().listeners();
        listeners.remove(listener_);
        listener_ = reports ? listeners.add([this](const Removal& removal) { noteRemoval(removal); }) : 0;
    }
}

void LiveRun::noteRemoval(const Removal& removal) {
    if (!hidden_ && ++removals_ <= kRemovalsShownASecond) {
        news_.console.push_back(fmt::format("[{:.3f} s] db{} {} {}", inSeconds(removal.time), removal.database,
                                            excerpt(removal.key), describe(removal.cause)));
    }
}

void LiveRun::setHidden(bool hidden) {
    takeMarks();
    if (std::exchange(hidden_, hidden) && !hidden) {
        Update jump;
        jump.jumped = history_;
        jump.markers = toldMarkers_;
        news_.append(std::move(jump));
        madeWhenTold_ = std::numeric_limits<std::size_t>::max();
    }
}

void LiveRun::takeMarks() {
    const std::vector marks(cycleLog_.marks.begin(), cycleLog_.marks.end());
    const bool dropped = marks.size() == CycleLog::kMostMarks;
    cycleLog_.marks.clear();
    history_.addCycles(marks, dropped);
    if (!hidden_) {
        news_.marksWereDropped = news_.marksWereDropped || dropped;
        news_.marks.insert(news_.marks.end(), marks.begin(), marks.end());
    }
}

void LiveRun::setHeld(bool held) {
    held_ = held;
    if (simulation_) {
        simulation_->server().clock().setHeld(held);
    }
}

void LiveRun::tellMarkers() {
    while (!comingMarkers_.empty() && comingMarkers_.begin()->first <= position()) {
        news_.markers.push_back(std::move(comingMarkers_.extract(comingMarkers_.begin()).mapped()));
        toldMarkers_.push_back(news_.markers.back());
    }
}

void LiveRun::tell(bool full) {
    news_.status.position = position();
    news_.status.ended = ended();
    news_.status.loadProgress = simulation_ ? simulation_->loadProgress() : std::nullopt;
    tellMarkers();
    if (madeWhenTold_ && std::exchange(*madeWhenTold_, made_) != made_) {
        news_.interventions = log_->interventions;
        news_.interventions->resize(made_);
    }
    if (const auto now = std::chrono::steady_clock::now(); now - removalsSince_ >= 1s) {
        if (removals_ > kRemovalsShownASecond) {
            news_.console.push_back(fmt::format("... and {} more removals",
                                                roundedCount(static_cast<double>(removals_ - kRemovalsShownASecond))));
        }
        removalsSince_ = now;
        removals_ = 0;
    }
    if (!simulation_) {
        news_.status.settings = abandoned_.settings;
        return;
    }
    news_.status.settings = simulation_->server().settings();
    if (simulation_->traceEnded() && !std::exchange(closed_, true)) {
        simulation_->meter().finish(position());
    }
    if (full) {
        RunRecord record = simulation_->record(kKeysForLag);
        // A step or a rewind ends between two samples, and the figures must be those of the keys on show.
        if (held_ && !loading() && !closed_ && position() > Meter::kSummaryInterval) {
            const double refusedKeys = record.summary.refusedKeys;
            record.summary = simulation_->meter().summaryUntil(position(), kKeysForLag);
            record.summary.refusedKeys = refusedKeys;
        }
        for (const SettingId idle : simulation_->scenario().idleSettings()) {
            record.notes.push_back(idleWarning(idle, simulation_->scenario().settings));
        }
        if (!forecast_ || forecastIsOf_ != simulation_->scenario()) {
            forecastIsOf_ = simulation_->scenario();
            forecast_ = forecastOf(forecastIsOf_, {});
        }
        news_.report = Report{simulation_->scenario(), std::move(record), forecast_};
    }
    tellInside(full);
}

void LiveRun::tellInside(bool full) {
    takeMarks();
    const auto now = std::chrono::steady_clock::now();
    if (!inspected_ || loading() || (!full && now - inspectedAt_ < kInspectionEvery)) {
        return;
    }
    inspectedAt_ = now;
    Server& server = simulation_->server();
    server.readClock();
    news_.inspection = inspect(server, cycleLog_, *inspected_);
    if (server.reduction() == 1) {
        const Settings& settings = server.settings();
        const Duration threeTicks =
            settings.applies("hz") ? fromSeconds(3 / settings.number("hz")) : ThreadLog::kLongestSpan;
        news_.inspection->thread =
            threadLog_.until(position(), std::clamp<Duration>(threeTicks, 30ms, ThreadLog::kLongestSpan));
    }
    if (eviction_ && eviction_->policy == server.settings().policy().name) {
        news_.inspection->eviction = eviction_;
    }
    server.recordNextEviction(&eviction_);
    if (full) {
        std::vector<CycleRecord>& cycles = news_.cycles.emplace(cycleLog_.cycles.begin(), cycleLog_.cycles.end());
        if (!cycles.empty()) {
            cycles.back().visits = {};
        }
    }
}

void LiveRun::abandon() {
    if (simulation_) {
        endedAt_ = rows_.last().value_or(Sample()).time;
        console_.reset();
        abandoned_ = std::exchange(simulation_, nullptr)->scenario();
    }
}

} // namespace ttlscope
