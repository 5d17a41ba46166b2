#include "engine/run/meter.h"

#include <cmath>

namespace ttlscope {

Meter::Meter(Server& server) : server_(server) {
    observe(kSummaryInterval, [this](const Sample& sample) { tally_.add(sample, observers_.front().activity.lags); });
    reconfigure();
}

void Meter::observe(Duration interval, SampleSink sink) { observers_.push_back({interval, std::move(sink)}); }

void Meter::reconfigure() {
    if (std::exchange(settings_, server_.settings()) != server_.settings()) {
        changedAt_ = server_.clock().now();
    }
    const double limit = server_.settings().number("maxmemory");
    maxMemory_ = limit > 0 ? limit : Sample::kNone;
}

void Meter::collect() {
    for (Observer& observer : observers_) {
        observer.activity.merge(server_.activity());
    }
    server_.activity().clear();
}

void Meter::takeDue() {
    collect();
    const Time time = std::exchange(nextDue_, kNever);
    for (Observer& observer : observers_) {
        if (observer.due == time) {
            observer.sink(sample(time, observer.activity));
            observer.activity.clear();
            observer.due += observer.interval;
        }
        nextDue_ = std::min(nextDue_, observer.due);
    }
}

void Meter::finish(Time end) {
    for (Observer& observer : observers_) {
        if (observer.due - observer.interval < end) {
            observer.due = nextDue_ = end;
        }
    }
    if (nextDue_ == end) {
        takeDue();
    }
}

std::optional<Sample> Meter::closingSample(Time end) {
    collect();
    const Observer& own = observers_.front();
    return own.due - own.interval < end ? std::optional(sample(end, own.activity)) : std::nullopt;
}

Summary Meter::summary() const {
    Summary summary = tally_.summary(server_.settings());
    summary.changedAt = changedAt_;
    return summary;
}

Sample Meter::sample(Time time, const Activity& activity) {
    const auto real = [](std::int64_t count) { return static_cast<double>(count); };
    const auto micros = [](Duration longest) {
        return longest == Activity::kNoCycle ? Sample::kNone : inMicros(longest);
    };
    const Totals& totals = server_.totals();
    const Residue residue = server_.residue();
    const Gauges gauges = server_.strategy().gauges();
    const Mode mode = activity.longestFast != Activity::kNoCycle   ? Mode::Fast
                      : activity.longestSlow != Activity::kNoCycle ? Mode::Slow
                                                                   : Mode::Idle;
    return {.time = time,
            .keys = real(server_.keyspace().keys()),
            .liveKeys = real(server_.keyspace().keys() - residue.keys),
            .volatileKeys = real(server_.keyspace().volatileKeys()),
            .residueKeys = real(residue.keys),
            .residueBytes = real(residue.bytes.count),
            .usedBytes = real(server_.usedBytes().count),
            .staleEstimatePercent = std::fmax(gauges.staleEstimatePercent, 0),
            .maxMemory = maxMemory_,
            .gauges = gauges,
            .requests = real(totals.requests),
            .hits = real(totals.hits),
            .misses = real(totals.misses),
            .expired = real(totals.expired),
            .expiredLazily = real(totals.expiredLazily),
            .evicted = real(totals.evicted),
            .evictedLive = real(totals.evictedLive),
            .rejectedWrites = real(totals.rejectedWrites),
            .slowCycles = real(totals.slowCycles),
            .fastCycles = real(totals.fastCycles),
            .cappedCycles = real(totals.cappedCycles),
            .cycleCpuMillis = inMillis(totals.cycleTime),
            .sparseSkips = real(totals.sparseSkips),
            .cycleMaxMicros = inMicros(std::max({activity.longestSlow, activity.longestFast, 0ns})),
            .slowMaxMicros = micros(activity.longestSlow),
            .fastMaxMicros = micros(activity.longestFast),
            .lagP50Millis = activity.lags.percentile(50),
            .lagP99Millis = activity.lags.percentile(99),
            .mode = static_cast<double>(mode),
            .onWallClock = server_.clock().kind() == Clock::Kind::Wall ? 1.0 : 0.0};
}

} // namespace ttlscope
