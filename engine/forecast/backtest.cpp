#include "engine/forecast/backtest.h"

#include "engine/base/quantities.h"
#include "engine/forecast/course/course_model.h"
#include "engine/forecast/course/hours.h"
#include "engine/forecast/scenario_builder.h"
#include "engine/simulation/coarse/forecast.h"

namespace ttlscope {

std::optional<Origin::Backtest> backtestOf(const MetricHistory& history, const Settings& settings,
                                           const Progress& goOn) {
    const auto& points = history.series.at(MetricHistory::UsedBytes);
    const double length = points.empty() ? 0 : points.back().time - points.front().time;
    if (length < 2 * MetricHistory::kNearlyADay) {
        return std::nullopt;
    }
    const Seconds heldBack =
        std::chrono::floor<std::chrono::hours>(std::min<Duration>(kWeek, fromSeconds(std::min(length, 1e7) / 3)));
    const double cut = points.back().time - inSeconds(heldBack);
    const ServerModel model = followingDemand(modelFromHistory(history, cut, {}, settings, goOn));
    if (!model.gaps.empty()) {
        return std::nullopt;
    }
    Scenario scenario;
    scenario.settings = settings;
    buildScenario(scenario, model);
    scenario.origin = {.doubt = model.doubt};
    const auto forecast = forecastOf(scenario, {.horizon = heldBack, .withRange = true, .goOn = goOn});
    if (!forecast) {
        return std::nullopt;
    }
    Origin::Backtest test{.repeatsWeek = cut - points.front().time >= inSeconds(kWeek)};
    const double period = test.repeatsWeek ? inSeconds(kWeek) : kDaySeconds;
    double sum = 0;
    for (const Forecast::Hour& hour : forecast->hours) {
        const double real = history.at(MetricHistory::UsedBytes, cut + hour.time);
        const double repeated =
            history.at(MetricHistory::UsedBytes, cut + hour.time - period * std::ceil(hour.time / period));
        if (!std::isnan(real + repeated)) {
            ++test.hours;
            sum += real;
            test.error += std::abs(hour.usedBytes - real);
            test.errorOfRepeating += std::abs(repeated - real);
            test.inRange += real >= hour.lowBytes && real <= hour.highBytes ? 1 : 0;
        }
    }
    if (test.hours == 0) {
        return std::nullopt;
    }
    return Origin::Backtest{test.hours, threeDigits(100 * test.error / sum),
                            threeDigits(100 * test.inRange / test.hours),
                            threeDigits(100 * test.errorOfRepeating / sum), test.repeatsWeek};
}

} // namespace ttlscope
