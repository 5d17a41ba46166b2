#include "engine/advice/findings/areas.h"

#include "engine/advice/findings/room.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

bool showsRoom(const ServerState& server) {
    const bool hasCounters = server.info == nullptr || server.field("evicted_keys") >= 0;
    return server.memory.used >= 0 && hasCounters && (server.limit() > 0 || (server.maxmemory && server.machine() > 0));
}

/// It takes a day to tell growth from a daily wave. The TTLs of stored keys show that day too, for keys that expire.
bool showsGrowth(const Subject& subject, const Findings& findings) {
    const ServerState& server = *subject.server;
    const Origin origin = subject.scenario->origin.value_or(Origin());
    const bool byTtls =
        3600 * origin.coveredHours >= MetricHistory::kNearlyADay && server.memory.permanent < server.memory.used / 10;
    return subject.forecast != nullptr && !origin.missesHistory() &&
           std::ranges::none_of(findings, &Finding::isBeyondReach) &&
           (server.watchedSeconds() >= MetricHistory::kNearlyADay || byTtls);
}

/// Busy workers may be those of other queues, so it takes two snapshots to see that a long queue moves.
bool showsQueues(const ServerState& server) {
    const auto isLong = [](const Jobs& jobs) { return jobs.in(Holds::Waiting).jobs() >= kManyWaitingJobs; };
    return server.census != nullptr && !server.census->files.front().isRecorded &&
           (server.census->series.size() > 1 || std::ranges::none_of(server.census->jobs, isLong));
}

bool isSeen(Area area, const Subject& subject, const Findings& findings) {
    const ServerState& server = *subject.server;
    const auto has = [&](std::string_view field) { return !server.text(field).empty(); };
    switch (area) {
    case Area::Room:
        return showsRoom(server);
    case Area::Growth:
        return showsGrowth(subject, findings);
    case Area::Account:
        return server.info != nullptr && server.census != nullptr && server.memory.unexplained >= 0;
    case Area::Keys:
        return server.census != nullptr && server.census->hasSizes();
    case Area::Queues:
        return showsQueues(server);
    case Area::Clients:
        return server.memory.clients >= 0;
    case Area::Saves:
        return has("rdb_last_bgsave_status") && (has("aof_last_write_status") || server.field("aof_enabled") == 0);
    case Area::Fragmentation:
        return !std::isnan(server.memory.unused);
    case Area::Commands:
        return server.hasSection("commandstats");
    case Area::Expiry:
        return subject.record != nullptr && (server.field("expired_keys") >= 0 || server.census != nullptr);
    // Only a replica's own INFO shows its memory, and only its primary's what that should be.
    default:
        return !server.isReplica() && has("repl_backlog_active") &&
               server.field("connected_slaves") <= static_cast<double>(server.node.replicas.size());
    }
}

} // namespace

std::vector<AreaState> areasOf(const Subject& subject, const Findings& findings) {
    std::vector<AreaState> areas;
    for (int i = 0; i < static_cast<int>(Area::Model); ++i) {
        const auto area = static_cast<Area>(i);
        const bool hasProblem = std::ranges::any_of(findings, [&](const Finding& one) {
            return one.severity > Severity::Note &&
                   (one.area == area ||
                    (area == Area::Room &&
                     ((one.takesTheRoom && subject.server->limit() > 0) || one.fullInSeconds >= 0)) ||
                    (area == Area::Growth && one.fullInSeconds > 0));
        });
        using enum AreaState::State;
        areas.push_back({area, hasProblem ? Problem : isSeen(area, subject, findings) ? Ok : Unseen});
    }
    return areas;
}

std::string_view nameOf(AreaState::State state) {
    constexpr std::array<std::string_view, 3> kNames{"ok", "unseen", "problem"};
    return kNames.at(static_cast<std::size_t>(state));
}

} // namespace ttlscope
