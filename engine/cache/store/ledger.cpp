#include "engine/cache/store/ledger.h"

namespace ttlscope {

Residue Ledger::bookedBefore(Millis deadBefore) const {
    Residue dead = dead_;
    const auto end = static_cast<std::size_t>((deadBefore - start_).count());
    for (auto offset = static_cast<std::size_t>((deadBefore_ - start_).count()); offset < end; ++offset) {
        if (const auto& page = pages_[offset / kPageMillis]) {
            dead += (*page)[offset % kPageMillis];
        }
    }
    return dead;
}

Residue Ledger::passSlots(Millis deadBefore, ResidueArea& area) {
    while (deadBefore_ < deadBefore) {
        const auto offset = static_cast<std::size_t>((deadBefore_ - start_).count());
        const std::size_t first = offset % kPageMillis;
        const std::size_t last =
            std::min(kPageMillis, first + static_cast<std::size_t>((deadBefore - deadBefore_).count()));
        area.add(dead_, static_cast<std::int64_t>(last - first));
        if (auto& page = pages_[offset / kPageMillis]) {
            Residue passed;
            Residue passedArea;
            for (std::size_t slot = first; slot < last; ++slot) {
                passedArea += passed;
                passed += (*page)[slot];
            }
            dead_ += passed;
            area.add(passedArea, 1);
            if (last == kPageMillis) {
                page.reset();
            }
        }
        deadBefore_ += Millis(last - first);
    }
    return dead_;
}

void Ledger::restart(Millis deadBefore) {
    start_ = deadBefore_ = deadBefore;
    dead_ = {};
    for (auto& page : pages_) {
        page.reset();
    }
}

} // namespace ttlscope
