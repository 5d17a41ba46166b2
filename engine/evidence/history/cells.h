#pragma once

#include <optional>
#include <string>
#include <string_view>

// Times and figures as monitoring systems and spreadsheets write them. Those that cannot be read throw InputError.

namespace ttlscope {

struct WrittenTime {
    double seconds = 0; ///< Unix time. Without a zone, as if it were in UTC.
    bool hasZone = true;
};

/// A Unix time in any unit from seconds to nanoseconds, or a date and a time, with or without an offset.
WrittenTime timeInCell(std::string_view text);

/// The Unix time at which the clocks of a zone, such as Europe/Berlin, show this. Of two such times, it is the first.
double fromZone(double seconds, const std::string& zone);
/// The time in a line that has little else, such as one that was typed above a dump, or printed by `date`.
std::optional<double> timeInNote(std::string_view line);

struct WrittenFigure {
    enum class Unit { None, Bytes, Percent, PerSecond };

    double value = 0; ///< NaN for a gap.
    Unit unit = Unit::None;
};

/// The mark that a figure must be using for its decimals, if it shows that: ',' for "34,2 MiB", and '.' for
/// "1,234,567". Otherwise 0, as for "1,234".
char decimalMarkIn(std::string_view text);

/// "1234", "34.2 MiB", "1.2 K" or "15 ops/s". If `decimalMark` is 0, "1,234" is refused, and "1.234" is near 1.
WrittenFigure figureInCell(std::string_view text, char decimalMark);

} // namespace ttlscope
