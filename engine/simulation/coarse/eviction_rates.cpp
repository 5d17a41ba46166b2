// LRU follows Che's approximation: a key is evicted once it has been idle for some window W, which is the same for all
// keys. One that is asked for at the rate r then stays for (exp(rW) - 1) / r on average. The other policies take keys
// at random, at a rate that depends on what they know of each.
#include "engine/simulation/coarse/eviction_rates.h"

namespace ttlscope::coarse {
namespace {

/// exp() of more than this is as good as infinite.
constexpr double kLargestExponent = 200;
/// An LFU counter starts at 5, so it is at 0 after so many periods of decay without a use.
constexpr double kPeriodsToZero = 5;
/// It turns a pressure into a horizon, so that the range of pressures covers that of TTLs.
constexpr double kHorizonPerPressure = 1e6;

/// How long it takes until a gap of `gap` seconds has passed between events that come at random.
double untilGap(double rate, double gap) {
    return std::isinf(gap) || rate * gap < 1e-9 ? gap : std::expm1(std::min(rate * gap, kLargestExponent)) / rate;
}

} // namespace

EvictionRates EvictionRates::of(const Settings& settings, double eviction, double reads, double writes) {
    using enum PolicyInfo::By;
    const PolicyInfo& policy = settings.policy();
    EvictionRates exits{.useRate = writes + (policy.by == LastWrite ? 0 : reads),
                        .sparesPermanent = policy.among == PolicyInfo::Among::VolatileKeys};
    if (eviction == 0) {
        return exits;
    }
    if (policy.by == LastUse || policy.by == LastWrite) {
        exits.window = 1 / eviction;
        exits.unusedRate = HUGE_VAL;
        // The rate with which the keys that outlast their first window make up the rest of the mean stay.
        const double uses = exits.useRate * exits.window;
        exits.usedRate = uses < 1e-4 ? 2 / exits.window
                                     : -std::expm1(-uses) / (untilGap(exits.useRate, exits.window) - exits.window);
    } else if (policy.by == Deadline) {
        exits.horizon = eviction * kHorizonPerPressure;
    } else {
        const double memory = kPeriodsToZero * 60 * std::max(1.0, settings.number("lfu-decay-time"));
        exits.unusedRate = eviction;
        exits.usedRate = policy.by == Frequency ? eviction / std::pow(1 + exits.useRate * memory, 2) : eviction;
    }
    return exits;
}

EvictionRates::Stay EvictionRates::stayOf(double ttl, double renewRate) const {
    if (horizon > 0 && !std::isinf(ttl)) {
        return {untilGap(renewRate, std::max(0.0, ttl - horizon)), 1};
    }
    if (unusedRate == 0 || window >= ttl || (sparesPermanent && std::isinf(ttl))) {
        return {untilGap(renewRate, ttl), 0};
    }
    if (byWindow() && renewRate > 0) { // a key that is idle for its TTL has been evicted before
        return {untilGap(useRate, window), 1};
    }
    const double rest = untilGap(renewRate, ttl) - window;
    const double unused = std::exp(-useRate * window);
    const double turnsUsed = byWindow() ? 0 : useRate / (useRate + unusedRate);
    const double used = 1 - unused + unused * turnsUsed;
    const double expires =
        std::isinf(rest) ? 0
                         : used * std::exp(-usedRate * rest) + (1 - used) * std::exp(-(unusedRate + useRate) * rest);
    const double seconds =
        unused * meanStay(unusedRate + useRate, rest) + (used > 0 ? used * meanStay(usedRate, rest) : 0);
    return {window + std::min(seconds, rest), 1 - expires};
}

} // namespace ttlscope::coarse
