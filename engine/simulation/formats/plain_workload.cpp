#include "engine/simulation/formats/plain_workload.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <cmath>
#include <numbers>

namespace ttlscope {

std::vector<TtlShare> withJitter(std::vector<TtlShare> mix, double share) {
    std::vector<TtlShare> spread;
    for (TtlShare& one : mix) {
        if (one.shortest != kNoDeadline) {
            const Millis mean = (one.shortest + one.longest) / 2;
            const Millis reach = std::min(Millis(std::llround(static_cast<double>(mean.count()) * share)), mean - 1ms);
            one = {mean - reach, mean + reach, one.weight};
        }
        // Ranges around one mean become one range, which a mix may hold only once.
        if (const auto same = std::ranges::find(spread, one.longest, &TtlShare::longest); same != spread.end()) {
            same->weight += one.weight;
        } else {
            spread.push_back(one);
        }
    }
    return spread;
}

/// A cosine around the busiest hour, in half hours. Its mean is 1.
Rhythm PlainWorkload::rhythm() const {
    constexpr int kSteps = 48;
    Rhythm day;
    for (int step = 0; busiestHour && step < kSteps; ++step) {
        const double turn = (step + 0.5) / kSteps - *busiestHour / 24.0;
        day.daily.push_back(std::round(100 * (1 + (peakOverMean - 1) * std::cos(2 * std::numbers::pi * turn))) / 100);
    }
    return day;
}

double PlainWorkload::rateAt(Seconds timeOfDay) const { return perSecond * rhythm().at(inSeconds(timeOfDay)); }

/// The keys alive are those written within the last TTL. Each whole day in that brings the mean rate.
/// A cached thing with x reads in that time is there x / (1 + x) of the time, or without a TTL, once it has been read.
double PlainWorkload::liveKeysAt(Seconds timeOfDay) const {
    const Millis span = ttl.value_or(timeOfDay);
    const double now = inSeconds(timeOfDay + kDay);
    const double requests =
        perSecond * (inSeconds(span - span % kDay) + rhythm().over(now - inSeconds(span % kDay), now));
    if (cachedThings == 0) {
        return requests;
    }
    const auto all = static_cast<double>(cachedThings);
    return all * (ttl ? requests / (all + requests) : -std::expm1(-requests / all));
}

Stream PlainWorkload::stream() const {
    constexpr std::size_t kLongestName = 40;
    Stream stream;
    stream.name = trimmed(things);
    std::ranges::replace(stream.name, ' ', '-');
    if (stream.name.empty() || stream.name.size() > kLongestName) {
        fail("found {}, expected a short name for the keys, such as logins", excerpt(things));
    }
    stream.arrivals = {
        .rate = perSecond, .reads = cachedThings > 0 ? 1.0 : 0, .fillOnMiss = cachedThings > 0, .rhythm = rhythm()};
    stream.choice.keyspace = cachedThings;
    stream.lifetime.ttl = ttl ? withJitter({{*ttl, *ttl}}, jitter) : std::vector<TtlShare>();
    stream.shape.keySize = keySize;
    stream.shape.valueSize = valueSize;
    return stream;
}

Scenario PlainWorkload::scenario(std::span<const PlainWorkload> others) const {
    constexpr double kSecondsToWatch = 40;
    Scenario made;
    made.streams = {stream()};
    made.name = made.streams.front().name;
    made.title = fmt::format("{} {} a second", roundedNumber(perSecond), trimmed(things));
    const auto timeToShow = [](const PlainWorkload& one) {
        const Duration least = one.busiestHour || !one.ttl ? Duration(kDay) : 60s;
        return std::clamp<Duration>(3 * std::min<Duration>(one.ttl.value_or(0s), kWeek), least, 2 * kWeek);
    };
    Duration longest = timeToShow(*this);
    for (const PlainWorkload& other : others) {
        if (const Stream more = other.stream(); std::ranges::count(made.streams, more.name, &Stream::name) > 0) {
            fail("two families are called {}; give each its own name", excerpt(other.things));
        }
        made.streams.push_back(other.stream());
        longest = std::max(longest, timeToShow(other));
    }
    made.duration = std::chrono::ceil<Seconds>(longest);
    made.speed = std::clamp(std::round(inSeconds(made.end()) / kSecondsToWatch), 1.0, 10'000.0);
    made.charts = others.empty() ? "memory" : "families,memory";
    made.settings.set("reduce", "auto");
    made.check();
    return made;
}

} // namespace ttlscope
