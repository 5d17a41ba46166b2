#pragma once

#include "engine/evidence/snapshot/census.h"

namespace ttlscope {

/// Rows of text, of which the first has the headings. The first column is words, and the others are figures.
using TextRows = std::vector<std::vector<std::string>>;

/// The keys whose deadlines fall in a stretch of time.
struct CalendarRow {
    std::string label;
    double fromSeconds = 0;
    double toSeconds = 0;
    double keys = 0;
};

/// A census in words, for the terminal, the window and reports alike. Users' names are printable, and no more escaped.
class CensusReport {
public:
    explicit CensusReport(const Census& census) : census_(census), total_(census.total()) {}

    /// "dump.rdb: Redis 7.4.1, 2026-12-21 06:00:00 UTC".
    [[nodiscard]] std::string title() const;
    /// How many keys are dead, and for how long.
    [[nodiscard]] std::string verdict() const;
    [[nodiscard]] TextRows files() const;
    [[nodiscard]] TextRows databases() const;
    /// The largest and those with most dead keys, then the rest as one.
    [[nodiscard]] std::vector<std::pair<std::string, Family>> mainFamilies(std::size_t most) const;
    /// Those, and the total.
    [[nodiscard]] TextRows families(std::size_t most) const;
    [[nodiscard]] std::vector<CalendarRow> calendar() const;
    /// What was measured and what was not.
    [[nodiscard]] std::string caveat() const;

private:
    const Census& census_;
    Family total_;
};

/// "cart:*", with its database if that is not 0.
std::string familyName(const Family& family);
/// Of a spread of deadlines, in seconds. NaN if it is empty.
double secondsAt(const LogHistogram& deadlines, double percent);
/// The true figure is this near to an estimate in 95 samples of 100.
inline double marginOf(double variance) { return 1.96 * std::sqrt(variance); }
} // namespace ttlscope
