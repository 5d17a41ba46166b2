#include "engine/simulation/workload/rhythm.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// A time that a rounding error has left just short of a step's start counts as in that step.
constexpr double kStepSlack = 1e-4;

double factorAt(const std::vector<double>& steps, double time, double period) {
    const double phase = time + kStepSlack - period * std::floor((time + kStepSlack) / period);
    return steps.empty()
               ? 1
               : steps[std::min(steps.size() - 1,
                                static_cast<std::size_t>(phase / period * static_cast<double>(steps.size())))];
}

} // namespace

double Rhythm::at(double time) const {
    const double day = std::clamp((time + kStepSlack - firstDay) / inSeconds(kDay), 0.0, double{kMostTrendDays});
    return factorAt(daily, time, inSeconds(kDay)) * factorAt(weekly, time - inSeconds(kFirstMonday), inSeconds(kWeek)) *
           (trend.empty() ? 1 : trend[std::min(trend.size() - 1, static_cast<std::size_t>(day))]);
}

double Rhythm::endOfStep(double time) const {
    const auto endAmong = [&](const std::vector<double>& steps, Seconds period) {
        const double step = inSeconds(period) / static_cast<double>(std::max<std::size_t>(1, steps.size()));
        const double monday = inSeconds(kFirstMonday);
        return monday + (std::floor((time - monday + kStepSlack) / step) + 1) * step;
    };
    return std::min(endAmong(daily, kDay), endAmong(weekly, kWeek));
}

double Rhythm::over(double from, double to) const {
    if (empty()) {
        return to - from;
    }
    double sum = 0;
    for (double time = from; time < to;) {
        const double end = std::min(to, endOfStep(time));
        sum += at(time) * (end - time);
        time = end;
    }
    return sum;
}

std::vector<double> parseFactors(std::string_view text, std::size_t least, std::size_t most) {
    constexpr double kLargestFactor = 1000;
    std::vector<double> factors;
    for (const std::string_view part : split(text, ',')) {
        factors.push_back(parseNumber(part, 0, kLargestFactor));
    }
    if (factors.size() < least || factors.size() > most) {
        fail("found {} numbers, expected {}", factors.size(),
             least == most ? std::to_string(most) : fmt::format("{} to {}", least, most));
    }
    if (std::ranges::max(factors) == 0) {
        fail("all are 0; expected at least one above 0");
    }
    return factors;
}

std::string formatFactors(const std::vector<double>& factors) {
    std::string text;
    for (const double factor : factors) {
        text += (text.empty() ? "" : ", ") + exactNumber(factor);
    }
    return text;
}

} // namespace ttlscope
