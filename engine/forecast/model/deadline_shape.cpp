#include "engine/forecast/model/deadline_shape.h"

#include "engine/base/quantities.h"
#include "engine/forecast/model/server_model.h"

#include <map>
#include <numeric>

namespace ttlscope {
namespace {

/// A snapshot is taken half way through its second, on average.
constexpr double kNow = 0.5;
/// In log-likelihood. Chance gives so clear a step in about one family of a thousand.
constexpr double kLeastGainOfASplit = 10;
constexpr std::size_t kMostPieces = 24;
constexpr std::size_t kMostWritten = 6;
/// A piece lies above the line if it does by this share, and by this many deviations.
constexpr double kLeastExcess = 0.1;
constexpr double kExcessDeviations = 3;
/// The line runs on beneath a piece if it has this share of its keys.
constexpr double kLeastShareBeneath = 0.02;

/// Joins bins into pieces, cutting again and again where the density changes most clearly.
DeadlinePieces evenPieces(const DeadlinePieces& bins, std::size_t most, double keysPerDraw = 1) {
    std::vector<double> before{0};
    for (const DeadlinePiece& bin : bins) {
        before.push_back(before.back() + bin.keys);
    }
    const auto between = [&](std::size_t first, std::size_t end) {
        return DeadlinePiece{bins[first].from, bins[end - 1].to, before[end] - before[first]};
    };
    const auto likelihood = [&](std::size_t first, std::size_t end) {
        const DeadlinePiece piece = between(first, end);
        return piece.keys > 1e-9 ? piece.keys * std::log(piece.rate()) : 0;
    };
    std::vector<std::size_t> cuts{0, bins.size()};
    while (cuts.size() <= most) {
        std::pair<double, std::size_t> best{kLeastGainOfASplit * keysPerDraw, 0};
        for (std::size_t i = 1; i < cuts.size(); ++i) {
            for (std::size_t cut = cuts[i - 1] + 1; cut < cuts[i]; ++cut) {
                best = std::max(
                    best,
                    {likelihood(cuts[i - 1], cut) + likelihood(cut, cuts[i]) - likelihood(cuts[i - 1], cuts[i]), cut});
            }
        }
        if (best.second == 0) {
            break;
        }
        cuts.insert(std::upper_bound(cuts.begin(), cuts.end(), best.second), best.second);
    }
    DeadlinePieces pieces;
    for (std::size_t i = 1; i < cuts.size() && !bins.empty(); ++i) {
        pieces.push_back(between(cuts[i - 1], cuts[i]));
    }
    return pieces;
}

using TtlWeights = std::map<std::pair<Millis, Millis>, double>;

std::vector<TtlShare> mixOf(const TtlWeights& weights) {
    const double sum =
        std::accumulate(weights.begin(), weights.end(), 0.0, [](double a, const auto& b) { return a + b.second; });
    std::vector<TtlShare> mix;
    for (const auto& [range, weight] : weights) {
        mix.push_back({range.first, range.second, weights.size() == 1 ? 1 : threeDigits(weight / sum)});
    }
    return mix;
}

/// Whether the density comes back down to `line` and stays there, so that what lay above it was loaded once.
bool returnsTo(double line, std::span<const DeadlinePiece> later) {
    constexpr double kNear = 0.3;
    constexpr double kLasting = 1.2;
    return std::ranges::any_of(later, [&](const DeadlinePiece& piece) {
        return std::abs(piece.rate() - line) < kNear * line && piece.to > kLasting * piece.from;
    });
}

} // namespace

DeadlinePieces piecesOf(const LogHistogram& deadlines) {
    DeadlinePieces bins;
    for (std::size_t bin = 0; bin < deadlines.bins(); ++bin) {
        bins.push_back({LogHistogram::startOf(bin) / Family::kStepsPerSecond,
                        LogHistogram::startOf(bin + 1) / Family::kStepsPerSecond, deadlines.countIn(bin)});
    }
    // The longest TTL ends somewhere within the last bin.
    if (bins.size() > 1 && bins.back().keys > 0 && bins.back().rate() < bins[bins.size() - 2].rate()) {
        bins.back().to = bins.back().from + bins.back().keys / bins[bins.size() - 2].rate();
    }
    return bins;
}

double keysIn(const DeadlinePieces& pieces) {
    return std::accumulate(pieces.begin(), pieces.end(), 0.0,
                           [](double sum, const DeadlinePiece& piece) { return sum + piece.keys; });
}

std::vector<TtlShare> ttlLeftOf(const DeadlinePieces& pieces) {
    DeadlinePieces held = pieces;
    std::erase_if(held, [](const DeadlinePiece& piece) { return piece.keys <= 0; });
    TtlWeights weights;
    for (const DeadlinePiece& piece : held.size() > kMostWritten ? evenPieces(held, kMostWritten) : held) {
        weights[{ttlOf(piece.from - kNow), ttlOf(piece.to - kNow)}] += piece.keys;
    }
    return mixOf(weights);
}

DeadlineShape::DeadlineShape(const DeadlinePieces& bins, double keysPerDraw) {
    // Some keys of the first second are gone already, so it counts only where TTLs are too short to reach the next.
    const auto second = std::ranges::find_if(bins, [](const DeadlinePiece& bin) { return bin.from >= 1; });
    const double dying = keysIn({bins.begin(), second});
    DeadlinePieces pieces = evenPieces({second, bins.end()}, kMostPieces, keysPerDraw);
    const double next = pieces.empty() ? 0 : pieces.front().rate();
    const auto chance = [&](double keys) { return kExcessDeviations * std::sqrt(keysPerDraw * keys); };
    // A sample has so few keys of that second that it is their own number which tells how far they scatter.
    const double scatter = chance(keysPerDraw > 1 ? dying + keysPerDraw : next + 1);
    deathRate = dying > (1 + kLeastExcess) * next + scatter || next == 0 ? dying : next;
    steady.push_back({kNow, 1, deathRate * (1 - kNow)});

    double line = deathRate;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        DeadlinePiece piece = pieces[i];
        line = std::min(line, piece.rate());
        const double beneath = line * (piece.to - piece.from);
        if (const double above = piece.keys - beneath; above > kLeastExcess * beneath + chance(beneath)) {
            if (beneath > kLeastShareBeneath * piece.keys && !returnsTo(line, std::span(pieces).subspan(i + 1))) {
                renewedKeys += above;
            } else {
                waiting.push_back({piece.from, piece.to, above});
            }
        } else {
            renewedKeys += above;
        }
        piece.keys = beneath;
        if (beneath > 0 && std::abs(steady.back().rate() - line) <= 1e-9 * line) {
            steady.back() = {steady.back().from, piece.to, steady.back().keys + beneath};
        } else if (beneath > 0) {
            steady.push_back(piece);
        }
    }
}

std::vector<TtlShare> DeadlineShape::steadyTtls() const {
    const DeadlinePieces steps = steady.size() > kMostWritten ? evenPieces(steady, kMostWritten) : steady;
    TtlWeights weights;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        if (const double drop = steps[i].rate() - (i + 1 < steps.size() ? steps[i + 1].rate() : 0); drop > 0) {
            weights[{ttlOf(steps[i].to - kNow), ttlOf(steps[i].to - kNow)}] += drop;
        }
    }
    return mixOf(weights);
}

/// The mean of its densities, by keys: a few stragglers do not stretch it.
double DeadlineShape::waitingRate() const {
    double sum = 0;
    for (const DeadlinePiece& piece : waiting) {
        sum += piece.keys * piece.rate();
    }
    return waiting.empty() ? 0 : sum / keysIn(waiting);
}

} // namespace ttlscope
