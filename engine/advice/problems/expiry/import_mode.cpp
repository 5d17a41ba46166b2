// Valkey's import-mode, which was left on after a migration.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {

Findings importMode(const ServerState& server) {
    if (!server.node.configured.turnsOn("import-mode")) {
        return {};
    }
    Finding finding{.id = "import-mode",
                    .title = Sentence("import-mode is on, so no key is expired or evicted"),
                    .harm = server.isFull() ? Harm::RefusedWrites : Harm::Growth,
                    .severity = server.isFull() ? Severity::Critical : Severity::Warning,
                    .basis = Basis::Measured,
                    .takesTheRoom = true};
    finding.evidence.say("In this mode, a Valkey primary leaves expiry and eviction to the server that it is migrating "
                         "from. Dead keys stay in memory, and at maxmemory writes are refused under any policy.");
    finding.remedies = {
        {.words = "When the migration is over, set import-mode no. The server then removes all dead keys"}};
    if (server.isFull() && (server.policy == nullptr || server.policy->evicts)) {
        finding.remedies.front().loses = Loses::Data;
        finding.remedies.front().lost = "the server evicts keys down to maxmemory";
    }
    return {finding};
}

} // namespace ttlscope
