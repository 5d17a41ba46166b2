#include "ui/controls/slider_stops.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ttlscope {

std::vector<double> sliderStops(const SettingInfo& info) {
    const SettingInfo::Range range = info.unit == SettingInfo::Unit::Choice
                                         ? SettingInfo::Range{0, static_cast<double>(info.choices.size() - 1)}
                                     : info.slider.most > 0 ? info.slider
                                                            : info.range;
    std::vector<double> stops;
    if (range.most <= 100) {
        stops.resize(static_cast<std::size_t>(range.most - range.least) + 1);
        std::iota(stops.begin(), stops.end(), range.least);
        return stops;
    }
    const bool binary = info.unit == SettingInfo::Unit::Bytes;
    const std::vector<double> factors =
        binary ? std::vector{1.0, 1.25, 1.5, 1.75} : std::vector{1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0};
    for (int power = 0; std::pow(binary ? 2 : 10, power) <= range.most; ++power) {
        for (const double factor : factors) {
            const double value = factor * std::pow(binary ? 2 : 10, power);
            const double grain = info.unit == SettingInfo::Unit::Duration && range.least >= 1e9 ? 1e9 : 1;
            if (value >= range.least && value < range.most && std::fmod(value, grain) == 0) {
                stops.push_back(value);
            }
        }
    }
    stops.push_back(range.most);
    if (info.group == SettingInfo::Group::Memory && info.range.least == 0) {
        stops.push_back(0);
    }
    return stops;
}

std::vector<double> limitStops(SettingInfo info, double needed) {
    constexpr double kRange = 32;
    const double most =
        std::clamp(std::exp2(std::ceil(std::log2(2 * std::fmax(needed, 1)))), 4 * info.slider.least, info.range.most);
    info.slider = {std::max(info.slider.least, most / kRange), most};
    return sliderStops(info);
}

int nearestStop(const std::vector<double>& stops, double value) {
    // Zero stands for "none" in a limit, which is nearest to nothing else.
    const auto distance = [&](double stop) {
        return stop == 0 && value > 0 && stops.back() == 0 ? HUGE_VAL : std::abs(std::log1p(stop) - std::log1p(value));
    };
    return static_cast<int>(
        std::ranges::min_element(stops, [&](double a, double b) { return distance(a) < distance(b); }) - stops.begin());
}

} // namespace ttlscope
