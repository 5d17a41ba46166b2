#include "engine/advice/tuning/memory_need.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/simulation/workload/population.h"

#include <map>

namespace ttlscope {
namespace {

/// The curve is sampled at sizes this far apart, and the answer is then found to within 1% of the keys' memory.
constexpr double kSizeStep = 1.7;
constexpr int kSizesOnCurve = 7;
/// It first reaches this far beyond a real server's size, as a larger cache takes longer to fill.
constexpr double kReach = 2.5;
constexpr int kHalvingsOfSize = 6;
constexpr std::size_t kPoliciesOnCurve = 2;
/// The answer leaves this much of the hit ratio to chance.
constexpr double kSparePoints = 0.1;
/// Studies of web caches find skews between these. LFU's counters narrow that to about this much on each side.
constexpr std::array kUsualSkews{0.5, 1.1};
constexpr double kUsualSkew = 0.9;
constexpr double kSkewDoubtOfCounters = 0.15;

bool fills(const Stream& stream) {
    return stream.arrivals.fillOnMiss && stream.choice.keyspace > stream.start.preload && stream.start.preload > 0;
}

/// The same hit ratio at the present size, by another popularity.
Scenario withSkew(Scenario scenario, const std::function<double(double)>& skewOf) {
    for (Stream& stream : scenario.streams) {
        if (fills(stream)) {
            const Popularity before = popularityOf(stream);
            stream.choice.zipf = std::max(0.0, skewOf(stream.choice.zipf));
            fitKeyspace(stream, before.missRate(before.windowFor(static_cast<double>(stream.start.preload))));
        }
    }
    return scenario;
}

/// An import of a server that is not full sends its reads to a few keys of their own. Here they go to all that may be
/// evicted, as if those were the most popular ones.
Scenario readingAllKeys(Scenario scenario, double hitPercent) {
    const bool onlyVolatile =
        scenario.settings.policy().evicts && scenario.settings.policy().among == PolicyInfo::Among::VolatileKeys;
    const auto isTaken = [&](const Stream& stream) {
        return !stream.start.deadFor && stream.lifetime.fieldTtl.empty() && stream.arrivals.scanCount == 0 &&
               (!onlyVolatile || stream.hasDeadlines() || stream.arrivals.reads > 0);
    };
    Stream all;
    std::int64_t keys = 0;
    double reads = 0;
    for (const Stream& stream : scenario.streams) {
        all = isTaken(stream) && stream.start.preload >= all.start.preload ? stream : all;
        keys += isTaken(stream) ? stream.start.preload : 0;
        reads += stream.arrivals.rate * stream.arrivals.reads;
    }
    all.name = "all";
    all.start.preload = std::max<std::int64_t>(keys, 1);
    all.arrivals.rate = reads;
    all.arrivals.reads = 1;
    all.arrivals.fillOnMiss = all.start.warm = all.start.estimated = true;
    all.start.ttlLeft.clear();
    all.lifetime.ttl = all.hasDeadlines() ? std::vector<TtlShare>{{24h * 400, 24h * 400}} : std::vector<TtlShare>{};
    all.choice.zipf = kUsualSkew;
    fitKeyspace(all, reads * (1 - hitPercent / 100));
    std::erase_if(scenario.streams, isTaken);
    scenario.streams.push_back(all);
    return scenario;
}

/// Sampled LRU and LFU have no curve that one pass over the requests could give, so each point is a run of its own. All
/// policies are tried once, where memory is short. The best two get a curve, and the smallest size that meets the
/// target is found between its points by halving. Where popularity was not measured, other skews give the answer's
/// range.
class Sizer {
public:
    Sizer(const Scenario& scenario, const Goal& goal, bool mayEvictAny, const Progress& goOn)
        : goal_(goal.hitsAlone()), goOn_(goOn), mayEvictAny_(mayEvictAny) {
        need_.targetPercent = goal.limitOn(&Summary::hitPercent).value_or(0);
        need_.scenario = scenario;
        need_.scenario.pin(Assignment::of("maxmemory", 0));
        need_.scenario.pin(Assignment::of("maxmemory-policy", scenario.settings.text("maxmemory-policy")));
        floor_ = static_cast<double>(scenario.settings.atRest().count);
    }

    std::optional<MemoryNeed> find() {
        std::vector<Line> bounds = weighEvidence();
        std::vector<Line> lines = policyLines();
        if (!findTop()) {
            return std::nullopt;
        }
        // Policies differ most where memory is short.
        const double present = need_.now ? need_.now->bytes : top_;
        measure(lines, [&](const Line&) { return std::vector{(floor_ + present) / 2}; });
        std::ranges::stable_sort(
            lines, [](const Line& a, const Line& b) { return a.hits.begin()->second > b.hits.begin()->second; });
        lines.resize(std::min(lines.size(), kPoliciesOnCurve));
        for (search(lines); std::isinf(needOf(lines.front())) && top_ < ceiling_ && !stopped_; search(lines)) {
            top_ = std::min(ceiling_, kReach * top_);
        }
        std::ranges::stable_sort(lines, [&](const Line& a, const Line& b) {
            return std::pair(needOf(a), -a.hits.rbegin()->second) < std::pair(needOf(b), -b.hits.rbegin()->second);
        });
        for (Line& bound : bounds) {
            bound.policy = lines.front().policy;
        }
        search(bounds);
        if (stopped_) {
            return std::nullopt;
        }
        conclude(lines, bounds);
        return need_;
    }

private:
    struct Line {
        std::string name;
        Scenario scenario;
        std::string policy{};
        std::map<double, double> hits{}; ///< By size. A run that refuses writes counts as 0.
    };

    /// Returns the other guesses at popularity, if it was not measured.
    std::vector<Line> weighEvidence() {
        Scenario& scenario = need_.scenario;
        if (!scenario.estimated()) {
            need_.measuredUpTo = scenario.trace ? HUGE_VAL : 0;
            need_.basis =
                scenario.trace
                    ? "Each point replays the trace's own requests, from an empty cache."
                    : "Each point is a run of the scenario, its cold start included; none is measured on a server.";
            return {};
        }
        const Origin origin = scenario.origin.value_or(Origin());
        const MemoryNeed::Point now{origin.serverFigure(OriginFigure::Memory),
                                    origin.serverFigure(OriginFigure::HitRatio)};
        need_.now = std::isnan(now.bytes + now.hitPercent) ? std::nullopt : std::optional(now);
        if (origin.popularity == Origin::Popularity::IdleTimes) {
            need_.measuredUpTo = std::fmax(now.bytes, 0);
            need_.basis = fmt::format("Up to the present {}, the curve follows from the measured idle times of the "
                                      "keys. Above that, it is extrapolated.",
                                      roundedBytes(now.bytes));
            return {};
        }
        if (origin.popularity == Origin::Popularity::Counters) {
            need_.basis = "Only the present point is measured. The rest is extrapolated with the skew that LFU's "
                          "counters suggest, so the answer is a range.";
            return {{"flatter reads", withSkew(scenario, [](double skew) { return skew - kSkewDoubtOfCounters; })},
                    {"more skewed reads", withSkew(scenario, [](double skew) { return skew + kSkewDoubtOfCounters; })}};
        }
        need_.basis = "Only the present point is measured. Which keys are read is unknown, so the answer is a range "
                      "over the usual skews. Under an LRU policy, a snapshot shows it if enough of its keys have been "
                      "read again.";
        if (need_.now && std::ranges::none_of(scenario.streams, fills)) {
            scenario = readingAllKeys(scenario, now.hitPercent);
            top_ = now.bytes; // it evicts nothing now, so more cannot help
        }
        std::vector<Line> bounds;
        bounds.reserve(kUsualSkews.size());
        for (const double skew : kUsualSkews) {
            bounds.push_back(
                {fmt::format("skew {}", skew), withSkew(scenario, [&](double /*guessed*/) { return skew; })});
        }
        return bounds;
    }

    /// A server that protects its keys without a TTL goes on doing so.
    [[nodiscard]] std::vector<Line> policyLines() const {
        const Settings& settings = need_.scenario.settings;
        const auto among = !mayEvictAny_              ? PolicyInfo::Among::VolatileKeys
                           : settings.policy().evicts ? settings.policy().among
                                                      : PolicyInfo::Among::AllKeys;
        std::vector<Line> lines;
        for (const PolicyInfo& policy : policies()) {
            Settings tried = settings;
            tried.set("maxmemory-policy", policy.name);
            if (policy.evicts && policy.among == among && tried.policyCaveat().empty()) {
                lines.push_back({std::string(policy.name), need_.scenario, std::string(policy.name)});
            }
        }
        if (lines.empty() || !settings.strategy().product->isServer()) {
            fail("--min-hit-ratio needs a Redis or Valkey release; {} has no maxmemory to set",
                 settings.strategy().name);
        }
        return lines;
    }

    /// The size beyond which nothing is evicted, or as far as a run gets towards it.
    bool findTop() {
        constexpr double kSpare = 1.05;
        Trial unlimited = trialOf(need_.scenario);
        if (!runTrials({&unlimited, 1}, {TrialPlan::Length::UntilSettled, &goal_},
                       [&](double /*share*/) { return !goOn_ || goOn_(0); })) {
            return false;
        }
        if (std::isnan(unlimited.record.summary.hitPercent)) {
            fail("--min-hit-ratio needs reads, and this scenario has none{}",
                 need_.scenario.estimated() ? "; import the server's INFO with its snapshot" : "");
        }
        const double peak = kSpare * std::fmax(unlimited.record.summary.peakUsedBytes,
                                               unlimited.settled.value_or(Summary()).peakUsedBytes);
        ceiling_ = std::max(kSpare * floor_, top_ > 0 ? kSpare * top_ : peak);
        top_ = need_.now ? std::clamp(kReach * need_.now->bytes, kSpare * floor_, ceiling_) : ceiling_;
        return true;
    }

    /// Up to three digits of kilobytes or megabytes.
    static double roundedUp(double bytes) {
        const double unit = bytes < 100 * 1024 * 1024 ? 1024 : 1024 * 1024;
        const double step = unit * std::pow(10, std::max(0.0, std::floor(std::log10(bytes / unit)) - 2));
        return std::ceil(bytes / step) * step;
    }

    static std::vector<Assignment> settingsOf(const Line& line, double bytes) {
        return {Assignment::of("maxmemory", exactBytes({std::llround(bytes)})),
                Assignment::of("maxmemory-policy", line.policy)};
    }

    void measure(std::vector<Line>& lines, const std::function<std::vector<double>(const Line&)>& sizesOf) {
        std::vector<std::pair<Line*, double>> runs;
        std::vector<Trial> trials;
        for (Line& line : lines) {
            for (const double bytes : sizesOf(line)) {
                if (line.hits.try_emplace(roundedUp(bytes), 0).second) {
                    runs.emplace_back(&line, roundedUp(bytes));
                    trials.push_back(trialOf(line.scenario, {{}, settingsOf(line, roundedUp(bytes))}));
                }
            }
        }
        constexpr double kUsualRounds = 2 * (kHalvingsOfSize + 2);
        stopped_ = stopped_ || !runTrials(trials, {TrialPlan::Length::UntilSettled, &goal_}, [&](double share) {
                       return !goOn_ || goOn_(std::min(1.0, (rounds_ + share) / kUsualRounds));
                   });
        for (std::size_t run = 0; run < runs.size() && !stopped_; ++run) {
            const Summary judged = trials[run].judged();
            runs[run].first->hits[runs[run].second] = judged.refusedWrites() > 0 ? 0 : std::fmax(judged.hitPercent, 0);
        }
        ++rounds_;
    }

    /// The smallest size from which on all meet the target; infinite if the largest does not.
    [[nodiscard]] double needOf(const Line& line) const {
        double bytes = HUGE_VAL;
        for (auto point = line.hits.rbegin();
             point != line.hits.rend() && point->second >= need_.targetPercent + kSparePoints; ++point) {
            bytes = point->first;
        }
        return bytes;
    }

    void search(std::vector<Line>& lines) {
        measure(lines, [&](const Line&) {
            std::vector<double> sizes(kSizesOnCurve);
            for (std::size_t i = 0; i < sizes.size(); ++i) {
                sizes[i] = floor_ + (top_ - floor_) / std::pow(kSizeStep, i);
            }
            return sizes;
        });
        for (int halving = 0; halving < kHalvingsOfSize; ++halving) {
            measure(lines, [&](const Line& line) {
                const auto enough = line.hits.find(needOf(line));
                return enough == line.hits.end()
                           ? std::vector<double>{}
                           : std::vector{
                                 (enough->first + (enough == line.hits.begin() ? floor_ : std::prev(enough)->first)) /
                                 2};
            });
        }
    }

    void conclude(const std::vector<Line>& lines, const std::vector<Line>& bounds) {
        const Line& best = lines.front();
        double least = needOf(best);
        double most = least;
        for (const Line& bound : bounds) {
            least = std::min(least, needOf(bound));
            most = std::max(most, needOf(bound));
        }
        need_.reached = !std::isinf(most);
        most = std::min(most, best.hits.rbegin()->first);
        if (need_.scenario.estimated() && lines.size() > 1 && !std::isinf(needOf(lines[1]))) {
            need_.basis += fmt::format(" Under {} it takes {}. In the model, a popular key stays popular for ever, so "
                                       "LFU looks better than it may really be.",
                                       lines[1].policy, roundedBytes(needOf(lines[1])));
        }
        need_.policy = best.policy;
        need_.settings = settingsOf(best, most);
        need_.bytes = most;
        need_.leastBytes = least;
        for (const std::vector<Line>* group : {&lines, &bounds}) {
            for (const Line& line : *group) {
                MemoryNeed::HitCurve& curve =
                    need_.curves.emplace_back(MemoryNeed::HitCurve{.name = line.name, .isBound = group == &bounds});
                for (const auto& [bytes, hits] : line.hits) {
                    if (hits > 0) {
                        curve.points.push_back({bytes, hits});
                    }
                }
            }
        }
    }

    MemoryNeed need_;
    Goal goal_;
    const Progress& goOn_;
    bool mayEvictAny_;
    double floor_ = 0;
    double top_ = 0;
    double ceiling_ = 0;
    double rounds_ = 0;
    bool stopped_ = false;
};

} // namespace

std::string MemoryNeed::verdict() const {
    const std::string target = fmt::format("a hit ratio of {}%", exactNumber(targetPercent));
    if (std::isinf(leastBytes)) {
        return fmt::format("No limit up to {} gives {}. Misses that remain at any size are first reads, and reads of "
                           "keys that have expired.",
                           roundedBytes(bytes), target);
    }
    if (!reached) {
        return fmt::format("Under {}, {} takes {} at the least, and may take more than {}.", policy, target,
                           roundedBytes(leastBytes), roundedBytes(bytes));
    }
    return fmt::format("Under {}, {} takes {}.", policy, target,
                       leastBytes < bytes
                           ? fmt::format("between {} and {}", roundedBytes(leastBytes), roundedBytes(bytes))
                           : roundedBytes(bytes));
}

std::optional<MemoryNeed> findMemoryNeed(const Scenario& scenario, const Goal& goal, bool mayEvictAny,
                                         const Progress& goOn) {
    return Sizer(scenario, goal, mayEvictAny, goOn).find();
}

} // namespace ttlscope
