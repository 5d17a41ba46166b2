#include "engine/advice/tuning/search.h"

#include "engine/advice/remedies/remedy.h"
#include "engine/base/lists.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace ttlscope {
namespace {

/// The climb starts from this many of the best points.
constexpr std::size_t kClimbers = 2;
/// CPU or strain that differs by less than half a percent counts as equal.
constexpr double kRankStepsPerFold = 200;
/// For the share that is done: what the climb and the confirmation usually add to the grid.
constexpr double kUsualLaterTrials = 10;

/// Each trial is a whole run, so the full grid of settings would take minutes. The search tries every second or third
/// value of each setting, and then the neighbours of its best points until none is new. It skips a point that asks for
/// more work than one that already meets the goal. So it can miss a cheaper point that lies between poor ones.
class Search {
public:
    Search(Tuning& tuning, const TuneRequest& request) : tuning_(tuning), request_(request) {
        const Settings& settings = tuning.scenario.settings;
        for (const StrategySetting& setting : settings.strategy().expiry.settings) {
            if (!setting.tried.empty() && !tuning.goal.asksOnlyForHits() &&
                (!setting.onlyForCollections || hasCollections(tuning.scenario))) {
                addAxis(setting.id, setting.tried);
            }
        }
        if (tuning.goal.limitOn(&Summary::worstLatencyMillis)) {
            if (const double usual = settingInfo("maxmemory-eviction-tenacity").fallback;
                settings.number("maxmemory-eviction-tenacity") > usual) {
                addAxis("maxmemory-eviction-tenacity", {usual}, false);
            }
            if (hasCollections(tuning.scenario)) {
                addAxis("lazyfree-lazy-eviction", {0, 1});
            }
        }
    }

    bool run() {
        queue_ = {start_};
        if (!runQueued(TrialPlan::Length::UntilSettled)) {
            return false;
        }
        // Cheaper settings would leave more dead keys, so those that meet the goal stay as they are.
        if (tuning_.trials.front().meets && confirmBest()) {
            return true;
        }
        while (!stopped_) {
            queueGrid({});
            while (!queue_.empty()) {
                if (!runQueued(TrialPlan::Length::UntilSettledIfItMeets)) {
                    return false;
                }
                const std::vector<std::size_t> order = ranking();
                for (const std::size_t trial : firstFew(order, kClimbers)) {
                    queueNeighbours(points_[trial]);
                }
            }
            if (confirmBest()) {
                return true;
            }
        }
        return false;
    }

private:
    using Point = std::vector<std::ptrdiff_t>;
    struct Axis {
        SettingId setting;
        std::vector<double> values;
        bool costsMore; ///< A higher value never takes less CPU.
    };

    void addAxis(SettingId id, const std::vector<double>& tried, bool mayCostMore = true) {
        const Settings& settings = tuning_.scenario.settings;
        if (settings.canReallySet(id) && settings.applies(id)) {
            std::set<double> values(tried.begin(), tried.end());
            const auto own = values.insert(settings.number(id)).first;
            start_.push_back(std::distance(values.begin(), own));
            axes_.push_back({id,
                             {values.begin(), values.end()},
                             mayCostMore && settings.strategy().product->isServer() &&
                                 settingInfo(id).unit == SettingInfo::Unit::Count});
        }
    }

    /// Whether a point that asks for no more work has met the goal already.
    [[nodiscard]] bool isNeedless(const Point& point) const {
        for (std::size_t trial = 0; trial < points_.size(); ++trial) {
            bool below = tuning_.trials[trial].meets;
            for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
                below = below && (axes_[axis].costsMore ? points_[trial][axis] <= point[axis]
                                                        : points_[trial][axis] == point[axis]);
            }
            if (below) {
                return true;
            }
        }
        return false;
    }

    void queue(const Point& point) {
        if (std::ranges::find(points_, point) == points_.end() && !isNeedless(point)) {
            queue_.insert(point);
        }
    }

    void queueGrid(Point start) {
        if (start.size() == axes_.size()) {
            queue(start);
            return;
        }
        const std::ptrdiff_t last = std::ssize(axes_[start.size()].values) - 1;
        const std::ptrdiff_t step = last > 4 ? 3 : 2;
        start.push_back(0);
        for (std::ptrdiff_t place = 0; place < last + step; place += step) {
            start.back() = std::min(place, last);
            queueGrid(start);
        }
    }

    /// Diagonal steps too: less of one setting often needs more of another.
    void queueNeighbours(Point point, std::size_t axis = 0) {
        if (axis == axes_.size()) {
            queue(point);
            return;
        }
        const std::ptrdiff_t middle = point[axis];
        for (point[axis] = std::max<std::ptrdiff_t>(0, middle - 1);
             point[axis] <= middle + 1 && point[axis] < std::ssize(axes_[axis].values); ++point[axis]) {
            queueNeighbours(point, axis + 1);
        }
    }

    [[nodiscard]] Lane laneAt(const Point& point) const {
        Lane lane{{}, tuning_.memory ? tuning_.memory->settings : std::vector<Assignment>{}};
        for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
            lane.settings.push_back(
                Assignment::of(axes_[axis].setting, axes_[axis].values[static_cast<std::size_t>(point[axis])]));
        }
        for (const auto& [name, value] : lane.settings) {
            lane.name += fmt::format("{}{}={}", lane.name.empty() ? "" : ", ", name, value);
        }
        lane.name = lane.name.empty() ? "the present settings" : lane.name;
        return lane;
    }

    /// `running` trials are under way, and `share` of them is done.
    bool report(std::size_t running, double share) {
        const auto done = static_cast<double>(points_.size()) + share * static_cast<double>(running);
        const auto known = static_cast<double>(points_.size() + running + queue_.size());
        done_ = std::max(done_, done / (known + (points_.empty() ? kUsualLaterTrials * 3 : kUsualLaterTrials)));
        stopped_ = stopped_ || (request_.goOn && !request_.goOn(done_));
        return !stopped_;
    }

    /// The points go in waves of rising work, so that one that meets the goal spares those above it. The waves do not
    /// depend on the machine, and so nor does the result.
    bool runQueued(TrialPlan::Length length) {
        const auto height = [](const Point& point) {
            return std::accumulate(point.begin(), point.end(), std::ptrdiff_t{0});
        };
        while (!queue_.empty()) {
            const std::ptrdiff_t lowest = height(*std::ranges::min_element(
                queue_, [&](const Point& a, const Point& b) { return height(a) < height(b); }));
            std::vector<Point> wave;
            std::copy_if(queue_.begin(), queue_.end(), std::back_inserter(wave),
                         [&](const Point& point) { return height(point) <= lowest + 1; });
            std::erase_if(queue_, [&](const Point& point) { return height(point) <= lowest + 1; });
            std::vector<Trial> trials;
            trials.reserve(wave.size());
            for (const Point& point : wave) {
                trials.push_back(trialOf(tuning_.scenario, laneAt(point)));
            }
            if (!runTrials(trials, {length, &tuning_.goal}, [&](double share) { return report(wave.size(), share); })) {
                return false;
            }
            points_.insert(points_.end(), wave.begin(), wave.end());
            std::move(trials.begin(), trials.end(), std::back_inserter(tuning_.trials));
            std::erase_if(queue_, [&](const Point& point) { return isNeedless(point); });
            publish();
        }
        return true;
    }

    void publish() {
        tuning_.best = ranking().front();
        tuning_.before = tuning_.before ? tuning_.before : tuning_.trials.front();
        if (request_.onTrials) {
            request_.onTrials(tuning_);
        }
    }

    /// Those that meet the goal come first: the cheapest of those that leave no more dead keys than the start, and then
    /// the cheapest of the rest. The others follow, nearest first. Differences too small to matter go to the trial
    /// that changes the settings least.
    [[nodiscard]] std::vector<std::size_t> ranking() const {
        std::vector<std::tuple<bool, bool, double, std::ptrdiff_t, std::size_t>> ranks;
        const double deadAtStart = tuning_.trials.front().judged().meanResiduePercent;
        for (std::size_t index = 0; index < points_.size(); ++index) {
            const Trial& trial = tuning_.trials[index];
            const Summary judged = trial.judged();
            const double strain =
                std::max(tuning_.goal.strain(judged), trial.secondSeed ? tuning_.goal.strain(*trial.secondSeed) : 0);
            std::ptrdiff_t distance = 0;
            for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
                distance += std::abs(points_[index][axis] - start_[axis]);
            }
            ranks.emplace_back(
                !trial.meets, trial.meets && judged.meanResiduePercent > deadAtStart,
                std::floor(kRankStepsPerFold * std::log(std::fmax(trial.meets ? judged.cpuPercent : strain, 1e-9))),
                distance, index);
        }
        std::ranges::sort(ranks);
        std::vector<std::size_t> order;
        std::transform(ranks.begin(), ranks.end(), std::back_inserter(order),
                       [](const auto& rank) { return std::get<4>(rank); });
        return order;
    }

    /// A winner near a limit may owe its place to the seed, and the nearest may not have been followed until it
    /// settled. True if the best stands.
    bool confirmBest() {
        Trial& trial = tuning_.trials[tuning_.best];
        if (trial.meets ? trial.secondSeed.has_value() : trial.followedUp) {
            return true;
        }
        Scenario scenario = tuning_.scenario;
        scenario.seed ^= trial.meets ? 1ULL << 32 : 0;
        Trial again = trialOf(scenario, trial.lane);
        if (!runTrials({&again, 1}, {TrialPlan::Length::UntilSettled, &tuning_.goal},
                       [&](double /*share*/) { return report(0, 0); })) {
            return false;
        }
        if (!trial.meets) {
            trial = again;
            // The others would settle no better than they began, but the start has settled already.
            if (tuning_.goal.strain(trial.judged()) >= tuning_.goal.strain(tuning_.trials.front().judged())) {
                tuning_.best = 0;
            }
            return true;
        }
        trial.secondSeed = again.judged();
        trial.meets = again.meets;
        publish();
        return again.meets;
    }

    Tuning& tuning_;
    const TuneRequest& request_;
    std::vector<Axis> axes_;
    Point start_;
    std::vector<Point> points_; ///< In the order of the trials.
    std::set<Point> queue_;
    double done_ = 0;
    bool stopped_ = false;
};

} // namespace

bool searchSettings(Tuning& tuning, const TuneRequest& request) { return Search(tuning, request).run(); }

} // namespace ttlscope
