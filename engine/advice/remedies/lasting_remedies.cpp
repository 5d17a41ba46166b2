#include "engine/advice/remedies/lasting_remedies.h"

#include "engine/advice/remedies/backfill_script.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/text.h"
#include "engine/simulation/workload/what_if.h"

namespace ttlscope {
namespace {

/// A server is to stay under this share of its limit, which leaves room for a busier day.
constexpr double kComfortableShare = 0.85;
/// A family is part of the cause from this share of the growth.
constexpr double kShareOfACause = 0.1;
constexpr std::size_t kMostCauses = 3;
constexpr auto kUsualTtls = std::to_array<Seconds>({14 * kDay, kWeek, 3 * kDay, 2 * kDay, kDay, 6h, 1h, 15min, 5min});

/// The memory that the load needs: its highest once it has settled, or after a month if it does not.
double needOf(const Forecast& forecast) {
    const Forecast& demand = forecast.demand();
    return demand.growthPerDay > 0 ? demand.usedAt(inSeconds(Forecast::kHorizon)) : demand.settledPeak;
}

std::string_view trimmingOf(ValueType type) {
    return type == ValueType::Stream      ? "MAXLEN ~ in each XADD"
           : type == ValueType::List      ? "LTRIM after each push"
           : type == ValueType::SortedSet ? "ZREMRANGEBYRANK after each ZADD"
                                          : "a job that removes the oldest";
}

std::string ttlInWords(const TtlShare& ttl) {
    const std::string longest = roundedSeconds(inSeconds(ttl.longest));
    return ttl.shortest == ttl.longest ? longest : roundedSeconds(inSeconds(ttl.shortest)) + " to " + longest;
}

class LastingSearch {
public:
    LastingSearch(Scenario scenario, const Forecast& forecast, const Stakes& stakes, const Progress& goOn)
        : scenario_(std::move(scenario)), first_(forecast), stakes_(stakes), goOn_(goOn),
          goal_(forecast.limit > 0 ? kComfortableShare * forecast.limit : 2 * forecast.rows.front().usedBytes) {
        for (const Change& change : std::exchange(scenario_.changes, {})) {
            scenario_.settings.set(change.assignment);
        }
        scenario_.pin(Assignment::of("maxmemory", "0"));
        present_ = std::make_shared<const Forecast>(forecast.demand());
    }

    /// The largest cause comes first, and each remedy is played on top of those before it.
    std::vector<Remedy> stopGrowth() {
        std::vector<std::pair<double, const FamilyResult*>> causes;
        const Forecast& demand = first_.demand();
        const Forecast::Row& last = demand.rows.back();
        const Forecast::Row& earlier =
            demand.rowAt(last.time - demand.period * std::ceil(last.time / 4 / demand.period));
        for (std::size_t i = 0; i < demand.families.size(); ++i) {
            const double perDay =
                (last.familyBytes[i] - earlier.familyBytes[i]) / (last.time - earlier.time) * inSeconds(kDay);
            if (perDay > kShareOfACause * demand.growthPerDay && !isGuessedFamily(demand.families[i].pattern)) {
                causes.emplace_back(perDay, &demand.families[i]);
            }
        }
        std::ranges::stable_sort(causes, std::greater(), [](const auto& cause) { return cause.first; });
        causes.resize(std::min(causes.size(), kMostCauses));
        std::vector<Remedy> remedies;
        double others = demand.growthPerDay;
        for (const auto& [perDay, family] : causes) {
            others -= perDay;
            const std::optional<Stream> stream = busiestStreamOf(*family);
            const Stake stake = stakes_.of(family->pattern, family->database);
            if (!stream) {
                continue;
            }
            if (stake.isProtected() && !stake.isMostlyFinished()) {
                // No run can say what a worker would do, and the growth stays for the later remedies to live with.
                std::ranges::move(stake.cures(), std::back_inserter(remedies));
                others += perDay;
            } else if (const auto chosen =
                           mildest(stream->shape.grows() && !stake.isProtected() ? std::vector{trim(*stream)}
                                                                                 : ttlsForLeak(stake),
                                   std::max(0.0, others))) {
                remedies.push_back(chosen->remedy);
                scenario_ = chosen->remedy.appliedTo(scenario_);
                present_ = chosen->forecast;
            }
        }
        return remedies;
    }

    /// For the family that gains most until the server is full. Nothing unless a shorter TTL is enough.
    std::optional<Remedy> shortenTtl() {
        const FamilyResult* family = first_.demand().fastestFamily(std::fmin(first_.fullAt, HUGE_VAL));
        const std::optional<Stream> stream =
            family == nullptr || isGuessedFamily(family->pattern) ? std::nullopt : busiestStreamOf(*family);
        if (!stream || stream->lifetime.ttl.size() != 1 ||
            stream->lifetime.ttl.front().longest > wholeMillis(Forecast::kHorizon)) {
            return std::nullopt;
        }
        const TtlShare ttl = stream->lifetime.ttl.front();
        std::vector<Remedy> ideas;
        for (const int part : {2, 4, 8}) {
            const auto cut = [&](Millis time) {
                return std::max<Millis>(1s, time > 1h ? Millis(std::chrono::floor<std::chrono::minutes>(time / part))
                                                      : std::chrono::floor<Seconds>(time / part));
            };
            const TtlShare shorter{cut(ttl.shortest), cut(ttl.longest)};
            ideas.push_back(
                {.words = fmt::format("{} the application write {} with a TTL of {} instead of {}",
                                      first_.limit > 0 ? "Or have" : "Have", printable(family->pattern),
                                      ttlInWords(shorter), ttlInWords(ttl)),
                 .settings = {WhatIf::of(WhatIf::Kind::Ttl, family->pattern, formatTtlRange(shorter))},
                 .title = fmt::format("Shorten the TTL of {} to {}", printable(family->pattern), ttlInWords(shorter)),
                 .drops = family->pattern});
        }
        const auto chosen = mildest(ideas, 0);
        return chosen && needOf(*chosen->forecast) <= goal_ ? std::optional(chosen->remedy) : std::nullopt;
    }

    [[nodiscard]] bool stopped() const { return stopped_; }

    [[nodiscard]] Remedy largerLimit() const {
        const double need = std::max(needOf(*present_), present_->peakBytes);
        const double limit = roundLimitFor(first_.hasRange() ? first_.neededBytes : need / kComfortableShare);
        Remedy remedy{
            fmt::format("Make room for the peak of {}: raise maxmemory to {}, on a machine or node with {} or more",
                        roundedBytes(need), roundedBytes(limit), roundedBytes(kMachineOverLimit * limit)),
            {Assignment::of("maxmemory", exactBytes({std::llround(limit)}))}};
        remedy.title = "Raise maxmemory to " + roundedBytes(limit);
        return remedy;
    }

private:
    [[nodiscard]] std::optional<Stream> busiestStreamOf(const FamilyResult& family) const {
        std::optional<Stream> busiest;
        double most = 0;
        for (std::size_t i = 0; i < scenario_.streams.size(); ++i) {
            const Stream stream = scenario_.streamUnder(i, scenario_.settings);
            const bool addsKeys = stream.choice.keyspace != 1 || stream.shape.grows();
            if (stream.pattern() == family.pattern && stream.database == family.database && addsKeys &&
                stream.arrivals.rate > most) {
                most = stream.arrivals.rate;
                busiest = stream;
            }
        }
        return busiest;
    }

    static Remedy trim(const Stream& stream) {
        const std::int64_t most =
            std::max<std::int64_t>(1000, std::llround(std::pow(10, std::floor(std::log10(stream.shape.elements)))));
        Remedy remedy{fmt::format("Ask the owner of {} what reads it. If it is no queue, and its old elements may be "
                                  "lost, trim each key to {} elements, using {}",
                                  printable(stream.pattern()), roundedCount(static_cast<double>(most)),
                                  trimmingOf(stream.shape.collection)),
                      {},
                      [pattern = stream.pattern(), most](Scenario& scenario) {
                          for (Stream& one : scenario.streams) {
                              one.shape.maxElements =
                                  one.shape.grows() && one.pattern() == pattern ? most : one.shape.maxElements;
                          }
                      }};
        remedy.title = fmt::format("Ask whether {} may be trimmed", printable(stream.pattern()));
        remedy.drops = stream.pattern();
        return remedy;
    }

    /// The longest first. A framework's own clean-up acts as a TTL does, so that stands for it in the model.
    [[nodiscard]] std::vector<Remedy> ttlsForLeak(const Stake& stake) const {
        const std::string pattern = printable(stake.pattern);
        std::vector<Remedy> ideas;
        for (const Seconds ttl : kUsualTtls) {
            const TtlShare spread = backfillFor(ttl);
            const std::string time = roundedWait(inSeconds(ttl));
            Remedy idea = stake.cleanUp().value_or(Remedy{.words = "", .drops = stake.pattern});
            idea.settings = {WhatIf::of(WhatIf::Kind::Ttl, stake.pattern, exactDuration(ttl)),
                             WhatIf::of(WhatIf::Kind::Backfill, stake.pattern, formatTtlRange(spread))};
            idea.script = backfillScript(stakes_, stake, spread);
            if (idea.words.empty()) {
                idea.words =
                    fmt::format("If {} is long enough to keep {}, have the application write those keys with "
                                "that TTL{}",
                                time, pattern, idea.script.empty() ? ". The stored keys each need an EXPIRE too" : "");
                idea.title = fmt::format("Give {} a TTL of {}", pattern, time);
            } else {
                idea.words += fmt::format(". Keep them for {} at most", time);
            }
            idea.words += idea.script.empty() ? "" : ". Then run the script that gives the stored keys a TTL too";
            ideas.push_back(std::move(idea));
        }
        return ideas;
    }

    /// A remedy with its gain and its price, and what the memory does under it.
    struct Outcome {
        Remedy remedy;
        std::shared_ptr<const Forecast> forecast;
        double need = 0;      ///< Once it has settled.
        bool staysIn = false; ///< Under the limit on the way there.
    };

    /// What other causes add each day is theirs to answer for.
    [[nodiscard]] Outcome outcomeOf(Remedy remedy, const Trial& trial, double otherGrowth) const {
        const Forecast& after = *trial.forecast;
        remedy.gain = Shift{present_->growthPerDay > 0 ? "the memory needed in a month" : "the peak memory",
                            roundedBytes, needOf(*present_), needOf(after)};
        remedy.enough = first_.limit;
        if (const Shift misses{"missed reads", roundedPercent, present_->settledMissPercent(),
                               after.settledMissPercent()};
            misses.after > misses.before + 0.1) {
            remedy.prices.push_back(misses);
        }
        remedy.isOverDays = true;
        const auto others = [&](double seconds) { return otherGrowth * seconds / inSeconds(kDay); };
        const Forecast::Row& highest = after.highestRow(otherGrowth);
        const double need = needOf(after) - others(inSeconds(Forecast::kHorizon));
        const bool staysIn = !(highest.usedBytes - others(highest.time) > first_.limit);
        if (highest.usedBytes - others(highest.time) > std::max(goal_, need) && need <= first_.limit) {
            remedy.caveat.say("Until enough of the stored keys have gone, the server needs up to {}, {}so also raise "
                              "maxmemory for that time.",
                              fact::bytes("highest", highest.usedBytes), staysIn ? "which is near the limit, " : "");
        }
        return {std::move(remedy), trial.forecast, need, staysIn};
    }

    /// The first that settles low enough and is never full. Else the first that settles low enough.
    std::optional<Outcome> mildest(const std::vector<Remedy>& ideas, double otherGrowth) {
        std::vector<Trial> trials = trialsOf(ideas, scenario_);
        stopped_ = stopped_ ||
                   !runTrials(trials, {TrialPlan::Length::Month}, [&](double /*share*/) { return !goOn_ || goOn_(0); });
        if (stopped_) {
            return std::nullopt;
        }
        std::vector<Outcome> outcomes;
        outcomes.reserve(ideas.size());
        for (std::size_t i = 0; i < ideas.size(); ++i) {
            outcomes.push_back(outcomeOf(ideas[i], trials[i], otherGrowth));
        }
        // Where other keys take the room, no TTL reaches the goal, and one that gains nearly all there is will do.
        constexpr double kNearlyAll = 1.05;
        const double goal = std::max(goal_, kNearlyAll * outcomes.back().need);
        const auto enough =
            std::find_if(outcomes.begin(), outcomes.end() - 1, [&](const Outcome& one) { return one.need <= goal; });
        // A TTL that is far shorter still would be too high a price for a passing peak.
        const auto last = enough + std::min<std::ptrdiff_t>(3, outcomes.end() - enough);
        const auto safe = std::find_if(enough, last, std::mem_fn(&Outcome::staysIn));
        return safe != last ? *safe : *enough;
    }

    Scenario scenario_; ///< Without its limit, and with the remedies that were chosen so far.
    const Forecast& first_;
    const Stakes& stakes_;
    const Progress& goOn_;
    std::shared_ptr<const Forecast> present_;
    double goal_;
    bool stopped_ = false;
};

} // namespace

double roundLimitFor(double bytes) {
    const double step = std::max(0x1p20, std::exp2(std::floor(std::log2(bytes)) - 3));
    return step * std::ceil(bytes / step);
}

std::optional<std::vector<Remedy>> lastingRemedies(const Scenario& scenario, const Forecast& forecast,
                                                   const Stakes& stakes, const Progress& goOn) {
    LastingSearch search(scenario, forecast, stakes, goOn);
    std::vector<Remedy> remedies;
    if (forecast.growthPerDay > 0) {
        remedies = search.stopGrowth();
    } else {
        if (forecast.limit > 0) {
            remedies.push_back(search.largerLimit());
        }
        if (auto shorter = search.shortenTtl()) {
            remedies.push_back(std::move(*shorter));
        }
    }
    return search.stopped() ? std::nullopt : std::optional(std::move(remedies));
}

} // namespace ttlscope
