#pragma once

#include "engine/evidence/snapshot/family.h"
#include "engine/simulation/workload/stream.h"

namespace ttlscope {

/// A stretch of the time to come, in seconds, over which deadlines lie evenly.
struct DeadlinePiece {
    double from = 0;
    double to = 0;
    double keys = 0;

    [[nodiscard]] double rate() const { return keys / (to - from); }
};
using DeadlinePieces = std::vector<DeadlinePiece>;

/// Its bins, counted from the start of the snapshot's second.
DeadlinePieces piecesOf(const LogHistogram& deadlines);
double keysIn(const DeadlinePieces& pieces);
/// As a stream's ttl-left, in a few ranges.
std::vector<TtlShare> ttlLeftOf(const DeadlinePieces& pieces);

/// What a family's coming deadlines tell of its life.
///
/// Keys that are written steadily and left to die have deadlines that never get denser with time: the density now is
/// their rate, and each step down is a TTL. What lies above that line is renewed before it dies if the line runs on
/// beneath it, as with sessions. Otherwise it was loaded once, or has not been written for a whole TTL yet.
struct DeadlineShape {
    /// In a sample, each drawn key stands for `keysPerDraw`, so a step must be that much clearer to count.
    explicit DeadlineShape(const DeadlinePieces& bins, double keysPerDraw = 1);

    /// The TTLs that keep `steady` level.
    [[nodiscard]] std::vector<TtlShare> steadyTtls() const;
    /// How fast `waiting` must have been written, if it was written steadily.
    [[nodiscard]] double waitingRate() const;

    double deathRate = 0;
    DeadlinePieces steady;
    DeadlinePieces waiting;
    double renewedKeys = 0;
};

} // namespace ttlscope
