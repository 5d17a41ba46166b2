#pragma once

#include "engine/cache/commands/reply.h"
#include "engine/evidence/readers/info_dump.h"

// What a running server's answers mean for those who gather evidence from it.

namespace ttlscope {

/// A primary that serves slots, as CLUSTER NODES gives it.
struct ClusterPrimary {
    std::string host{};     ///< Empty if the cluster does not know its address.
    std::string hostName{}; ///< If it announces one.
    std::uint16_t port = 0;
    bool isAsked = false; ///< It is the node that answered.
    std::int64_t slots = 0;
};

/// Throws InputError if the text is not such an answer.
std::vector<ClusterPrimary> primariesIn(std::string_view clusterNodes);

/// The patterns for CONFIG GET. None of them fits a setting that holds a password.
std::vector<std::string> settingPatterns();
/// The settings in its answers that concern us, as the lines of a redis.conf. Empty if there is none.
std::string settingsText(std::span<const Reply> answers);

/// What is known of a server before it is asked for a snapshot.
struct BeforeSnapshot {
    const InfoDump& dump;
    std::span<const Reply> settings{};
    std::optional<double> containerBytes{}; ///< The limit that a user's file gave.
    std::optional<bool> hasSentinel{};      ///< Nothing if the server would not say.
};

/// How a snapshot over the network would harm the server, and what to do instead. Empty if it would not.
std::string whyNoSnapshot(const BeforeSnapshot& server);
/// What such a snapshot does even then.
std::vector<std::string> snapshotWarnings(const InfoDump& dump);

} // namespace ttlscope
