// A batch of random keys each period, as in many home-made imitations of Redis. Most hash maps cannot give a
// random key, so the way round that is chosen decides whether the budget goes on expiry or on picking.
#include "engine/expiry/cycle.h"

namespace ttlscope {
namespace {

class RandomBatch final : public Strategy {
public:
    using Strategy::Strategy;

    void configure(const Settings& settings) override {
        period_ = settings.duration("period");
        slowBudget_ = shareOf(period_, settings.number("slow-budget"));
        fastBudget_ = settings.duration("fast-budget");
        batchSize_ = static_cast<std::size_t>(settings.count("batch-size"));
        pick_ = static_cast<Pick>(settings.count("pick"));
        runWithin(period_);
    }

    void run() override {
        if (timedOut_) {
            pass(CycleKind::Fast, fastBudget_);
        }
        timedOut_ = pass(CycleKind::Slow, slowBudget_);
        runAgainAfter(period_);
    }

    void track(EntryId id) override {
        if (server_.keyspace()[id].hasDeadline()) {
            places_[id] = static_cast<std::uint32_t>(keys_.size());
            keys_.push_back(id);
        }
    }

    void untrack(EntryId id) override {
        if (server_.keyspace()[id].hasDeadline()) {
            places_[keys_.back()] = places_.at(id);
            keys_[places_.at(id)] = keys_.back();
            keys_.pop_back();
        }
    }

    [[nodiscard]] Gauges gauges() const override {
        return {.slowBudgetMicros = inMicros(slowBudget_), .fastBudgetMicros = inMicros(fastBudget_)};
    }

private:
    enum class Pick { Copy, Walk, Batch, Indexed }; ///< In the order of the setting's choices.

    /// True if it ran out of time.
    bool pass(CycleKind kind, Duration budget) {
        Cycle cycle(server_, kind, budget);
        const std::size_t wanted = std::min(batchSize_, keys_.size());
        const std::vector<EntryId> neighbours =
            pick_ == Pick::Batch && wanted > 0 ? pickRun(wanted) : std::vector<EntryId>{};
        for (std::size_t picked = 0; picked < wanted && !cycle.capped(); ++picked) {
            cycle.examine(pick_ == Pick::Batch ? neighbours[picked] : pickRun(1).front());
            cycle.outOfTime();
        }
        cycle.endBatch(BatchRecord::kAllDatabases, cycle.capped() ? Cycle::kOutOfTime : "Stop: one batch a period");
        return cycle.capped();
    }

    /// `count` keys in a row from a random position. The simulated clock is charged for the steps that the
    /// way of picking would take; the wall clock takes them.
    std::vector<EntryId> pickRun(std::size_t count) {
        const std::size_t position = server_.expiryRandom().below(keys_.size());
        const std::size_t steps = pick_ == Pick::Copy ? keys_.size() : pick_ == Pick::Indexed ? 0 : position;
        server_.clock().spend(server_.costs().sample * static_cast<std::int64_t>(steps));
        if (server_.clock().kind() == Clock::Kind::Wall && pick_ != Pick::Indexed) {
            return pick_ == Pick::Copy ? std::vector{walk(0, keys_.size())[position]} : walk(position, count);
        }
        std::vector<EntryId> run(count);
        for (std::size_t i = 0; i < count; ++i) {
            run[i] = keys_[(position + i) % keys_.size()];
        }
        return run;
    }

    /// Iterates over the deadline tables, wrapping at the end.
    [[nodiscard]] std::vector<EntryId> walk(std::size_t skip, std::size_t count) const {
        std::vector<EntryId> taken;
        for (int db = 0; taken.size() < count; db = (db + 1) % server_.keyspace().databases()) {
            const Table& table = server_.keyspace().database(db).deadlines;
            for (std::size_t bucket = 0; bucket < table.buckets() && taken.size() < count; ++bucket) {
                for (EntryId id = table.head(bucket); id != kNoEntry && taken.size() < count; id = table.next(id)) {
                    if (skip > 0) {
                        --skip;
                    } else {
                        taken.push_back(id);
                    }
                }
            }
        }
        return taken;
    }

    Duration period_{};
    Duration slowBudget_{};
    Duration fastBudget_{};
    std::size_t batchSize_ = 0;
    Pick pick_ = Pick::Indexed;
    bool timedOut_ = false;
    std::vector<EntryId> keys_;
    Column<std::uint32_t> places_;
};

} // namespace

StrategyInfo randomBatchStrategy() {
    return {.name = "random-batch",
            .summary = "Examines a batch of random keys each period, with a short extra pass after a time-out.",
            .create = makeStrategy<RandomBatch>,
            .settings = {{"period", [](const Settings&) { return 10e9; }},
                         {"batch-size"},
                         {"pick"},
                         {"slow-budget",
                          [](const Settings& s) { return std::min(100.0, 100 * 100e6 / s.number("period")); }},
                         {"fast-budget", [](const Settings&) { return 10e6; }}},
            .keepsIndex = true};
}

} // namespace ttlscope
