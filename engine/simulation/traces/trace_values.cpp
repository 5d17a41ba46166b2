#include "engine/simulation/traces/trace_values.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ttlscope {
namespace {

/// "1,234" is 1234 in some countries and a little over 1 in others.
void refuseIfGrouped(std::string_view text, std::string_view separators) {
    const std::size_t at = text.find_first_of(separators);
    if (at >= 1 && at <= 3 && text.size() == at + 4 && text[0] != '0' && plainDigits(text.substr(0, at)) &&
        plainDigits(text.substr(at + 1))) {
        fail("found {}, which is ambiguous: \"{}\" may group thousands or mark decimals; save numbers without grouping",
             excerpt(text), text[at]);
    }
}

std::optional<double> withEitherMark(std::string_view text) {
    std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
    std::replace(digits.begin(), digits.end(), ',', '.');
    return toNumber(digits);
}

/// Reads the parts of a date from left to right.
class DateText {
public:
    explicit DateText(std::string_view text) : rest_(text) {}

    /// Year first or with dots, then a time and an offset from UTC; or a time of day alone.
    std::optional<Micros> read() {
        using namespace std::chrono;
        Micros time{};
        if (rest_.find(':') > 2) {
            const bool dayFirst = rest_.find('.') <= 2;
            const int first = digits(dayFirst ? 2 : 4, "-/.");
            const auto monthNumber = static_cast<unsigned>(digits(2, "-/."));
            const int last = digits(dayFirst ? 4 : 2);
            const year_month_day date{year(dayFirst ? last : first), month(monthNumber),
                                      day(static_cast<unsigned>(dayFirst ? first : last))};
            valid_ = valid_ && date.ok() && date.year() >= year(1000) && (rest_.empty() || take("Tt "));
            time = valid_ ? sys_days(date).time_since_epoch() : days(0);
        }
        time += rest_.empty() ? 0us : timeOfDay();
        take(" ");
        if (const bool west = rest_.starts_with('-'); take("+-")) {
            Micros offset = hours(digits(2));
            take(":");
            offset += minutes(rest_.empty() ? 0 : digits(2));
            time += west ? offset : -offset;
        }
        return valid_ && (rest_.empty() || sameWord(rest_, "z") || sameWord(rest_, "utc")) ? std::optional(time)
                                                                                           : std::nullopt;
    }

private:
    Micros timeOfDay() {
        const int hour = digits(2, ":");
        const int minute = digits(2);
        const int second = take(":") ? digits(2) : 0;
        valid_ = valid_ && hour <= 24 && minute < 60 && second <= 60;
        Micros time = Seconds(hour * 3600 + minute * 60 + second);
        if (take(".,")) {
            for (Micros place = 100'000us; atDigit(); place /= 10) {
                time += place * digits(1);
            }
        }
        return time;
    }

    [[nodiscard]] bool atDigit() const { return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; }

    bool take(std::string_view any) {
        const bool found = !rest_.empty() && any.find(rest_[0]) != std::string_view::npos;
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }

    int digits(int most, std::string_view thenOneOf = "") {
        valid_ = valid_ && atDigit();
        int value = 0;
        for (; most > 0 && atDigit(); --most, rest_.remove_prefix(1)) {
            value = value * 10 + (rest_[0] - '0');
        }
        valid_ = valid_ && (thenOneOf.empty() || take(thenOneOf));
        return value;
    }

    std::string_view rest_;
    bool valid_ = true;
};

} // namespace

std::optional<Request::Op> traceOperation(std::string_view name) {
    using enum Request::Op;
    static constexpr auto kNames = std::to_array<std::pair<std::string_view, Request::Op>>(
        {{"get", Get},       {"set", Set},         {"delete", Delete}, {"del", Delete},    {"gets", Get},
         {"get_lease", Get}, {"read", Get},        {"r", Get},         {"set_lease", Set}, {"setex", Set},
         {"psetex", Set},    {"put", Set},         {"write", Set},     {"w", Set},         {"add", Add},
         {"setnx", Add},     {"replace", Replace}, {"cas", Replace},   {"append", Append}, {"prepend", Append},
         {"incr", Modify},   {"decr", Modify},     {"unlink", Delete}, {"remove", Delete}, {"expire", Expire},
         {"touch", Expire},  {"pexpire", Expire},  {"incrby", Modify}, {"decrby", Modify}, {"incrbyfloat", Modify}});
    for (const auto& [known, op] : kNames) {
        if (known.size() == name.size() && (known == name || sameWord(known, name))) {
            return op;
        }
    }
    return std::nullopt;
}

bool isSpreadsheetError(std::string_view text) {
    if (text.size() < 3 || !text.starts_with('#')) {
        return false;
    }
    // Each language has its own names, such as #WERT! and #¡VALOR!, and a column that is too narrow shows ####.
    const bool named = (text.ends_with('!') || text.ends_with('?')) &&
                       std::ranges::none_of(text, [](char c) { return c == ' ' || (c >= 'a' && c <= 'z'); });
    return named || text == "#NV" || (text.size() == 4 && text.starts_with("#N/")) ||
           text.find_first_not_of('#') == std::string_view::npos;
}

std::int64_t unusualCount(std::string_view text, std::int64_t most) {
    refuseIfGrouped(text, ",.");
    const auto value = withEitherMark(text);
    if (!value || *value < 0 || *value > static_cast<double>(most) || *value != std::floor(*value)) {
        fail("found {}, expected a whole number from 0 to {}", excerpt(text), most);
    }
    return static_cast<std::int64_t>(*value);
}

TimeColumn::TimeColumn(std::string_view heading, bool commaMayGroup) : commaMayGroup_(commaMayGroup) {
    const std::string name = lowered(heading.substr(0, heading.find_last_not_of(")]") + 1));
    constexpr auto kUnits = std::to_array<std::pair<std::string_view, Duration>>({{"ms", 1ms},
                                                                                  {"millis", 1ms},
                                                                                  {"msec", 1ms},
                                                                                  {"us", 1us},
                                                                                  {"micros", 1us},
                                                                                  {"usec", 1us},
                                                                                  {"ns", 1ns},
                                                                                  {"nanos", 1ns}});
    for (const auto& [suffix, unit] : kUnits) {
        const std::string_view stem = std::string_view(name).substr(0, name.size() - suffix.size());
        const bool apart =
            stem.empty() || stem.find_last_of("_- ([") == stem.size() - 1 || stem == "ttl" || stem.starts_with("time");
        if (name.ends_with(suffix) && apart) {
            unit_ = unit;
        }
    }
}

std::optional<double> TimeColumn::number(std::string_view text) const {
    refuseIfGrouped(text, commaMayGroup_ ? "," : "");
    return withEitherMark(text);
}

Micros TimeColumn::parseInstant(std::string_view text) {
    const auto whole = plainDigits(text);
    const auto value = whole ? std::optional(static_cast<double>(*whole)) : number(text);
    if (!value) {
        if (const auto date = DateText(text).read()) {
            return *date;
        }
        fail("found {}, {}", excerpt(text),
             text.find('/') <= 2 && plainDigits(text.substr(0, text.find('/')))
                 ? "in which day and month cannot be told apart; write dates as 2024-01-31 12:00:00"
                 : "expected a number or a date such as 2024-01-31T12:00:00");
    }
    if (!unit_) {
        unit_ = *value >= 1e17 ? 1ns : *value >= 1e14 ? 1us : *value >= 1e11 ? 1ms : Duration(1s);
    }
    const double micros = *value * inMicros(*unit_);
    if (std::abs(micros) > 1e18) {
        fail("found {}, which is too large for a time", excerpt(text));
    }
    return whole && *unit_ >= 1us ? Micros(*whole * (*unit_ / 1us)) : Micros(std::llround(micros));
}

bool TimeColumn::mayCountDays(std::string_view text) const {
    const double value = withEitherMark(text).value_or(0);
    return !unit_ && value >= 36'526 && value < 73'051 && value != std::floor(value);
}

Millis TimeColumn::ttl(std::string_view text, Duration usualUnit) const {
    if (text.empty() || text == "0" || text == "-" || sameWord(text, "none") || sameWord(text, "null")) {
        return kNoDeadline;
    }
    const auto whole = plainDigits(text);
    const auto value = whole ? std::optional(static_cast<double>(*whole)) : number(text);
    const double millis =
        value ? *value * inMillis(unit_.value_or(usualUnit)) : inMillis(parseDuration(text, 0s, limits::kTtl));
    return millis <= 0 ? kNoDeadline : Millis(std::llround(std::clamp(millis, 1.0, inMillis(limits::kTtl))));
}

} // namespace ttlscope
