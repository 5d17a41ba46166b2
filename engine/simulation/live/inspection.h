#pragma once

#include "engine/cache/server/server.h"
#include "engine/simulation/run/thread_log.h"

namespace ttlscope {

/// One database's deadline table, laid out in the order in which the cycle sweeps it.
struct TableMap {
    static constexpr std::size_t kMostCells = 1536;

    struct Cell {
        float place = 0; ///< From 0 to 1.
        bool dead = false;
        std::uint64_t hash = 0;
        Millis left{}; ///< Until its deadline.
    };

    int database = 0;
    double keys = 0;                ///< At full size.
    std::optional<double> cursor{}; ///< Its place, if the strategy sweeps.
    std::vector<Cell> cells{};      ///< Real keys from all over it; all of them, if they are few.
    std::vector<Cell> behind{};     ///< The keys just before those that the latest cycle looked at.
    std::vector<Cell> ahead{};      ///< The keys from the cursor on.
    std::vector<float> visited{};   ///< The place of each of that cycle's visits.
};

/// The keys of a server with a limit, as its eviction policy sees them. Figures are at full size.
struct EvictionOrder {
    struct Source {
        std::string pattern; ///< Of its family.
        double keys = 0;
    };

    std::vector<RankedKey> keys{}; ///< A fair sample of all databases. Those that would go first come last.
    std::vector<Source> sources{}; ///< By Key::source.
    double storedKeys = 0;
    double evictableKeys = 0;
    double refusedWrites = 0;
    bool full = false; ///< A new key needs an eviction.

    /// The order of `keys`. Keys that the policy cannot tell apart stand in an order that favours no family.
    static bool staysLonger(const RankedKey& a, const RankedKey& b) {
        return std::tuple(a.evictable, a.rank, a.hash) < std::tuple(b.evictable, b.rank, b.hash);
    }
};

/// What a step of a paused run ends with.
enum class StepTo { Cycle, EvictionOrRefusal };

/// What is inside a server at one instant.
struct Inspection {
    std::optional<CycleRecord> cycle{}; ///< The latest, with the keys that it looked at.
    std::vector<int> databases{};       ///< Those that hold deadlines.
    TableMap map{};
    JobView job{};
    EvictionOrder order{};                    ///< Empty without a limit.
    std::optional<EvictionRecord> eviction{}; ///< A recent one.
    std::optional<ThreadStretch> thread{};    ///< Nothing for a reduced run.
};

/// Reads a bounded part of the server and changes nothing. An empty `database` gives way to one with deadlines.
Inspection inspect(const Server& server, const CycleLog& log, int database);

/// "7 of 20 are dead. That is over 10%, so the cycle goes on."
std::string explain(const BatchRecord& batch);
/// "The cycle stops: the time budget is used up", without a full stop.
std::string explain(const BatchVerdict& verdict);
/// Why Redisson's delay rose, fell or stayed.
std::string explain(const JobView::Delay& delay);

} // namespace ttlscope
