// Memory grows, towards the limit or without one.
#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/findings/signs.h"
#include "engine/advice/remedies/losses.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

/// Without a limit, growth matters if it at least doubles the memory, and adds this much.
constexpr double kGrowthThatMatters = 16 << 20;
/// A trace shows no plateau ahead, so its growth counts only if the last quarter keeps up this share of the pace.
constexpr double kSteadyShare = 0.8;
/// An alarm needs this share of the range's draws to reach the limit within a month.
constexpr double kChanceOfAnAlarm = 0.6;

/// Where the memory is heading. Times are from time zero.
struct Heading {
    double fullAt = std::nan("");
    bool isEndless = false;
    double doublesAt = std::nan(""); ///< NaN unless that is within a month, and for good.
    bool losesData = false;
    const FamilyResult* family = nullptr;
};

Heading headingOfTrace(const Case& run) {
    const auto gain = [](const Period& period) {
        return period.gain(&Sample::usedBytes) - period.gain(&Sample::residueBytes);
    };
    const Sample& last = run.summary.last;
    if (gain(run.recent) <= 0 || gain(run.recent.laterHalf()) <= kSteadyShare * gain(run.recent.earlierHalf())) {
        return {};
    }
    return {.fullAt =
                inSeconds(last.time) + (last.maxMemory - last.usedBytes) / gain(run.recent) * run.recent.seconds(),
            .isEndless = true};
}

Heading headingOf(const Forecast& forecast, double used, double machine) {
    const Forecast& demand = forecast.demand();
    const bool isEndless = demand.growthPerDay > 0;
    const double fullAt = forecast.limit > 0 ? forecast.fullAt : forecast.timeTo(machine);
    // Over whole periods, a family's daily wave cancels out, and only a leak is left.
    const double until =
        isEndless
            ? demand.period * std::ceil(std::fmin(fullAt, demand.rows.back().time - demand.period) / demand.period)
            : fullAt;
    const double doubled = std::max(2 * used, used + kGrowthThatMatters);
    return {fullAt, isEndless,
            (isEndless ? demand.usedAt(inSeconds(kMonth)) : demand.settledLow) >= doubled ? demand.timeTo(doubled)
                                                                                          : std::nan(""),
            forecast.refusesAt >= 0 || std::ranges::any_of(forecast.families,
                                                           [](const FamilyResult& family) {
                                                               return family.evicted > 0 && lossMatters(family.pattern);
                                                           }),
            demand.fastestFamily(std::fmin(until, HUGE_VAL))};
}

std::string_view whatFollows(const Case& run, bool refuses) {
    const PolicyInfo& policy = run.settings.policy();
    return !run.settings.flag("maxmemory")  ? "the kernel kills it"
           : !run.knows("maxmemory-policy") ? "it evicts keys or refuses writes, by a policy that no file gives"
           : !policy.evicts                 ? "writes are refused"
           : policy.among == PolicyInfo::Among::AllKeys ? "live keys are evicted"
           : refuses ? "keys with a TTL are evicted, and writes are refused once there are none"
                     : "live keys with a TTL are evicted";
}

void sayCause(Finding& finding, const Heading& heading, const Forecast& demand, bool isHarmless) {
    if (heading.isEndless) {
        finding.evidence.say("Memory grows by {} a day.", fact::bytes("bytes_per_day", demand.growthPerDay));
    } else if (demand.hasDays()) {
        finding.evidence.say("Memory follows a daily wave, whose peak needs {}.",
                             fact::bytes("peak", std::max(demand.peakBytes, demand.settledPeak)));
    } else {
        finding.evidence.say("Memory grows, because this load needs {}.",
                             fact::bytes("level", std::max(demand.peakBytes, demand.settledPeak)));
    }
    if (heading.family == nullptr) {
        return;
    }
    const bool lacksTtls = heading.family->permanentKeys > heading.family->keys / 2;
    finding.takesTheRoom = !isHarmless && lacksTtls && heading.isEndless && finding.severity > Severity::Note;
    if (heading.family->pattern == Origin::kUnknownGrowth) {
        finding.evidence.say("The history does not show which keys cause that.");
        finding.remedies = {
            {"Take two snapshots a day apart and give both to ttlscope check, which then shows what grew"}};
        return;
    }
    finding.family = heading.family->pattern;
    const bool someHaveOne = heading.family->permanentKeys < heading.family->keys - heading.family->keys / 100;
    finding.evidence.say("The largest part of that growth is in {}{}.",
                         familyInWords(finding.family, heading.family->database),
                         !lacksTtls || isGuessedFamily(finding.family) ? ""
                         : someHaveOne                                 ? ", in keys that have no TTL"
                                                                       : ", whose keys have no TTL");
    finding.remedies = finding.takesTheRoom ? std::vector{giveTtl(finding.family)} : std::vector<Remedy>{};
}

/// For how long its growth was seen, if that is too short to carry it `ahead` seconds into the future.
std::optional<double> tooShortFor(const Case& run, const Heading& heading, double ahead) {
    const ServerState* server = run.server;
    if (server == nullptr || run.scenario.hasWhatIfs() || server->fill() >= kNearlyFull) {
        return std::nullopt;
    }
    // The stored keys' TTLs show past writes, but only of keys that expire.
    const double byTtls = heading.isEndless ? 0 : 3600 * run.scenario.origin.value_or(Origin()).coveredHours;
    const double seen = std::max(server->watchedSeconds(), byTtls);
    return ahead > kReach * seen ? std::optional(seen) : std::nullopt;
}

Finding beyondReach(const Case& run, const Heading& heading, double seen) {
    Finding finding{.id = "filling-up",
                    .title = Sentence("Memory seems to grow, but was watched too briefly to be sure"),
                    .harm = Harm::Unknown,
                    .severity = Severity::Note,
                    .basis = Basis::Guessed};
    if (heading.family != nullptr && !isGuessedFamily(heading.family->pattern)) {
        finding.family = heading.family->pattern;
    }
    if (run.server->earlier() != nullptr && run.server->gain("used_memory") > 0) {
        finding.evidence.say("Memory grew by {} in the {} between the INFO dumps.",
                             fact::bytes("grew_by", run.server->gain("used_memory")),
                             fact::wait("", run.server->seconds()));
    }
    finding.evidence.say(
        "The evidence covers {}, which is too short to tell steady growth from one batch of writes or a daily wave.",
        seen > 0 ? fact::wait("covered_s", seen) : fact::text("one moment"));
    // A few minutes more would tell, and a day of metrics would come too late.
    if (const double enough = 60 * std::ceil(2 * heading.fullAt / kReach / 60);
        seen > 0 && enough <= inSeconds(30min)) {
        finding.remedies = {
            {.words = fmt::format("Check again with --wait {}, or with two INFO dumps that are so far apart. Do that "
                                  "now, because if the growth is steady, the model has the server full in about {}",
                                  exactDuration(fromSeconds(enough)), roundedWait(heading.fullAt)),
             .title = "Watch it for " + roundedWait(enough)}};
    }
    return finding;
}

/// Whether its growth rests on a few hours of memory, which may be the morning of any day.
bool mayBeAWave(const Case& run, const Heading& heading) {
    return heading.family != nullptr && heading.family->pattern == Origin::kUnknownGrowth &&
           3600 * run.scenario.origin.value_or(Origin()).coveredHours < MetricHistory::kNearlyADay;
}

/// Whether it grew between two dumps that are minutes apart, and was all but idle at the second.
bool mayHaveEnded(const Case& run) {
    constexpr double kIdleShare = 0.02;
    const ServerState* server = run.server;
    return server != nullptr && server->earlier() != nullptr && briefWatchOf(run.scenario) &&
           !run.scenario.hasWhatIfs() && server->gain("used_memory") > 0 &&
           server->field("instantaneous_ops_per_sec") * server->seconds() <
               kIdleShare * server->gain("total_commands_processed");
}

/// Makes a guess of growth that may not go on.
void doubtGrowth(Finding& finding, const Case& run, const Heading& heading) {
    if (mayBeAWave(run, heading)) {
        finding.title = Sentence("Memory has been rising steadily");
        finding.evidence.say("The history covers less than a day, so this may be only the rise of a daily wave.");
        finding.remedies.insert(finding.remedies.begin(),
                                {"Export two days of metrics, which tell a leak from a wave"});
    } else if (mayHaveEnded(run)) {
        finding.title = Sentence("Memory grew fast, but the writes had stopped by the last INFO dump");
        finding.evidence = {};
        finding.evidence.say(
            "It grew by {} in {}. If the writes come back at that pace{}.",
            fact::bytes("grew_by", run.server->gain("used_memory")), fact::wait("", run.server->seconds()),
            heading.fullAt > 0 ? ", the server is full in about " + roundedWait(heading.fullAt) : ", it grows again");
        finding.fullInSeconds = std::nan("");
        finding.harm = Harm::Unknown;
    } else {
        return;
    }
    finding.basis = Basis::Guessed;
    finding.severity = std::min(finding.severity, Severity::Warning);
}

bool canForeseeFilling(const Case& run) {
    // The run of a real server is itself a forecast, so a limit that it meets is still to come.
    const bool isFull = run.server != nullptr ? run.server->isAtLimit()
                                              : (run.isReal() ? run.summary.first.usedBytes
                                                              : run.recent.highest(&Sample::peakUsedBytes)) >=
                                                    kFullShare * run.summary.last.maxMemory;
    return courseIsKnown(run) && !isFull && !run.settings.flag("max-keys") &&
           (run.forecast != nullptr || run.scenario.trace);
}

Sentence titleWhenFull(const Case& run, double wait) {
    const bool refuses = run.knows("maxmemory-policy") && !run.settings.policy().evicts;
    const double start = inSeconds(run.scenario.start.value_or(0s));
    const std::string what = refuses ? "Writes will be refused" : "The server will be full";
    if (const auto seen = briefWatchOf(run.scenario); seen && !run.scenario.hasWhatIfs()) {
        return Sentence("{} in about {}, if the growth of the last {} goes on", what, roundedWait(wait),
                        roundedWait(*seen));
    }
    if (const Forecast* forecast = run.forecast;
        forecast != nullptr && run.scenario.start && forecast->fullLatest - forecast->fullEarliest > inSeconds(kDay)) {
        return Sentence("{}, probably between {} and {}", what, dayInWords(start + forecast->fullEarliest),
                        dayInWords(start + forecast->fullLatest));
    }
    return Sentence("{} {}", what,
                    run.scenario.start && wait >= inSeconds(1h)
                        ? (wait > inSeconds(kWeek) ? "by " : "on ") + roundedDate(start + wait, start)
                        : "in about " + roundedWait(wait));
}

/// maxmemory, or else the machine's memory. NaN if neither is known.
double roomOf(const Case& run) {
    const double limit = run.settings.number("maxmemory");
    return limit > 0 ? limit : run.server != nullptr ? run.server->machine() : std::nan("");
}

/// `now` counts from time zero.
void sayWhenFull(Finding& finding, const Case& run, const Heading& heading, double now, bool titleHasDate) {
    const bool limited = run.settings.flag("maxmemory");
    const Fact noLimit = fact::text(run.knows("maxmemory") ? "There is no maxmemory" : "No file gives maxmemory");
    if (heading.fullAt > now) {
        const Forecast none;
        const Forecast& forecast = run.forecast != nullptr ? *run.forecast : none;
        Fact moment = fact::seconds("full_in_s", heading.fullAt);
        moment.text = titleHasDate                 ? "in about " + roundedWait(heading.fullAt)
                      : now > 0 && !forecast.start ? "about " + roundedWait(heading.fullAt) + " into the run"
                                                   : momentInWords(forecast, heading.fullAt);
        finding.evidence.say("If the traffic stays the same, the server reaches {} ({}) {}. Then {}.",
                             limited ? "maxmemory" : "the machine's memory", fact::bytes("limit", roomOf(run)), moment,
                             whatFollows(run, heading.isEndless));
        finding.evidence.say(fullRangeInWords(forecast));
    } else if (heading.isEndless) {
        finding.evidence.say("{}, and the growth does not stop within a month. If the traffic stays the same, the "
                             "server uses {} after a week.",
                             noLimit, fact::bytes("used_in_a_week", run.forecast->usedAt(now + inSeconds(kWeek))));
    } else {
        finding.evidence.say("{}.", noLimit);
    }
}

} // namespace

Findings fillingUp(const Case& run) {
    const Sample& last = run.summary.last;
    if (!canForeseeFilling(run)) {
        return {};
    }
    const bool limited = run.settings.flag("maxmemory");
    const double room = roomOf(run);
    const double now = run.isReal() ? 0 : inSeconds(last.time);
    const Heading heading = run.forecast != nullptr
                                ? headingOf(*run.forecast, (run.isReal() ? run.summary.first : last).usedBytes, room)
                                : headingOfTrace(run);
    const double wait = heading.fullAt - now;
    const bool doubles = !limited && heading.doublesAt >= 0;
    if (!(wait > 0) && !doubles) {
        return {};
    }
    if (const auto seen = tooShortFor(run, heading, doubles ? std::fmin(wait, heading.doublesAt) : wait)) {
        return {beyondReach(run, heading, *seen)};
    }
    const PolicyInfo& policy = run.settings.policy();
    const bool onlyEvicts =
        limited && policy.evicts && (policy.among == PolicyInfo::Among::AllKeys || !heading.isEndless);
    const bool harmless = (onlyEvicts && !heading.losesData) || (!(wait > 0) && !heading.isEndless);
    const bool isLikely = run.forecast == nullptr || !(run.forecast->fullChance < kChanceOfAnAlarm);
    const bool soon =
        ((wait < inSeconds(kMonth) && isLikely) || doubles) && !run.scenario.origin.value_or(Origin()).missesHistory();
    Finding finding{.id = "filling-up",
                    .title = Sentence("Memory is filling up"),
                    .harm = harmless ? Harm::Delay : Harm::Growth,
                    .severity = run.isReal() && (harmless || !soon)   ? Severity::Note
                                : !harmless && wait < inSeconds(kDay) ? Severity::Critical
                                                                      : Severity::Warning,
                    .fullInSeconds = limited ? heading.fullAt : std::nan("")};
    const bool isDated = run.isReal() && limited && wait > 0 && finding.severity > Severity::Note;
    if (isDated) {
        finding.title = titleWhenFull(run, wait);
    }
    if (run.forecast != nullptr) {
        sayCause(finding, heading, run.forecast->demand(), harmless);
    }
    sayWhenFull(finding, run, heading, now, isDated);
    doubtGrowth(finding, run, heading);
    return {finding};
}

} // namespace ttlscope
