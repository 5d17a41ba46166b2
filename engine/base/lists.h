#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace ttlscope {

/// The first items of a list, up to `most`.
template <class List> auto firstFew(const List& list, std::size_t most) {
    return std::span(list).first(std::min(std::size(list), most));
}

/// Of the values that are not NaN. NaN if all are.
inline double medianOf(std::vector<double> values) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    std::ranges::sort(values);
    return values.empty() ? std::nan("") : std::midpoint(values[(values.size() - 1) / 2], values[values.size() / 2]);
}

} // namespace ttlscope
