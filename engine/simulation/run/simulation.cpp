#include "engine/simulation/run/simulation.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/simulation/run/reduction.h"
#include "engine/simulation/workload/merged_source.h"

#include <cmath>

namespace ttlscope {
namespace {

/// Effort is counted in keys touched.
constexpr std::int64_t kEffortPerCall = 16'384;
constexpr std::int64_t kEffortPerEvent = 8;

Scenario checked(Scenario scenario) {
    scenario.check();
    return scenario;
}

Time microAfter(Time time) { return std::chrono::floor<Micros>(time) + 1us; }

} // namespace

Simulation::Simulation(Scenario scenario)
    : scenario_(checked(std::move(scenario))),
      server_(clock_, scenario_.settings, scenario_.seed, reductionOf(scenario_)), client_(server_),
      script_(server_, client_, scenario_.seed), application_(scenario_, server_, script_),
      meter_(server_, scenario_.estimated(), scenario_.end()) {
    std::vector<std::unique_ptr<RequestSource>> sources;
    if (scenario_.trace) {
        auto trace = std::make_unique<TraceSource>(*scenario_.trace, scenario_.seed, server_.keyspace().databases());
        trace_ = trace.get();
        sources.push_back(std::move(trace));
    }
    std::ranges::move(application_.sourcesFrom(0s), std::back_inserter(sources));
    for (const Change& change : scenario_.changes) {
        script_.addChange(change);
    }
    for (const Burst& burst : scenario_.bursts) {
        script_.addBurst(burst);
    }
    source_ = mergeSources(std::move(sources));
    waiting_ = source_->nextBatch();
}

bool Simulation::advance(Time until) {
    for (std::int64_t effort = kEffortPerCall; effort > 0;) {
        if (runNextEvent(until, effort) == Outcome::Arrived) {
            return true;
        }
    }
    return false;
}

bool Simulation::advanceOneCycle(Time limit) {
    // A strategy with nothing due has no next cycle, and the wall clock must not sleep for long in one call.
    const bool nothingDue = server_.nextBackground() > position_ + limits::kRun;
    const bool waits = clock_.kind() == Clock::Kind::Wall;
    const Time until = nothingDue ? position_ + 1s : waits ? microAfter(clock_.now()) + 5ms : kNever;
    for (std::int64_t effort = kEffortPerCall; effort > 0;) {
        const Outcome outcome = runNextEvent(std::min(until, limit), effort);
        if (outcome != Outcome::Working) {
            return outcome == Outcome::RanCycle || (nothingDue && until <= limit) || traceEnded();
        }
    }
    return false;
}

bool Simulation::run(const std::function<bool()>& goOn) {
    const bool arrived = runTo(scenario_.end(), goOn);
    if (arrived) {
        meter_.finish(std::min(position_, scenario_.end()));
    }
    return arrived;
}

bool Simulation::runTo(Time until, const std::function<bool()>& goOn) {
    for (bool done = false; !done;) {
        const bool waits = clock_.kind() == Clock::Kind::Wall;
        const Time next = waits ? std::min(until, microAfter(clock_.now()) + 50ms) : until;
        done = advance(next) && (next == until || traceEnded());
        if (goOn && !goOn()) {
            return false;
        }
    }
    return true;
}

Agenda Simulation::agenda(Time until) const {
    const Time request = nextRequest();
    return {.now = clock_.now(),
            .script = script_.nextAt(),
            .tick = started() ? server_.expiry().nextRun() : kNever,
            .background = started() ? server_.nextBackground() : kNever,
            .sample = meter_.nextDue(),
            .stop = until,
            .request = request,
            .backgroundYields = server_.backgroundYields(),
            .requestHasWaited = request <= drainUntil_,
            .requestIsRow = !waiting_.empty() && waiting_.front().fromTrace};
}

Simulation::Outcome Simulation::runNextEvent(Time until, std::int64_t& effort) {
    effort -= kEffortPerEvent;
    until = std::min(until, traceEnd_);
    const Event event = nextEvent(agenda(until));
    switch (event.kind) {
    case EventKind::Script:
        runScript(effort);
        break;
    case EventKind::Background:
    case EventKind::NextSlice:
        runBackground(event.at, effort);
        return Outcome::RanCycle;
    case EventKind::Sample:
        takeSample(event.at);
        break;
    case EventKind::Request:
        serveRequests(std::min(until, meter_.nextDue()), effort);
        break;
    case EventKind::Stop:
        clock_.advanceTo(until);
        settled_ = settled_ || until >= position_ || until == traceEnd_;
        position_ = until == traceEnd_ ? until : std::max(position_, until);
        return Outcome::Arrived;
    }
    return Outcome::Working;
}

void Simulation::runBackground(Time start, std::int64_t& effort) {
    // A slice that yields comes after a sample at its own instant, as a request does.
    begin(start, server_.backgroundYields() ? microAfter(start) : std::chrono::ceil<Micros>(start));
    const Totals& totals = server_.totals();
    const Totals before = totals;
    const bool betweenRequests = server_.nextBackground() < server_.expiry().nextRun();
    server_.runBackground();
    drainUntil_ = betweenRequests ? clock_.now() : drainUntil_;
    effort -= totals.examined + totals.evicted - before.examined - before.evicted;
    using enum ThreadWork::Kind;
    const auto kind = totals.slowCycles > before.slowCycles   ? SlowCycle
                      : totals.fastCycles > before.fastCycles ? FastCycle
                                                              : Eviction;
    if (threadLog_ != nullptr && (kind != Eviction || totals.evicted > before.evicted)) {
        threadLog_->add({kind, start, clock_.now(), start, 1, totals.cappedCycles > before.cappedCycles});
    }
    if (server_.nextBackground() > clock_.now() || server_.backgroundYields()) {
        sendHeldReply();
    }
}

void Simulation::takeSample(Time time) {
    if (!started()) {
        evictedByPreload_ = server_.totals().evicted;
        server_.startEventLoop();
        adoptSettings(0s);
    }
    begin(time, time);
    meter_.takeDue();
}

/// `seenAt` is the time of the first sample that would see the event.
void Simulation::begin(Time start, Time seenAt) {
    clock_.advanceTo(start);
    position_ = std::max(position_, seenAt);
    settled_ = false;
}

void Simulation::runScript(std::int64_t& effort) {
    const Time time = script_.nextAt();
    begin(time, std::chrono::ceil<Micros>(time));
    effort -= script_.runNext();
    if (started()) {
        adoptSettings(time);
    }
}

void Simulation::adoptSettings(Time time) {
    if (application_.followWhatIfs()) {
        source_ = mergeSources(application_.sourcesFrom(time));
        waiting_ = source_->nextBatch();
    }
    clock_.setKind(server_.settings().text("clock") == "wall" ? Clock::Kind::Wall : Clock::Kind::Simulated);
    stretch_ = clock_.kind() == Clock::Kind::Wall ? 1 : server_.reduction();
    meter_.reconfigure(position_);
}

/// Redis writes replies just before it sleeps, so they wait for the background work that is due.
void Simulation::noteWait(Time due) {
    heldReply_ = due;
    if (server_.nextBackground() > clock_.now()) [[likely]] {
        sendHeldReply();
    }
}

void Simulation::sendHeldReply() {
    if (heldReply_ != kNever) {
        const Duration wait = clock_.now() - std::exchange(heldReply_, kNever);
        server_.activity().waits.add(stretch_ > 1 ? wait.count() / stretch_ : wait.count());
    }
}

void Simulation::serveRequests(Time horizon, std::int64_t& effort) {
    sendHeldReply();
    const Time scripted = script_.nextAt();
    std::span<const Request> left = waiting_;
    Time start = std::max(clock_.now(), left.front().due);
    Time lastStart{};
    do {
        const Request& request = left.front();
        lastStart = start;
        clock_.advanceTo(start);
        client_.prefetch(left);
        left = left.subspan(1);
        if (request.op == Request::Op::EndOfTrace) [[unlikely]] {
            if (!scenario_.duration) {
                traceEnd_ = request.due > 0s ? request.due : microAfter(start);
            }
            break;
        }
        // A trace's clock is too coarse to say that rows with one stamp came at once, so each follows the last.
        const bool follows = request.fromTrace && std::exchange(lastRowDue_, request.due) == request.due;
        client_.send(request);
        if (threadLog_ != nullptr) [[unlikely]] {
            threadLog_->addRequest(follows ? start : request.due, start, clock_.now());
        }
        noteWait(follows ? start : request.due);
        start = left.empty() ? kNever : std::max(clock_.now(), left.front().due);
    } while (start < std::min(scripted, server_.nextBackground()) &&
             (start < horizon || (left.front().fromTrace && rowIsOwedBy(left.front().due, horizon))));
    begin(lastStart, microAfter(lastStart));
    effort -= std::ssize(waiting_) - std::ssize(left);
    waiting_ = left;
    if (waiting_.empty()) {
        waiting_ = source_->nextBatch();
    }
}

/// A change goes just after the present instant, so it would wait for a load to finish. One that cannot affect
/// the load joins the load's own instant instead: a replay makes it before the load, with the same result.
Time Simulation::timeForChange(const Assignment& assignment) const {
    const Settings& settings = server_.settings();
    const Time later = position_ + 1us;
    const bool loading = script_.loadProgress() && script_.nextAt() == position_;
    const bool overtakes = !scenario_.changes.empty() && scenario_.changes.back().at == later;
    const bool harmless = !assignment.isWhatIf() && settingNamed(assignment.name).group == SettingInfo::Group::Expiry &&
                          !settings.strategy().expiry.keepsIndex && !settings.limited();
    return loading && harmless && !overtakes ? position_ : later;
}

Time Simulation::changeAt(Time at, const Assignment& assignment) {
    const std::string name = assignment.isWhatIf() ? assignment.name : std::string(settingNamed(assignment.name).name);
    Settings changed = server_.settings();
    changed.set(assignment);
    scenario_.checkUnder(changed);
    if (!assignment.canChange()) {
        fail("{} cannot change during a run", name);
    }
    if (scenario_.changes.size() >= limits::kChanges) {
        fail("the run has had {} changes, which is the limit; restart it", limits::kChanges);
    }
    scenario_.changes.push_back({at, {name, assignment.value}});
    script_.addChange(scenario_.changes.back());
    return scenario_.changes.back().at;
}

Time Simulation::inject(Burst burst) {
    burst.at = position_ + 1us;
    Scenario extended = scenario_;
    extended.bursts.push_back(burst);
    scenario_ = checked(std::move(extended));
    script_.addBurst(burst);
    return burst.at;
}

std::optional<double> Simulation::progress() const {
    if (scenario_.end() == kNever) {
        return trace_->progress();
    }
    return std::min(1.0, inSeconds(position_) / inSeconds(scenario_.end()));
}

std::int64_t Simulation::effort() const {
    const Totals& totals = server_.totals();
    return script_.loadedKeys() + totals.requests + totals.examined + totals.evicted + totals.slowCycles;
}

RunRecord Simulation::record(std::size_t mostKeys) const {
    RunRecord record{server_.settings(), meter_.summary(mostKeys), notes(), {}, server_.reduction(), effort()};
    record.families = families();
    record.summary.refusedKeys = static_cast<double>(script_.refusedKeys() * server_.reduction());
    if (!waiting_.empty() && !waiting_.front().fromTrace && clock_.now() > waiting_.front().due) {
        const double unserved = inMillis((clock_.now() - waiting_.front().due) / stretch_);
        record.summary.worstLatencyMillis = std::fmax(record.summary.worstLatencyMillis, unserved);
    }
    record.judged = meter_.judged(mostKeys).value_or(record.summary);
    record.leftOut = trace_ != nullptr ? trace_->skipped() : std::vector<std::string>{};
    for (const std::string& failure : client_.failedCommands()) {
        record.leftOut.push_back(failure);
        record.notes.push_back(failure);
    }
    if (!scenario_.notModelled.empty()) {
        record.leftOut.push_back(printable(scenario_.notModelled));
    }
    return record;
}

std::vector<std::string> Simulation::notes() const {
    std::vector<std::string> notes = trace_ != nullptr ? trace_->notes() : std::vector<std::string>{};
    if (const std::int64_t factor = server_.reduction();
        factor > 1 && !scenario_.trace && factor > safeReduction(scenario_)) {
        notes.push_back(fmt::format("this run simulates one key in {}, which is too few for these settings or this "
                                    "workload; dead keys, removal lag and pauses may be far off",
                                    factor));
    }
    if (const std::int64_t lost = (script_.refusedKeys() + evictedByPreload_) * server_.reduction(); lost > 0) {
        notes.push_back(
            fmt::format("{} preloaded keys did not fit under the limit", roundedCount(static_cast<double>(lost))));
    }
    if (scenario_.origin && scenario_.origin->popularity == Origin::Popularity::Unknown &&
        scenario_.origin->serverFigure(OriginFigure::Evicted) > 0 &&
        std::ranges::any_of(scenario_.streams, [](const Stream& stream) { return stream.arrivals.fillOnMiss; })) {
        notes.emplace_back("which keys are read is a guess, so under another memory limit or policy the hit ratio may "
                           "be several points off; under an LRU policy, the keys' idle times would show it");
    }
    return notes;
}

} // namespace ttlscope
