// The eviction policy cannot tell a cache from a job queue, a lock or a login.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/lists.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// From this share of the limit, one busy day can bring evictions.
constexpr double kNearLimit = 0.5;
constexpr std::size_t kMostAtRiskNamed = 4;

/// The families whose loss is known to matter, and that the policy may take keys from.
std::vector<const Family*> familiesAtRisk(const ServerState& server) {
    std::vector<const Family*> atRisk;
    const bool hasEvicted = server.isFull() && server.field("evicted_keys") > 0;
    for (const Family& family : server.census->families) {
        const KnownFamily* known = family.known();
        // Keys with a TTL are what a volatile policy was chosen to evict, so they count only once it does.
        const bool evictable =
            server.evictsAnyKey() ? family.permanent.keys > 0 || hasEvicted : hasEvicted && family.live.keys > 0;
        if ((known != nullptr ? known->lossMatters() : family.workKeys > 0) && evictable) {
            atRisk.push_back(&family);
        }
    }
    return atRisk;
}

Findings lastingKeysExposed(const ServerState& server) {
    if (server.census == nullptr || std::isnan(server.limit()) || server.policy == nullptr || !server.policy->evicts) {
        return {};
    }
    const std::vector<const Family*> atRisk = familiesAtRisk(server);
    if (atRisk.empty()) {
        return {};
    }
    const std::string_view policy = server.policy->name;
    Finding finding{.id = "jobs-at-risk",
                    .title = Sentence("{} can evict data that is not a cache", policy),
                    .harm = Harm::LostKeys,
                    .severity = server.isFull()               ? Severity::Critical
                                : server.fill() >= kNearLimit ? Severity::Warning
                                                              : Severity::Note,
                    .basis = Basis::Measured,
                    .family = atRisk.front()->pattern};
    std::string names;
    for (const Family* family : firstFew(atRisk, kMostAtRiskNamed)) {
        names += (names.empty() ? "" : ", ") + familyInWords(*family);
    }
    finding.evidence.say("The server is at {} of maxmemory. At the limit it evicts silently, and these keys can be "
                         "evicted like any other: {}{}.",
                         fact::percent("fill_pct", 100 * server.fill()), names,
                         atRisk.size() > kMostAtRiskNamed ? ", and more" : "");
    if (server.field("evicted_keys") > 0) {
        finding.evidence.say("It has evicted {} already.", fact::keys("evicted", server.field("evicted_keys")));
    }
    const bool cacheHasTtls = server.memory.expiring > server.memory.permanent;
    const bool lasting = std::ranges::any_of(atRisk, [](const Family* family) { return family->permanent.keys > 0; });
    if (server.evictsAnyKey() && cacheHasTtls && lasting) {
        const std::string milder = "volatile" + std::string(policy.substr(policy.find('-')));
        finding.remedies = {
            {fmt::format(
                 "Most of the memory is in keys with a TTL, so set maxmemory-policy to {}, which evicts only those",
                 milder),
             {Assignment::of("maxmemory-policy", milder)}}};
    }
    finding.remedies.push_back(
        {"To be safe, keep these keys on a server of their own, with maxmemory-policy noeviction"});
    return {finding};
}

/// Keys that are not a cache are evicted.
Findings lastingKeysEvicted(const Case& run) {
    const auto lost = std::ranges::find_if(run.record.families, [](const FamilyResult& family) {
        return family.evictedLive > 0 && lossMatters(family.pattern);
    });
    if (lost == run.record.families.end() || !run.isReal()) {
        return {};
    }
    Finding finding{.id = "jobs-at-risk",
                    .title = Sentence("Keys that are not a cache {} evicted", limitIsAhead(run) ? "will be" : "are"),
                    .harm = Harm::LostKeys,
                    .severity = Severity::Critical,
                    .family = lost->pattern};
    finding.evidence.say(whoIsEvicted(run.record));
    finding.remedies = {{"Keep these keys on a server of their own that evicts nothing, or give this server so much "
                         "memory that it does not have to evict"}};
    return {finding};
}

} // namespace

Findings jobsAtRisk(const Subject& subject) { return combined(subject, lastingKeysExposed, lastingKeysEvicted); }

} // namespace ttlscope
