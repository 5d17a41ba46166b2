#include "engine/evidence/snapshot/log_histogram.h"

#include <numeric>

namespace ttlscope {

LogHistogram& LogHistogram::operator+=(const LogHistogram& other) {
    counts_.resize(std::max(bins(), other.bins()));
    for (std::size_t bin = 0; bin < other.bins(); ++bin) {
        counts_[bin] += other.counts_[bin];
    }
    highest_ = std::max(highest_, other.highest_);
    return *this;
}

double LogHistogram::startOf(std::size_t bin) {
    const std::size_t shift = std::max<std::size_t>(bin >> kStepBits, 1) - 1;
    return static_cast<double>((bin - (shift << kStepBits)) << shift);
}

double LogHistogram::total() const { return std::accumulate(counts_.begin(), counts_.end(), 0.0); }

double LogHistogram::countBelow(double value) const {
    double count = 0;
    for (std::size_t bin = 0; bin < bins() && startOf(bin) < value; ++bin) {
        count += counts_[bin] * std::min(1.0, (value - startOf(bin)) / (endOf(bin) - startOf(bin)));
    }
    return count;
}

double LogHistogram::percentile(double percent) const {
    double left = total() * percent / 100;
    for (std::size_t bin = 0; bin < bins(); left -= counts_[bin++]) {
        if (counts_[bin] > 0 && left <= counts_[bin]) {
            return startOf(bin) + (endOf(bin) - startOf(bin)) * left / counts_[bin];
        }
    }
    return empty() ? 0 : endOf(bins() - 1);
}

} // namespace ttlscope
