// Each distinct script is kept until it is flushed, so scripts with values written into their text pile up.
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/room.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// An application has a few dozen scripts at most.
constexpr double kManyScripts = 200;

} // namespace

Findings scriptCache(const ServerState& server) {
    const double bytes = std::fmax(server.memory.scripts, 0) + server.memory.lua;
    if (severityOfWaste(bytes, server.memory.used + server.memory.lua) == Severity::Note) {
        return {};
    }
    const double scripts = server.field("number_of_cached_scripts");
    Finding finding{.id = "script-cache",
                    .title = Sentence("Lua scripts take {}", fact::bytes("", bytes)),
                    .harm = Harm::Waste,
                    .basis = Basis::Measured,
                    .bytes = std::fmax(server.memory.scripts, 0)};
    if (scripts > 0) {
        finding.evidence.say("The server has {} scripts in its cache, which take {} of the {} in use.",
                             fact::count("scripts", scripts), fact::bytes("script_bytes", finding.bytes),
                             fact::bytes("used", server.memory.used));
    }
    weighAgainstLimit(finding, server);
    finding.bytes = bytes;
    if (server.memory.lua > 0) {
        finding.evidence.say("Lua itself holds {}, which used_memory leaves out before Redis 7.4 and in Valkey.",
                             fact::bytes("lua_bytes", server.memory.lua));
    }
    if (!(scripts < kManyScripts)) {
        finding.remedies = {
            {"Have the application pass its values in KEYS and ARGV, instead of writing them into the script's text"}};
    }
    finding.remedies.push_back(
        {.words = fmt::format("Empty the script cache. Clients that call EVALSHA get NOSCRIPT and must load their "
                              "script again, which most libraries do by themselves{}",
                              server.isAtLeast(6, 2) ? "" : ". The server pauses while it does so"),
         .script = server.isAtLeast(6, 2) ? "SCRIPT FLUSH ASYNC\n" : "SCRIPT FLUSH\n",
         .frees = bytes,
         .loses = Loses::Cache,
         .lost = "the scripts, but no key"});
    return {finding};
}

} // namespace ttlscope
