#pragma once

#include "engine/evidence/readers/reader.h"
#include "engine/evidence/readers/record_folder.h"

namespace ttlscope {

/// The line that ttlscope adds to the INFO of a cluster's node, with the number of slots that it serves.
constexpr std::string_view kSlotsField = "ttlscope_slots";

/// Files that are known to be of one server, as they came from one address or lie in one folder.
struct NodeFiles {
    std::string name{};
    std::vector<UserFile> files{};
    std::string silence{}; ///< Why a node of a cluster did not answer. If there is a reason, the files do not count.
    std::optional<RecordedServer> records{};
};

/// The two are of one process, or of one that was started again in the same place after the other was last seen.
bool areOfOneNode(const InfoDump& a, const InfoDump& b);

/// A node of a cluster becomes a node of the evidence. Any other server's files are read as if they were given alone.
void readInto(const NodeFiles& node, Evidence& facts);

/// Call this after the last file. If the files were of several nodes of a cluster, each goes to its node, replicas are
/// left out, and the node that will be full first comes first.
void sortIntoNodes(Evidence& facts);

/// Call this before more files are read into evidence that was sorted, so that they are not taken for its first node's.
void reopenNodes(Evidence& facts);

/// Unrelated servers as one Evidence: that of the one which seems to have least room, with the others in it.
Evidence together(std::vector<Evidence> servers);

/// How near a node is to its limit. A figure that is not known is NaN.
struct NodeRoom {
    double used = std::nan("");
    double limit = std::nan("");
    double keys = std::nan("");
    double slots = std::nan("");         ///< That it serves, if ttlscope asked the cluster.
    double fullInSeconds = std::nan(""); ///< If it goes on growing as it did between its dumps or snapshots.

    explicit NodeRoom(const ServerNode& node);
    [[nodiscard]] double fill() const { return used / limit; }
};

} // namespace ttlscope
