// TTLs of years, which come of giving EXPIRE a Unix time, or milliseconds for seconds.
#include "engine/advice/findings/finding.h"
#include "engine/advice/remedies/losses.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {
namespace {

constexpr double kYearSeconds = 365.25 * 86'400;
/// A year is a common way to say "for ever". A day in milliseconds, taken for seconds, is 2.7 years.
constexpr double kOddTtlSeconds = 2.5 * kYearSeconds;
/// A Unix time taken for a TTL is the time since 1970.
constexpr double kLeastUnixTime = 45 * kYearSeconds;
constexpr double kMostUnixTime = 70 * kYearSeconds;

struct OddKeys {
    std::string family{};
    std::string where{};
    double keys = 0;
    double bytes = 0;
    double seconds = 0;
};

/// Those of the family or, without a snapshot, of the database in which they hold most memory.
OddKeys oddKeysOf(const ServerState& server) {
    OddKeys most;
    if (server.census != nullptr) {
        for (const Family& family : server.census->families) {
            const LogHistogram& left = family.untilDeadline;
            const double keys = left.total() - left.countBelow(kOddTtlSeconds * Family::kStepsPerSecond);
            if (const double bytes = family.live.bytes * keys / std::max(family.live.keys, 1.0);
                keys >= 1 && bytes > most.bytes && (family.known() == nullptr || !family.known()->lastsForYears)) {
                most = {family.pattern, familyInWords(family), keys, bytes,
                        secondsAt(left, 100 - 50 * keys / left.total())};
            }
        }
    } else if (server.info != nullptr) {
        for (const InfoDump::DatabaseLine& line : server.info->databases()) {
            const double bytes =
                server.memory.expiring * line.volatileKeys / server.info->total(&InfoDump::DatabaseLine::volatileKeys);
            if (line.meanTtlSeconds >= kOddTtlSeconds && line.volatileKeys > most.keys) {
                most = {"", fmt::format("db{}", line.index), line.volatileKeys, bytes, line.meanTtlSeconds};
            }
        }
    }
    return most;
}

} // namespace

Findings oddTtls(const ServerState& server) {
    const OddKeys odd = oddKeysOf(server);
    if (odd.keys == 0) {
        return {};
    }
    const bool unixTime = odd.seconds >= kLeastUnixTime && odd.seconds <= kMostUnixTime;
    Finding finding{.id = "odd-ttls",
                    .title = Sentence("Some TTLs are {} years long", fact::number("", odd.seconds / kYearSeconds)),
                    .harm = Harm::Waste,
                    .severity = server.evictsAnyKey() ? Severity::Note : severityOfWaste(odd.bytes, server.memory.used),
                    .basis = server.census != nullptr ? Basis::Measured : Basis::Guessed,
                    .family = odd.family,
                    .bytes = odd.bytes};
    finding.evidence.say("In {}, {} holding about {} have {} years left{}, so in practice they never expire.",
                         odd.where, fact::keys("keys", odd.keys), fact::bytes("bytes", odd.bytes),
                         fact::number("years", odd.seconds / kYearSeconds),
                         server.census != nullptr ? "" : " on average");
    if (unixTime) {
        finding.evidence.say("That is the time since 1970, so a Unix time was probably given as the TTL.");
        finding.remedies = {
            {"Have the application pass a number of seconds, or pass the Unix time to EXPIREAT, or to SET with EXAT"}};
    } else {
        finding.evidence.say("If milliseconds were given where seconds were expected, the TTL that was meant is {}.",
                             fact::seconds("meant_s", odd.seconds / 1000));
        finding.remedies = {{"Check the unit of the TTL in the application: EXPIRE and EX take seconds, and PEXPIRE "
                             "and PX take milliseconds"}};
    }
    finding.remedies.front().drops = odd.family.empty() ? "keys-with-ttl" : odd.family;
    finding.otherwise.say("Keys that are already stored keep their TTLs, so each of them needs a new EXPIRE.");
    return {finding};
}

} // namespace ttlscope
