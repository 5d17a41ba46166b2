#pragma once

#include "engine/cache/keyspace.h"
#include "engine/cache/settings.h"

#include <limits>
#include <memory>

namespace ttlscope {

class Server;

/// What a strategy has to show on the charts. NaN is "does not apply".
struct Gauges {
    static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

    double staleEstimatePercent = kNone;
    double thresholdPercent = kNone;
    double slowBudgetMicros = kNone;
    double fastBudgetMicros = kNone;
    double delaySeconds = kNone;
};

/// Where a strategy that sweeps the deadline table has got to.
struct Sweep {
    std::uint64_t cursor = 0;
    bool reversedBits = false; ///< SCAN's order, in which the cursor counts up from its highest bit.
};

/// The background half of expiry. Lazy expiry, listeners and accounting belong to the Server.
class Strategy {
public:
    explicit Strategy(Server& server) : server_(server) {}
    Strategy(const Strategy&) = delete;
    Strategy& operator=(const Strategy&) = delete;
    virtual ~Strategy() = default;

    /// Called before anything else, and after each change of settings.
    virtual void configure(const Settings& settings) = 0;

    /// Does the work that is due, inside a Cycle, and sets the time of the next run.
    virtual void run() = 0;

    /// Called after a request or a run, once fastFrom() has come.
    virtual void runFast() {}

    /// With StrategyInfo::keepsIndex, every key is tracked while it is stored, with or without a deadline.
    /// Its deadlines change only between an untrack() and a track().
    virtual void track(EntryId /*id*/) {}
    virtual void untrack(EntryId /*id*/) {}

    [[nodiscard]] virtual Gauges gauges() const { return {}; }
    [[nodiscard]] virtual std::optional<Sweep> sweep(int /*db*/) const { return std::nullopt; }

    [[nodiscard]] Time nextRun() const { return nextRun_; }
    [[nodiscard]] Time fastFrom() const { return fastFrom_; }
    [[nodiscard]] Bytes indexBytes() const { return indexBytes_; }

protected:
    /// The end of a wait that starts now. A scaled-down run has fewer ticks, so its waits are longer.
    [[nodiscard]] Time after(Duration wait) const;
    /// For configure(): the next run is at most `period` away.
    void runWithin(Duration period);

    /// For the end of run(): as with Redis's timer, the wait starts when the work ends.
    void runAgainAfter(Duration period);

    Server& server_;
    Time nextRun_ = kNever;
    Time fastFrom_ = kNever;
    Bytes indexBytes_;
};

/// A setting that a strategy uses, and its default there if that is not the table's.
struct StrategySetting {
    std::string_view name;
    double (*derive)(const Settings&) = nullptr;
    std::vector<double> tried{}; ///< The values that tuning tries, in rising order.
};

struct StrategyInfo {
    /// The real system that a strategy models, whose configuration can be recommended.
    enum class System { None, Redis, Redisson };

    std::string_view name;
    std::string_view summary;
    std::unique_ptr<Strategy> (*create)(Server&);
    std::vector<StrategySetting> settings{};
    System system = System::None;
    std::string_view version{};      ///< The release that it was checked against.
    std::string_view firstVersion{}; ///< The oldest release that runs the same cycle.
    std::string_view nearestFrom{};  ///< The oldest release for which it is the nearest model.
    bool keepsIndex = false;
    bool hidesDeadKeys = false;  ///< An access leaves a dead key in place.
    bool diesAtDeadline = false; ///< Rather than in the millisecond after it.
    TableRules tables{};
    Bytes bytesAtRest{1'020'000};

    [[nodiscard]] const StrategySetting* find(std::string_view setting) const;

    /// Whether the real system lets its users change this setting.
    [[nodiscard]] bool reallyHas(const SettingInfo& setting) const;
};

template <class Concrete> std::unique_ptr<Strategy> makeStrategy(Server& server) {
    return std::make_unique<Concrete>(server);
}

/// The registry. The first is the default.
std::span<const StrategyInfo> strategies();

} // namespace ttlscope
