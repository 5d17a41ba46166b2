#pragma once

#include "engine/advice/findings/diagnosis.h"

namespace ttlscope {

/// More evidence that would sharpen the answer.
struct MissingEvidence {
    std::string_view what;
    std::string_view gives;
    std::string_view command;
};

namespace missing {
inline constexpr MissingEvidence kInfo{"Two whole INFO dumps, a minute apart",
                                       "They show the limit, the load, the buffers and whether memory grows.",
                                       "redis-cli INFO ALL > info-1.txt; sleep 60; redis-cli INFO ALL > info-2.txt"};
inline constexpr MissingEvidence kRecords{"A record each hour, for a day or more",
                                          "They show growth and the daily peak.", ""};
inline constexpr MissingEvidence kKeys{
    "A scan of the keys",
    "It shows each family of keys, with its TTLs and its largest keys. The server does not fork for it.",
    "ttlscope check redis://YOUR_HOST:YOUR_PORT --scan"};
inline constexpr MissingEvidence kSnapshot{
    "A snapshot", "It counts every family of keys, with the dead and the largest ones. The server forks for it.",
    "redis-cli --rdb dump.rdb"};
inline constexpr MissingEvidence kSecondSnapshot{
    "A second snapshot, a day later", "It shows which families grow, and how fast.", "redis-cli --rdb tomorrow.rdb"};
inline constexpr MissingEvidence kHistory{"A day or more of metrics",
                                          "An export from Prometheus, Grafana or CloudWatch shows growth and the daily "
                                          "peak. Another INFO dump, a day later, shows the growth too.",
                                          ""};
inline constexpr MissingEvidence kSettings{"The settings",
                                           "INFO leaves out some that matter, such as active-expire-effort.",
                                           "redis-cli CONFIG GET '*' > config.txt"};
inline constexpr MissingEvidence kLimit{"The server's real limit",
                                        "A compose file or a manifest gives a container's. For a service, a file with "
                                        "a line such as maxmemory 4gb gives the node's.",
                                        ""};
} // namespace missing

struct AreaState {
    /// The worst is last. It is `Ok` only if the facts that decide it were present.
    enum class State { Ok, Unseen, Problem };

    Area area;
    State state;
};

/// Every area but Area::Model, in order. The subject must have a server.
std::vector<AreaState> areasOf(const Subject& subject, const Findings& findings);
std::string_view nameOf(AreaState::State state);

/// For a server with no finding worse than a note: `healthy` if the evidence has earned that, and otherwise
/// `inconclusive`, whose remedy is the one thing to fetch next.
Finding verdictOnServer(const Subject& subject, const Findings& notes);

} // namespace ttlscope
