// Whether a real server on which nothing was found has earned an OK.

#include "engine/advice/findings/areas.h"
#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/lasting_remedies.h"
#include "engine/evidence/readers/cluster_nodes.h"

namespace ttlscope {
namespace {

Finding openQuestion(std::string_view question, const ServerState& server, const Paragraph& why,
                     const MissingEvidence& wanted) {
    Finding finding{.id = "inconclusive",
                    .title = Sentence("Cannot tell {}", question),
                    .harm = Harm::Unknown,
                    .severity = Severity::Note,
                    .basis = Basis::Measured,
                    .evidence = why};
    const MissingEvidence& next =
        server.node.records > 0 && (wanted.what == missing::kInfo.what || wanted.what == missing::kHistory.what)
            ? missing::kRecords
            : wanted;
    const std::string what = fmt::format("Add {}{}", lowered(next.what.substr(0, 1)), next.what.substr(1));
    finding.remedies = {{.words = fmt::format("{}. {}", what, next.gives.substr(0, next.gives.size() - 1)),
                         .script = next.command.empty() ? "" : std::string(next.command) + "\n",
                         .title = what}};
    finding.evidence.say(roomOf(server));
    return finding;
}

Paragraph saying(std::string_view words) {
    Paragraph one;
    one.say("{}", words);
    return one;
}

/// Whether days that are busier than the model's may well bring it to a limit at which it refuses writes.
bool mayFillByChance(const Subject& subject) {
    constexpr double kChanceThatMatters = 0.5;
    return subject.run != nullptr && subject.forecast != nullptr && courseIsKnown(*subject.run) &&
           subject.forecast->fullChance >= kChanceThatMatters && !subject.server->evictsAnyKey();
}

/// By the forecast, or without one, at the pace between its dumps.
bool mayFillWithinAMonth(const Subject& subject) {
    const ServerState& server = *subject.server;
    const double fullAt = subject.run == nullptr || subject.forecast == nullptr ? NodeRoom(server.node).fullInSeconds
                          : !courseIsKnown(*subject.run)                        ? std::nan("")
                          : server.limit() > 0                                  ? subject.forecast->fullAt
                                               : subject.forecast->timeTo(server.machine());
    return fullAt < inSeconds(kMonth) || mayFillByChance(subject);
}

bool evictsOnlyACache(const ServerState& server) {
    const bool canEvict = server.limit() > 0 && server.policy != nullptr && server.policy->evicts &&
                          !server.isReplica() &&
                          (server.evictsAnyKey() || server.memory.permanent < server.memory.used / 10);
    return canEvict && server.census != nullptr &&
           std::ranges::none_of(server.census->families, [](const Family& family) {
               return family.known() != nullptr ? family.known()->lossMatters() : family.workKeys > 0;
           });
}

Finding doubtAboutGrowth(const ServerState& server, const Findings& notes) {
    const double watched = server.watchedSeconds();
    Paragraph why = saying("The evidence is of one moment, so it shows no growth.");
    auto wanted = missing::kInfo;
    if (watched >= MetricHistory::kNearlyADay) {
        why = saying("No model fits its history well enough for a forecast.");
        wanted = server.census == nullptr ? missing::kKeys : missing::kSecondSnapshot;
    } else if (watched > 0) {
        why = saying("Its memory was watched for " + roundedWait(watched) +
                     ", which is too short to show growth or a daily peak.");
        wanted = missing::kHistory;
    }
    const auto brief = std::ranges::find_if(notes, &Finding::isBeyondReach);
    Finding question =
        openQuestion("whether the server will fill up", server, brief != notes.end() ? brief->evidence : why, wanted);
    if (brief != notes.end()) {
        question.remedies.insert(question.remedies.begin(), brief->remedies.begin(), brief->remedies.end());
    }
    return question;
}

/// Nothing if the evidence shows that it has room enough, now and in the coming weeks.
std::optional<Finding> doubtAboutRoom(const Subject& subject, const Findings& notes, std::span<const AreaState> areas,
                                      Finding& grounds) {
    const ServerState& server = *subject.server;
    const auto isOk = [&](Area area) { return areas[static_cast<std::size_t>(area)].state == AreaState::State::Ok; };
    const bool hasWholeInfo =
        server.hasSection("keyspace") && server.field("evicted_keys") >= 0 && server.memory.used >= 0;
    if (!isOk(Area::Room)) {
        return openQuestion(server.fill() >= 0        ? "whether the server has been full"
                            : server.memory.used >= 0 ? "how near the server is to a limit"
                                                      : "how full the server is",
                            server, {}, hasWholeInfo ? missing::kLimit : missing::kInfo);
    }
    const auto atRisk = std::ranges::find(notes, "jobs-at-risk", &Finding::id);
    if (atRisk == notes.end() && evictsOnlyACache(server)) {
        grounds.basis = Basis::Guessed;
        grounds.evidence.say("No key's name or type suggests a job, a login or a lock. If the application can make "
                             "every key again, eviction costs only misses.");
        return std::nullopt;
    }
    const double share =
        server.limit() > 0 ? server.fill() : std::fmax(server.memory.resident, server.memory.used) / server.machine();
    if (!mayFillWithinAMonth(subject) && (share < kFarFromFull || isOk(Area::Growth))) {
        grounds.evidence.say("{}", isOk(Area::Growth)
                                       ? "The model does not expect it to be full within a month."
                                       : "The server is far from full, but its growth over days was not seen.");
        if (std::isnan(server.limit()) && !server.node.configured.containerBytes) {
            grounds.evidence.say("If it runs in a container, that has a lower limit, which INFO does not show.");
        }
        return std::nullopt;
    }
    if (atRisk != notes.end()) {
        Finding finding =
            openQuestion("whether the keys that can be evicted matter", server, atRisk->evidence, missing::kKeys);
        finding.remedies = atRisk->remedies;
        return finding;
    }
    if (server.evictsKeys() && server.census == nullptr) {
        return openQuestion("whether the keys that are evicted matter", server,
                            saying("Eviction is right for a cache, but loses jobs, logins and locks. No key was read."),
                            missing::kKeys);
    }
    if (!isOk(Area::Growth)) {
        return doubtAboutGrowth(server, notes);
    }
    if (mayFillByChance(subject)) {
        Finding finding = openQuestion("whether the server will fill up", server, fullRangeInWords(*subject.forecast),
                                       missing::kHistory);
        if (server.node.history) {
            finding.remedies.clear();
        }
        finding.remedies.push_back({fmt::format("{} to {}, which has a 90% chance of being enough for the month",
                                                server.settings.provider().moreMemory,
                                                roundedBytes(roundLimitFor(subject.forecast->neededBytes)))});
        return finding;
    }
    if (!isOk(Area::Account)) {
        return openQuestion("what takes the server's memory", server,
                            saying("The forecast reaches the limit, and nothing shows the keys or the buffers."),
                            hasWholeInfo ? missing::kKeys : missing::kInfo);
    }
    grounds.evidence.say("Its memory is accounted for, and nothing in the forecast does harm.");
    return std::nullopt;
}

} // namespace

Finding verdictOnServer(const Subject& subject, const Findings& notes) {
    const ServerState& server = *subject.server;
    const std::vector<AreaState> areas = areasOf(subject, notes);
    const auto isUnseen = [&](Area area) {
        return areas[static_cast<std::size_t>(area)].state == AreaState::State::Unseen;
    };
    const bool sawAll = std::ranges::count(areas, AreaState::State::Unseen, &AreaState::state) == 0;
    Finding grounds{.id = "healthy",
                    .title = Sentence("Nothing needs changing{}", sawAll ? "" : ", as far as this evidence shows"),
                    .severity = Severity::Note,
                    .basis = isUnseen(Area::Growth) ? Basis::Measured : Basis::Modelled,
                    .evidence = roomOf(server)};
    if (auto doubt = doubtAboutRoom(subject, notes, areas, grounds)) {
        return *doubt;
    }
    // A service leaves out what its users cannot act on.
    const bool lacksOwn = !server.settings.provider().managed() &&
                          (isUnseen(Area::Saves) || isUnseen(Area::Fragmentation) || isUnseen(Area::Clients));
    if (server.info != nullptr && (lacksOwn || !server.hasSection("keyspace"))) {
        return openQuestion("whether the server is well", server, saying("Part of INFO is missing."), missing::kInfo);
    }
    if (const double spare = server.memory.unused;
        spare > std::fmax(2 * kBytesThatMatter, server.memory.resident / 4) &&
        server.field("used_memory_peak") > server.memory.used + spare / 2) {
        grounds.evidence.say(
            "Its RSS is {} higher, mostly because it once used {}. New keys will use that memory again.",
            fact::bytes("unused", spare), fact::bytes("peak", server.field("used_memory_peak")));
    }
    return grounds;
}

} // namespace ttlscope
