#include "engine/simulation/workload/stream.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/cache/store/memory_layout.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace ttlscope {
namespace {

TtlShare parseTtlRange(std::string_view text) {
    if (sameWord(trimmed(text), "none")) {
        return {};
    }
    const std::size_t dots = text.find("..");
    const auto bound = [](std::string_view part) { return wholeMillis(parseDuration(part, 1ms, limits::kTtl)); };
    const TtlShare share{bound(text.substr(0, dots)),
                         bound(dots == std::string_view::npos ? text : text.substr(dots + 2))};
    if (share.shortest > share.longest) {
        fail("found {}, expected the shorter TTL first", excerpt(text));
    }
    return share;
}

/// The field of a stream, or of one of its parts, that `Member` points to.
template <auto Member> auto& fieldOf(auto& stream) {
    return []<class Part, class Value>(Value Part::* member, auto parts) -> auto& {
        constexpr bool kReadOnly = std::is_const_v<std::remove_reference_t<decltype(stream)>>;
        return std::get<std::conditional_t<kReadOnly, const Part&, Part&>>(parts).*member;
    }(Member, std::tie(stream, stream.arrivals, stream.choice, stream.lifetime, stream.shape, stream.start));
}

template <auto Member> std::string formatTtlMix(const Stream& stream) {
    if (fieldOf<Member>(stream).size() == 1) {
        return formatTtlRange(fieldOf<Member>(stream).front());
    }
    std::string text;
    for (const TtlShare& share : fieldOf<Member>(stream)) {
        text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", formatTtlRange(share), exactNumber(share.weight));
    }
    return text;
}

ValueType parseCollectionType(std::string_view text) {
    using enum ValueType;
    for (const ValueType type : {List, Set, SortedSet, Hash, Stream}) {
        if (sameWord(trimmed(text), typeName(type))) {
            return type;
        }
    }
    fail("found {}, expected list, set, zset, hash or stream", excerpt(text));
}

void parseSizesUnder(Stream& stream, std::string_view text) {
    stream.shape.sizeUnder.clear();
    for (const std::string_view part : split(text, ',')) {
        const auto halves = split(part, ':');
        if (halves.size() != 2) {
            fail("found {}, expected a strategy and a factor, such as redis-8.8: 0.7", excerpt(trimmed(part)));
        }
        stream.shape.sizeUnder[printable(trimmed(halves[0]))] = parseNumber(halves[1], 0.01, 100);
    }
}

std::string formatSizesUnder(const Stream& stream) {
    std::string text;
    for (const auto& [strategy, factor] : stream.shape.sizeUnder) {
        text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", strategy, exactNumber(factor));
    }
    return text;
}

using Type = StreamField::Type;

template <auto Member, std::int64_t Least, std::int64_t Most>
constexpr StreamField countField(std::string_view name, std::string_view help) {
    return {name, Type::Number,
            [](Stream& s, std::string_view text) { fieldOf<Member>(s) = parseCount(text, Least, Most); },
            [](const Stream& s) { return std::to_string(fieldOf<Member>(s)); }, help};
}

template <auto Member, std::int64_t Least>
constexpr StreamField sizeField(std::string_view name, std::string_view help) {
    return {name, Type::Number,
            [](Stream& s, std::string_view text) {
                fieldOf<Member>(s) = parseBytes(text, {Least}, {limits::kStringBytes}).count;
            },
            [](const Stream& s) { return std::to_string(fieldOf<Member>(s)); }, help};
}

template <auto Member, std::int64_t Most>
constexpr StreamField numberField(std::string_view name, std::string_view help) {
    return {name, Type::Number,
            [](Stream& s, std::string_view text) { fieldOf<Member>(s) = parseNumber(text, 0, Most); },
            [](const Stream& s) { return exactNumber(fieldOf<Member>(s)); }, help};
}

template <auto Member, std::int64_t LeastMillis>
constexpr StreamField timeField(std::string_view name, std::string_view help) {
    return {name, Type::Text,
            [](Stream& s, std::string_view text) {
                fieldOf<Member>(s) = parseDuration(text, Millis(LeastMillis), limits::kTtl);
            },
            [](const Stream& s) { return fieldOf<Member>(s) ? exactDuration(*fieldOf<Member>(s)) : std::string(); },
            help};
}

template <auto Member> constexpr StreamField flagField(std::string_view name, std::string_view help) {
    return {name, Type::Flag, [](Stream& s, std::string_view text) { fieldOf<Member>(s) = parseFlag(text); },
            [](const Stream& s) { return std::string(fieldOf<Member>(s) ? "true" : "false"); }, help};
}

template <auto Member> constexpr StreamField mixField(std::string_view name, std::string_view help) {
    return {name,
            Type::Text,
            [](Stream& s, std::string_view text) { fieldOf<Member>(s) = parseTtlMix(text); },
            formatTtlMix<Member>,
            help,
            [](const Stream& s) -> const std::vector<TtlShare>& { return fieldOf<Member>(s); }};
}

constexpr std::array kStreamFields{
    StreamField{"name", Type::Text, [](Stream& s, std::string_view text) { s.name = text; },
                [](const Stream& s) { return s.name; },
                "In the console, this stream's keys are name:0, name:1 and so on."},
    StreamField{"family", Type::Text, [](Stream& s, std::string_view text) { s.family = text; },
                [](const Stream& s) { return s.family; },
                "The pattern, such as session:*, under which results count these keys. Streams can share one."},
    countField<&Stream::database, 0, limits::kDatabases - 1>("db", "The database that holds the keys."),
    countField<&StartingState::preload, 0, limits::kServerKeys>("preload", "Keys that exist at time zero."),
    numberField<&Arrivals::rate, static_cast<std::int64_t>(limits::kRate)>("rate", "Requests a second, evenly spaced."),
    countField<&KeyChoice::keyspace, 0, limits::kKeyspace>(
        "keyspace", "Requests pick among this many keys. With 0, every request is a new key."),
    numberField<&KeyChoice::zipf, 10>("zipf",
                                      "Skew of the picks: 0 is even, and around 1 a few keys get most requests."),
    countField<&KeyChoice::ties, 1, 65'536>("ties", "How many keys share each rank of popularity."),
    numberField<&Arrivals::reads, 1>("reads", "The share of requests that are GETs, from 0 to 1. The rest are SETs."),
    flagField<&Arrivals::fillOnMiss>("fill-on-miss", "A GET that misses is followed by a SET."),
    mixField<&Lifetimes::ttl>("ttl", "One TTL (30s), an even spread (10s..60s) or a mix (5s = 0.8, none = 0.2)."),
    mixField<&Lifetimes::fieldTtl>("field-ttl",
                                   "Like ttl, but each write adds a new field with this TTL to the chosen key's hash."),
    countField<&Arrivals::scanCount, 0, limits::kRepeats>("scan-count",
                                                          "Above 0, each request is one step of SCAN with this COUNT."),
    timeField<&Lifetimes::expireAt, 0>("expire-at", "Instead of a TTL: one deadline for all keys, on the run's clock."),
    timeField<&Lifetimes::maxIdle, 1>("max-idle", "A key also dies this long after its last access."),
    sizeField<&ValueShape::keySize, 1>("key-size", "Bytes in a key."),
    sizeField<&ValueShape::valueSize, 0>("value-size", "Bytes in a value, or in each element of a collection."),
    countField<&ValueShape::elements, 1, limits::kElements>("elements",
                                                            "Above 1, the value is a collection, and slower to free."),
    StreamField{"collection", Type::Text,
                [](Stream& s, std::string_view text) { s.shape.collection = parseCollectionType(text); },
                [](const Stream& s) { return std::string(s.shape.grows() ? typeName(s.shape.collection) : ""); },
                "list, set, zset, hash or stream: each write adds one element to the key that it picks."},
    countField<&ValueShape::maxElements, 0, limits::kElements>(
        "max-elements", "Above 0, such a collection is trimmed to this many elements."),
    StreamField{"daily", Type::Text,
                [](Stream& s, std::string_view text) {
                    s.arrivals.rhythm.daily = parseFactors(text, 2, Rhythm::kMostDailySteps);
                },
                [](const Stream& s) { return formatFactors(s.arrivals.rhythm.daily); },
                "What the rate is multiplied by over the day, in equal steps from midnight UTC: 0.2, 1, 1.8, 1."},
    StreamField{"weekly", Type::Text,
                [](Stream& s, std::string_view text) {
                    s.arrivals.rhythm.weekly = parseFactors(text, 7, Rhythm::kMostWeeklySteps);
                },
                [](const Stream& s) { return formatFactors(s.arrivals.rhythm.weekly); },
                "The same over the week, in equal steps from Monday, such as 7 days or 168 hours."},
    StreamField{"trend", Type::Text,
                [](Stream& s, std::string_view text) {
                    s.arrivals.rhythm.trend = parseFactors(text, 1, Rhythm::kMostTrendDays);
                },
                [](const Stream& s) { return formatFactors(s.arrivals.rhythm.trend); },
                "The same for each day of the run, from the UTC day of its start. The last one holds from then on."},
    StreamField{
        "expire-daily", Type::Text,
        [](Stream& s, std::string_view text) { s.lifetime.expireDaily = parseTimeOfDay(text) % kDay; },
        [](const Stream& s) { return s.lifetime.expireDaily ? exactTimeOfDay(*s.lifetime.expireDaily) : ""; },
        "Instead of a TTL: each key expires the next time that the UTC clock shows this time, such as midnight."},
    flagField<&Lifetimes::renew>("renew", "A GET that hits gives its key a new TTL, as for a session."),
    timeField<&Arrivals::from, 0>("from", "When requests start."),
    timeField<&Arrivals::until, 0>("until", "When requests stop."),
    timeField<&Arrivals::every, 1>("every", "Repeats preload, from, until and expire-at with this period."),
    flagField<&StartingState::estimated>(
        "estimated", "An importer's estimate of a real server. Its preload is there at time zero, whatever the limit."),
    mixField<&StartingState::ttlLeft>("ttl-left",
                                      "What is left of the TTLs of the preloaded keys, if they are not new."),
    timeField<&StartingState::deadFor, 1>("dead-for", "The preloaded keys are dead already, for up to this long."),
    flagField<&StartingState::warm>("warm", "The preloaded keys are those that earlier requests would have written, "
                                            "with the idle times that they would have."),
    numberField<&ValueShape::largeValues, 1>(
        "large-values", "The share of the keys, from 0 to 1, whose values have large-value-size instead."),
    sizeField<&ValueShape::largeValueSize, 0>("large-value-size", "Bytes in such a value."),
    StreamField{"size-under", Type::Text, parseSizesUnder, formatSizesUnder,
                "Factors on a key's memory under other strategies, which encode it differently: redis-8.8: 0.7."},
};

} // namespace

std::vector<TtlShare> parseTtlMix(std::string_view text) {
    if (!contains(text, '=')) {
        const TtlShare only = parseTtlRange(text);
        return only.shortest == kNoDeadline ? std::vector<TtlShare>{} : std::vector{only};
    }
    std::vector<TtlShare> mix;
    for (const std::string_view part : split(text, ',')) {
        const auto halves = split(part, '=');
        if (halves.size() != 2) {
            fail("found {}, expected a TTL and its share, such as 5s = 0.8", excerpt(trimmed(part)));
        }
        TtlShare share = parseTtlRange(halves[0]);
        share.weight = within("share of " + formatTtlRange(share), [&] { return parseNumber(halves[1], 0, 1e9); });
        if (share.weight > 0) {
            mix.push_back(share);
        }
    }
    if (mix.empty()) {
        fail("all shares are 0; expected at least one above 0");
    }
    if (mix.size() == 1) {
        return parseTtlMix(formatTtlRange(mix.front()));
    }
    std::ranges::sort(mix, [](const TtlShare& a, const TtlShare& b) {
        return std::tie(a.shortest, a.longest, a.weight) < std::tie(b.shortest, b.longest, b.weight);
    });
    // Two spellings of one TTL would become one key twice in a saved file.
    for (std::size_t i = mix.size() - 1; i > 0; --i) {
        if (mix[i].shortest == mix[i - 1].shortest && mix[i].longest == mix[i - 1].longest) {
            fail("the TTL {} stands twice in the mix", formatTtlRange(mix[i]));
        }
    }
    return mix;
}

std::string formatTtlRange(const TtlShare& share) {
    if (share.shortest == kNoDeadline) {
        return "none";
    }
    return exactDuration(share.shortest) + (share.longest == share.shortest ? "" : ".." + exactDuration(share.longest));
}

std::int64_t ValueShape::mostElements() const {
    constexpr std::int64_t kMostOverhead = 128; // of an element, in any collection
    const std::int64_t room = limits::kCollectionBytes / (valueSize + valueSize / 4 + kMostOverhead);
    return std::max<std::int64_t>(1, maxElements > 0 ? std::min(maxElements, room) : room);
}

double Stream::requestsBetween(double from, double to) const {
    const auto between = [&](double first, double last) {
        return first < last ? arrivals.rate * arrivals.rhythm.over(inSeconds(epoch) + first, inSeconds(epoch) + last)
                            : 0;
    };
    const double opens = inSeconds(arrivals.from.value_or(0s));
    if (!arrivals.every) {
        return between(arrivals.from ? std::max(from, opens) : from,
                       arrivals.until ? std::min(to, inSeconds(*arrivals.until)) : to);
    }
    const double period = inSeconds(*arrivals.every);
    const double closes = arrivals.until ? std::min(inSeconds(*arrivals.until), opens + period)
                                         : (std::floor(opens / period) + 1) * period;
    // The time for which its windows have been open by then.
    const auto openBy = [&](double time) {
        const double periods = std::floor(std::max(0.0, time - opens) / period);
        return periods * (closes - opens) + std::clamp(time - opens - periods * period, 0.0, closes - opens);
    };
    return from < to ? between(from, to) * (openBy(to) - openBy(from)) / (to - from) : 0;
}

Millis Stream::dailyDeadlineAfter(Time time) const {
    const Millis first = (lifetime.expireDaily.value_or(0s) - epoch % kDay + kDay) % kDay - kDay;
    return first + ((wholeMillis(time) - first) / kDay + 1) * kDay;
}

void Stream::check() const {
    if (lifetime.expireDaily && (!lifetime.ttl.empty() || lifetime.expireAt || !lifetime.fieldTtl.empty())) {
        fail("expire-daily is given with ttl, field-ttl or expire-at; expected one of them");
    }
    if (shape.grows() &&
        (choice.keyspace == 0 || !lifetime.fieldTtl.empty() || arrivals.fillOnMiss || shape.largeValues > 0)) {
        fail("collection needs a keyspace to pick from, and no field-ttl, fill-on-miss or large-values");
    }
    if (shape.maxElements > 0 && !shape.grows()) {
        fail("max-elements trims a collection; expected the field collection as well");
    }
    if (!lifetime.ttl.empty() && lifetime.expireAt) {
        fail("ttl and expire-at are both given; expected one of them");
    }
    if (!lifetime.fieldTtl.empty() && (!lifetime.ttl.empty() || lifetime.maxIdle || shape.elements > 1)) {
        fail("field-ttl is given with ttl, max-idle or elements; expected a hash whose fields alone have TTLs");
    }
    if (arrivals.scanCount > 0 &&
        (start.preload > 0 || choice.keyspace > 0 || !lifetime.ttl.empty() || !lifetime.fieldTtl.empty())) {
        fail("scan-count is given with preload, keyspace or a TTL; a stream that scans has no keys of its own");
    }
    if (arrivals.until && *arrivals.until < arrivals.from.value_or(0s)) {
        fail("until ({}) is before from ({})", exactDuration(*arrivals.until), exactDuration(*arrivals.from));
    }
    if (arrivals.every && static_cast<double>(start.preload) / inSeconds(*arrivals.every) > limits::kRate) {
        fail("preload and every add up to more than the limit of {} keys a second", exactNumber(limits::kRate));
    }
    if ((start.deadFor || start.warm || !start.ttlLeft.empty()) &&
        (arrivals.every || lifetime.expireAt || !start.estimated)) {
        fail("ttl-left, dead-for and warm describe a real server's keys at time zero; expected estimated = true, and "
             "no every or expire-at");
    }
    if (start.deadFor && (arrivals.rate > 0 || !lifetime.ttl.empty() || !start.ttlLeft.empty() ||
                          !lifetime.fieldTtl.empty() || lifetime.maxIdle)) {
        fail("dead-for is given with a rate or a TTL; expected a stream of dead keys alone");
    }
    if (choice.zipf > 0 && choice.keyspace == 0) {
        fail("zipf needs a keyspace to pick from");
    }
    const Bytes size =
        MemoryLayout().key({0, static_cast<std::uint64_t>(std::max(shape.valueSize, shape.largeValueSize)),
                            static_cast<std::uint64_t>(shape.elements)});
    if (size.count > limits::kCollectionBytes) {
        fail("elements and value-size make a value of {}; the limit is {}",
             roundedBytes(static_cast<double>(size.count)), exactBytes({limits::kCollectionBytes}));
    }
}

std::span<const StreamField> streamFields() { return kStreamFields; }

} // namespace ttlscope
