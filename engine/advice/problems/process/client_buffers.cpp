// Clients' buffers take the room: replies that are not read, commands that are not yet whole, or sheer numbers.
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// An ordinary connection holds some 20 to 60 KB. One buffer of this size is out of the ordinary.
constexpr double kLargeBuffer = kMegabyte;
/// The most that an ordinary connection holds.
constexpr double kOrdinaryConnection = 64 << 10;

/// One reply or command can be as large as the largest key. NaN without a whole snapshot.
double largestValueOf(const ServerState& server) {
    if (server.census == nullptr || (server.census->isSample() && !server.census->isScan()) ||
        !server.census->hasSizes()) {
        return std::nan("");
    }
    const std::vector<LargeKey> largest = server.census->total().largest;
    return largest.empty() ? 0 : largest.front().bytes;
}

/// Null without CLIENT LIST. Replicas do not count.
const ListedClient* largestClientOf(const ServerState& server) {
    const auto found = std::ranges::find_if_not(server.node.clients, &ListedClient::isReplica);
    return found == server.node.clients.end() || server.info != server.node.latestDump() ? nullptr : &*found;
}

/// Whether subscribers, which have a limit of their own, are the likely owners of the largest buffer.
bool blamesSubscribers(const ServerState& server) {
    if (const ListedClient* client = largestClientOf(server); client != nullptr || server.info == nullptr) {
        return client != nullptr && client->has('P');
    }
    const auto sent = [&](const char* command) { return server.info->part(command, "calls") > 0; };
    const bool hasSubscribers = server.field("pubsub_channels") > 0 || server.field("pubsub_patterns") > 0;
    const bool getsMessages = !server.info->hasSection("commandstats") || sent("cmdstat_publish") ||
                              sent("cmdstat_spublish") || server.hasExpiryListeners();
    return hasSubscribers && getsMessages && !sent("cmdstat_monitor");
}

std::string inMegabytes(double bytes) { return fmt::format("{:.0f}mb", std::ceil(bytes / kMegabyte)); }

/// A limit is a twentieth of the memory, from 16 to 256 MB, and at least twice what healthy clients need. A limit for
/// each client does nothing about many buffers that are all below it; from 7.0 there is one for their sum.
Remedy capBuffers(const ServerState& server, bool replies, double largest) {
    const double room = std::isnan(server.limit()) ? server.memory.used - server.memory.clients : server.limit();
    const double value = largestValueOf(server);
    const double each =
        std::fmax(std::round(std::clamp(std::fmax(room, 0) / 20 / kMegabyte, 16.0, 256.0)) * kMegabyte, 2 * value);
    Assignment limit;
    std::string whom;
    if (largest < each && server.info != nullptr && server.isAtLeast(7, 0)) {
        const double ordinary =
            std::fmin(server.memory.clients, kOrdinaryConnection * server.field("connected_clients"));
        limit = {"maxmemory-clients", inMegabytes(2 * ordinary + std::fmax(each, std::isnan(value) ? 2 * largest : 0))};
        whom = "the largest clients when all buffers together pass " + limit.value;
    } else if (replies && blamesSubscribers(server)) {
        limit = {"client-output-buffer-limit", "pubsub 32mb 8mb 60"};
        whom = "a subscriber whose buffer passes 32mb, or stays above 8mb for a minute. That is for clients with "
               "flags=P in CLIENT LIST. It is the default, so if nobody has raised it, the server will close this one "
               "by itself";
    } else if (replies) {
        // A reply of any size is soon read, so a limit that must be passed for a minute is safe without a snapshot.
        const bool isHard = !std::isnan(value);
        limit = {"client-output-buffer-limit",
                 fmt::format(fmt::runtime(isHard ? "normal {} 0 0" : "normal 0 {} 60"), inMegabytes(each))};
        whom =
            fmt::format(fmt::runtime(isHard ? "any client whose buffer passes {}, which is over twice the largest key"
                                            : "any client whose buffer stays above {} for a minute"),
                        inMegabytes(each));
    } else if (!std::isnan(value)) {
        limit = {"client-query-buffer-limit", inMegabytes(each)};
        whom =
            fmt::format("any client whose unread commands pass {}, which is over twice the largest key", limit.value);
    } else {
        return Remedy{
            .words = "To prevent this in future, set client-query-buffer-limit to twice the largest value that your "
                     "clients write. A scan or a snapshot would show that size",
            .loses = Loses::Connections,
            .lost = "those that pass the limit"};
    }
    const std::string script = directiveCommands(server.settings, std::array{limit});
    return Remedy{.words = script.empty()
                               ? fmt::format("Then see whether {} lets you set {}, which limits these buffers",
                                             server.settings.provider().title, limit.name)
                               : "To prevent this in future, have the server close " + whom,
                  .script = script,
                  .loses = Loses::Connections,
                  .lost = "those that pass the limit"};
}

Findings replicaBuffers(const ServerState& server) {
    const double bytes = server.field("mem_clients_slaves");
    if (severityOfWaste(bytes, server.memory.used) == Severity::Note) {
        return {};
    }
    Finding finding{.id = "client-buffers",
                    .title = Sentence("Data for a slow replica is piling up"),
                    .harm = Harm::Waste,
                    .basis = Basis::Measured,
                    .bytes = bytes};
    finding.evidence.say("Data that replicas have not read yet takes {} of the {} in use. It does not count towards "
                         "maxmemory, but it does take the machine's memory.",
                         fact::bytes("replica_bytes", bytes), fact::bytes("used", server.memory.used));
    finding.remedies = {{.words = "Find the replica that lags, by its offset in INFO replication, and see whether it "
                                  "is loading, paused or short of bandwidth",
                         .frees = bytes}};
    return {finding};
}

void blameOneClient(Finding& finding, const ServerState& server, double largest, bool replies) {
    const ListedClient* client = largestClientOf(server);
    const double bytes = server.memory.clients;
    if (largest > 0) {
        finding.evidence.say("One client alone has {} of {}.", fact::bytes("largest_buffer", largest),
                             replies ? "replies that it has not read" : "commands that it has not finished sending");
    }
    const bool isAncient = !server.text("redis_version").empty() && !server.isAtLeast(3, 0);
    if (client == nullptr && replies && server.memory.clientsInferred && server.field("connected_slaves") > 0) {
        finding.evidence.say(
            "This release counts replicas among its clients, so it may be a replica that lags. That has flags=S in "
            "CLIENT LIST, and closing it only starts a full sync.");
    }
    if (client != nullptr) {
        finding.evidence.say("In CLIENT LIST it has id={}, flags={} and cmd={}.", std::to_string(client->id),
                             client->flags, client->command);
    }
    finding.remedies = {
        {.words = fmt::format("Find the clients with the largest {} in CLIENT LIST, and close them{}",
                              replies ? "omem" : "qbuf",
                              replies ? ". A forgotten MONITOR or a stalled subscriber is the usual cause" : ""),
         .script = isAncient ? "CLIENT LIST\nCLIENT KILL <addr>\n" : "CLIENT LIST\nCLIENT KILL ID <id>\n",
         .frees = std::fmin(bytes, std::fmax(largest, bytes - kOrdinaryConnection / 2 *
                                                                  std::fmax(server.field("connected_clients"), 0))),
         .loses = Loses::Connections,
         .lost = "those that you close, with what is in their buffers"},
        capBuffers(server, replies, largest)};
}

} // namespace

Findings clientBuffers(const ServerState& server) {
    const double bytes = server.memory.clients;
    if (severityOfWaste(bytes, server.memory.used) == Severity::Note) {
        return replicaBuffers(server);
    }
    const ListedClient* client = largestClientOf(server);
    const double output = client != nullptr ? client->replyBytes : largestReplyBuffer(*server.info);
    const double input = client != nullptr ? client->commandBytes
                                           : std::fmax(server.field("client_recent_max_input_buffer"),
                                                       server.field("client_biggest_input_buf"));
    const double largest = std::fmax(output, input);
    const bool replies = !(input > output);
    const double growth = server.earlier() != nullptr ? server.gain("mem_clients_normal") / server.seconds() : 0;

    Finding finding{.id = "client-buffers",
                    .title = Sentence("Client buffers take {}", fact::bytes("", bytes)),
                    .harm = Harm::Waste,
                    .basis = server.memory.clientsInferred ? Basis::Guessed : Basis::Measured,
                    .bytes = bytes};
    if (server.memory.used > 0) {
        finding.evidence.say("That is {}{} of the {} in use.", server.memory.clientsInferred ? "about " : "",
                             fact::percent("used_pct", 100 * bytes / server.memory.used),
                             fact::bytes("used", server.memory.used));
    }
    if (largest < kLargeBuffer) {
        const double connections =
            client != nullptr ? static_cast<double>(server.node.clients.size()) : server.field("connected_clients");
        finding.evidence.say("No single buffer is large{}.",
                             connections > 0 ? ", but there are " + roundedCount(connections) + " connections" : "");
        finding.remedies = {{"Use fewer connections: make the clients' pools smaller, and look in CLIENT LIST for "
                             "connections that have long been idle and were never closed"}};
    } else if (const double value = largestValueOf(server); largest <= 2 * value && largest >= value / 2) {
        finding.evidence.say(
            "The largest buffer has {}, and the largest key has {}, so clients seem to be {} that key.",
            fact::bytes("largest_buffer", largest), fact::bytes("key_bytes", value), replies ? "reading" : "writing");
        finding.remedies = {{"Make that value smaller, or keep it outside the server. A limit on buffers would only "
                             "close the clients that need it"}};
    } else {
        blameOneClient(finding, server, largest, replies);
    }
    weighAgainstLimit(finding, server);
    if (const double wait = (server.limit() - server.memory.used) / growth;
        !server.isFull() && growth * server.seconds() >= kLargeBuffer &&
        wait < std::min(kReach * server.seconds(), inSeconds(kDay))) {
        finding.severity = Severity::Critical;
        finding.harm = Harm::Growth;
        finding.takesTheRoom = true;
        finding.fullInSeconds = wait;
        finding.evidence.say("The buffers grow by {} a second, which would fill the server in {}.",
                             fact::bytes("bytes_per_s", growth), fact::wait("full_in_s", wait));
    }
    return {finding};
}

} // namespace ttlscope
