// The server, or its limit, is too near the memory of its machine or container; or it is swapped out.
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/stakes.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// From here, one burst of writes or one fork ends in swapping or in the kernel's OOM killer.
constexpr double kMachineFull = 0.9;
/// A limit should leave a quarter of the machine for fragmentation, buffers and the pages that a fork copies.
constexpr double kSafeMachineShare = 0.75;
/// The share of its pages that a fork is taken to copy, if no copy has been measured.
constexpr double kUsualForkShare = 0.25;
/// Large buffers can be allocated and never touched, so it takes a wide gap to show swapping.
constexpr double kSwappedShare = 0.25;
constexpr double kLeastMachineBytes = 64 * kMegabyte;

Findings swapping(const ServerState& server) {
    const double missing =
        -server.memory.unused - std::fmax(server.memory.clients, 0) - std::fmax(server.memory.replication, 0);
    if (!(missing >= std::max(kLeastMachineBytes, kSwappedShare * server.memory.used))) {
        return {};
    }
    Finding finding{.id = "machine-memory",
                    .title = Sentence("Part of the data seems to be swapped out"),
                    .harm = Harm::Outage,
                    .basis = Basis::Guessed,
                    .bytes = missing};
    finding.evidence.say(
        "The server uses {}, but only {} is in RAM. If the rest is in swap, each read of it makes all clients wait for "
        "the disk. It may instead be compressed by the system, or be large values that were never written to.",
        fact::bytes("used", server.memory.used), fact::bytes("resident", server.memory.resident));
    finding.remedies = {{"See whether VmSwap in the process's status file confirms that. If so, give the machine more "
                         "memory, or move keys or other programs off it"}};
    return {finding};
}

double forkBytes(const ServerState& server) {
    const bool forks =
        server.field("latest_fork_usec") > 0 || server.field("aof_enabled") > 0 || server.field("connected_slaves") > 0;
    const double measured = std::fmax(server.field("rdb_last_cow_size"), server.field("aof_last_cow_size"));
    return !forks ? 0 : measured > 0 ? measured : kUsualForkShare * server.memory.resident;
}

Remedy fitTheMachine(const ServerState& server, double peak) {
    const double safe = std::floor(kSafeMachineShare * server.machine() / kMegabyte);
    const double needed = std::fmax(server.limit(), peak) / kSafeMachineShare;
    if (server.memory.used > safe * kMegabyte) {
        return {fmt::format("Move to {} or more of memory. A maxmemory that fits this machine would {} at once",
                            roundedBytes(needed),
                            server.policy == nullptr ? "evict keys or refuse writes"
                            : server.policy->evicts  ? "evict keys"
                                                     : "refuse writes")};
    }
    // A limit is no cure for what it does not count.
    if (server.limit() <= safe * kMegabyte || peak >= kMachineFull * server.machine()) {
        return {fmt::format("The data itself fits. The rest of the memory goes to fragmentation, buffers or a fork, "
                            "which maxmemory does not count. Reduce those, or move to {} or more of memory",
                            roundedBytes(needed))};
    }
    return {.words = fmt::format("Set maxmemory to three quarters of that memory, {}{}; at that limit, {}",
                                 roundedBytes(safe * kMegabyte),
                                 server.memory.used >= 0 ? ". No key is evicted now"
                                                         : ", once INFO shows that used_memory is below that",
                                 atTheLimit(server.policy)),
            .settings = {Assignment::of("maxmemory", fmt::format("{:.0f}mb", safe))}};
}

/// A policy or a container's limit was set, as if that held the server's memory down.
Findings withoutALimit(const ServerState& server) {
    const bool onlySettings = !server.node.showsKeys();
    const bool evicts = server.policy != nullptr && server.policy->evicts;
    if (server.limit() > 0 || !(server.maxmemory || onlySettings) || server.settings.provider().managed() ||
        !(evicts || server.node.configured.containerBytes)) {
        return {};
    }
    Finding finding{.id = "machine-memory",
                    .title = Sentence("{}, so nothing limits the server's memory",
                                      server.maxmemory ? "There is no maxmemory" : "These files set no maxmemory"),
                    .harm = Harm::Growth,
                    .severity = onlySettings ? Severity::Warning : Severity::Note,
                    .basis = server.maxmemory ? Basis::Measured : Basis::Guessed};
    if (evicts) {
        finding.evidence.say("The policy {} evicts keys only at maxmemory.", server.policy->name);
    }
    finding.evidence.say("Without that limit, the server can grow until the kernel kills it.");
    finding.remedies = {server.machine() > 0
                            ? fitTheMachine(server, std::fmax(server.memory.resident, server.memory.used))
                            : Remedy{.words = "Set maxmemory to three quarters of the memory that the server may take, "
                                              "once INFO shows that used_memory is below that",
                                     .loses = Loses::Data,
                                     .lost = "at the limit, " + atTheLimit(server.policy)}};
    return {finding};
}

} // namespace

Findings machineMemory(const ServerState& server) {
    const double machine = server.machine();
    const double resident = std::fmax(server.memory.resident, server.memory.used);
    const double fork = forkBytes(server);
    const bool inContainer = server.node.configured.containerBytes.has_value();
    const bool isLarge = resident >= kLeastMachineBytes || inContainer;
    const bool nearlyFull = isLarge && resident >= kMachineFull * machine;
    const bool noRoomToFork = isLarge && fork > 0 && resident + fork >= machine;
    const bool unbounded = isLarge && std::isnan(server.limit()) && resident >= kSafeMachineShare * machine;
    const bool limitTooHigh = server.limit() >= kMachineFull * machine;
    if (Findings swapped = swapping(server);
        !swapped.empty() || !(nearlyFull || noRoomToFork || unbounded || limitTooHigh)) {
        return swapped.empty() ? withoutALimit(server) : swapped;
    }
    const Fact holder = fact::text(inContainer ? "container" : "machine");
    const bool onlyTheLimit = !nearlyFull && !noRoomToFork && !unbounded;
    Finding finding{.id = "machine-memory",
                    .title = onlyTheLimit ? Sentence("maxmemory is too close to the {}'s memory", holder)
                                          : Sentence("The {} is running out of memory", holder),
                    .harm = nearlyFull ? Harm::Outage : Harm::Growth,
                    .severity = nearlyFull                                                ? Severity::Critical
                                : !onlyTheLimit || inContainer || resident >= machine / 4 ? Severity::Warning
                                                                                          : Severity::Note,
                    .basis = Basis::Measured,
                    .remedies = {fitTheMachine(server, resident + fork)}};
    if (!finding.remedies.front().settings.empty() && server.evictsAnyKey() &&
        (server.census == nullptr || Stakes(Scenario(), server.census).hasLastingKeys())) {
        finding.remedies.push_back(
            {"If this server holds jobs, set maxmemory-policy to noeviction before you give it a lower limit"});
    }
    if (resident >= 0) {
        finding.evidence.say("The server holds {} of the {}'s {}.", fact::bytes("resident", resident), holder,
                             fact::bytes("machine", machine));
    } else {
        finding.evidence.say("The {} has {}.", holder, fact::bytes("machine", machine));
    }
    if (server.maxmemory == 0.0) {
        finding.evidence.say("There is no maxmemory, so the server can grow until the kernel kills it.");
    } else if (limitTooHigh) {
        finding.evidence.say("maxmemory is {}, but it does not count fragmentation, replicas' buffers or forks, so the "
                             "kernel may kill the server before it reaches that limit.",
                             fact::bytes("maxmemory", server.limit()));
    }
    if (noRoomToFork) {
        finding.evidence.say("A save or a replica's full sync forks the server, which takes about {} more.",
                             fact::bytes("fork_bytes", fork));
    }
    return {finding};
}

} // namespace ttlscope
