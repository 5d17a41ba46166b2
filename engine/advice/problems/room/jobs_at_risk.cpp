// The eviction policy cannot tell a cache from a job queue, a lock or a login.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/problems/keys/permanent_families.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/lists.h"
#include "engine/evidence/account/server_state.h"
#include <ranges>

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

std::string namesOf(const std::vector<const Family*>& families) {
    return joined(firstFew(families, kMostAtRiskNamed) |
                  std::views::transform([](const Family* one) { return familyInWords(*one); })) +
           (families.size() > kMostAtRiskNamed ? ", and more" : "");
}

/// The volatile policy that chooses as the server's own does.
Remedy spareKeysWithoutTtl(const ServerState& server, std::string_view condition, const std::string& effect) {
    const std::string milder = "volatile" + std::string(server.policy->name.substr(server.policy->name.find('-')));
    return {fmt::format("{} set maxmemory-policy to {}, which evicts only keys with a TTL, and refuses writes if none "
                        "is left. That protects {}",
                        condition, milder, effect),
            {Assignment::of("maxmemory-policy", milder)}};
}

/// An application that gives its cache TTLs may mean the keys without one to stay. Only their owner knows. A small
/// family may be what eviction has left of a large one.
std::vector<const Family*> unmarkedFamilies(const ServerState& server) {
    const bool isMixed = server.evictsAnyKey() && marksItsCache(server.census->total());
    return permanentFamilies(server, [&](const Family& family) {
        return isMixed && family.known() == nullptr && family.workKeys == 0 &&
               !contains(lowered(family.pattern), "cache") && !hasStrays(family) &&
               (family.permanent.bytes >= server.memory.used / 100 ||
                (server.field("evicted_keys") > 0 && family.permanent.keys >= kLeastStrays));
    });
}

void sayUnmarked(Finding& finding, const ServerState& server, const std::vector<const Family*>& unmarked) {
    finding.evidence.say("Unlike many other keys here, those of {} have no TTL, so they may not be a cache. At the "
                         "limit, {} evicts them too{}.",
                         namesOf(unmarked), server.policy->name,
                         server.field("evicted_keys") > 0 ? ", so some may be gone already" : "");
}

Findings unmarkedKeysExposed(const ServerState& server, const std::vector<const Family*>& unmarked) {
    Finding finding{.id = "jobs-at-risk",
                    .title = Sentence("{} can evict keys that have no TTL", server.policy->name),
                    .harm = Harm::LostKeys,
                    .severity = server.evictsKeys() ? Severity::Warning : Severity::Note,
                    .basis = Basis::Guessed,
                    .family = unmarked.front()->pattern};
    sayUnmarked(finding, server, unmarked);
    finding.remedies = {spareKeysWithoutTtl(
        server, "Ask their owner whether those keys can be made again. If they cannot,", namesOf(unmarked))};
    finding.remedies.front().title = fmt::format("Ask whether {} may be evicted", printable(finding.family));
    return {finding};
}

std::vector<Remedy> protectionsOf(const ServerState& server, const std::vector<const Family*>& atRisk) {
    std::vector<const Family*> lasting;
    std::vector<const Family*> expiring;
    double bytes = 0;
    for (const Family* family : atRisk) {
        (family->permanent.keys > 0 ? lasting : expiring).push_back(family);
        bytes += family->all().bytes;
    }
    std::vector<Remedy> remedies;
    if (server.evictsAnyKey() && server.memory.expiring > server.memory.permanent && !lasting.empty()) {
        remedies.push_back(
            spareKeysWithoutTtl(server, "Most of the memory is in keys with a TTL, so",
                                namesOf(lasting) + (expiring.empty() ? "" : ", but not " + namesOf(expiring))));
    }
    // No policy spares keys that have a TTL, except one that refuses writes.
    const bool areNearlyAll = bytes > 0.9 * server.census->total().all().bytes;
    if (server.isFull() && (areNearlyAll || !expiring.empty())) {
        remedies.insert(
            remedies.begin(),
            {fmt::format("{} until the server no longer has to evict{}", server.settings.provider().moreMemory,
                         server.settings.provider().managed() ? "" : ", if the machine has the memory")});
    }
    remedies.push_back({fmt::format("{} maxmemory-policy noeviction. Give that server room for all of them first, "
                                    "because noeviction refuses writes at the limit",
                                    areNearlyAll ? "To be sure that none is lost, use"
                                                 : "To be safe, keep these keys on a server of their own, with")});
    return remedies;
}

Findings lastingKeysExposed(const ServerState& server) {
    if (server.census == nullptr || std::isnan(server.limit()) || server.policy == nullptr || !server.policy->evicts) {
        return {};
    }
    const std::vector<const Family*> atRisk = familiesAtRisk(server);
    const std::vector<const Family*> unmarked = unmarkedFamilies(server);
    if (atRisk.empty()) {
        return unmarked.empty() ? Findings() : unmarkedKeysExposed(server, unmarked);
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
    finding.evidence.say("The server is at {} of maxmemory. At the limit it evicts silently, and these keys can be "
                         "evicted like any other: {}.",
                         fact::percent("fill_pct", 100 * server.fill()), namesOf(atRisk));
    if (server.field("evicted_keys") > 0) {
        finding.evidence.say("It has evicted {} already.", fact::keys("evicted", server.field("evicted_keys")));
    }
    if (!unmarked.empty()) {
        sayUnmarked(finding, server, unmarked);
    }
    finding.remedies = protectionsOf(server, atRisk);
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
    finding.remedies = {{"Give this server so much memory that it does not have to evict, or move these keys to one "
                         "that has room for all of them"}};
    return {finding};
}

} // namespace

Findings jobsAtRisk(const Subject& subject) { return combined(subject, lastingKeysExposed, lastingKeysEvicted); }

} // namespace ttlscope
