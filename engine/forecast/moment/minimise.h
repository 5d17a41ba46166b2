#pragma once

#include <algorithm>
#include <utility>
#include <vector>

namespace ttlscope {

using FitPoint = std::vector<double>;

/// The least error that Nelder and Mead's simplex finds near `start`, and where.
template <class Function> std::pair<double, FitPoint> minimise(const FitPoint& start, Function error, int steps = 250) {
    constexpr double kFirstStep = 0.3;
    std::vector<std::pair<double, FitPoint>> corners{{error(start), start}};
    for (std::size_t axis = 0; axis < start.size(); ++axis) {
        FitPoint point = start;
        point.at(axis) += kFirstStep;
        corners.emplace_back(error(point), point);
    }
    const auto towards = [&](FitPoint from, const FitPoint& to, double share) {
        std::transform(from.begin(), from.end(), to.begin(), from.begin(),
                       [&](double a, double b) { return a + share * (b - a); });
        return std::pair(error(from), from);
    };
    for (int step = 0; step < steps; ++step) {
        std::sort(corners.begin(), corners.end());
        FitPoint middle(start.size());
        for (std::size_t i = 0; i < middle.size() * middle.size(); ++i) {
            middle.at(i % middle.size()) +=
                corners[i / middle.size()].second.at(i % middle.size()) / static_cast<double>(middle.size());
        }
        auto& worst = corners.back();
        if (const auto mirrored = towards(worst.second, middle, 2); mirrored < corners[corners.size() - 2]) {
            worst = mirrored < corners.front() ? std::min(mirrored, towards(worst.second, middle, 3)) : mirrored;
        } else if (const auto nearer = towards(worst.second, middle, 0.5); nearer < worst) {
            worst = nearer;
        } else {
            std::for_each(corners.begin() + 1, corners.end(),
                          [&](auto& corner) { corner = towards(corner.second, corners.front().second, 0.5); });
        }
    }
    return *std::min_element(corners.begin(), corners.end());
}

} // namespace ttlscope
