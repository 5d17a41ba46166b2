// Keys without a TTL. A server may be a database on purpose, so they are a problem only where they crowd a limit,
// where the rest of the server is plainly a cache, or where a framework is known to leave them behind.
#include "engine/advice/findings/finding.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// A family in which most keys have a TTL probably lost it on the others.
constexpr double kMostlyVolatile = 0.5;
constexpr double kLeastStrays = 100;
/// A family without TTLs is worth a word from this share of the keys' memory.
constexpr double kPermanentShareThatMatters = 0.05;
/// A server is taken for a cache if this share of its keys has a TTL.
constexpr double kCacheShare = 0.1;
/// Under a volatile policy, writes are about to fail when this share of the limit cannot be evicted.
constexpr double kNothingLeftToEvict = 0.9;
constexpr std::size_t kMostFamiliesNamed = 3;

bool hasStrays(const Family& family) {
    // A job gets its TTL only when it has ended.
    return family.workKeys == 0 && family.volatileKeys() > kMostlyVolatile * family.all().keys &&
           family.permanent.keys >= kLeastStrays;
}

/// The families that pass `test`, by their memory without a TTL.
template <class Test> std::vector<const Family*> permanentFamilies(const ServerState& server, Test test) {
    std::vector<const Family*> found;
    for (const Family& family :
         server.census != nullptr ? std::span(server.census->families) : std::span<const Family>()) {
        if (test(family)) {
            found.push_back(&family);
        }
    }
    std::ranges::stable_sort(found, std::greater(), [](const Family* family) { return family->permanent.bytes; });
    found.resize(std::min(found.size(), kMostFamiliesNamed));
    return found;
}

bool looksForgotten(const ServerState& server, const Family& largest) {
    const KnownFamily* known = largest.known();
    if (known != nullptr) {
        return !known->cure.empty() && severityOfWaste(largest.permanent.bytes, server.memory.used) > Severity::Note;
    }
    // A TTL is no cure for one key that grows, and large-keys speaks of that.
    if (!largest.largest.empty() && largest.largest.front().bytes >= largest.permanent.bytes / 2) {
        return false;
    }
    const Family total = server.census->total();
    const bool isCache = total.volatileKeys() >= kCacheShare * total.all().keys ||
                         lowered(largest.pattern).find("cache") != std::string::npos;
    return isCache && largest.permanent.bytes >= std::max(kBytesThatMatter, total.all().bytes / 2);
}

/// Raises the finding by what the keys do to the limit.
void weighPermanentKeys(Finding& finding, const ServerState& server) {
    const double share = server.memory.permanent / server.limit();
    const PolicyInfo& policy = server.settings.policy();
    if (server.evictsAnyKey() || !(share >= 0.5) ||
        (!server.isFull() && (!policy.evicts || finding.bytes < kBytesThatMatter))) {
        return;
    }
    const bool fails = server.refusesWrites() || (server.isFull() && share >= kNothingLeftToEvict);
    finding.severity = fails ? Severity::Critical : Severity::Warning;
    finding.harm = fails ? Harm::RefusedWrites : server.evictsKeys() ? Harm::LostKeys : Harm::Waste;
    finding.takesTheRoom = server.isFull();
    finding.evidence.say("That is {} of maxmemory, and {} never evicts them.", fact::percent("limit_pct", 100 * share),
                         fact::text(policy.name));
    if (server.evictsKeys()) {
        finding.evidence.say(
            "Instead, the server has evicted {} that had a TTL. It will refuse writes when no such key is left.",
            fact::keys("evicted", server.field("evicted_keys")));
    }
}

} // namespace

Findings missingTtls(const ServerState& server) {
    const auto families = permanentFamilies(server, hasStrays);
    if (families.empty()) {
        return {};
    }
    Finding finding{.id = "missing-ttls",
                    .title = Sentence("Some keys lack the TTL that most of their family has"),
                    .harm = Harm::Waste,
                    .basis = Basis::Measured,
                    .family = families.front()->pattern,
                    .bytes = 0};
    for (const Family* family : families) {
        finding.bytes += family->permanent.bytes;
        finding.evidence.say("In {}, {} of {} keys have no TTL.", fact::text(familyInWords(*family)),
                             fact::count("keys_without_ttl", family->permanent.keys),
                             fact::count("keys", family->all().keys));
    }
    finding.evidence.say("There are two usual causes: a SET without EX removes the key's TTL, and a client can fail "
                         "between SET and EXPIRE.");
    finding.severity = server.evictsAnyKey() ? Severity::Note : severityOfWaste(finding.bytes, server.memory.used);
    finding.remedies = {
        {.words = "Write the value and its TTL in one command, with SET and EX. To keep a key's existing TTL, "
                  "use SET with KEEPTTL",
         .drops = finding.family}};
    return {finding};
}

Findings neverExpire(const ServerState& server) {
    const double ofKeys = server.memory.permanent + server.memory.expiring + std::fmax(server.memory.dead, 0);
    const auto families = permanentFamilies(server, [&](const Family& family) {
        return !hasStrays(family) && family.permanent.keys > 0 &&
               family.permanent.bytes >= kPermanentShareThatMatters * ofKeys;
    });
    const bool guessed = server.memory.split == MemoryAccount::Split::ByNumber;
    Finding finding{.id = "never-expire",
                    .title = Sentence("Keys without a TTL take {} of the keys' memory",
                                      fact::percent("", 100 * server.memory.permanent / ofKeys)),
                    .harm = Harm::Waste,
                    .severity = Severity::Note,
                    .basis = guessed ? Basis::Guessed : Basis::Measured,
                    .bytes = server.memory.permanent};
    if (server.census == nullptr && server.info != nullptr) {
        const double keys = server.info->total(&InfoDump::DatabaseLine::keys);
        finding.evidence.say(
            "{} of the {} keys have no TTL.",
            fact::count("keys_without_ttl", keys - server.info->total(&InfoDump::DatabaseLine::volatileKeys)),
            fact::count("keys", keys));
    }
    finding.evidence.say("{} hold {}.",
                         fact::text(guessed                    ? "If they are as large as the others, they"
                                    : server.census == nullptr ? "They"
                                                               : "Keys that never expire"),
                         fact::bytes("permanent_bytes", finding.bytes));
    weighPermanentKeys(finding, server);
    for (const Family* family : families) {
        finding.evidence.say("{} has {} in {}.", fact::text(familyInWords(*family)),
                             fact::keys("family_keys", family->permanent.keys),
                             fact::bytes("family_bytes", family->permanent.bytes));
    }
    if (families.empty()) {
        finding.remedies = {giveTtl("keys-without-ttl")};
        return finding.severity > Severity::Note ? Findings{finding} : Findings{};
    }
    finding.family = families.front()->pattern;
    if (!server.evictsAnyKey() && looksForgotten(server, *families.front())) {
        finding.severity = std::max(finding.severity, Severity::Warning);
    }
    if (finding.severity > Severity::Note) {
        finding.remedies = {giveTtl(finding.family)};
    }
    return {finding};
}

} // namespace ttlscope
