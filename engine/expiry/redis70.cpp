// From 6.0 a cursor sweeps the deadline table bucket by bucket, so each key is looked at once a lap. The
// buckets ahead of the cursor have waited longest, and hold about twice the table's average share of dead keys.

#include "engine/expiry/redis_cycle.h"

namespace ttlscope {
namespace {

class Redis70 final : public RedisCycle {
public:
    explicit Redis70(Server& server)
        : RedisCycle(server), cursors_(static_cast<std::size_t>(server.keyspace().databases())) {}

    [[nodiscard]] std::optional<Sweep> sweep(int db) const override {
        return Sweep{cursors_[static_cast<std::size_t>(db)]};
    }

private:
    Verdict sampleBatch(Cycle& cycle, int db, const Table& table) override {
        const std::size_t wanted = std::min(sampleSize_, table.size());
        std::uint64_t& cursor = cursors_[static_cast<std::size_t>(db)];
        for (std::size_t left = wanted * kBucketsPerKey; left > 0 && std::cmp_less(cycle.batch().sampled, wanted);
             --left) {
            cycle.examineBucket(table, cursor++);
        }
        return judge(cycle.batch());
    }

    std::vector<std::uint64_t> cursors_;
};

} // namespace

StrategyInfo redis70Strategy() {
    return {.name = "redis-7.0",
            .summary = "Redis 6.0 to 7.0: a cursor sweeps the table, and goes on while over 10% of a batch is dead.",
            .create = makeStrategy<Redis70>,
            .settings = RedisCycle::effortSettings(),
            .system = StrategyInfo::System::Redis,
            .version = "7.0.15",
            .firstVersion = "6.0",
            .nearestFrom = "6.0",
            .tables = {.shrinksAtOneEighth = false, .shrinksGradually = true},
            .bytesAtRest = {930'000}};
}

} // namespace ttlscope
