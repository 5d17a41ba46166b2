// Keys are removed long after they expire, which makes their keyspace notifications late too.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/losses.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// An expiry event is late for most purposes from here: for one key in a hundred, or for any key at all.
constexpr Duration kLateForMany = 30s;
constexpr Duration kLateForAny = 1min;

/// After a change or an import, the lags of the keys that died before it say nothing about the present settings.
double longestLagMillis(const Case& run) {
    if (!run.changed && !run.isReal()) {
        return std::fmax(run.summary.oldestDeadMillis, 0);
    }
    // Without a snapshot, the ages of the keys that are dead at the start are a guess.
    const bool isGuessed = run.isReal() && !run.scenario.origin.value_or(Origin()).hasSnapshot;
    return std::fmax(run.recent.highest(&Sample::lagP99Millis),
                     isGuessed && run.summary.oldestWaitingMillis > inMillis(run.summary.last.time)
                         ? 0
                         : run.summary.oldestWaitingMillis);
}

constexpr Measure kLongestLag{"the longest removal lag", longestLagMillis, roundedMillis};

void sayWhyLate(const Case& run, Paragraph& evidence) {
    const Settings& settings = run.settings;
    const Sample& last = run.summary.last;
    if (settings.applies("stale-threshold") && run.recent.gain(&Sample::examined) > 0) {
        const double rate = run.recent.rate(&Sample::examined);
        evidence.say("Expiry cycles check {} of the {} keys with a TTL each second, so one pass over them takes {}.",
                     fact::count("checked_per_s", rate), fact::count("volatile_keys", last.volatileKeys),
                     fact::seconds("pass_s", last.volatileKeys / rate));
    } else if (settings.applies("remove-empty-task") && settings.flag("remove-empty-task") &&
               std::isnan(last.delaySeconds)) {
        evidence.say("The clean-up task ended when the map was empty, and only getMapCache starts another.");
    } else if (settings.applies("max-cleanup-delay")) {
        evidence.say("A clean-up run removes {} entries at most, and the delay between runs reached {}.",
                     settings.text("batch-size"), fact::seconds("delay_s", run.judged.highest(&Sample::delaySeconds)));
    }
}

Findings lateKeysInRun(const Case& run) {
    const double longest = longestLagMillis(run);
    if (longest < inMillis(kLateForAny) &&
        !(longest >= inMillis(kLateForMany) && run.summary.lagP99Millis >= inMillis(kLateForMany))) {
        return {};
    }
    const bool listens = run.server != nullptr && run.server->hasExpiryListeners();
    const bool waiting = run.summary.oldestWaitingMillis >= longest;
    const bool isFelt = listens || !asksWhatFillsMemory(run.scenario);
    Finding finding{.id = "late-removal",
                    .title = isFelt
                                 ? Sentence("Keys are removed long after they expire")
                                 : Sentence("Keys are removed late, which matters if you rely on expiry notifications"),
                    .harm = Harm::Delay,
                    .severity = isFelt ? Severity::Warning : Severity::Note,
                    .measure = &kLongestLag,
                    .ideas = run.remedies().harderWork().ownDatabase().all()};
    finding.evidence.say("{} {} stored {} after it expired. The keyspace notification \"expired\" is sent only when "
                         "a key is removed, so it is just as late.",
                         run.isReal() ? "In the model, a key" : "A key", waiting ? "is still" : "was still",
                         fact::millis("longest_lag_ms", longest));
    if (listens) {
        finding.evidence.say("Clients of this server seem to listen for those notifications.");
    }
    sayWhyLate(run, finding.evidence);
    return {finding};
}

/// A snapshot finds a dead key halfway through its wait, on average.
Findings lateKeysStored(const ServerState& server) {
    if (server.census == nullptr || !server.census->showsDeadKeys() || !server.hasExpiryListeners() ||
        server.isReplica()) {
        return {};
    }
    const Family total = server.census->total();
    const double typical = secondsAt(total.sinceDeadline, 50);
    if (total.dead.keys < kKeysThatMatter || !(2 * typical >= inSeconds(kLateForMany))) {
        return {};
    }
    const Family& most =
        *std::ranges::max_element(server.census->families, {}, [](const Family& one) { return one.dead.keys; });
    Finding finding{.id = "late-removal",
                    .title = Sentence("Keys are removed long after they expire"),
                    .harm = Harm::Delay,
                    .basis = Basis::Measured,
                    .family = most.pattern};
    finding.evidence.say(
        "{} had expired and were still stored, typically {} after their deadline, and most of them in {}. "
        "Clients listen for the notification \"expired\", which is sent only when a key is removed.",
        fact::keys("dead_keys", total.dead.keys), fact::seconds("dead_for_s", typical), familyInWords(most));
    finding.remedies = {
        {"Keep the keys whose expiry you wait for in a database of their own, where each expiry cycle finds "
         "them. For exact timing, keep their deadlines in a sorted set, and poll that"}};
    return {finding};
}

} // namespace

Findings lateRemoval(const Subject& subject) { return combined(subject, lateKeysStored, lateKeysInRun); }

} // namespace ttlscope
