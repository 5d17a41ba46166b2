// Far more memory is resident than is in use. It lies in one of three places, and each has a remedy of its own:
// in pages that are partly used, in empty pages that the allocator keeps, or outside the allocator altogether.
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// The program, its stacks and the allocator's own books take this much in any server.
constexpr double kResidentAtRest = 12 * kMegabyte;
constexpr double kLeastFragmentation = 32 * kMegabyte;
/// MEMORY DOCTOR also speaks from a ratio of 1.4. Below that, it takes a gigabyte to be worth the trouble.
constexpr double kHighFragmentation = 0.4;

/// The default of active-defrag-ignore-bytes.
constexpr double kDefragIgnores = 100 * kMegabyte;

Remedy restartToCompact(const ServerState& server, double bytes) {
    const bool failsOver =
        server.settings.provider().managed() || server.isReplica() || server.field("connected_slaves") > 0;
    return {.words =
                server.settings.provider().managed() ? "Fail over to a replica, or have the service replace the node"
                : server.isReplica()                 ? "Restart this replica"
                : failsOver                          ? "Fail over to a replica, and then restart this server"
                            : "Add a replica, fail over to it, and restart this server. Or stop it with SHUTDOWN SAVE, "
                              "and start it again",
            .frees = bytes,
            .loses = failsOver ? Loses::Connections : Loses::Data,
            .lost = failsOver ? "clients must connect again"
                              : "without a replica or a saved snapshot, the server comes back empty"};
}

void adviseDefrag(Finding& finding, const ServerState& server, double holes) {
    finding.evidence.say("{} of that is in holes between live keys, left when others were deleted or expired.",
                         fact::bytes("hole_bytes", holes));
    if (server.field("active_defrag_running") > 0) {
        finding.severity = Severity::Note;
        finding.otherwise.say("Active defragmentation is running now, and should give most of it back.");
        return;
    }
    std::vector<Assignment> directives{{"activedefrag", "yes"}};
    // Defragmentation stops when the waste falls below this setting, so the default would leave 100 MB.
    const Assignment floor{"active-defrag-ignore-bytes",
                           fmt::format("{}", static_cast<std::int64_t>(kBytesThatMatter))};
    const bool lowersFloor =
        holes < 10 * kDefragIgnores && !directiveCommands(server.settings, std::array{floor}).empty();
    if (lowersFloor) {
        directives.insert(directives.begin(), floor);
    }
    const std::string script = directiveCommands(server.settings, directives);
    if (script.empty() || (!lowersFloor && holes < kDefragIgnores)) {
        finding.remedies = {restartToCompact(server, holes)};
        return;
    }
    finding.remedies = {{.words = "Turn on active defragmentation, which uses up to a quarter of a core while it works",
                         .script = script,
                         .frees = holes - std::max(server.memory.used / 10, lowersFloor ? 0 : kDefragIgnores) / 2}};
    if (!server.settings.provider().managed()) {
        finding.otherwise.say("A build that uses the system's jemalloc, as Debian's and Ubuntu's do, refuses that "
                              "setting. A failover and a restart then give the memory back.");
    }
}

} // namespace

Findings fragmentation(const ServerState& server) {
    const MemoryAccount& memory = server.memory;
    const double waste = memory.unused - memory.lua - kResidentAtRest;
    if (!(waste >= kLeastFragmentation) || !matters(waste, memory.resident / 10)) {
        return {};
    }
    const bool hasJemalloc =
        server.text("mem_allocator").empty() || server.text("mem_allocator").starts_with("jemalloc");
    const double holes = hasJemalloc ? std::fmax(server.field("allocator_frag_bytes"),
                                                 server.field("allocator_active") - server.field("allocator_allocated"))
                                     : std::nan("");
    const double emptyPages = std::fmax(server.field("allocator_rss_bytes"),
                                        server.field("allocator_resident") - server.field("allocator_active"));
    const double outside = waste + kResidentAtRest - holes - emptyPages;
    const bool high = waste >= kHighFragmentation * (memory.used + memory.lua) || holes >= kGigabyte ||
                      waste >= std::max(kGigabyte, memory.resident / 10);
    const bool isSpare = hasMemoryToSpare(server);
    // It does not count towards maxmemory, so on a server that is nearly full it is not what matters.
    Finding finding{.id = "fragmentation",
                    .title = Sentence("{} of memory is held but not used", fact::bytes("", memory.unused - memory.lua)),
                    .harm = server.fill() >= kNearlyFull ? Harm::Delay : Harm::Waste,
                    .severity = high && !isSpare ? Severity::Warning : Severity::Note,
                    .basis = Basis::Measured,
                    .bytes = waste};
    finding.evidence.say("The process holds {} (its RSS), but only {} is in use.",
                         fact::bytes("resident", memory.resident), fact::bytes("used", memory.used));
    const std::string modules = modulesOf(server);
    if (isSpare) {
        finding.evidence.say("That is far below the node's {}, so it does no harm.",
                             fact::bytes("maxmemory", server.limit()));
    } else if (!modules.empty() && !(outside < std::max(holes, emptyPages)) &&
               !(server.field("used_memory_peak") > memory.used + waste / 2)) {
        finding.title =
            Sentence("{} of memory is held outside used_memory", fact::bytes("", memory.unused - memory.lua));
        finding.evidence.say("The likely cause is a module that allocates memory by itself. The server has loaded {}.",
                             modules);
        finding.remedies = {
            {"Size the machine by the RSS, as maxmemory does not count such memory. Do not restart for it: "
             "a module's data would take as much again"}};
    } else if (std::isnan(outside)) {
        if (server.field("used_memory_peak") > memory.used + waste / 2) {
            finding.evidence.say(
                "The server once used {}, and has not given that memory back. New keys will use it again.",
                fact::bytes("peak", server.field("used_memory_peak")));
        }
        finding.evidence.say("{}", hasJemalloc
                                       ? "This INFO does not say where the rest is."
                                       : "The server was built without jemalloc, so it cannot defragment itself.");
        finding.remedies = {restartToCompact(server, waste)};
    } else if (holes >= std::max(emptyPages, outside)) {
        adviseDefrag(finding, server, holes);
    } else if (emptyPages >= outside) {
        finding.evidence.say("{} of that is in empty pages that the allocator has not given back yet. It usually does "
                             "so within a minute.",
                             fact::bytes("empty_page_bytes", emptyPages));
        finding.remedies = {
            {.words =
                 "If the RSS stays high, have the allocator give those pages back, which pauses the server briefly",
             .script = "MEMORY PURGE\n",
             .frees = emptyPages}};
    } else {
        finding.evidence.say("{} of that is outside the allocator, where neither defragmentation nor MEMORY PURGE can "
                             "reach it. Transparent huge pages and modules are the usual causes.",
                             fact::bytes("outside_bytes", outside));
        finding.remedies = {restartToCompact(server, outside)};
    }
    return {finding};
}

} // namespace ttlscope
