#include "engine/evidence/watch/server_answers.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// Empty unless one is in step with it.
std::string replicaOf(const InfoDump& dump) {
    for (const std::string& number : dump.namesAfter("slave")) {
        const std::string field = "slave" + number;
        if (dump.partText(field, "state") == "online" && dump.partText(field, "port") != "0") {
            return dump.partText(field, "ip") + ":" + dump.partText(field, "port");
        }
    }
    return "";
}

std::map<std::string, std::string> settingsIn(std::span<const Reply> answers) {
    std::map<std::string, std::string> all;
    for (const Reply& answer : answers) {
        for (std::size_t i = 0; i + 1 < answer.items.size(); i += 2) {
            all[answer.items[i].text] = answer.items[i + 1].text;
        }
    }
    return all;
}

// A fork copies each page that is written while the child lives: at worst all of them, and on most servers far fewer.
// Half is taken, or what the last fork copied if that was more.
std::string lacksRoomToFork(const BeforeSnapshot& server) {
    const InfoDump& dump = server.dump;
    const double machine = server.containerBytes.value_or(dump.number("total_system_memory"));
    const double resident = std::fmax(dump.number("used_memory_rss"), dump.number("used_memory"));
    const double copied =
        std::fmax(resident / 2, std::fmax(dump.number("rdb_last_cow_size"), dump.number("aof_last_cow_size")));
    return machine > 0 && resident + copied > machine
               ? fmt::format("there is no room to fork. It holds {} of its {}'s {}, and a fork may copy {} more",
                             roundedBytes(resident), server.containerBytes ? "container" : "machine",
                             roundedBytes(machine), roundedBytes(copied))
               : "";
}

/// A backlog that no replica uses would soon be freed, but a snapshot keeps it for another hour, in which it fills.
std::string lacksRoomForBacklog(const BeforeSnapshot& server) {
    const InfoDump& dump = server.dump;
    const bool isKept =
        dump.text("repl_backlog_active") == "1" && (dump.isReplica() || dump.number("connected_slaves") > 0);
    const double backlog = dump.number("repl_backlog_size") - dump.numberOr("repl_backlog_histlen", 0);
    const double room = dump.number("maxmemory") - dump.number("used_memory");
    return !isKept && dump.number("maxmemory") > 0 && backlog > std::max(room, 0.0)
               ? fmt::format("its replication backlog would grow by {}, and only {} is left below maxmemory. The "
                             "server would evict keys or refuse writes",
                             roundedBytes(backlog), roundedBytes(std::max(room, 0.0)))
               : "";
}

/// A server that saves has such a file anyway, and one that is told to deletes it again.
std::string wouldLeaveAFile(const BeforeSnapshot& server) {
    auto known = settingsIn(server.settings);
    const bool writesFile = known.contains("repl-diskless-sync")
                                ? known["repl-diskless-sync"] == "no"
                                : majorAndMinor(server.dump.text("redis_version")) < Version(7, 0);
    const bool deletesIt = known["rdb-del-sync-files"] == "yes" && server.dump.text("aof_enabled") != "1";
    return writesFile && known["save"].empty() && !deletesIt
               ? "without repl-diskless-sync it would leave dump.rdb on a server that is not known to save. At its "
                 "next restart, the server would load those stale keys"
               : "";
}

/// Sentinel takes whatever a primary lists for a replica, and never forgets one.
std::string wouldMisleadSentinel(const BeforeSnapshot& server) {
    const bool mayHaveOne = server.dump.number("pubsub_channels") > 0 && server.dump.number("connected_slaves") > 0;
    return !server.dump.isReplica() && server.hasSentinel.value_or(mayHaveOne)
               ? fmt::format("Sentinel {} this primary, and would keep ttlscope in its state as a dead replica",
                             server.hasSentinel ? "watches" : "may watch")
               : "";
}

} // namespace

// A line is: id, ip:port@bus[,hostname], flags, its primary's id, three numbers, the link's state, and then its slots.
std::vector<ClusterPrimary> primariesIn(std::string_view clusterNodes) {
    constexpr std::size_t kFirstSlot = 8;
    constexpr std::size_t kMostPrimaries = 1000;
    std::vector<ClusterPrimary> all;
    for (const std::string_view line : split(trimmed(clusterNodes), '\n')) {
        const auto words = split(trimmed(line), ' ');
        const auto names = words.size() < kFirstSlot ? std::vector<std::string_view>{""} : split(words[1], ',');
        const std::string_view address = names.empty() ? "" : names.front().substr(0, names.front().find('@'));
        const std::size_t colon = address.rfind(':');
        const std::int64_t port =
            colon == std::string_view::npos ? -1 : toInteger(address.substr(colon + 1)).value_or(-1);
        if (port < 0 || port > 65'535 || all.size() == kMostPrimaries) {
            fail("its answer to CLUSTER NODES is not a list of up to {} primaries", kMostPrimaries);
        }
        const auto flags = split(words[2], ',');
        if (std::ranges::count(flags, "master") > 0 && words.size() > kFirstSlot) {
            all.push_back({std::string(address.substr(0, colon)), std::string(names.size() > 1 ? names[1] : ""),
                           static_cast<std::uint16_t>(port), std::ranges::count(flags, "myself") > 0});
            for (const std::string_view range :
                 std::span(words).subspan(kFirstSlot)) { // "0-5460", "7", or one that is moving
                const auto slotIn = [](std::string_view text) {
                    return std::clamp<std::int64_t>(toInteger(text).value_or(0), 0, 16'383);
                };
                all.back().slots += range.starts_with('[') ? 0
                                                           : slotIn(range.substr(range.find('-') + 1)) -
                                                                 slotIn(range.substr(0, range.find('-'))) + 1;
            }
        }
    }
    if (all.empty()) {
        fail("no node of its cluster serves any slot");
    }
    return all;
}

std::vector<std::string> settingPatterns() {
    std::vector<std::string> all{
        "dynamic-hz",         "activedefrag", "stop-writes-on-bgsave-error", "notify-keyspace-events", "import-mode",
        "repl-diskless-sync", "save",         "rdb-del-sync-files"};
    for (const SettingInfo& info : settingsTable()) {
        if (concernsUs(info.name)) {
            all.emplace_back(info.name);
        }
    }
    return all;
}

std::string settingsText(std::span<const Reply> answers) {
    std::string text;
    for (const auto& [name, value] : settingsIn(answers)) {
        try {
            FoundSettings().takeDirective("", name, value);
            text += concernsUs(name) ? fmt::format("{} {}\n", name, quotedBytes(value)) : "";
        } catch (const InputError&) { // a fork or a managed service may have values that Redis does not
        }
    }
    return text;
}

std::string whyNoSnapshot(const BeforeSnapshot& server) {
    for (const auto harm : {lacksRoomToFork, lacksRoomForBacklog, wouldLeaveAFile, wouldMisleadSentinel}) {
        if (const std::string why = harm(server); !why.empty()) {
            const std::string replica = replicaOf(server.dump);
            return fmt::format(
                "no snapshot was taken, because {}. Use --scan, which reads every key without that risk{}", why,
                replica.empty() ? "" : ", or try its replica at " + replica);
        }
    }
    return "";
}

std::vector<std::string> snapshotWarnings(const InfoDump& dump) {
    const double pause = dump.number("latest_fork_usec") / 1e6;
    std::vector<std::string> all{fmt::format(
        "a snapshot makes the server fork{}. {}",
        pause > 0 ? ", which last paused its clients for " + roundedSeconds(pause) : "",
        dump.number("total_system_memory") > 0
            ? "INFO shows neither a container's limit nor other programs, so be sure that the memory is there"
            : "INFO does not show the machine's memory, so the room for that could not be checked")};
    if (dump.text("repl_backlog_active") == "0") {
        all.push_back(fmt::format("a snapshot starts a replication backlog of up to {}, which stays for an hour by "
                                  "default and counts towards maxmemory",
                                  roundedBytes(dump.number("repl_backlog_size"))));
    }
    if (const std::string replica = replicaOf(dump); !replica.empty()) {
        all.push_back(fmt::format("a snapshot of its replica at {} would spare this primary the fork", replica));
    }
    return all;
}

} // namespace ttlscope
