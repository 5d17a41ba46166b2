#pragma once

#include "engine/base/files/text_file.h"
#include "engine/evidence/readers/found_settings.h"

#include <map>
#include <optional>

namespace ttlscope {

/// One reply to INFO.
class InfoDump {
public:
    struct DatabaseLine {
        std::int64_t index = 0;
        double keys = 0;
        double volatileKeys = 0;
        double meanTtlSeconds = 0; ///< What remains of it; 0 if the server has no estimate.
        double hashesWithFieldTtls = 0;
    };

    /// All the dumps in a text. Throws InputError, with the line, if a figure that we use is malformed.
    static std::vector<InfoDump> read(const TextFile& file);
    static bool looksLike(const TextFile& file);

    /// NaN if the dump does not have it.
    [[nodiscard]] double number(std::string_view field) const;
    [[nodiscard]] double numberOr(std::string_view field, double fallback) const;
    /// Empty if the dump does not have it.
    [[nodiscard]] std::string text(std::string_view field) const;
    [[nodiscard]] bool hasSection(std::string_view name) const { return fields_.contains("# " + std::string(name)); }
    [[nodiscard]] const std::vector<DatabaseLine>& databases() const { return databases_; }
    /// The sum over the databases; NaN without a Keyspace section.
    [[nodiscard]] double total(double DatabaseLine::* figure) const;
    /// A part of a field such as "calls=12,usec=80"; 0 if it is not there.
    [[nodiscard]] double part(std::string_view field, std::string_view name) const;
    /// A part of a field such as "ip=10.0.0.2,port=6379", made safe to print; empty if it is not there.
    [[nodiscard]] std::string partText(std::string_view field, std::string_view name) const;
    /// The rest of each field's name that starts with `prefix`.
    [[nodiscard]] std::vector<std::string> namesAfter(std::string_view prefix) const;
    [[nodiscard]] const std::string& name() const { return name_; }
    /// Whether it has the server's own clock, as it does from Redis 6.2.
    [[nodiscard]] bool hasClock() const { return number("server_time_usec") > 0; }
    [[nodiscard]] bool isReplica() const { return text("role") == "slave" || text("role") == "replica"; }
    [[nodiscard]] bool isInCluster() const { return text("cluster_enabled") == "1" || text("redis_mode") == "cluster"; }
    /// When it was taken: by that clock, or else as the server's uptime.
    [[nodiscard]] double seconds(bool byClock) const {
        return byClock ? number("server_time_usec") / 1e6 : numberOr("uptime_in_seconds", 0);
    }

    /// Those that were loaded, without the ones that are built into every server of its release.
    [[nodiscard]] std::vector<std::string> modules() const;
    /// used_memory as it was printed, if it has gone below zero. The dump then has no such field. Else empty.
    [[nodiscard]] std::string wrappedUsedMemory() const { return text("wrapped used_memory"); }
    /// "Redis 7.4.0" or "Valkey 8.0.1".
    [[nodiscard]] std::string product() const;
    /// Throws InputError, with the primaries' addresses, if it is a Sentinel's.
    void refuseSentinel(bool usesTls) const;
    /// Adds the strategy nearest to its version, and the settings that INFO shows.
    void addSettings(FoundSettings& found) const;
    /// Takes the fields that it lacks from other figures of the same moment.
    void fillIn(const InfoDump& other);
    /// Adds up each run of `each` databases, and numbers the sums from 0.
    void poolDatabases(std::int64_t each);
    /// Whether one process wrote both, as far as they tell.
    [[nodiscard]] bool isOfSameRun(const InfoDump& other) const;
    /// Whether the server has restarted, or had its counters reset, since `earlier`.
    [[nodiscard]] bool wasResetSince(const InfoDump& earlier) const;

private:
    friend class InfoLines;

    [[nodiscard]] const Product& maker() const;
    void add(const std::string& field, std::string_view value);
    void addClients(FoundSettings& found) const;
    /// Null unless a field gives a service away.
    [[nodiscard]] const Provider* provider() const;
    void dropImpossibleFigures();
    void leaveOutScans();
    void addDatabase(std::int64_t index, std::string_view value);

    std::string name_;
    std::map<std::string, std::string, std::less<>> fields_;
    std::vector<DatabaseLine> databases_;
};

/// Adds the strategy that is nearest to a server's version, which may be empty, and returns it.
const Strategy& addRelease(const std::string& place, const Product& maker, const std::string& version,
                           FoundSettings& found);

/// Gathers INFO's fields, in whatever form they came, into dumps. A field that comes again starts the next.
class InfoLines {
public:
    explicit InfoLines(std::string name) : name_(std::move(name)) {}

    /// A section's heading is a field that starts with "# ". Throws InputError, with `place`, for a malformed figure.
    void add(const std::string& place, std::string_view name, std::string_view value);
    void addAll(const TextFile& text);
    [[nodiscard]] std::vector<InfoDump> dumps() const;

private:
    std::string name_;
    std::vector<InfoDump> dumps_;
};

} // namespace ttlscope
