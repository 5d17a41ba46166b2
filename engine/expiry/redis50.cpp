// The textbook algorithm: each batch is random picks with replacement. A pick is as likely to land on a key
// that was just found alive as on any other, so a dead key can wait for a very long time.

#include "engine/expiry/redis_cycle.h"

namespace ttlscope {
namespace {

class Redis50 final : public RedisCycle {
public:
    using RedisCycle::RedisCycle;

private:
    Verdict sampleBatch(Cycle& cycle, int /*db*/, const Table& table) override {
        for (std::size_t picks = std::min(sampleSize_, table.size()); picks > 0; --picks) {
            cycle.examine(table.randomEntry(server_.expiryRandom()));
        }
        // Measured against the full sample size even when the table holds fewer keys.
        const double allowed = static_cast<double>(sampleSize_) * thresholdPercent_ / 100;
        return static_cast<double>(cycle.batch().dead) > allowed ? kStale : kFresh;
    }
};

} // namespace

StrategyInfo redis50Strategy() {
    return {.name = "redis-5.0",
            .summary = "Redis 3.2 to 5.0, the textbook cycle: random samples, repeated while over 25% are dead.",
            .create = makeStrategy<Redis50>,
            .settings = {RedisCycle::hzSetting(),
                         {"sample-size"},
                         {"stale-threshold", [](const Settings&) { return 25.0; }},
                         {"slow-budget"},
                         {"fast-budget"},
                         {"fast-gap", RedisCycle::defaultFastGap},
                         {.name = "lazyfree-lazy-expire", .tried = {0, 1}},
                         {"delete-cost", [](const Settings&) { return 2200.0; }}},
            .system = StrategyInfo::System::Redis,
            .version = "5.0.14",
            .firstVersion = "3.2",
            .nearestFrom = "0",
            .tables = {.growthHeedsMaxmemory = false, .shrinksAtOneEighth = false, .shrinksGradually = true},
            .bytesAtRest = {875'000}};
}

} // namespace ttlscope
