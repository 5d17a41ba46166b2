// The server cannot write its snapshot or its AOF, and by default then refuses writes with MISCONF.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

Remedy mendTheSave(const ServerState& server, bool saveFails) {
    const std::string_view fork =
        server.memory.resident > server.machine() / 2
            ? "a fork that needs vm.overcommit_memory = 1, as the server holds over half of the machine's memory"
            : "a fork that the kernel refused";
    return {.words = fmt::format("Read the reason in the server's log. It is usually a full disk, a dir that the "
                                 "server may not write to, or {}. Fix that{}",
                                 fork, saveFails ? ", and save again" : ""),
            .script = saveFails ? "BGSAVE\n" : ""};
}

} // namespace

Findings failedSaves(const ServerState& server) {
    const bool saveFails = server.text("rdb_last_bgsave_status") == "err";
    const bool logFails = server.text("aof_last_write_status") == "err";
    const bool rewriteFails = server.text("aof_last_bgrewrite_status") == "err" && server.field("aof_enabled") != 0;
    const double refused = server.info != nullptr ? server.info->part("errorstat_misconf", "count") : 0;
    if (!saveFails && !logFails && !rewriteFails && !(refused > 0)) {
        return {};
    }
    // Writes go on if there are no save points, which shows only in that none has been refused.
    const bool stopsWrites =
        logFails || (saveFails && !server.node.configured.turnsOff("stop-writes-on-bgsave-error") &&
                     (refused > 0 || !server.info->hasSection("errorstats")));
    const bool isOver = !saveFails && !logFails && !rewriteFails;
    Finding finding{.id = "failed-saves",
                    .title = isOver ? Sentence("Saves failed earlier, and writes were refused")
                                    : Sentence("Saves to disk fail{}", stopsWrites ? ", so writes are refused" : ""),
                    .harm = stopsWrites ? Harm::RefusedWrites : Harm::LostKeys,
                    .severity = stopsWrites ? Severity::Critical
                                : isOver    ? Severity::Note
                                            : Severity::Warning,
                    .basis = Basis::Measured};
    if (!isOver) {
        finding.evidence.say("The last {} failed.", logFails    ? "write to the append-only file"
                                                    : saveFails ? "background save"
                                                                : "rewrite of the append-only file");
    }
    if (refused > 0) {
        finding.evidence.say("Commands refused with MISCONF so far: {}.", fact::count("refused_writes", refused));
    } else if (saveFails) {
        finding.evidence.say("A restart would lose the {} changes since the last save. Unless "
                             "stop-writes-on-bgsave-error is no, a server with save points also refuses writes.",
                             fact::count("unsaved_changes", server.field("rdb_changes_since_last_save")));
    }
    if (server.settings.provider().managed()) {
        finding.remedies = {{fmt::format("{} manages the disk, so read its events for this node. There, a save most "
                                         "often fails because the fork lacks memory",
                                         server.settings.provider().title)}};
    } else if (!isOver) {
        finding.remedies = {mendTheSave(server, saveFails)};
        if (stopsWrites && !logFails) {
            finding.remedies.push_back(
                {.words = "Meanwhile, CONFIG SET stop-writes-on-bgsave-error no lets writes in again",
                 .loses = Loses::Data,
                 .lost = "those writes are not saved, so a restart loses them"});
        }
    }
    return {finding};
}

} // namespace ttlscope
