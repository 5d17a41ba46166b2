// Each kind of evidence only adds residuals, and evidence that is missing adds none. Those of the whole server, such as
// a history's series, are sums over the families. Those of one family, such as its deadlines, are its own.

#include "engine/forecast/course/course_fit.h"

#include "engine/base/lists.h"
#include "engine/forecast/course/readings.h"
#include "engine/forecast/solver/least_squares.h"

#include <numeric>

namespace ttlscope {
namespace {

using Figures = std::vector<double>;

constexpr double kHoursThatShowAWave = 8;

/// How much of a day's writes its deadlines show.
double hoursShownBy(const KeysSeen& seen) {
    const DeadlinePieces& bins = seen.deadlines;
    return bins.empty() ? 0 : std::min<double>((bins.back().to - bins.front().from) / kHourSeconds, kHoursOfADay);
}

/// Its square is Cauchy's loss.
double tamed(double gap) {
    return std::isfinite(gap)
               ? std::copysign(prior::kOutlier * std::sqrt(std::log1p(std::pow(gap / prior::kOutlier, 2))), gap)
               : 100;
}

/// Fits one family at a time, with the others held, and goes round until they agree.
class CourseFitter {
public:
    struct Fitted {
        std::optional<Explanation> how;
        Figures parts;
        double ownCost = 0;
    };

    CourseFitter(std::span<const KeysSeen> seen, const CourseEvidence& evidence, const ServerDemand& demand,
                 bool hasDemand)
        : seen_(seen), evidence_(evidence), demand_(demand), hasDemand_(hasDemand),
          readings_(readingsOf(evidence, seen)) {}

    /// `caches` has a bit for each family that is one.
    [[nodiscard]] std::vector<Fitted> fitAll(std::size_t caches, const Progress& goOn) const {
        constexpr int kRounds = 3;
        std::vector<Fitted> all;
        std::vector<std::vector<Explanation>> choices;
        for (std::size_t i = 0; i < seen_.size(); ++i) {
            choices.push_back(explanationsOf(seen_[i], evidence_, demand_, i < kMostCaches && (caches >> i & 1) != 0));
            all.push_back(
                {std::nullopt, choices[i].empty() ? Figures(readings_.size()) : partsOf(i, choices[i].front())});
        }
        for (int round = 0; round < (seen_.size() > 1 ? kRounds : 1); ++round) {
            for (std::size_t i = 0; i < seen_.size() && (!goOn || goOn(0)); ++i) {
                all[i].parts.assign(readings_.size(), 0);
                // A small family cannot move the server's figures, so once is enough for it.
                const bool isCache = i < kMostCaches && (caches >> i & 1) != 0;
                const bool isSmall =
                    !isCache && seen_[i].keys > 0 && seen_[i].keys * seen_[i].bytesEach < evidence_.usedBytes / 50;
                all[i] = isSmall && round > 0
                             ? Fitted{all[i].how, all[i].how ? partsOf(i, *all[i].how) : all[i].parts, all[i].ownCost}
                             : bestOf(i, choices[i], isSmall && seen_[i].haveTtls ? Figures() : leftBy(all));
            }
        }
        return all;
    }

    [[nodiscard]] double costOf(const std::vector<Fitted>& all) const {
        Figures gaps;
        addServerGaps(gaps, Figures(readings_.size()), leftBy(all));
        return std::transform_reduce(all.begin(), all.end(), sumOfSquares(gaps), std::plus(),
                                     std::mem_fn(&Fitted::ownCost));
    }

    /// `left` is what the other families leave of the readings; with none, only its own evidence counts. Each of the
    /// choices is left at its best, from which the next round starts.
    [[nodiscard]] Fitted bestOf(std::size_t place, std::span<Explanation> choices, const Figures& left) const {
        Fitted best{std::nullopt, Figures(readings_.size()), seen_[place].deadlines.empty() ? 0 : kCostOfNoFit};
        Figures costs(choices.size());
        onAllCores(choices.size(), {}, [&](std::size_t choice, const Progress& /*report*/) {
            Explanation& how = choices[choice];
            const auto gapsAt = [&](const Figures& point) {
                for (std::size_t i = 0; i < point.size(); ++i) {
                    how.knobs[how.free[i]] = point[i];
                }
                Figures gaps = ownGaps(place, how);
                addServerGaps(gaps, left.empty() ? left : partsOf(place, how), left);
                return gaps;
            };
            Figures start(how.free.size());
            std::ranges::transform(how.free, start.begin(), [&](Knob knob) { return how.knobs[knob]; });
            costs[choice] = sumOfSquares(gapsAt(leastSquares(start, gapsAt))) + how.price;
        });
        double least = HUGE_VAL;
        for (std::size_t choice = 0; choice < choices.size(); ++choice) {
            if (const Explanation& how = choices[choice];
                costs[choice] < least && misplacedBy(place, how) < prior::kMostMisplaced) {
                least = costs[choice];
                best = {how, partsOf(place, how), sumOfSquares(ownGaps(place, how)) + how.price};
            }
        }
        return best;
    }

    /// The few sets of families whose new keys add up to about the server's misses, and the empty set.
    [[nodiscard]] std::vector<std::size_t> likelyCaches() const {
        constexpr std::size_t kMostSets = 3;
        const double misses = recently(Reading::Of::Misses);
        if (!(misses > 0 && recently(Reading::Of::Hits) > 0)) {
            return {0};
        }
        Figures shares;
        for (const KeysSeen& keys : firstFew(seen_, kMostCaches)) {
            const DeadlinePieces& bins = keys.deadlines;
            const double lately = bins.empty() ? 0 : std::min(kDaySeconds, (bins.back().to - bins.front().from) / 3);
            const double made =
                std::transform_reduce(bins.begin(), bins.end(), 0.0, std::plus(), [&](const DeadlinePiece& bin) {
                    return bin.rate() * std::max(0.0, bin.to - std::max(bin.from, bins.back().to - lately));
                });
            // Keys without a TTL show no rate, and could have any.
            shares.push_back(bins.empty() ? (keys.haveTtls || keys.areCollections ? HUGE_VAL : 0)
                                          : made / demand_.usual.over(demand_.now - lately, demand_.now) / misses);
        }
        std::vector<std::pair<double, std::size_t>> sets;
        for (std::size_t set = 1; set < std::size_t{1} << shares.size(); ++set) {
            double sum = 0;
            bool takesTheRest = false;
            for (std::size_t i = 0; i < shares.size(); ++i) {
                sum += (set >> i & 1) != 0 ? shares[i] : 0;
                takesTheRest = takesTheRest || ((set >> i & 1) != 0 && shares[i] == 0);
            }
            sets.emplace_back((takesTheRest && sum < 1 ? 0.15 : std::abs(std::log(sum))) + 0.05 * std::popcount(set),
                              set);
        }
        std::ranges::sort(sets);
        std::vector<std::size_t> likely{0};
        for (const auto& [gap, set] : firstFew(sets, kMostSets)) {
            if (gap < 1.3) {
                likely.push_back(set);
            }
        }
        return likely;
    }

private:
    static constexpr std::size_t kMostCaches = 10;
    static constexpr double kCostOfNoFit = 200;

    /// For each unit of demand.
    [[nodiscard]] double recently(Reading::Of of) const {
        double sum = 0;
        double demand = 0;
        for (const Reading& reading : readings_) {
            if (reading.of == of && reading.to > demand_.now - 2 * kDaySeconds) {
                sum += reading.value * (reading.to - reading.from);
                demand += demand_.usual.over(reading.from, reading.to);
            }
        }
        return sum / demand;
    }

    [[nodiscard]] FamilyCourse courseOf(std::size_t place, const Explanation& how) const {
        return {how, demand_, seen_[place].keys, seen_[place].bytesEach};
    }

    [[nodiscard]] Figures partsOf(std::size_t place, const Explanation& how) const {
        Figures parts(readings_.size());
        if (how.requests != Explanation::Requests::None) {
            const FamilyCourse course = courseOf(place, how);
            std::ranges::transform(readings_, parts.begin(), [&](const Reading& reading) {
                return partOf(reading, course, how, evidence_) *
                       (reading.of <= Reading::Of::KeysWithTtl ? seen_[place].withDead : 1);
            });
        }
        return parts;
    }

    [[nodiscard]] Figures leftBy(const std::vector<Fitted>& all) const {
        Figures left(readings_.size());
        std::ranges::transform(readings_, left.begin(), &Reading::value);
        for (const Fitted& one : all) {
            std::ranges::transform(left, one.parts, left.begin(), std::minus());
        }
        return left;
    }

    void addServerGaps(Figures& gaps, const Figures& parts, const Figures& left) const {
        for (std::size_t i = 0; i < left.size(); ++i) {
            gaps.push_back(std::sqrt(readings_[i].weight) * tamed((parts[i] - left[i]) / readings_[i].doubt));
        }
    }

    /// Calls `use` with the keys that the model and the snapshot have in each piece of the deadlines. Eviction thins
    /// out all but the newest.
    template <class Use>
    void overDeadlines(std::size_t place, const Explanation& how, const FamilyCourse& course, Use use) const {
        const DeadlinePieces& bins = seen_[place].deadlines;

        double counted = 0;
        for (auto bin = bins.rbegin(); bin != bins.rend() && how.ending == Explanation::Ending::Ttl; ++bin) {
            if (evidence_.evicts && counted > 0.3 * seen_[place].keys) {
                break;
            }
            use(course.endingWithin(bin->from, bin == bins.rbegin() ? HUGE_VAL : bin->to), bin->keys);
            counted += bin->keys;
        }
    }

    [[nodiscard]] double misplacedBy(std::size_t place, const Explanation& how) const {
        double misplaced = 0;
        double keys = 1;
        overDeadlines(place, how, courseOf(place, how), [&](double model, double seen) {
            misplaced +=
                std::max(0.0, std::abs(model - seen) - std::sqrt(seen_[place].cohort->family.keysPerDraw * seen));
            keys += model + seen;
        });
        return misplaced / keys;
    }

    void addSnapshotGaps(Figures& gaps, std::size_t place, const Explanation& how, const FamilyCourse& course) const {
        const KeysSeen& seen = seen_[place];
        const Family& family = seen.cohort->family;
        const double rough = hasDemand_ ? prior::kDoubtOfDeadlines : prior::kDoubtOfDeadlinesAlone;
        overDeadlines(place, how, course, [&](double model, double keys) {
            const double usual = std::midpoint(keys, seen.keys / static_cast<double>(seen.deadlines.size()));
            gaps.push_back(tamed((model - keys) / std::sqrt(family.keysPerDraw * (keys + family.keysPerDraw) +
                                                            std::pow(rough * usual, 2))));
        });
        // Reads of keys that are no cache leave idle times too, so those tell only how a cache is used.
        const bool ownsIdleTimes =
            how.requests == Explanation::Requests::Cache && seen.keys > 0.9 * family.idleSeconds.total();
        for (const double percent : {5.0, 10.0, 20.0, 35.0, 50.0, 65.0}) {
            const double seconds =
                ownsIdleTimes && !family.idleSeconds.empty() ? std::round(family.idleSeconds.percentile(percent)) : 0;
            if (const double used = family.idleSeconds.countBelow(seconds); seconds > 4 && used > 0) {
                gaps.push_back(
                    tamed((course.usedWithin(seconds) / used - 1) / (prior::kDoubtOfIdleTimes + 1 / std::sqrt(used))));
            }
        }
        if (const double apart = evidence_.betweenSnapshots;
            apart > 0 && !seen.haveTtls && !std::isnan(family.keysPerDay) && seen.keys > family.volatileKeys()) {
            const double gain =
                (seen.areCollections ? family.bytesPerDay / seen.bytesEach : family.keysPerDay) * apart / kDaySeconds;
            const double doubt = prior::kDoubtOfLevels * (std::abs(gain) + seen.keys / 20) +
                                 (seen.areCollections ? 0 : std::sqrt(std::abs(gain) + 1));
            gaps.push_back(3 * tamed((course.keysAt(demand_.now) - course.keysAt(demand_.now - apart) - gain) / doubt));
            if (!seen.areCollections && family.keptShare >= 0 && !how.picksKeys()) {
                gaps.push_back(2 * tamed((1 -
                                          (how.requests == Explanation::Requests::None ? 0 : course.usedWithin(apart)) /
                                              seen.keys -
                                          family.keptShare) /
                                         0.05));
            }
        }
    }

    [[nodiscard]] Figures ownGaps(std::size_t place, const Explanation& how) const {
        const KeysSeen& seen = seen_[place];
        const FamilyCourse course = courseOf(place, how);
        Figures gaps;
        for (const Knob knob : how.free) {
            const bool isUnseenWave = (knob == Cosine || knob == Sine) && seen_.size() == 1 && !hasDemand_ &&
                                      hoursShownBy(seen) >= kHoursThatShowAWave;
            gaps.push_back((how.knobs[knob] - prior::kOfKnobs[knob].mean) /
                           (isUnseenWave ? prior::kDoubtOfAnUnseenWave : prior::kOfKnobs[knob].doubt));
        }
        if (seen.cohort != nullptr) {
            addSnapshotGaps(gaps, place, how, course);
        }
        if (how.requests == Explanation::Requests::Cache) {
            const double misses = recently(Reading::Of::Misses);
            gaps.push_back((course.missShareAt(demand_.now) - misses / (misses + recently(Reading::Of::Hits))) /
                           prior::kDoubtOfAHitRatio);
        }
        if (how.ending == Explanation::Ending::Deletion && evidence_.deletions > 0) {
            gaps.push_back(tamed(std::log(course.rate / evidence_.deletions) / 0.5));
        }
        if (how.turns(Size)) { // keys cannot take more than there is, and a job's that are not there now take nothing
            const double bytes = course.bytesEach * (course.keysAt(demand_.now) - course.stillKeys);
            gaps.push_back(std::max(0.0, bytes / evidence_.usedBytes - (seen.keys > 0 ? 1 : 0)) /
                           (prior::kDoubtOfLevels / 4));
        }
        return gaps;
    }

    std::span<const KeysSeen> seen_;
    const CourseEvidence& evidence_;
    const ServerDemand& demand_;
    bool hasDemand_;
    std::vector<Reading> readings_;
};

} // namespace

CourseFit::CourseFit(std::vector<KeysSeen> keys, const CourseEvidence& evidence, const Progress& goOn)
    : seen(std::move(keys)), demand(evidence.now, 0, 0) {

    const std::optional<ServerDemand> measured = ServerDemand::of(evidence.history, evidence.now);
    demand = measured.value_or(demand);
    demand.flushes = evidence.history.flushes;
    // Without counters, the family whose deadlines reach furthest back shows the server's day.
    const ServerDemand level = demand;
    for (std::size_t i = 0; i < seen.size() && !measured; ++i) {
        const double hours = hoursShownBy(seen[i]);
        if (hours >= kHoursThatShowAWave && hours > coveredHours + 0.5) {
            std::vector<Explanation> choices = explanationsOf(seen[i], evidence, level, false);
            const auto how =
                CourseFitter(std::span(seen).subspan(i, 1), evidence, level, false).bestOf(0, choices, {}).how;
            if (how && how->ending == Explanation::Ending::Ttl && !how->job) {
                demand = ServerDemand(evidence.now, how->knobs[Cosine], how->knobs[Sine]);
                coveredHours = hours;
            }
        }
    }
    if (!demand.jobWeek.empty() && !evidence.evicts) {
        const double allKeys =
            std::transform_reduce(seen.begin(), seen.end(), 1.0, std::plus(), std::mem_fn(&KeysSeen::keys));
        seen.push_back({.bytesEach = evidence.usedBytes / allKeys, .haveTtls = true});
    }
    const CourseFitter fitter(seen, evidence, demand, measured.has_value());
    double least = HUGE_VAL;
    for (const std::size_t caches : fitter.likelyCaches()) {
        const auto all = fitter.fitAll(caches, goOn);
        if (const double cost = fitter.costOf(all); found.empty() || cost < least) {
            least = cost;
            found.resize(all.size());
            std::ranges::transform(all, found.begin(), &CourseFitter::Fitted::how);
        }
    }
}

Hours CourseFit::bytesOver(double from, double to) const {
    Hours bytes = Hours::of(from, to, [](double /*hour*/) { return 0.0; });
    for (std::size_t place = 0; place < seen.size(); ++place) {
        if (found[place]) {
            const FamilyCourse course = courseOf(place);
            for (std::size_t i = 0; i < bytes.values.size(); ++i) {
                bytes.values[i] += seen[place].withDead * course.bytesEach * course.keysAt(bytes.startOf(i + 1));
            }
        }
    }
    return bytes;
}

} // namespace ttlscope
