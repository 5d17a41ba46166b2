// Keys without a TTL. A server may be a database on purpose, so they are a problem only where they crowd a limit,
// where the rest of the server is plainly a cache, or where a framework is known to leave them behind.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/problems/keys/permanent_families.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// A family without TTLs is worth a word from this share of the keys' memory.
constexpr double kPermanentShareThatMatters = 0.05;
/// Under a volatile policy, writes are about to fail when this share of the limit cannot be evicted.
constexpr double kNothingLeftToEvict = 0.9;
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
    const bool isCache = marksItsCache(total) || contains(lowered(largest.pattern), "cache");
    return isCache && largest.permanent.bytes >= std::max(kBytesThatMatter, total.all().bytes / 2);
}

/// Raises the finding by what the keys do to the limit.
void weighPermanentKeys(Finding& finding, const ServerState& server) {
    const double share = server.memory.permanent / server.limit();
    if (!server.sparesPermanentKeys() || !(share >= 0.5) ||
        (!server.isFull() && (!server.policy->evicts || finding.bytes < kBytesThatMatter))) {
        return;
    }
    const bool fails = server.refusesWrites() || (server.isFull() && share >= kNothingLeftToEvict);
    finding.severity = fails ? Severity::Critical : Severity::Warning;
    finding.harm = fails ? Harm::RefusedWrites : server.evictsKeys() ? Harm::LostKeys : Harm::Waste;
    finding.takesTheRoom = server.isFull();
    if (server.refusesWrites()) {
        finding.title = Sentence("Keys without a TTL have filled the server, so writes are refused");
    }
    finding.evidence.say("That is {} of maxmemory, and {} never evicts them.", fact::percent("limit_pct", 100 * share),
                         server.policy->name);
    if (server.evictsKeys()) {
        finding.evidence.say(
            "Instead, the server has evicted {} that had a TTL. It will refuse writes when no such key is left.",
            fact::keys("evicted", server.field("evicted_keys")));
    }
}

Findings permanentKeysStored(const ServerState& server) {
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
                         guessed                    ? "If they are as large as the others, they"
                         : server.census == nullptr ? "They"
                                                    : "Keys that never expire",
                         fact::bytes("permanent_bytes", finding.bytes));
    weighPermanentKeys(finding, server);
    for (const Family* family : families) {
        finding.evidence.say("{} has {} in {}.", familyInWords(*family),
                             fact::keys("family_keys", family->permanent.keys),
                             fact::bytes("family_bytes", std::min(family->permanent.bytes, finding.bytes)));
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

/// Keys without a TTL grow to the limit. Eviction makes room for them from those that have one, while any are left.
Findings permanentKeysCrowd(const Case& run) {
    const Sample& last = run.summary.last;
    const auto growth = [](const FamilyResult& family) {
        const bool grows = family.permanentKeys > family.keysAtStart;
        return grows ? static_cast<double>(family.permanentBytes) *
                           (1 - static_cast<double>(family.keysAtStart) / static_cast<double>(family.permanentKeys))
                     : 0;
    };
    const auto leak = std::ranges::max_element(run.record.families, {}, growth);
    const bool measuredGrowth = !run.isReal() || run.scenario.origin.value_or(Origin()).grows;
    const auto refusal = std::ranges::find_if(run.all.rows, [](const Sample& row) { return row.rejectedWrites > 0; });
    const bool refuses = refusal != run.all.rows.end();
    // In a lesson on eviction, the refusals are the point. Otherwise it is their cause that matters.
    const bool crowds = refuses ? asksWhatFillsMemory(run.scenario)
                                : run.settings.policy().among == PolicyInfo::Among::VolatileKeys &&
                                      run.judged.gain(&Sample::evictedLive) > 0;
    // Of a real server that still has room, filling-up tells when that ends, and why.
    if (!crowds || !measuredGrowth || limitIsAhead(run) || !run.knows("maxmemory-policy") ||
        leak == run.record.families.end() || growth(*leak) == 0) {
        return {};
    }
    const double seconds = std::max(1.0, inSeconds(refuses ? refusal->time : last.time));
    double evictable = 0;
    double perSecond = 0;
    for (const FamilyResult& family : run.record.families) {
        evictable += static_cast<double>(family.bytes - family.permanentBytes);
        perSecond += growth(family) / seconds;
    }
    const double wait = seconds + (refuses ? 0 : evictable / perSecond);
    // After the first refusal these keys go on taking the room that others leave, so the run's end overstates the pace.
    if (refuses && run.forecast != nullptr && run.forecast->demand().growthPerDay > 0) {
        perSecond = run.forecast->demand().growthPerDay / inSeconds(kDay);
    }
    if (wait > inSeconds(kMonth)) {
        return {};
    }
    const bool hasFilled = refuses && !run.isReal();
    Finding finding{.id = "never-expire",
                    .title = hasFilled ? Sentence("Keys without a TTL have filled the server, so writes are refused")
                                       : Sentence("Keys without a TTL are pushing out all the others"),
                    .harm = Harm::RefusedWrites,
                    .severity = hasFilled || wait < inSeconds(kDay) ? Severity::Critical : Severity::Warning,
                    .family = leak->pattern,
                    .bytes = static_cast<double>(leak->permanentBytes),
                    .takesTheRoom = true};
    finding.evidence.say(
        "Keys without a TTL grow by {} a minute, most of it in {}, and the policy {} never evicts them.",
        fact::bytes("bytes_per_minute", perSecond * 60), familyInWords(leak->pattern, leak->database),
        run.settings.policy().name);
    if (hasFilled) {
        finding.evidence.say("The first write was refused about {} into the run.", fact::wait("refuses_after_s", wait));
    } else {
        finding.evidence.say("At that pace, writes are refused after about {}, when nothing is left to evict.",
                             fact::wait("refuses_after_s", wait));
    }
    finding.evidence.say(whoIsEvicted(run.record));
    finding.remedies = {giveTtl(leak->pattern)};
    return {finding};
}

} // namespace

Findings neverExpire(const Subject& subject) { return combined(subject, permanentKeysStored, permanentKeysCrowd); }

} // namespace ttlscope
