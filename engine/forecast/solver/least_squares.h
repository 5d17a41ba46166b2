#pragma once

#include <functional>
#include <numeric>
#include <vector>

namespace ttlscope {

using Residuals = std::function<std::vector<double>(const std::vector<double>& point)>;

inline double sumOfSquares(const std::vector<double>& gaps) {
    return std::inner_product(gaps.begin(), gaps.end(), gaps.begin(), 0.0);
}

/// The point near `start` at which the sum of the squares is least. There must be no fewer residuals than unknowns.
std::vector<double> leastSquares(const std::vector<double>& start, const Residuals& residuals);

} // namespace ttlscope
