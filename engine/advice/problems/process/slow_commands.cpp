// The server runs one command at a time, so a slow one holds up every other client.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// A command stalls clients if it takes this long on average, and takes this share of the server's time. One that was
/// run once by hand has too small a share.
constexpr double kSlowCommandMillis = 10;
constexpr double kLeastSlowShare = 0.001;
constexpr double kLeastSlowSeconds = 1;
constexpr double kLeastSlowCalls = 5;

struct SlowCommand {
    std::string name;
    double calls = 0;
    double seconds = 0;
};

std::string_view cureFor(std::string_view command) {
    constexpr auto kCures = std::to_array<std::pair<std::string_view, std::string_view>>({
        {" keys ",
         "Replace KEYS with SCAN, which walks the keys in small steps, or keep the names that you look for in a set"},
        {" smembers hgetall hkeys hvals ",
         "Read large collections in steps, with HSCAN or SSCAN, or read only the elements that you need"},
        {" lrange zrange zrevrange zrangebyscore zrevrangebyscore xrange xrevrange sort ",
         "Ask for fewer elements at a time, or keep the collections shorter"},
        {" del ", "Use UNLINK instead of DEL, which frees large keys in the background"},
        {" flushall flushdb ", "Add ASYNC, which frees the keys in the background"},
        {" save ", "Use BGSAVE instead of SAVE"},
        {" eval evalsha fcall ", "Do less in each call of the script"},
    });
    const auto* found = std::ranges::find_if(kCures, [&](const auto& row) {
        return row.first.find(fmt::format(" {} ", command)) != std::string_view::npos;
    });
    return found != kCures.end() ? found->second : "Give this command fewer or smaller keys at a time";
}

/// The slow command that takes most time since the server started. A script's time includes that of its commands.
std::optional<SlowCommand> slowestCommand(const InfoDump& info) {
    std::optional<SlowCommand> slowest;
    for (const std::string& name : info.namesAfter("cmdstat_")) {
        const SlowCommand one{name, info.part("cmdstat_" + name, "calls"), info.part("cmdstat_" + name, "usec") / 1e6};
        const bool slow = one.calls >= kLeastSlowCalls && 1000 * one.seconds / one.calls >= kSlowCommandMillis &&
                          one.seconds >= kLeastSlowSeconds;
        // A fork is the price of saving and replicating, and no fault of a client.
        const bool forks = name == "bgsave" || name == "bgrewriteaof" || name == "psync" || name == "sync";
        // VSIM's time is counted too, though it runs on a thread of its own.
        if (slow && !forks && name != "vsim" && (!slowest || one.seconds > slowest->seconds)) {
            slowest = one;
        }
    }
    return slowest;
}

} // namespace

Findings slowCommands(const ServerState& server) {
    const auto slow = server.info != nullptr ? slowestCommand(*server.info) : std::nullopt;
    if (!slow) {
        return {};
    }
    const double share = slow->seconds / server.field("uptime_in_seconds");
    std::string name = slow->name.substr(0, 40);
    std::ranges::transform(name, name.begin(),
                           [](unsigned char letter) { return static_cast<char>(std::toupper(letter)); });
    Finding finding{.id = "slow-commands",
                    .title = Sentence("{} holds up all other clients", name),
                    .harm = Harm::Outage,
                    .severity = share < kLeastSlowShare ? Severity::Note : Severity::Warning,
                    .basis = Basis::Measured};
    finding.evidence.say("{} has been called {} times, and takes {} on average. No other command runs meanwhile.", name,
                         fact::count("calls", slow->calls),
                         fact::millis("mean_ms", 1000 * slow->seconds / slow->calls));
    if (share > 0) {
        finding.evidence.say("That is {} of the time since the server started.",
                             fact::percent("time_pct", std::min(100.0, 100 * share)));
    }
    finding.remedies = {{.words = fmt::format("{}. The slow log shows which client sends it", cureFor(slow->name)),
                         .script = "SLOWLOG GET 10\n"}};
    return {finding};
}

} // namespace ttlscope
