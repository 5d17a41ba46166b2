#include "engine/run/row_log.h"

namespace ttlscope {

void RowLog::add(Sample sample) {
    if (rows_.size() > 1 && partsInLast_ < coarseness_) {
        sample.absorb(rows_.back());
        rows_.back() = sample;
        ++partsInLast_;
        return;
    }
    // The row at time zero stays by itself, so pairing needs an odd count.
    if (rows_.size() >= capacity_ && rows_.size() % 2 == 1) {
        for (std::size_t row = 2; row < rows_.size(); row += 2) {
            rows_[row].absorb(rows_[row - 1]);
            rows_[row / 2] = rows_[row];
        }
        rows_.resize(rows_.size() / 2 + 1);
        coarseness_ *= 2;
    }
    rows_.push_back(sample);
    partsInLast_ = 1;
}

} // namespace ttlscope
