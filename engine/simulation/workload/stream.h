#pragma once

#include "engine/cache/store/collection_shape.h"
#include "engine/simulation/workload/rhythm.h"

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ttlscope {

/// A TTL drawn evenly from a range, and its weight in a mix. kNoDeadline is "none".
struct TtlShare {
    Millis shortest = kNoDeadline;
    Millis longest = kNoDeadline;
    double weight = 1;

    bool operator==(const TtlShare&) const = default;
};

/// Reads "30s", "10s..60s", "none" or "5s = 0.8, none = 0.2". The order of the shares is not kept.
std::vector<TtlShare> parseTtlMix(std::string_view text);
std::string formatTtlRange(const TtlShare& share);

/// When a stream's requests come, and what they ask for.
struct Arrivals {
    double rate = 0;
    double reads = 0;
    bool fillOnMiss = false;
    std::int64_t scanCount = 0;
    std::optional<Time> from{};
    std::optional<Time> until{};
    std::optional<Duration> every{};
    Rhythm rhythm{};

    bool operator==(const Arrivals&) const = default;
};

/// Which key a request is for. Without a keyspace, each is for a new one.
struct KeyChoice {
    std::int64_t keyspace = 0;
    double zipf = 0;
    std::int64_t ties = 1; ///< How many keys share each rank of popularity.

    bool operator==(const KeyChoice&) const = default;
};

/// The deadline that a write gives its key, or its field.
struct Lifetimes {
    std::vector<TtlShare> ttl{};
    std::vector<TtlShare> fieldTtl{};
    std::optional<Time> expireAt{};
    std::optional<Duration> maxIdle{};
    std::optional<Seconds> expireDaily{}; ///< A time of day.
    bool renew = false;                   ///< A read that hits gives the key a new TTL, as a write does.

    bool operator==(const Lifetimes&) const = default;
};

/// How large a key's name and value are.
struct ValueShape {
    std::int64_t keySize = 20;
    std::int64_t valueSize = 100;
    std::int64_t elements = 1;
    double largeValues = 0;
    std::int64_t largeValueSize = 0;
    /// Unless it is String, each write adds one element to a collection of this type, up to `maxElements` if that is
    /// above 0.
    ValueType collection = ValueType::String;
    std::int64_t maxElements = 0;
    /// By strategy: the factor by which a real server's keys take more there than keys of this shape would.
    std::map<std::string, double, std::less<>> sizeUnder{};

    /// `maxElements`, or else as many as a value of the largest size has room for.
    [[nodiscard]] std::int64_t mostElements() const;
    [[nodiscard]] bool grows() const { return collection != ValueType::String; }

    bool operator==(const ValueShape&) const = default;
};

/// The keys that exist at time zero, and how old they are.
struct StartingState {
    std::int64_t preload = 0;
    bool estimated = false;
    std::vector<TtlShare> ttlLeft{};
    std::optional<Duration> deadFor{};
    bool warm = false;

    bool operator==(const StartingState&) const = default;
};

/// Generated keys that are all used in one way. docs/scenarios.md explains the fields.
struct Stream {
    std::string name{};
    std::string family{}; ///< Empty if the stream is a family by itself.
    std::int64_t database = 0;
    Arrivals arrivals{};
    KeyChoice choice{};
    Lifetimes lifetime{};
    ValueShape shape{};
    StartingState start{};
    Seconds epoch = kFirstMonday; ///< The date of time zero. It is no field, but comes from Scenario::streamUnder().

    /// The name of the family whose keys these are.
    [[nodiscard]] std::string pattern() const { return family.empty() ? name + ":*" : family; }
    [[nodiscard]] bool hasDeadlines() const {
        return !lifetime.ttl.empty() || !start.ttlLeft.empty() || lifetime.expireAt || lifetime.maxIdle ||
               lifetime.expireDaily || start.deadFor;
    }
    /// Whether each of its requests leaves its key with a new TTL.
    [[nodiscard]] bool renewsEachKey() const { return arrivals.reads == 0 || (lifetime.renew && arrivals.fillOnMiss); }
    /// How many requests it sends between two times of the run, in seconds.
    [[nodiscard]] double requestsBetween(double from, double to) const;
    /// The first time of the run after `time` at which `expire-daily` falls.
    [[nodiscard]] Millis dailyDeadlineAfter(Time time) const;
    /// Throws InputError if fields contradict each other.
    void check() const;

    bool operator==(const Stream&) const = default;
};

/// A stream's field as text, for scenario files and the workload editor alike.
struct StreamField {
    enum class Type { Text, Number, Flag };

    std::string_view name;
    Type type;
    void (*set)(Stream&, std::string_view);
    std::string (*get)(const Stream&); ///< Empty for a field that is not set.
    std::string_view help;
    const std::vector<TtlShare>& (*mix)(const Stream&) = nullptr; ///< If it is a mix of TTLs.
};

std::span<const StreamField> streamFields();

} // namespace ttlscope
