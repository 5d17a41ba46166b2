// The sweep of 7.0, done with SCAN. Its order survives a resize of the table, and a cycle leaves a database
// at the end of a lap instead of starting the next one.

#include "engine/cache/scan_order.h"
#include "engine/expiry/redis_cycle.h"

namespace ttlscope {
namespace {

class Redis74 final : public RedisCycle {
public:
    explicit Redis74(Server& server)
        : RedisCycle(server), cursors_(static_cast<std::size_t>(server.keyspace().databases())) {
        countsEmptyDatabases_ = false;
    }

    [[nodiscard]] std::optional<Sweep> sweep(int db) const override {
        return Sweep{cursors_[static_cast<std::size_t>(db)], true};
    }

private:
    Verdict sampleBatch(Cycle& cycle, int db, const Table& table) override {
        const std::size_t wanted = std::min(sampleSize_, table.size());
        std::uint64_t& cursor = cursors_[static_cast<std::size_t>(db)];
        bool lapEnded = false;
        for (std::size_t left = wanted * kBucketsPerKey;
             left > 0 && !lapEnded && std::cmp_less(cycle.batch().sampled, wanted); --left) {
            cycle.examineBucket(table, cursor);
            cursor = nextInScanOrder(cursor, table.mask());
            lapEnded = cursor == 0;
        }
        server_.keyspace().shrinkTables(db); // 7.4 starts to shrink on a deletion, without waiting for a tick
        return lapEnded ? Verdict{false, "Stop: the cursor reached the end of the table"} : judge(cycle.batch());
    }

    void skipSparseTable(int db) override { cursors_[static_cast<std::size_t>(db)] = 0; }

    std::vector<std::uint64_t> cursors_;
};

} // namespace

StrategyInfo redis74Strategy() {
    return {.name = "redis-7.4",
            .summary = "Redis 7.4: the sweep in SCAN's order, which stops at the end of a lap.",
            .create = makeStrategy<Redis74>,
            .settings = RedisCycle::effortSettings(),
            .system = StrategyInfo::System::Redis,
            .version = "7.4.1",
            .firstVersion = "7.4",
            .nearestFrom = "7.2",
            .tables = {.shrinksGradually = true}};
}

} // namespace ttlscope
