#include "engine/base/dates.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <array>
#include <cmath>
#include <date/date.h>
#include <sstream>

namespace ttlscope {
std::optional<WrittenDate> readDate(std::string_view text, std::span<const char* const> formats) {
    std::istringstream stream;
    for (const char* format : formats) {
        stream = std::istringstream(std::string(text));
        date::sys_time<Micros> time;
        if (date::from_stream(stream, format, time) && time >= date::sys_days() &&
            time < date::sys_days(date::year(2201) / 1 / 1)) {
            return WrittenDate{std::chrono::floor<Seconds>(time.time_since_epoch()),
                               text.substr(stream.eof() ? text.size() : static_cast<std::size_t>(stream.tellg()))};
        }
    }
    return std::nullopt;
}

Seconds parseDate(std::string_view text) {
    const auto read = readDate(trimmed(text), std::array{"%FT%TZ", "%FT%RZ", "%F %TZ", "%F %RZ"});
    if (!read || !read->rest.empty()) {
        fail("found {}, expected a date and a time in UTC, such as 2026-12-21T06:00:00Z", excerpt(trimmed(text)));
    }
    return read->time;
}

std::string exactDate(Seconds date) { return date::format("%FT%TZ", date::sys_seconds(date)); }

std::string utcText(Seconds date) { return date::format("%F %T UTC", date::sys_seconds(date)); }

Seconds parseTimeOfDay(std::string_view text) {
    const std::string clock(trimmed(text));
    if (sameWord(clock, "midnight") || clock == "24:00") {
        return clock == "24:00" ? kDay : 0s;
    }
    const std::string dated = "1970-01-01 " + clock;
    const auto read = readDate(dated, std::array{"%F %T", "%F %R"});
    if (!read || !read->rest.empty()) {
        fail("found {}, expected a time of day in UTC, such as 06:30 or midnight", excerpt(text));
    }
    return read->time;
}

std::string exactTimeOfDay(Seconds time) { return date::format(time % 1min == 0s ? "%R" : "%T", time); }

Seconds roundedMoment(double date, double now) {
    const double ahead = date - now;
    const Seconds step = ahead < inSeconds(1h) ? 1min : ahead < inSeconds(12h) ? 10min : 60min;
    return std::llround(date / inSeconds(step)) * step;
}

std::string dayInWords(double date) {
    return date::format(std::locale::classic(), "%a %F", date::sys_seconds(Seconds(std::llround(date))));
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
