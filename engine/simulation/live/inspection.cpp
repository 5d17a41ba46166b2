#include "engine/simulation/live/inspection.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

constexpr std::size_t kKeysBehind = 96;
/// A cell looks this far for a key, so that a sparse table costs no more than a full one.
constexpr std::size_t kMostStepsForACell = 64;
constexpr std::size_t kKeysForACell = 3;

/// Visits about `most` keys from all over a table, each with its step.
///
/// The head of a chain is its newest key, and so too often alive. A cell takes whichever of a few keys has the
/// highest hash, which is fair, and stays the same from one frame to the next.
template <class Visitor>
void sampleFairly(const Keyspace& keyspace, const Table& table, Order order, std::size_t most, Visitor&& visit) {
    const std::size_t steps = table.steps();
    if (table.size() <= most) {
        for (std::size_t step = 0; step < std::min(steps, most * kMostStepsForACell); ++step) {
            table.peek(step, order, [&](EntryId id) { visit(step, id); });
        }
        return;
    }
    const std::size_t cells = std::min(most, steps);
    for (std::size_t cell = 0; cell < cells; ++cell) {
        const std::size_t first = cell * steps / cells;
        const std::size_t end = std::min((cell + 1) * steps / cells, first + kMostStepsForACell);
        std::pair<std::uint64_t, EntryId> chosen{0, kNoEntry};
        for (std::size_t step = first, seen = 0; step < end && seen < kKeysForACell; ++step) {
            table.peek(step, order, [&](EntryId id) {
                chosen = std::max(chosen, {keyspace[id].hash, id});
                ++seen;
            });
        }
        if (chosen.second != kNoEntry) {
            visit(first, chosen.second);
        }
    }
}

EvictionOrder evictionOrderOf(const Server& server) {
    const Keyspace& keyspace = server.keyspace();
    const Settings& settings = server.settings();
    const auto atFullSize = [&](std::int64_t count) { return static_cast<double>(count * server.reduction()); };
    const bool anyKey = settings.policy().among == PolicyInfo::Among::AllKeys;
    EvictionOrder order{
        .storedKeys = atFullSize(keyspace.keys()),
        .evictableKeys = settings.policy().evicts ? atFullSize(anyKey ? keyspace.keys() : keyspace.volatileKeys()) : 0,
        .refusedWrites = atFullSize(server.totals().rejectedWrites),
        .full = static_cast<double>(server.usedBytes().count) > server.memoryLimit().value_or(HUGE_VAL) ||
                (settings.flag("max-keys") && keyspace.keys() >= settings.count("max-keys") / server.reduction())};
    for (const FamilyBook::Row& row : keyspace.families().rows()) {
        while (order.sources.size() <= row.source) {
            order.sources.push_back({server.names().patternOf(static_cast<std::uint16_t>(order.sources.size()))});
        }
        order.sources[row.source].keys += atFullSize(row.keys);
    }
    for (int db = 0; db < keyspace.databases(); ++db) {
        if (const Table& table = keyspace.database(db).keys; !table.empty()) {
            const std::size_t share = TableMap::kMostCells * table.size() / static_cast<std::size_t>(keyspace.keys());
            sampleFairly(keyspace, table, Order::Index, share,
                         [&](std::size_t /*step*/, EntryId id) { order.keys.push_back(server.policy().ranked(id)); });
        }
    }
    std::ranges::sort(order.keys, EvictionOrder::staysLonger);
    return order;
}

class TableMapper {
public:
    TableMapper(const Server& server, int db)
        : server_(server), table_(server.keyspace().database(db).deadlines), sweep_(server.expiry().sweep(db)),
          steps_(table_.steps()) {
        map_.database = db;
        map_.keys = static_cast<double>(table_.size()) * static_cast<double>(server.reduction());
    }

    TableMap map(std::span<const CycleRecord::Visit> visits) {
        if (steps_ == 0) {
            return map_;
        }
        sampleFairly(server_.keyspace(), table_, order(), TableMap::kMostCells,
                     [&](std::size_t step, EntryId id) { map_.cells.push_back(cellOf(step, id)); });
        for (const CycleRecord::Visit& visit : visits) {
            map_.visited.push_back(placeOf(stepOf(visit.hash)));
        }
        if (sweep_) {
            const std::size_t cursor = stepOf(sweep_->cursor);
            map_.cursor = placeOf(cursor);
            const auto first =
                std::ranges::find_if(visits, [&](const auto& visit) { return visit.database == map_.database; });
            gather(first == visits.end() ? cursor : stepOf(first->hash), false, kKeysBehind, map_.behind);
            std::reverse(map_.behind.begin(), map_.behind.end());
            gather(cursor, true, TableMap::kMostCells, map_.ahead);
        }
        return map_;
    }

private:
    [[nodiscard]] Order order() const { return sweep_.value_or(Sweep()).order; }
    [[nodiscard]] std::size_t stepOf(std::uint64_t cursor) const { return table_.stepOf(cursor, order()); }
    [[nodiscard]] float placeOf(std::size_t step) const {
        return static_cast<float>(step) / static_cast<float>(steps_);
    }

    [[nodiscard]] TableMap::Cell cellOf(std::size_t step, EntryId id) const {
        const Entry& entry = server_.keyspace()[id];
        return {placeOf(step), server_.isDead(id), entry.hash, entry.deadline - server_.now()};
    }

    /// The keys from `step` on, or those before it, as far as the table's end.
    void gather(std::size_t step, bool forwards, std::size_t most, std::vector<TableMap::Cell>& cells) const {
        const std::size_t count = std::min(forwards ? steps_ - step : step, most * kMostStepsForACell);
        for (std::size_t i = 0; i < count && cells.size() < most; ++i) {
            const std::size_t at = forwards ? step + i : step - 1 - i;
            table_.peek(at, order(), [&](EntryId id) { cells.push_back(cellOf(at, id)); });
        }
    }

    const Server& server_;
    const Table& table_;
    std::optional<Sweep> sweep_;
    std::size_t steps_;
    TableMap map_;
};

} // namespace

Inspection inspect(const Server& server, const CycleLog& log, int database) {
    Inspection inspection;
    for (int db = 0; db < server.keyspace().databases(); ++db) {
        if (!server.keyspace().database(db).deadlines.empty()) {
            inspection.databases.push_back(db);
        }
    }
    if (!std::binary_search(inspection.databases.begin(), inspection.databases.end(), database)) {
        database = inspection.databases.empty() ? 0 : inspection.databases.front();
    }
    std::span<const CycleRecord::Visit> visits;
    if (!log.cycles.empty()) {
        inspection.cycle = log.cycles.back();
        visits = log.cycles.back().visits;
    }
    inspection.map = TableMapper(server, database).map(visits);
    inspection.job = server.expiry().view(database);
    if (server.settings().limited()) {
        inspection.order = evictionOrderOf(server);
    }
    return inspection;
}

std::string explain(const BatchRecord& batch) {
    const auto count = [](std::int64_t keys) { return roundedCount(static_cast<double>(keys)); };
    const std::string found =
        fmt::format("{} of {} {} dead", count(batch.dead), count(batch.sampled), batch.dead == 1 ? "is" : "are");
    const bool goesOn = batch.verdict.goesOn();
    // The server rounds down. With fewer keys than a full batch, the classic cycle does not go by their share at all.
    const std::int64_t percent = batch.dead * 100 / std::max<std::int64_t>(batch.sampled, 1);
    if (batch.sampled > 0 && batch.thresholdPercent &&
        (static_cast<double>(percent) > *batch.thresholdPercent) == goesOn) {
        if (goesOn) {
            return fmt::format("{}. That is over {}%, so the cycle goes on.", found,
                               exactNumber(*batch.thresholdPercent));
        }
        return (batch.dead == 0 ? "None of " + count(batch.sampled) + " is dead" : "Only " + found) +
               ", so the cycle stops.";
    }
    return (batch.sampled == 0 ? "" : found + ". ") + explain(batch.verdict) + ".";
}

std::string explain(const BatchVerdict& verdict) {
    constexpr std::array<std::string_view, 3> kCourses{"goes on", "stops", "skips this table"};
    return fmt::format("The {} {}: {}", verdict.isOfFields ? "search for dead fields" : "cycle",
                       kCourses.at(static_cast<std::size_t>(verdict.course)), verdict.reason);
}

std::string explain(const JobView::Delay& delay) {
    using enum JobView::Delay::Trend;
    const std::string now = roundedSeconds(inSeconds(delay.whole));
    const std::string before = roundedSeconds(inSeconds(delay.before));
    if (delay.trend == TooFewRuns) {
        return fmt::format("The delay stays at {} until Redisson has three runs to compare.", now);
    }
    const std::string runs = fmt::format("The last three runs removed {}, {} and {} entries", delay.removed.at(0),
                                         delay.removed.at(1), delay.removed.at(2));
    if (delay.trend == Mixed) {
        return fmt::format("{}. They are not all full, all empty or falling, so the delay stays at {}.", runs, now);
    }
    const bool rises = delay.trend != Full;
    const std::string result =
        delay.whole == delay.before
            ? fmt::format("but the delay is already at its {} of {}", rises ? "maximum" : "minimum", now)
            : fmt::format("so the delay {} from {} to {}", delay.whole > delay.before ? "rose" : "fell", before, now);
    return fmt::format("{}. {}, {}.", runs,
                       delay.trend == Full   ? "All were full"
                       : delay.trend == Idle ? "There was no work"
                                             : "The work is falling",
                       result);
}

} // namespace ttlscope
