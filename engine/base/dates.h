#pragma once

#include "engine/base/units.h"

#include <optional>
#include <span>
#include <string>
#include <string_view>

// Dates and times of day, all in UTC. A date is a Unix time. A parser throws InputError.

namespace ttlscope {

constexpr Seconds kDay = 24h;
constexpr Seconds kWeek = 7 * kDay;
/// The first Monday of Unix time. A scenario without a date starts then.
constexpr Seconds kFirstMonday = 4 * kDay;

struct WrittenDate {
    Seconds time;
    std::string_view rest; ///< Of the text.
};
/// By the first of these formats, as in strftime, that the text starts with. Nothing outside the years 1970 to 2200.
std::optional<WrittenDate> readDate(std::string_view text, std::span<const char* const> formats);

/// "2026-12-21T06:00:00Z".
Seconds parseDate(std::string_view text);
std::string exactDate(Seconds date);
/// "2026-12-21 06:00:00 UTC".
std::string utcText(Seconds date);
/// "06:30", from "00:00" to "24:00", or "midnight".
Seconds parseTimeOfDay(std::string_view text);
std::string exactTimeOfDay(Seconds time);

/// A date, rounded as far as a forecast made at `now` deserves.
Seconds roundedMoment(double date, double now);
/// The same as "Tue 2026-12-22 at about 11:00 UTC".
std::string roundedDate(double date, double now);
/// "Tue 2026-12-22".
std::string dayInWords(double date);
/// A forecast's wait, as a person would say it: "40 s", "31 min", "26 h", "2 days 6 h" or "12 days".
std::string roundedWait(double seconds);

} // namespace ttlscope
