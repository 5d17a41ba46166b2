#include "engine/evidence/snapshot/calendar.h"
#include "engine/base/binomial.h"

#include <cmath>

namespace ttlscope {
namespace {

/// A mass has at least this many keys in each second, and this many times those that die now.
constexpr double kLeastMassRate = 2000;
constexpr double kMassOverPresentRate = 10;
/// It also has this share of the keys with a TTL, unless freeing it fills a slow cycle anyway.
constexpr double kLeastMassShare = 0.02;
constexpr double kBlocksThatFillACycle = 200'000;
/// This many blocks take as long to free as one small key.
constexpr double kBlocksPerKey = 12;
constexpr std::size_t kMostMasses = 10;

} // namespace

std::vector<MassExpiry> Calendar::massExpiries(double liveKeys) const {
    const auto work = [&](std::size_t place) {
        return (slots_[place].keys + static_cast<double>(slots_[place].blocks) / kBlocksPerKey) /
               (startOf(place + 1) - startOf(place));
    };
    // Keys that die all the time fill the first seconds. One of the first three is enough to tell their rate.
    const double present = slots_.size() < 3 ? 0 : std::max(work(0), std::min(work(1), work(2)));
    const double least = std::max(kLeastMassRate, kMassOverPresentRate * present);
    std::vector<MassExpiry> masses;
    double left = liveKeys;
    for (std::size_t place = 0; place < slots_.size(); ++place) {
        MassExpiry mass{.inSeconds = startOf(place), .volatileKeys = left};
        // The seconds at its two ends may be filled only in part.
        const std::size_t first = place;
        const auto isEdge = [&](std::size_t edge, std::size_t inner) {
            return inner < slots_.size() && work(inner) >= least &&
                   work(edge) > std::max(2 * present, work(inner) / 50);
        };
        for (; place < slots_.size() && place > 0 &&
               (work(place) >= least || isEdge(place, place == first ? place + 1 : place - 1));
             ++place) {
            mass.keys += slots_[place].keys;
            mass.blocks += static_cast<double>(slots_[place].blocks);
        }
        left -= mass.keys + (place < slots_.size() ? slots_[place].keys : 0);
        mass.overSeconds = startOf(place) - mass.inSeconds;
        if (mass.keys > 1 && (mass.keys >= kLeastMassShare * liveKeys ||
                              mass.keys * kBlocksPerKey + mass.blocks >= kBlocksThatFillACycle)) {
            masses.push_back(mass);
        }
    }
    std::ranges::stable_sort(masses, [](const MassExpiry& a, const MassExpiry& b) { return a.keys > b.keys; });
    masses.resize(std::min(masses.size(), kMostMasses));
    std::ranges::sort(masses, [](const MassExpiry& a, const MassExpiry& b) { return a.inSeconds < b.inSeconds; });
    return masses;
}

Stall stallOf(const MassExpiry& mass, const Settings& settings) {
    constexpr double kBatchesPerClockReading = 16;
    constexpr double kMostFreedInline = 64;
    const auto cost = [&](SettingId id) { return inSeconds(settings.duration(id)); };
    const double blocks = mass.blocks / mass.keys;
    const bool elsewhere = settings.flag("lazyfree-lazy-expire") && blocks > kMostFreedInline;
    const double share = std::min(1.0, mass.keys / std::max(mass.volatileKeys, 1.0));
    const double perKey =
        cost("delete-cost") + cost("sample-cost") / share + (elsewhere ? 0 : blocks * cost("element-cost"));
    const double work = mass.keys * perKey;
    const auto hz = static_cast<double>(settings.runningHz());
    const double sample = settings.number("sample-size");
    const double budget = settings.number("slow-budget") / 100 / hz;

    // A cycle goes on until a batch is under the threshold, so keys that are a small share of the table hardly prolong
    // it.
    const auto allowed = static_cast<int>(sample * settings.number("stale-threshold") / 100);
    const double stops = share < 1 ? chanceOfAtMost(allowed, sample, share) : 0;
    const double perBatch = sample * share * perKey;
    const double perCycle =
        std::min({perBatch / std::max(stops, 1e-12), work / std::max(1.0, (mass.overSeconds - 2) * hz),
                  std::ceil(budget / (kBatchesPerClockReading * perBatch)) * kBatchesPerClockReading * perBatch});
    const auto bounded = [](double seconds) { return fromSeconds(std::min(seconds, inSeconds(limits::kRun))); };
    return {bounded(perCycle), bounded(std::max(work / perCycle * (1 / hz + perCycle), mass.overSeconds - 1))};
}

} // namespace ttlscope
