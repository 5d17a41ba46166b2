// A fixed number of keys in table order. From the start each time, it soon sees only the long-lived keys that
// have gathered at the front. Resuming cures that, and leaves a lap of (keys / batch-size) periods.
#include "engine/expiry/cycle.h"

namespace ttlscope {
namespace {

class TableScan final : public Strategy {
public:
    explicit TableScan(Server& server)
        : Strategy(server), places_(static_cast<std::size_t>(server.keyspace().databases())) {}

    void configure(const Settings& settings) override {
        period_ = settings.duration("period");
        batchSize_ = static_cast<std::size_t>(settings.count("batch-size"));
        resumes_ = settings.flag("scan-resume");
        budget_ = resumes_ ? shareOf(period_, settings.number("slow-budget")) : kNever;
        runWithin(period_);
    }

    void run() override {
        Cycle cycle(server_, CycleKind::Slow, budget_);
        for (std::size_t visited = 0; visited < places_.size() && !cycle.capped(); ++visited) {
            const std::size_t db = std::exchange(nextDatabase_, (nextDatabase_ + 1) % places_.size());
            if (const Table& table = server_.keyspace().database(static_cast<int>(db)).deadlines; !table.empty()) {
                places_[db] = scan(cycle, table, resumes_ ? places_[db] : Place{});
                cycle.endBatch(static_cast<int>(db), cycle.capped() ? Cycle::kOutOfTime : "Stop: one batch a period");
            }
        }
        runAgainAfter(period_);
    }

    [[nodiscard]] Gauges gauges() const override {
        return {.slowBudgetMicros = resumes_ ? inMicros(budget_) : Gauges::kNone};
    }
    [[nodiscard]] std::optional<Sweep> sweep(int db) const override {
        return Sweep{places_[static_cast<std::size_t>(db)].bucket};
    }

private:
    struct Place {
        std::uint64_t bucket = 0;
        std::size_t keysPassed = 0; ///< The live keys of that bucket that have been examined.
    };

    Place scan(Cycle& cycle, const Table& table, Place place) const {
        std::size_t left = std::min(batchSize_, table.size());
        for (; !table.empty(); place = {place.bucket + 1, 0}) {
            EntryId id = table.head(place.bucket);
            for (std::size_t skip = place.keysPassed; skip > 0 && id != kNoEntry; --skip) {
                id = table.next(id);
            }
            for (; id != kNoEntry; --left) {
                if (left == 0 || cycle.outOfTime()) {
                    return place;
                }
                place.keysPassed += cycle.examine(std::exchange(id, table.next(id))) ? 0U : 1U;
            }
        }
        return place;
    }

    Duration period_{};
    Duration budget_{};
    std::size_t batchSize_ = 0;
    bool resumes_ = false;
    std::size_t nextDatabase_ = 0;
    std::vector<Place> places_;
};

} // namespace

StrategyInfo scanStrategy() {
    return {.name = "scan",
            .summary = "Examines a fixed number of keys each period, from the table's start or from where it stopped.",
            .create = makeStrategy<TableScan>,
            .settings = {
                {"period", [](const Settings&) { return 100e6; }}, {"batch-size"}, {"scan-resume"}, {"slow-budget"}}};
}

} // namespace ttlscope
