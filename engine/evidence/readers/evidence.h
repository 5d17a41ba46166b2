#pragma once

#include "engine/evidence/history/family_changes.h"
#include "engine/evidence/history/series.h"
#include "engine/evidence/readers/info_dump.h"
#include "engine/evidence/snapshot/census.h"

namespace ttlscope {

/// A line of CLIENT LIST.
struct ListedClient {
    std::int64_t id = 0; ///< 0 before Redis 2.8.12.
    std::string flags{};
    std::string command{}; ///< The last that it sent.
    double replyBytes = 0;
    double commandBytes = 0;
    double bytes = 0;

    /// A MONITOR has the flag S too in old releases.
    [[nodiscard]] bool isReplica() const { return contains(flags, 'S') && !has('O'); }
    [[nodiscard]] bool has(char flag) const { return contains(flags, flag); }
};

/// All that is known about one server process. Each dump, snapshot and setting names the file that it came from.
struct ServerNode {
    /// Each is of one file, and the earliest is first. Snapshots of one server count as one: the latest, which carries
    /// the growth and has them all in its `series`. So there are several only for a cluster or for unrelated servers.
    std::vector<Census> snapshots{};
    std::vector<InfoDump> dumps{}; ///< Its counters over time. The earliest is first.
    FoundSettings configured{};    ///< What configuration files say. A dump or a snapshot adds more.
    std::optional<MetricHistory> history{};
    std::vector<ListedClient> clients{}; ///< The largest first.
    std::vector<InfoDump> replicas{};    ///< The latest dump of each replica that was given with it.
    std::string instance{};              ///< What its history calls it, if anything.
    std::string name{};                  ///< Its address or its file, if it is known for a node of a cluster.
    FamilyCurves recordedFamilies{};     ///< From a folder of records.
    std::size_t records = 0;

    /// By its records, or else by its snapshots.
    [[nodiscard]] std::vector<FamilyChange> familyChanges() const;

    /// These two keep the order of time. Where the times cannot be compared, the order is that of the calls.
    /// Returns what the snapshot was taken for, beside those that were there.
    Kinship add(Census snapshot);
    void add(std::span<const InfoDump> more);

    /// These two are null if there is none.
    [[nodiscard]] const InfoDump* latestDump() const { return dumps.empty() ? nullptr : &dumps.back(); }
    [[nodiscard]] const Census* latestSnapshot() const { return snapshots.empty() ? nullptr : &snapshots.back(); }
    /// False if only its settings are known.
    [[nodiscard]] bool showsKeys() const { return !dumps.empty() || !snapshots.empty() || history; }
};

/// A file that was read, or several that were judged together.
struct EvidenceFile {
    enum class About { OneFile, NotableFile, Snapshots, Histories, LeftOut };

    std::string name{};      ///< Without its folder.
    std::string_view kind{}; ///< What it was taken for, such as "a compose file".
    std::string contents{};  ///< What was found in it, in words for the user.
    About about = About::OneFile;
};

/// A primary of a cluster that gave no evidence.
struct SilentNode {
    std::string name{};
    std::string why{};
};

/// All that a user's files say about a server, or about the nodes of a cluster.
struct Evidence {
    std::vector<ServerNode> nodes = std::vector<ServerNode>(1); ///< Never empty.
    std::vector<EvidenceFile> files{};
    std::vector<MetricSeries> series{}; ///< As they were read. The nodes' histories are made of them.
    std::vector<SilentNode> silentNodes{};
    std::string name{}; ///< Its address, its folder or its instance. Empty if it came as loose files.
    std::string zone{}; ///< Of the series whose times have none. Empty if it is not known.
    /// Servers that were given with it, and have nothing to do with it. It is the one that seems to have least room.
    std::vector<Evidence> otherServers{};

    /// The nodes that make up one cluster, without those that are silent. Empty unless several are known of.
    [[nodiscard]] std::vector<const ServerNode*> cluster() const;
    /// The first node. Readers add to it. In a cluster, it is the one that will be full first.
    [[nodiscard]] ServerNode& node() { return nodes.front(); }
    [[nodiscard]] const ServerNode& node() const { return nodes.front(); }
    /// These two are of the first node, and null if it has none.
    [[nodiscard]] const InfoDump* latestDump() const { return node().latestDump(); }
    [[nodiscard]] const Census* latestSnapshot() const { return node().latestSnapshot(); }
    /// The latest snapshot of every server, added up. Nothing if there is none.
    [[nodiscard]] std::optional<Census> snapshotsAddedUp() const;
    /// What the files were taken for, and what they cannot show. Each is a few sentences that a user should see.
    [[nodiscard]] std::vector<std::string> conclusions() const;
};

} // namespace ttlscope
