#include "engine/forecast/course/fitted_groups.h"

#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/forecast/course/explanations.h"
#include "engine/forecast/moment/snapshot_model.h"

#include <algorithm>

namespace ttlscope {
namespace {

struct Appending {
    ValueType type;
    std::array<std::string_view, 2> commands;
};
constexpr auto kAppending = std::to_array<Appending>({{ValueType::Stream, {"xadd"}},
                                                      {ValueType::List, {"lpush", "rpush"}},
                                                      {ValueType::Set, {"sadd"}},
                                                      {ValueType::SortedSet, {"zadd"}},
                                                      {ValueType::Hash, {"hset", "hmset"}}});

const Appending* appendingTo(const Family& family) {
    const auto* found =
        std::ranges::find(kAppending, family.type, [](const Appending& one) { return typeName(one.type); });
    return found != kAppending.end() ? found : nullptr;
}

std::vector<TtlShare> sharesOf(const DeadlinePieces& pieces) {
    std::vector<TtlShare> mix;
    for (const DeadlinePiece& piece : pieces) {
        const TtlShare share{ttlOf(piece.from), ttlOf(piece.to), threeDigits(piece.keys / keysIn(pieces))};
        if (share.weight > 0 && !mix.empty() && mix.back().shortest == share.shortest) {
            mix.back() = {share.shortest, share.longest, mix.back().weight + share.weight};
        } else if (share.weight > 0) {
            mix.push_back(share);
        }
    }
    if (mix.size() == 1) {
        mix.front().weight = 1;
    }
    return mix;
}

/// As the snapshot has them, or else as the course does.
DeadlinePieces livesLeft(const Explanation& how, const FamilyCourse& course, const Family* family) {
    constexpr std::size_t kPieces = 24;
    if (family != nullptr && how.hasTtl()) {
        return mergedInto(deadlinesOf(*family), kPieces);
    }
    DeadlinePieces pieces;
    for (std::size_t i = 0; i < kPieces; ++i) {
        const double from = course.longest * static_cast<double>(i) / kPieces;
        const double to = from + course.longest / kPieces;
        pieces.push_back({from, to, std::max(0.0, course.endingWithin(from, to))});
    }
    return pieces;
}

KeyRole roleOf(const Explanation& how, bool isInSnapshot) {
    using enum Explanation::Requests;
    using enum Explanation::Ending;
    switch (how.requests) {
    case Cache:
        return KeyRole::Cached;
    case Rewrites:
        return KeyRole::Rewritten;
    case Appends:
        return KeyRole::Appended;
    default:
        break;
    }
    switch (how.ending) {
    case Never:
        return std::isfinite(how.stay) ? KeyRole::Evicted : KeyRole::Leak;
    case Deletion:
        return KeyRole::Deleted;
    case TimeOfDay:
        return KeyRole::Daily;
    default:
        return !isInSnapshot ? KeyRole::Inferred : how.job ? KeyRole::Job : KeyRole::Wave;
    }
}

} // namespace

void giveWeek(Arrivals& arrivals, std::span<const double> week, std::vector<double> trend) {
    const double mean = meanOfKnown(week);
    if (!(mean > 0)) {
        return;
    }
    std::vector<double> factors;
    for (const double rate : week) {
        factors.push_back(std::round(100 * rate / mean) / 100);
    }
    const auto repeatsEach = [&](std::size_t hours) {
        return std::ranges::equal(std::span(factors).subspan(hours), std::span(factors).first(factors.size() - hours));
    };
    arrivals.rate = rateOf(mean);
    arrivals.rhythm = {.trend = std::move(trend)};
    if (!repeatsEach(kHoursOfADay)) {
        arrivals.rhythm.weekly = factors;
    } else {
        factors.resize(repeatsEach(1) ? 2 : kHoursOfADay);
        arrivals.rhythm.daily = factors;
    }
}

KeyGroup groupOf(const Explanation& how, const FamilyCourse& course, double now, double share, const Family* family) {
    using enum Explanation::Ending;
    const double keys = course.movingKeys + (how.requests == Explanation::Requests::Appends ? course.stillKeys : 0);
    KeyGroup group = KeyGroup::of(roleOf(how, family != nullptr), Basis::Modelled, share * keys,
                                  family == nullptr ? KeySize{course.bytesEach}
                                                    : meanSizeOf(how.hasTtl() ? family->live : family->permanent));
    Stream& stream = group.stream;
    stream.start.warm = true;
    if (group.role == KeyRole::Appended) {
        const KeyTotals& held = family->permanent;
        group.size.collection = appendingTo(*family)->type;
        group.size.elements = std::llround(std::min(held.elements / held.keys, static_cast<double>(limits::kElements)));
        stream.choice.keyspace = stream.start.preload;
        stream.start.warm = false;
        share *= static_cast<double>(group.size.elements); // the course counts in keys of their present size
    } else if (how.picksKeys()) {
        stream.choice = {std::max<std::int64_t>(1, std::llround(share * course.keyspace)), threeDigits(course.skew)};
    }
    std::vector<double> week = course.usualWeek();
    std::ranges::for_each(week, [&](double& rate) { rate *= share; });
    giveWeek(stream.arrivals, week, course.trend());
    if (how.ending == TimeOfDay) {
        stream.lifetime.expireDaily = Seconds(std::llround(how.life));
    } else if (how.ending == Deletion) {
        stream.lifetime.maxIdle = ttlOf(course.longest);
    } else if (how.ending == Ttl) {
        const auto whole = [](double seconds) {
            return roundTtlWithin(seconds, seconds) ? Millis(std::llround(1000 * seconds)) : ttlOf(seconds);
        };
        stream.lifetime.ttl = {{std::min(whole(course.shortest), whole(course.longest)), whole(course.longest)}};
    }
    // A key that is written again has the deadline that its popularity gives it.
    if ((how.ending == Ttl || how.ending == Deletion) && group.role != KeyRole::Rewritten) {
        stream.start.ttlLeft = sharesOf(livesLeft(how, course, family));
    }
    if (group.role == KeyRole::Cached) {
        stream.arrivals.reads = 1;
        stream.arrivals.fillOnMiss = true;
        const double reads = share * course.requests(now - kHourSeconds, now) / kHourSeconds;
        group.misses = reads * course.missShareAt(now);
        group.hits = reads - group.misses;
        group.basis = family == nullptr || family->idleSeconds.empty() ? Basis::Guessed : Basis::Measured;
    }
    return group;
}

bool mayGrowWithin(const Family& family) { return appendingTo(family) != nullptr && isOfLargeCollections(family); }

double appendsTo(const Family& family, const InfoDump& dump) {
    double calls = 0;
    for (const std::string_view command : appendingTo(family)->commands) {
        calls += dump.part("cmdstat_" + std::string(command), "calls");
    }
    return calls;
}

} // namespace ttlscope
