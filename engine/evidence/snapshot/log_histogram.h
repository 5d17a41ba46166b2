#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace ttlscope {

/// Counts by a whole number, exact below 32 and within a sixteenth above, in a few kilobytes at most.
class LogHistogram {
public:
    void add(std::uint64_t value, double count = 1) {
        const std::size_t bin = binOf(std::min(value, kLargest));
        if (bin >= counts_.size()) [[unlikely]] {
            counts_.resize(bin + 1);
        }
        counts_[bin] += count;
        highest_ = std::max(highest_, value);
    }
    LogHistogram& operator+=(const LogHistogram& other);
    void operator*=(double factor) {
        std::ranges::for_each(counts_, [&](double& count) { count *= factor; });
    }

    [[nodiscard]] bool empty() const { return counts_.empty(); }
    [[nodiscard]] std::size_t bins() const { return counts_.size(); }
    [[nodiscard]] double countIn(std::size_t bin) const { return counts_[bin]; }
    /// The least value of a bin, which is also the end of the one before.
    static double startOf(std::size_t bin);

    /// A value that falls in a bin: in the last, the highest that was added.
    [[nodiscard]] double valueOf(std::size_t bin) const {
        return bin + 1 < bins() ? startOf(bin) : static_cast<double>(std::min(highest_, kLargest));
    }
    [[nodiscard]] double total() const;
    /// Counts are taken to be even within a bin, and the whole number n to stand for n up to n + 1.
    [[nodiscard]] double countBelow(double value) const;
    [[nodiscard]] double percentile(double percent) const;

private:
    static constexpr std::uint64_t kLargest = 1ULL << 35;
    static constexpr int kStepBits = 4;

    static std::size_t binOf(std::uint64_t value) {
        const int shift = std::max(0, 63 - std::countl_zero(value) - kStepBits);
        return (static_cast<std::size_t>(shift) << kStepBits) + (value >> shift);
    }

    [[nodiscard]] double endOf(std::size_t bin) const { return bin + 1 < bins() ? startOf(bin + 1) : valueOf(bin) + 1; }

    std::vector<double> counts_;
    std::uint64_t highest_ = 0;
};

} // namespace ttlscope
