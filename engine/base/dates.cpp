#include "engine/base/dates.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ttlscope {
namespace {

std::string dayOf(Seconds date) {
    const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::floor<std::chrono::days>(date))};
    return fmt::format("{}-{:02}-{:02}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                       static_cast<unsigned>(day.day()));
}

/// Nothing unless it is two or three whole numbers with colons between them.
std::optional<Seconds> timeIn(std::string_view text) {
    const auto parts = split(text, ':');
    Seconds time{};
    constexpr std::array<Seconds, 3> kUnits{1h, 1min, 1s};
    for (std::size_t i = 0; i < std::min(parts.size(), kUnits.size()); ++i) {
        const std::int64_t number = toInteger(parts[i]).value_or(-1);
        if (number < 0 || number > 59) {
            return std::nullopt;
        }
        time += number * kUnits.at(i);
    }
    return parts.size() > 1 && parts.size() <= kUnits.size() && time <= kDay ? std::optional(time) : std::nullopt;
}

} // namespace

Seconds parseDate(std::string_view text) {
    text = trimmed(text);
    const auto parts = split(text.substr(0, 10), '-');
    const auto number = [&](std::size_t i) {
        return static_cast<int>(
            std::clamp<std::int64_t>(i < parts.size() ? toInteger(parts[i]).value_or(0) : 0, 0, i == 0 ? 9999 : 99));
    };
    const auto day = std::chrono::year(number(0)) / number(1) / number(2);
    const auto time =
        text.size() > 12 && text.ends_with('Z') ? timeIn(text.substr(11, text.size() - 12)) : std::nullopt;
    if (!day.ok() || number(0) < 1970 || number(0) > 2200 || !time) {
        fail("found {}, expected a date and a time in UTC, such as 2026-12-21T06:00:00Z", excerpt(text));
    }
    return std::chrono::sys_days(day).time_since_epoch() + *time;
}

std::string exactDate(Seconds date) {
    const std::chrono::hh_mm_ss time(date % kDay);
    return fmt::format("{}T{:02}:{:02}:{:02}Z", dayOf(date), time.hours().count(), time.minutes().count(),
                       time.seconds().count());
}

Seconds parseTimeOfDay(std::string_view text) {
    const auto time = sameWord(trimmed(text), "midnight") ? 0s : timeIn(trimmed(text));
    if (!time) {
        fail("found {}, expected a time of day in UTC, such as 06:30 or midnight", excerpt(text));
    }
    return *time;
}

std::string exactTimeOfDay(Seconds time) {
    const std::chrono::hh_mm_ss parts(time);
    return fmt::format("{:02}:{:02}{}", parts.hours().count(), parts.minutes().count(),
                       parts.seconds() == 0s ? "" : fmt::format(":{:02}", parts.seconds().count()));
}

Seconds roundedMoment(double date, double now) {
    const double ahead = date - now;
    const Seconds step = ahead < inSeconds(1h) ? 1min : ahead < inSeconds(12h) ? 10min : 60min;
    return std::llround(date / inSeconds(step)) * step;
}

std::string dayInWords(double date) {
    constexpr std::array<std::string_view, 7> kDays{"Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"};
    const Seconds whole(std::llround(date));
    return fmt::format("{} {}", kDays.at(static_cast<std::size_t>(whole / kDay % 7)), dayOf(whole));
}

std::string roundedDate(double date, double now) {
    const Seconds rounded = roundedMoment(date, now);
    const std::string day = dayInWords(inSeconds(rounded));
    return date - now > inSeconds(kWeek) ? "about " + day
                                         : fmt::format("{} at about {} UTC", day, exactTimeOfDay(rounded % kDay));
}

std::string roundedWait(double seconds) {
    const auto whole = [&](Seconds unit) { return std::llround(seconds / inSeconds(unit)); };
    if (!(seconds >= 1) || std::isinf(seconds)) {
        return roundedSeconds(seconds);
    }
    if (seconds < inSeconds(3h) && (whole(1min) == 0 || whole(1min) % 60 != 0)) {
        return seconds < inSeconds(3min) ? fmt::format("{} s", whole(1s)) : fmt::format("{} min", whole(1min));
    }
    if (whole(1h) < 48) {
        return fmt::format("{} h", whole(1h));
    }
    return seconds >= inSeconds(kWeek) || whole(1h) % 24 == 0
               ? fmt::format("{} days", whole(kDay))
               : fmt::format("{} days {} h", whole(1h) / 24, whole(1h) % 24);
}

} // namespace ttlscope
