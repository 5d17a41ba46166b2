#pragma once

#include "app/commands/arguments.h"
#include "engine/simulation/lanes/lanes.h"
#include "engine/simulation/run/history.h"

#include <variant>

namespace ttlscope {

struct Census;
struct MemoryNeed;
class Watcher;

/// The charts that --charts can name.
inline constexpr auto kChartNames =
    std::to_array<std::string_view>({"keys", "residue", "cycles", "memory", "hits", "lag", "work", "delay", "mode",
                                     "latency", "fields", "families", "leaving"});

struct RunChart {
    const Scenario& scenario;
    const Settings& settings;
    std::shared_ptr<const History> history;
    Time until;
};
struct LanesChart {
    const Scenario& scenario;
    std::span<const Lane> lanes;
    std::span<const RunRecord> results;
    std::span<const std::shared_ptr<History>> histories;
};
struct WatchChart {
    const Watcher& watcher;
    std::shared_ptr<const History> history;
};
using ChartSubject = std::variant<RunChart, LanesChart, WatchChart, const Census*, const MemoryNeed*>;

/// All that needs a GUI library. Only the program ttlscope-gui has one, and ttlscope hands it such command lines whole.
class Desktop {
public:
    Desktop() = default;
    Desktop(const Desktop&) = delete;
    Desktop& operator=(const Desktop&) = delete;
    virtual ~Desktop() = default;

    virtual int openWindow(const Arguments& arguments) = 0;
    virtual int writeReport(const Arguments& arguments) = 0;
    /// Before the work starts. Throws InputError if --chart names no format that can be drawn.
    virtual void prepareChart(const Arguments& arguments) = 0;
    /// The bytes of that file.
    virtual std::string drawChart(const ChartSubject& subject, const Arguments& arguments) = 0;
};

} // namespace ttlscope
