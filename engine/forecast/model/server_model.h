#pragma once

#include "engine/base/basis.h"
#include "engine/forecast/model/server_load.h"
#include "engine/simulation/run/origin.h"
#include "engine/simulation/workload/stream.h"

#include <functional>

namespace ttlscope {

/// A TTL for keys that are not to die in any run.
constexpr Millis kBeyondAnyRun = 24h * 400;
/// A server whose clock is past the year 2200 has no usable date.
constexpr Seconds kLatestDate = 230 * 365 * kDay;
/// The middle of what studies of web caches find.
constexpr double kGuessedSkew = 0.9;

/// These two round to three digits, and keep within the limits.
double rateOf(double rate);
Millis ttlOf(double seconds);
/// The same TTL for all keys.
inline std::vector<TtlShare> onlyTtl(Millis ttl) { return {{ttl, ttl}}; }

template <class Value> struct Estimate {
    Value value{};
    Basis basis = Basis::Guessed;
};

/// The mean size of some keys. The builder finds the value that costs this much under the server's release.
struct KeySize {
    double bytes = std::nan(""); ///< Of memory, without buckets. For hash fields, of one field.
    std::int64_t nameBytes = ValueShape().keySize;
    std::int64_t elements = 1;
    ValueType collection = ValueType::String; ///< If each write adds an element.
};

/// The way in which some keys live, or what some requests do. remarks.cpp explains them to the user.
// clang-format off
enum class KeyRole { Dead, Steady, Short, Later, Renewed, Mass, Reloaded, Unseen, Evicted, Read, Permanent, Growth,
                     Fields, Refused, Scans, Reads, Wave, Rewritten, Cached, Daily, Job, Inferred, Deleted, Leak, Appended,
                     Swing, Unexplained, Other };
// clang-format on

/// Those keys of a family that all live in one way. It becomes one stream.
struct KeyGroup {
    KeyRole role = KeyRole::Steady;
    Basis basis = Basis::Guessed;
    /// Its arrivals, TTLs, key choice and starting state. The builder adds the names, the database and the shape.
    Stream stream{};
    KeySize size{};
    double hits = 0; ///< These two are the part of the server's reads that it accounts for, each a second.
    double misses = 0;

    /// With that many keys at time zero, and no requests.
    static KeyGroup of(KeyRole role, Basis basis, double keys, const KeySize& size = {});
    /// The end of its stream's name.
    static std::string_view nameOf(KeyRole role);
    [[nodiscard]] bool empty() const { return stream.start.preload == 0 && stream.arrivals.rate == 0; }
};

struct FamilyModel {
    std::string pattern{};
    std::int64_t database = 0;
    std::vector<KeyGroup> groups{}; ///< None is empty.
    /// For each newer release, what its keys take there over what they take now.
    std::vector<std::pair<std::string_view, double>> shareUnder{};

    void add(const KeyGroup& group);
};

/// Something that the evidence shows and that the model leaves out.
struct ModelGap {
    enum class Kind { NoMeanTtl, UnknownFieldTtls, UnplayedFieldTtls, OtherServer, LargeKey, PastEvictions, Scans };

    Kind kind = Kind::NoMeanTtl;
    double count = 0; ///< Of hashes, fields, INFO's keys, elements, or SCANs a second.
    std::int64_t database = 0;
    std::string_view type{};
};

/// All that the estimators have made of one server's evidence. NaN is unknown.
struct ServerModel {
    ServerLoad load{};
    std::vector<FamilyModel> families{};
    std::vector<ModelGap> gaps{};

    double keys = std::nan(""); ///< These three are the server's own figures at time zero.
    double usedBytes = std::nan("");
    double deadKeys = std::nan("");
    double otherBytes = 0; ///< In use besides the keys and the server at rest.

    Estimate<KeySize> meanKey{};
    double mostSizeFactor = 1; ///< How far the keys may be enlarged so that the memory adds up.
    Duration leastDuration{};
    bool calibratesMisses = false; ///< Trial runs are to correct the keyspaces of the keys that are read.

    std::optional<Seconds> date{}; ///< Of time zero.
    bool followsDays = false;      ///< Its families were fitted over hours or days, and not to the present rates.
    /// The hits and misses a second that are left for other traffic, where more tells them than one minute of INFO.
    std::optional<std::pair<double, double>> usualReads{};
    double coveredHours = 0; ///< How much of the past the evidence shows the load of.
    Rhythm demand{};         ///< The whole server's, which groups without a rhythm of their own follow.
    double demandNow = 1;    ///< Its factor at time zero, as it really was.
    Origin::Doubt doubt{};
    double lastDayError = -1;

    /// The sum of a figure over all groups.
    template <class Figure> [[nodiscard]] double sum(Figure figure) const {
        double total = 0;
        for (const FamilyModel& family : families) {
            for (const KeyGroup& group : family.groups) {
                total += std::invoke(figure, group);
            }
        }
        return total;
    }
};

} // namespace ttlscope
