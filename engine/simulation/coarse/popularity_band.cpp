// Requests are taken to come at random, so that in a step of length t a key is left alone with the chance exp(-rate t).
// Keys that outlive a step are followed from their writes to their deadlines. Those that live for less than a step are
// held at the level at which as many come as go. So the work of a step depends on neither the rates nor the TTLs.
#include "engine/simulation/coarse/popularity_band.h"

namespace ttlscope::coarse {
namespace {

/// A cohort spans at most this share of a TTL, and of the time for which an idle key stays.
constexpr double kCohortsPerTtl = 32;
constexpr double kCohortsPerWindow = 8;
/// Cohorts that never die grow with the run's age, so that their number hardly does.
constexpr double kLeastSpanOfOldCohort = 600;
constexpr double kNoKeys = 1e-7;
/// volatile-ttl samples, so its choice is blurred by about this share of the time left.
constexpr double kHorizonBlur = 0.2;

/// The even stretch that has the mean and the variance of two together.
TimeSpan joined(const TimeSpan& a, const TimeSpan& b, double shareOfB) {
    if (a.isNever()) {
        return a;
    }
    const double apart = b.middle() - a.middle();
    return TimeSpan::around(a.middle() + shareOfB * apart,
                            std::sqrt(std::lerp(a.length() * a.length(), b.length() * b.length(), shareOfB) +
                                      12 * shareOfB * (1 - shareOfB) * apart * apart));
}

TimeSpan deadlinesOf(const TimeSpan& written, const Life& life) {
    return life.isDeadline ? life.ttl
                           : TimeSpan::around(written.middle() + life.ttl.middle(),
                                              std::hypot(written.length(), life.ttl.length()));
}

/// Takes the keys that the policy evicts out of a cohort. `usedLeft` and `unusedLeft` are the shares of each kind that
/// a whole step leaves.
double evictFrom(PopularityBand::Cohort& cohort, const EvictionRates& exits, double now, double usedLeft,
                 double unusedLeft) {
    double unused = 0;
    double used = 0;
    if (exits.horizon > 0) {
        const TimeSpan left = TimeSpan::around(cohort.deadline.middle() - now,
                                               std::max(cohort.deadline.length(), kHorizonBlur * exits.horizon));
        used = unused = left.shareBefore(exits.horizon);
        cohort.deadline.from += used * cohort.deadline.length();
    } else {
        const double safeFrom = now - exits.window;
        used = cohort.written.shareBefore(safeFrom) * (1 - usedLeft);
        unused = TimeSpan{cohort.unusedFrom, cohort.written.to}.shareBefore(safeFrom) * (1 - unusedLeft);
        cohort.unusedFrom =
            exits.byWindow() ? std::min(std::max(safeFrom, cohort.unusedFrom), cohort.written.to) : cohort.unusedFrom;
    }
    const double evicted = unused * cohort.unused + used * (cohort.keys - cohort.unused);
    cohort.keys -= evicted;
    cohort.unused *= 1 - unused;
    return evicted;
}

} // namespace

Held PopularityBand::held() const {
    Held held;
    for (const Cohort& cohort : cohorts_) {
        const double bytes = cohort.keys * cohort.bytesEach;
        held += cohort.deadline.isNever() ? Held{cohort.keys, bytes, cohort.keys, bytes} : Held{cohort.keys, bytes};
    }
    return held;
}

void PopularityBand::backfill(std::span<const Life> lives, double now, double moreBytes) {
    for (const Cohort& cohort : std::exchange(cohorts_, {})) {
        if (!cohort.deadline.isNever()) {
            add(cohort);
            continue;
        }
        for (const Life& life : lives) {
            Cohort part = cohort;
            part.keys *= life.weight;
            part.unused *= life.weight;
            part.bytesEach += life.ttl.isNever() ? 0 : moreBytes;
            part.deadline = deadlinesOf({now, now}, life);
            part.ttl = life.ttl.isNever() ? life.ttl : TimeSpan{0, 0};
            add(part);
        }
    }
}

PopularityBand::Openings PopularityBand::age(const Demand& demand, const EvictionRates& exits, Flow& flow) {
    const double seconds = demand.step.length();
    const double notRenewed = std::exp(-demand.renewRate * seconds);
    const double notUsed = std::exp(-exits.useRate * seconds);
    const double diesUnrenewed = meanLeft(demand.renewRate * seconds);
    const double usedLeft = std::exp(-exits.usedRate * seconds);
    const double unusedLeft = std::exp(-exits.unusedRate * seconds);
    Openings open{.missing = size_};
    for (Cohort& cohort : cohorts_) {
        const double before = cohort.keys;
        const double due = cohort.deadline.shareBefore(demand.step.to);
        const double died = before * due * diesUnrenewed;
        flow.died += died;
        flow.diedAtOnce += cohort.deadline.length() < 1 ? died : 0;
        flow.diedBytes += died * cohort.bytesEach;
        cohort.keys *= (1 - due) * notRenewed;
        cohort.unused = std::min(cohort.keys, cohort.unused * (1 - due) * notUsed);
        cohort.deadline.from = due > 0 ? demand.step.to : cohort.deadline.from;
        open.missing -= before;
        open.renewed += before - died - cohort.keys;
        const bool isAtRisk = exits.unusedRate + exits.horizon > 0 && cohort.keys > 0 &&
                              !(exits.sparesPermanent && cohort.deadline.isNever());
        const double evicted = isAtRisk ? evictFrom(cohort, exits, demand.step.to, usedLeft, unusedLeft) : 0;
        flow.evicted += evicted;
        open.freed += died + evicted;
    }
    std::erase_if(cohorts_, [](const Cohort& cohort) { return cohort.keys < kNoKeys; });
    open.missing = std::max(0.0, open.missing);
    return open;
}

/// A key is missing until a request creates it, at the rate c, and then there until it is evicted, at the rate e. So
/// the chance that it is there moves towards c / (c + e), at the rate c + e.
void PopularityBand::fillLasting(const Demand& demand, const EvictionRates& exits, const Life& life,
                                 const Openings& open, Flow& flow) {
    const double seconds = demand.step.length();
    const bool isAtRisk = !exits.byWindow() && exits.unusedRate > 0 && !(exits.sparesPermanent && life.ttl.isNever());
    const double leaveRate =
        isAtRisk ? 1 / EvictionRates{0, exits.unusedRate, exits.usedRate, 0, exits.useRate}.stayOf(HUGE_VAL, 0).seconds
                 : 0;
    const double rate = demand.createRate + leaveRate;
    const double there = rate > 0 ? demand.createRate / rate : 1;
    const double x = rate * seconds;
    const double keys = life.weight * (there * x * (open.missing * meanLeft(x) + open.freed * meanGoneOver(x)) +
                                       open.renewed * (there + (1 - there) * meanLeft(x)));
    const double missingSeconds =
        life.weight * seconds *
        (open.missing * (1 - there + there * meanLeft(x)) + open.freed * ((1 - there) / 2 + there * meanGoneOver(x)) +
         open.renewed * (1 - there) * (0.5 - meanGoneOver(x)));
    const double created = demand.createRate * missingSeconds;
    flow.missingSeconds += missingSeconds;
    flow.created += created;
    flow.evicted += isAtRisk ? std::max(0.0, created + life.weight * open.renewed - keys) : 0;

    // What counts is a key's last write, which for a popular key lies near the step's end.
    const double y = demand.renewRate * seconds;
    const double meanAge = seconds * (y < 1e-4 ? 0.5 : 1 / y - 1 / std::expm1(std::min(y, 100.0)));
    const TimeSpan written{demand.step.to - 2 * meanAge, demand.step.to};
    const double unused = demand.renewRate > 0 ? keys : keys * meanLeft(exits.useRate * seconds);
    join({keys, demand.bytesEach, written, deadlinesOf(written, life), life.ttl, unused}, exits);
}

/// A key stays for s and is then missing for 1 / c, so it is there for the share cs / (1 + cs) of the time.
void PopularityBand::fillBrief(const Demand& demand, const EvictionRates& exits, const Life& life, const Openings& open,
                               Flow& flow) {
    const double ttl = life.isDeadline ? std::max(0.0, life.ttl.from - demand.step.to) : life.ttl.middle();
    const EvictionRates::Stay stay = exits.stayOf(ttl, demand.renewRate);
    const double turns = demand.createRate > 0 ? demand.createRate * stay.seconds : 0;
    const double pool = life.weight * (open.missing + open.freed + open.renewed);
    const double keys = std::isinf(turns) ? pool : pool * turns / (1 + turns);
    const double missingSeconds = pool / (1 + turns) * demand.step.length();
    const double created = std::max(demand.createRate * missingSeconds, keys - life.weight * open.renewed);
    const double gone = created + life.weight * open.renewed - keys;
    flow.missingSeconds += demand.createRate > 0 ? created / demand.createRate : missingSeconds;
    flow.created += created;
    flow.evicted += gone * stay.evicted;
    flow.died += gone * (1 - stay.evicted);
    flow.diedBytes += gone * (1 - stay.evicted) * demand.bytesEach;
    const TimeSpan written{demand.step.to - std::min({ttl, stay.seconds, demand.step.length()}), demand.step.to};
    add({keys,
         demand.bytesEach,
         written,
         deadlinesOf(written, {{ttl, ttl}}),
         {0, 0},
         keys * meanLeft(exits.useRate * written.length())});
}

void PopularityBand::join(const Cohort& cohort, const EvictionRates& exits) {
    const double ttl = cohort.deadline.length() == 0 ? HUGE_VAL : cohort.ttl.middle();
    const double longest =
        std::min({ttl / kCohortsPerTtl, exits.byWindow() ? exits.window / kCohortsPerWindow : HUGE_VAL,
                  std::max(kLeastSpanOfOldCohort, cohort.written.to / kCohortsPerWindow)});
    const auto last =
        std::find_if(cohorts_.rbegin(), cohorts_.rend(), [&](const Cohort& other) { return other.ttl == cohort.ttl; });
    if (cohort.keys < kNoKeys) {
        return;
    }
    if (last == cohorts_.rend() || last->bytesEach != cohort.bytesEach ||
        last->deadline.isNever() != cohort.deadline.isNever() || cohort.written.to - last->written.from > longest) {
        add(cohort);
        return;
    }
    const double share = cohort.keys / (cohort.keys + last->keys);
    last->written = joined(last->written, cohort.written, share);
    last->deadline = joined(last->deadline, cohort.deadline, share);
    last->unusedFrom = last->written.from;
    last->keys += cohort.keys;
    last->unused += cohort.unused;
}

Flow PopularityBand::step(const Demand& demand, const EvictionRates& exits) {
    Flow flow;
    const Openings open = age(demand, exits, flow);
    const double seconds = demand.step.length();
    for (const Life& life : demand.lives) {
        const bool isSpared = exits.sparesPermanent && life.ttl.isNever();
        const double shortest = life.isDeadline ? demand.step.to + exits.horizon : seconds + exits.horizon;
        const double brief =
            exits.byWindow() && exits.window < seconds && !isSpared ? 1 : life.ttl.shareBefore(shortest);
        const double parting = life.ttl.isNever() ? HUGE_VAL : life.ttl.from + brief * life.ttl.length();
        if (brief > 0) {
            fillBrief(demand, exits, {{life.ttl.from, parting}, life.weight * brief, life.isDeadline}, open, flow);
        }
        if (brief < 1) {
            fillLasting(demand, exits, {{parting, life.ttl.to}, life.weight * (1 - brief), life.isDeadline}, open,
                        flow);
        }
    }
    return flow;
}

} // namespace ttlscope::coarse
