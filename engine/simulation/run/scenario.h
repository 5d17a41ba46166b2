#pragma once

#include "engine/cache/releases/settings.h"
#include "engine/simulation/run/origin.h"
#include "engine/simulation/traces/trace_spec.h"
#include "engine/simulation/workload/stream.h"

namespace ttlscope {

/// A setting that changes during the run.
struct Change {
    Time at{};
    Assignment assignment;

    bool operator==(const Change&) const = default;
};

/// Keys that appear at one instant and share one deadline.
struct Burst {
    Time at{};
    std::int64_t keys = 0;
    Duration ttl = 1s;
    std::int64_t database = 0;
    std::int64_t valueSize = 100;

    bool operator==(const Burst&) const = default;
};

/// Everything that a run on the simulated clock depends on.
struct Scenario {
    static constexpr Duration kDefaultDuration = 60s;

    std::string name;
    std::string title; ///< In plain words, where the name is a short one to type.
    std::string description;
    std::string group;  ///< The submenu of a preset.
    std::string charts; ///< Charts that the window shows for it besides the user's, such as "memory,hits".
    double speed = 1;   ///< The speed at which the window starts to play it.
    std::optional<Duration> duration;
    std::optional<Seconds> start; ///< The date of time zero.
    std::uint64_t seed = 1;
    Settings settings;
    std::vector<Stream> streams;
    std::vector<Change> changes;
    std::vector<Burst> bursts;
    std::vector<std::vector<Assignment>> pinned; ///< The lanes that the window compares it with.
    std::optional<TraceSpec> trace;
    std::string notModelled;          ///< What its source showed that matters, and that it leaves out.
    std::vector<std::string> remarks; ///< Where the scenario came from; saved as comments.
    std::optional<Origin> origin;

    [[nodiscard]] const std::string& plainTitle() const { return title.empty() ? name : title; }
    /// kNever when it is the end of the trace that ends the run.
    [[nodiscard]] Time end() const { return duration.value_or(trace ? kNever : kDefaultDuration); }

    /// One of its streams, with its date, as the what-ifs in `server` leave it.
    [[nodiscard]] Stream streamUnder(std::size_t index, const Settings& server) const;
    /// Whether it has a what-if, from the start or later.
    [[nodiscard]] bool hasWhatIfs() const;

    /// Throws InputError if the parts do not fit together.
    void check() const;
    /// The same for settings that the run might change to.
    void checkUnder(const Settings& server) const;
    void checkDatabase(std::int64_t database) const;
    /// Refuses an interval that would give too many rows.
    void checkInterval(Duration interval) const;
    /// A trace is taken to have some.
    [[nodiscard]] bool hasReads() const;
    [[nodiscard]] bool hasFieldTtls() const;
    /// Whether an importer estimated the workload.
    [[nodiscard]] bool estimated() const;
    /// The settings that it gives a value to, and that no strategy of its run has.
    [[nodiscard]] std::vector<SettingId> idleSettings() const;

    void leaveOut(const std::string& what) { notModelled += (notModelled.empty() ? "" : "; ") + what; }

    /// Gives a setting this value for the whole run, dropping any changes to it.
    void pin(const Assignment& assignment);

    bool operator==(const Scenario&) const = default;
};

/// What one of a stream's keys takes with a value of this size, without its buckets. For a stream of hash fields, it is
/// one field with its share of the key.
double bytesOfOne(const Stream& stream, std::int64_t valueSize, const Settings& settings);
/// The same, on average over the stream's own sizes.
double meanBytesOfOne(const Stream& stream, const Settings& settings);
/// Gives a stream the sizes with which each of its keys takes `bytes` on average. Blocks come in coarse classes, so
/// it gets two neighbouring ones.
void sizeKeys(Stream& stream, double bytes, const Settings& settings);

/// The keys for which a database's tables are sized at time zero, under `earlier-keys`.
struct TableRoom {
    std::int64_t database = 0;
    double keys = 0;
    double volatileKeys = 0;
};
/// Empty without that setting. The earlier keys are shared out as those with a TTL are.
std::vector<TableRoom> tableRoomsOf(const Scenario& scenario);

/// The warning for one of Scenario::idleSettings().
std::string idleWarning(SettingId id, const Settings& settings);

} // namespace ttlscope
