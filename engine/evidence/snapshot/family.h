#pragma once

#include "engine/evidence/snapshot/frameworks.h"
#include "engine/evidence/snapshot/key_sample.h"
#include "engine/evidence/snapshot/log_histogram.h"
#include "engine/evidence/snapshot/name_form.h"

#include <string>
#include <string_view>

namespace ttlscope {

/// Some keys, summed.
struct KeyTotals {
    double keys = 0;
    double bytes = 0; ///< Of memory, by the release's layout, without buckets.
    double nameBytes = 0;
    double elements = 0;
    double blocks = 0; ///< That are freed one by one.

    KeyTotals& operator+=(const KeyTotals& other) {
        keys += other.keys;
        bytes += other.bytes;
        nameBytes += other.nameBytes;
        elements += other.elements;
        blocks += other.blocks;
        return *this;
    }
    friend KeyTotals operator+(KeyTotals a, const KeyTotals& b) { return a += b; }
};

/// The deadlines of the next three days, counted in slots of five minutes, which is fine enough to show the time of
/// day at which keys were written.
struct DeadlineSlots {
    static constexpr std::int64_t kSeconds = 300;
    static constexpr std::size_t kSlots = 3 * 288 + 1;

    std::vector<float> keys{};

    void add(std::int64_t secondsLeft, float count = 1) {
        if (const auto slot = static_cast<std::size_t>(secondsLeft / kSeconds); slot < kSlots) {
            if (slot >= keys.size()) [[unlikely]] {
                keys.resize(slot + 1);
            }
            keys[slot] += count;
        }
    }
    DeadlineSlots& operator+=(const DeadlineSlots& other);
};

/// A key that takes much memory, or long to free.
struct LargeKey {
    std::int64_t database = 0;
    std::string name{}; ///< Its family's pattern, unless the request asked for names.
    std::string_view type{};
    double elements = 0;
    double blocks = 0;
    double secondsLeft = 0; ///< Below zero if it is dead, infinite without a TTL, and NaN if the time is unknown.
    double bytes = 0;
};

/// A family's keys of one type.
struct TypeShare {
    std::string_view type{};
    double keys = 0;
    double bytes = 0;
};

/// The keys of one database whose names have one pattern.
struct Family {
    /// The unit of the spreads of deadlines. They count from the start of the snapshot's second.
    static constexpr double kStepsPerSecond = 8;
    static constexpr std::size_t kMostLargest = 3;

    std::int64_t database = 0;
    std::string pattern{};
    std::string_view type{}; ///< "mixed" if its keys have several.

    KeyTotals permanent{};
    KeyTotals live{};
    KeyTotals dead{};     ///< Before the start of the snapshot's second.
    double dyingKeys = 0; ///< Those of `live` that die within that second.
    LogHistogram untilDeadline{};
    LogHistogram sinceDeadline{};
    DeadlineSlots coming{};     ///< The same deadlines as `untilDeadline`, more finely.
    LogHistogram idleSeconds{}; ///< Of keys that are not dead. These two only under such a policy.
    LogHistogram frequency{};

    double hashesWithFieldTtls = 0;
    double volatileFields = 0;
    LogHistogram untilFieldDeadline{};

    double mapEntries = 0; ///< Those of Redisson's map caches that have a deadline, and those that are past it.
    double deadMapEntries = 0;

    double workKeys = 0; ///< Keys that hold jobs or stream entries which are still to be done.
    double volatileWorkKeys = 0;
    double pendingEntries = 0; ///< That its streams have delivered, and that nobody has acknowledged.
    double pendingBytes = 0;
    const KnownFamily* recognised = nullptr; ///< What some of its keys are, by more than their names.
    double recognisedKeys = 0;
    NameForms forms{}; ///< Of a sample of its keys that have no TTL.

    std::vector<TypeShare> types{};  ///< In a census, the one with most keys is first.
    LogHistogram sizes{};            ///< The bytes of each key.
    std::vector<LargeKey> largest{}; ///< By bytes, the largest first.
    KeySample sample{};
    /// How many bytes more its keys would take under each newer release, by the release's name. Only from a snapshot.
    std::vector<std::pair<std::string_view, double>> gainUnder{};
    /// Its growth since an earlier snapshot of the same server; NaN without one.
    double keysPerDay = std::numeric_limits<double>::quiet_NaN();
    double bytesPerDay = std::numeric_limits<double>::quiet_NaN();
    double elementsPerDay = std::numeric_limits<double>::quiet_NaN();
    /// Of the sampled keys that are in both snapshots, the share whose deadline moved later. That includes keys that
    /// expired in between and were written again. NaN if none is in both.
    double renewedShare = std::numeric_limits<double>::quiet_NaN();
    /// The share of its keys that the earlier snapshot had too, by the sample. NaN if that cannot tell.
    double keptShare = std::numeric_limits<double>::quiet_NaN();
    bool isGiven = false; ///< Its pattern is a glob of the user's, so it is never merged into another.
    /// Of the estimates of its keys and bytes, if they come from random keys; else 0.
    double keysVariance = 0;
    double bytesVariance = 0;
    /// How many keys each counted one stands for. The variance of a count of n is n times this.
    double keysPerDraw = 1;

    [[nodiscard]] KeyTotals all() const { return permanent + live + dead; }
    [[nodiscard]] double volatileKeys() const { return live.keys + dead.keys; }
    [[nodiscard]] double deadFields() const { return volatileFields - untilFieldDeadline.total(); }
    /// Null if no framework is known to write such keys.
    [[nodiscard]] const KnownFamily* known() const {
        return 2 * recognisedKeys > all().keys ? recognised : knownFamily(pattern, type);
    }
    void recognise(const KnownFamily* as, double keys);
    /// Whether a key of this size would be among `largest`.
    [[nodiscard]] bool isAmongLargest(double bytes) const {
        return largest.size() < kMostLargest || bytes > largest.back().bytes;
    }
    void addLargest(LargeKey key);
    /// Keeps `type` and `types`.
    void addType(const TypeShare& share);
    /// Keeps its own database and pattern.
    Family& operator+=(const Family& other);
};

} // namespace ttlscope
