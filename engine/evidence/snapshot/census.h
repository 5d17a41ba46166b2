#pragma once

#include "engine/base/files/byte_source.h"
#include "engine/evidence/snapshot/calendar.h"
#include "engine/evidence/snapshot/jobs.h"
#include "engine/evidence/snapshot/map_caches.h"

#include <bitset>
#include <cmath>
#include <functional>
#include <memory>

namespace ttlscope {

struct KeyCount;

/// Some of the hash slots of Redis Cluster.
using SlotSet = std::bitset<16384>;

/// How two snapshots are related, and what shows it.
struct Kinship {
    enum class Kind { OneServer, ClusterNodes, OtherServers };

    Kind kind = Kind::OtherServers;
    std::string_view because{}; ///< A clause for the user.
};

/// How a snapshot differs from an earlier one of its server. Each family has its own figures.
struct GrowthSince {
    std::string since{};           ///< The name of the earlier one.
    double seconds = std::nan(""); ///< Between the two. Unless it is above zero, nothing is known of the growth.
    KeyTotals before{};            ///< All that the earlier one held.
    std::vector<Family> gone{};    ///< Families that only the earlier one has.
};

/// What a snapshot says of the server that wrote it.
struct SnapshotInfo {
    std::string name{};
    int format = 0;
    bool hasChecksum = false;
    const Product* product = &kRedis;
    std::string version{};
    std::optional<Seconds> time{}; ///< Unix time.
    double usedBytes = std::nan("");
    std::int64_t slots = 0; ///< That hold keys, on a cluster node that says so.
    Family total{};
    std::vector<MassExpiry> masses{};
    bool isEnterprise = false;   ///< Of Redis Enterprise, which may keep values on flash.
    std::string replicationId{}; ///< Only if the server has had a replica, or is one.
    SlotSet slotsSeen{};         ///< Those of a sample of its keys, whether or not it is of a cluster.
    std::optional<GrowthSince> growth{};
    std::optional<double> drawnKeys{}; ///< If it is no snapshot, but a walk through this many keys of a running server.
    bool readsAllKeys = false;         ///< That walk went to the end, so nothing is estimated.
    double unseenKeys = 0; ///< Keys with a TTL that the server counts and the walk did not meet. Most will be dead.
    std::shared_ptr<const KeyCount> unreconciled{}; ///< The walk itself, if it lacks INFO's count of keys with a TTL.
    bool hasSizes = true;    ///< False if the server would not weigh its keys, so that all are taken to be of one size.
    bool isRecorded = false; ///< It is what a record kept of its families, which shows no jobs.
    bool isAppendOnly = false;           ///< It is an AOF, whose commands were replayed.
    bool timeIsGuessed = false;          ///< So it cannot show dead keys.
    std::vector<std::string> warnings{}; ///< What was left out of it, as clauses for the user.

    /// "Redis 7.4.1".
    [[nodiscard]] std::string server() const;
    /// The defaults of the nearest release.
    [[nodiscard]] Settings settings() const;
};

/// What is in one snapshot or several. Of values it has only sizes, counts and times.
struct Census {
    std::vector<SnapshotInfo> files;
    std::vector<Family> families;    ///< The largest first.
    std::vector<LargeKey> largeKeys; ///< Those with a TTL that take longest to free.
    /// If it is the latest of several snapshots of one server: all of them as they were read, the earliest first.
    std::vector<std::shared_ptr<const Census>> series{};
    std::vector<Jobs> jobs{};          ///< For each framework in each database.
    std::vector<MapCache> mapCaches{}; ///< The few with most dead entries, the worst first.

    /// Whether the time of every file is known.
    [[nodiscard]] bool hasTime() const {
        return std::ranges::all_of(files, [](const SnapshotInfo& file) { return file.time.has_value(); });
    }
    /// Whether any of it is from a walk through keys, which shows neither dead keys nor elements.
    [[nodiscard]] bool isSample() const;
    /// Whether all of it is from walks that read every key.
    [[nodiscard]] bool isScan() const { return std::ranges::all_of(files, &SnapshotInfo::readsAllKeys); }
    [[nodiscard]] bool hasSizes() const { return std::ranges::all_of(files, &SnapshotInfo::hasSizes); }
    [[nodiscard]] bool showsDeadKeys() const;
    [[nodiscard]] Family total() const;
    /// A family for each database, in order.
    [[nodiscard]] std::vector<Family> databases() const;
    void add(const Census& other);
};

constexpr std::size_t kMostLargeKeys = 10;
/// Leaves the few that take longest to free, the slowest first.
void keepLargest(std::vector<LargeKey>& keys);

/// Unwinds a reading that was told to stop.
class ReadingStopped : public std::exception {};

struct CensusRequest {
    std::optional<Seconds> at{}; ///< Instead of the file's own time.
    /// Is given the share of the file that is done, if that is known, and the keys so far. False throws ReadingStopped.
    std::function<bool(std::optional<double> done, double keys)> goOn{};
    bool showsNames = false; ///< Large keys keep their whole names, which may be personal data.
    /// The user's own globs over key names. A key belongs to the first that it fits, whatever its pattern is.
    std::vector<std::string> families{};
    std::string zone{};     ///< Of a history whose times have none, such as Europe/Berlin.
    std::string instance{}; ///< The only server of a history to read, if it is not empty.
};

/// Of a snapshot or an AOF. `source` is unpacked. Throws InputError, with the name and the offset.
Census takeCensus(const std::string& name, ByteSource& source, const CensusRequest& request = {});
/// The file may be packed, and "-" is standard input. It may also be an AOF's manifest, or the folder of one.
Census takeCensus(const std::filesystem::path& file, const CensusRequest& request = {});

} // namespace ttlscope
