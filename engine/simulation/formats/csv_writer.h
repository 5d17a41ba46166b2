#pragma once

#include "engine/cache/metrics/sample.h"
#include "engine/simulation/run/timeline.h"

#include <string>

namespace ttlscope {

/// Lines of the run's CSV, each with its line feed. A value that is missing stays empty.
std::string csvHeader();
std::string csvRow(const Sample& sample);

/// More columns for a run's CSV: the events since the row before, and the value of each setting that is in force.
class SettingsColumns {
public:
    SettingsColumns(const Scenario& scenario, std::vector<Marker> events);

    [[nodiscard]] std::string header() const;
    /// Samples must come in order.
    std::string row(const Sample& sample);

private:
    Settings settings_;
    std::vector<Change> changes_; ///< Those that are still to come, the next last. So are the events.
    std::vector<Marker> events_;
    std::vector<Assignment> columns_;
};

/// Users' text as a field that a spreadsheet shows and does not evaluate.
std::string csvText(std::string_view text);

} // namespace ttlscope
