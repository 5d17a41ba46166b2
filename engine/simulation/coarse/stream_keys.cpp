#include "engine/simulation/coarse/stream_keys.h"

#include "engine/simulation/coarse/starting_bands.h"
#include "engine/simulation/workload/population.h"

#include <numeric>

namespace ttlscope::coarse {

StreamKeys::StreamKeys(Stream stream, const Settings& settings, double loadsAt)
    : nextLoad_(stream.start.preload > 0 ? loadsAt : HUGE_VAL), bands_(bandsOf(stream)), flows_(bands_.size()) {
    follow(std::move(stream), settings);
    if (nextLoad_ == 0) {
        loadAgain({0, 1e-9});
    }
    tally();
}

void StreamKeys::follow(Stream stream, const Settings& settings) {
    stream_ = std::move(stream);
    rules_ = settings.storeRules();
    heap_ = static_cast<memory::Jemalloc>(settings.count("jemalloc"));
    Stream priced = stream_;
    if (hasFields()) { // a field's share of its hash depends on how many there are
        priced.start.preload =
            std::max<std::int64_t>(priced.start.preload, std::llround(Population(stream_).keysAt(kDay)));
    }
    if (nextLoad_ > 0) { // the preload's deadlines say nothing of later writes
        priced.start.ttlLeft.clear();
    }
    bytesEach_ = meanBytesOfOne(priced, settings);
    const auto bytesWith = [&](bool hasDeadline) {
        return rules_.bytesOf({static_cast<std::uint64_t>(stream_.shape.keySize), 0, 1, hasDeadline, heap_}).count;
    };
    deadlineBytes_ = static_cast<double>(bytesWith(true) - bytesWith(false));
}

void StreamKeys::backfill(const std::vector<TtlShare>& ttl, double now) {
    for (PopularityBand& band : bands_) {
        band.backfill(livesOf(ttl), now, deadlineBytes_);
    }
    tally();
}

std::vector<Life> StreamKeys::livesAt(const TimeSpan& step) const {
    const Lifetimes& lifetime = stream_.lifetime;
    const double period = stream_.arrivals.every ? inSeconds(*stream_.arrivals.every) : HUGE_VAL;
    if (lifetime.expireDaily) {
        const double deadline = inSeconds(stream_.dailyDeadlineAfter(fromSeconds(step.from)));
        return {{{deadline, deadline}, 1, true}};
    }
    if (lifetime.expireAt && period < step.length()) {
        return {{{0, inSeconds(*lifetime.expireAt)}}};
    }
    if (lifetime.expireAt) {
        const double deadline =
            inSeconds(*lifetime.expireAt) + (std::isinf(period) ? 0 : period * std::floor(step.middle() / period));
        return {{{deadline, deadline}, 1, true}};
    }
    return livesOf(hasFields() ? lifetime.fieldTtl : lifetime.ttl,
                   lifetime.maxIdle ? inSeconds(*lifetime.maxIdle) : HUGE_VAL);
}

double StreamKeys::nextBreak(double now, double step) const {
    const double period = stream_.arrivals.every ? inSeconds(*stream_.arrivals.every) : HUGE_VAL;
    double next = HUGE_VAL;
    const auto heed = [&](double time) { next = time > now + 1e-6 ? std::min(next, time) : next; };
    if (period >= step) {
        heed(nextLoad_);
        const double periodStart = std::isinf(period) ? 0 : period * std::floor((now + 1e-6) / period);
        heed(periodStart + period);
        for (const auto& time : {stream_.arrivals.from, stream_.arrivals.until, stream_.lifetime.expireAt}) {
            heed(time ? periodStart + inSeconds(*time) : 0);
        }
    }
    if (stream_.lifetime.expireDaily) {
        heed(inSeconds(stream_.dailyDeadlineAfter(fromSeconds(now))));
    }
    return next;
}

/// Each load writes the same keys again. Where several fall within a step, the last is followed, and the others only
/// add to the deaths.
void StreamKeys::loadAgain(const TimeSpan& step) {
    const double period = stream_.arrivals.every ? inSeconds(*stream_.arrivals.every) : HUGE_VAL;
    const double earlier = std::isinf(period) ? 0 : std::max(0.0, std::ceil((step.to - nextLoad_) / period - 1e-9) - 1);
    const double at = nextLoad_ + (earlier > 0 ? earlier * period : 0);
    nextLoad_ = at + period;
    std::vector<Life> lives = livesAt({at, at + 1e-9});
    for (const Life& life : lives) {
        const double died = earlier * life.weight * life.ttl.shareBefore(life.isDeadline ? nextLoad_ : period) *
                            static_cast<double>(stream_.start.preload);
        reloaded_.died += died;
        reloaded_.diedBytes += died * bytesEach_;
    }
    Stream loaded = stream_;
    if (at > 0) {
        loaded.start.ttlLeft.clear();
    }
    // The keys that requests have added meanwhile are other ones, unless they pick among the same.
    if (stream_.choice.keyspace > 0 || stream_.arrivals.rate == 0) {
        std::ranges::for_each(bands_, &PopularityBand::clear);
    }
    loadInto(bands_, loaded, std::move(lives), bytesEach_, at);
    for (PopularityBand& band : bands_) {
        band.elements = band.held().keys * static_cast<double>(stream_.shape.elements);
        band.payload = band.elements * static_cast<double>(stream_.shape.valueSize);
    }
}

void StreamKeys::prepare(const TimeSpan& step) {
    step_ = step;
    reloaded_ = {};
    if (nextLoad_ < step.to - 1e-6) {
        loadAgain(step);
    }
    lives_ = livesAt(step);
    requestRate_ = stream_.requestsBetween(step.from, step.to) / step.length();
}

Flow StreamKeys::advance(PopularityBand& band, const Settings& settings, const Pressure& pressure) const {
    const Arrivals& arrivals = stream_.arrivals;
    const double rate = arrivals.scanCount > 0 ? 0 : requestRate_ * band.share();
    const double reads = rate * arrivals.reads;
    const double writes = (rate - reads) * pressure.accepted;
    // A write to a collection without a TTL of its own leaves the key as old as it is.
    const bool keepsDeadline = stream_.shape.grows() && lives_.back().ttl.isNever();
    const double before = stream_.shape.grows() ? band.held().keys : 0;
    const Flow flow =
        band.step({.step = step_,
                   .createRate = writes + (arrivals.fillOnMiss && !hasFields() ? reads * pressure.accepted : 0),
                   .renewRate = (keepsDeadline ? 0 : writes) + (stream_.lifetime.renew ? reads : 0),
                   .lives = lives_,
                   .bytesEach = bytesEach_},
                  EvictionRates::of(settings, pressure.eviction, reads, writes));
    if (stream_.shape.grows()) {
        const double keys = band.held().keys;
        const double turnover = (flow.died + flow.evicted) / std::max((before + keys) / 2, 1e-9);
        const double added = writes * band.size() * step_.length() * meanLeft(turnover);
        band.elements = band.elements * std::exp(-turnover) + added;
        band.payload = band.payload * std::exp(-turnover) + added * static_cast<double>(stream_.shape.valueSize);
        const double kept =
            std::min(1.0, keys * static_cast<double>(stream_.shape.mostElements()) / std::max(band.elements, 1e-9));
        band.elements *= kept;
        band.payload *= kept;
    }
    return flow;
}

double StreamKeys::bytesOfCollection(double elements, double elementSize, bool hasDeadline) const {
    const auto size = static_cast<std::uint64_t>(std::llround(elementSize));
    const auto bytesWith = [&](std::uint64_t count) {
        const CollectionShape value = generatedShape(stream_.shape.collection, count, size);
        return static_cast<double>(
            rules_.bytesOf({static_cast<std::uint64_t>(stream_.shape.keySize), size, count, hasDeadline, heap_, &value})
                .count);
    };
    const auto whole = static_cast<std::uint64_t>(std::max(1.0, elements));
    return std::lerp(bytesWith(whole), bytesWith(whole + 1), std::max(0.0, elements - static_cast<double>(whole)));
}

Held StreamKeys::heldBy(const PopularityBand& band) const {
    Held held = band.held();
    if (stream_.shape.grows() && held.keys > 0 && band.elements > 0) {
        const double each = bytesOfCollection(band.elements / held.keys, band.payload / band.elements,
                                              held.permanentKeys < held.keys / 2);
        held.bytes = held.keys * each;
        held.permanentBytes = held.permanentKeys * each;
    } else if (hasFields()) {
        const auto hashes = static_cast<double>(stream_.choice.keyspace);
        held.keys = held.permanentKeys = hashes > 0 ? hashes * -std::expm1(-held.keys / hashes) : held.keys;
        held.permanentBytes = held.bytes;
    }
    return held;
}

Held StreamKeys::trial(const Settings& settings, const Pressure& pressure) const {
    Held held;
    for (const PopularityBand& band : bands_) {
        scratch_ = band;
        advance(scratch_, settings, pressure);
        held += heldBy(scratch_);
    }
    return held;
}

void StreamKeys::commit(const Settings& settings, const Pressure& pressure) {
    const Arrivals& arrivals = stream_.arrivals;
    const double requests = requestRate_ * step_.length();
    double missed = 0;
    for (std::size_t i = 0; i < bands_.size(); ++i) {
        flows_[i] = advance(bands_[i], settings, pressure);
        missed += flows_[i].missingSeconds * bands_[i].share() / step_.length();
        events_.evicted += flows_[i].evicted;
    }
    flows_.front().died += reloaded_.died;
    flows_.front().diedBytes += reloaded_.diedBytes;
    events_.requests += requests;
    if (arrivals.scanCount == 0) {
        const double misses = hasFields() ? 0 : requests * arrivals.reads * std::min(1.0, missed);
        events_.misses += misses;
        events_.hits += requests * arrivals.reads - misses;
        events_.refused +=
            (1 - pressure.accepted) * (requests * (1 - arrivals.reads) + (arrivals.fillOnMiss ? misses : 0));
    }
    tally();
}

void StreamKeys::tally() {
    held_ = {};
    for (const PopularityBand& band : bands_) {
        held_ += heldBy(band);
    }
}

/// A dead key also goes when a request finds it. This is a backward Euler step, which is exact once the level is
/// steady.
double StreamKeys::deadAfter(double removalRate) const {
    double dead = 0;
    for (std::size_t i = 0; i < bands_.size() && !hasFields(); ++i) {
        dead +=
            (bands_[i].dead + flows_[i].died) / (1 + (removalRate + requestRate_ * bands_[i].share()) * step_.length());
    }
    return dead;
}

void StreamKeys::removeDead(double removalRate) {
    for (std::size_t i = 0; i < bands_.size(); ++i) {
        PopularityBand& band = bands_[i];
        const double lazyRate = requestRate_ * band.share();
        const double left = hasFields() ? 0 : 1 / (1 + (removalRate + lazyRate) * step_.length());
        const double removed = (band.dead + flows_[i].died) * (1 - left);
        events_.expired += removed;
        events_.expiredLazily += hasFields() ? 0 : removed * lazyRate / (removalRate + lazyRate);
        band.dead = (band.dead + flows_[i].died) * left;
        band.deadBytes = (band.deadBytes + flows_[i].diedBytes) * left;
    }
}

double StreamKeys::diedAtOnce() const {
    return std::transform_reduce(flows_.begin(), flows_.end(), 0.0, std::plus(), std::mem_fn(&Flow::diedAtOnce));
}

double StreamKeys::dead() const {
    return std::transform_reduce(bands_.begin(), bands_.end(), 0.0, std::plus(), std::mem_fn(&PopularityBand::dead));
}

double StreamKeys::deadBytes() const {
    return std::transform_reduce(bands_.begin(), bands_.end(), 0.0, std::plus(),
                                 std::mem_fn(&PopularityBand::deadBytes));
}

} // namespace ttlscope::coarse
