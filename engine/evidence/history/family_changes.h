#pragma once

#include "engine/evidence/history/metric_history.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

/// The memory of each family, by its database and pattern, at each time that its server's keys were counted.
using FamilyCurves = std::map<std::pair<std::int64_t, std::string>, std::vector<MetricHistory::Point>>;

/// Adds one later count. A family that it lacks is at 0 then, and one that is new was at 0 before.
void addCount(FamilyCurves& curves, double time, std::span<const Family> families);

/// How one family's memory has really changed. A figure that the counts do not reach back to is NaN.
struct FamilyChange {
    std::int64_t database = 0;
    std::string pattern{};
    double bytes = 0;
    double sinceYesterday = std::nan("");
    double sinceLastWeek = std::nan("");
    bool grows = false;                ///< Day after day, and clearly more than it used to vary.
    double growthBegan = std::nan(""); ///< A Unix time. NaN unless it grows, and the counts show it level before.
    std::vector<MetricHistory::Point> curve{};

    [[nodiscard]] std::string name() const { return familyName({.database = database, .pattern = pattern}); }
    /// "Growing since Tue 2026-12-22, 14:00 UTC", "Growing", or nothing.
    [[nodiscard]] std::string course() const;
};

/// The largest change first. Empty unless the counts cover about a day.
std::vector<FamilyChange> changesOf(const FamilyCurves& curves);
TextRows changesTable(std::span<const FamilyChange> changes, std::size_t most);

} // namespace ttlscope
