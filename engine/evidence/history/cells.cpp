#include "engine/evidence/history/cells.h"

#include "engine/base/dates.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <date/tz.h>

namespace ttlscope {
namespace {

struct Suffix {
    std::string_view text;
    double factor;
    WrittenFigure::Unit unit = WrittenFigure::Unit::None;
};

constexpr auto kOfBytes = WrittenFigure::Unit::Bytes;
constexpr auto kOfRate = WrittenFigure::Unit::PerSecond;
/// Grafana's units, in lower case. Its MB is a million bytes, and "Mil" is a million of anything.
constexpr auto kSuffixes = std::to_array<Suffix>({{"kib", 0x1p10, kOfBytes},
                                                  {"mib", 0x1p20, kOfBytes},
                                                  {"gib", 0x1p30, kOfBytes},
                                                  {"tib", 0x1p40, kOfBytes},
                                                  {"mil", 1e6},
                                                  {"bil", 1e9},
                                                  {"tri", 1e12},
                                                  {"k", 1e3},
                                                  {"m", 1e6},
                                                  {"g", 1e9},
                                                  {"t", 1e12},
                                                  {"", 1}});
constexpr auto kUnitWords = std::to_array<Suffix>({{"", 1},
                                                   {"b", 1, kOfBytes},
                                                   {"bytes", 1, kOfBytes},
                                                   {"%", 1, WrittenFigure::Unit::Percent},
                                                   {"/s", 1, kOfRate},
                                                   {"c/s", 1, kOfRate},
                                                   {"cps", 1, kOfRate},
                                                   {"ops", 1, kOfRate},
                                                   {"ops/s", 1, kOfRate},
                                                   {"req/s", 1, kOfRate},
                                                   {"reqps", 1, kOfRate},
                                                   {"c/m", 1 / 60.0, kOfRate},
                                                   {"ops/m", 1 / 60.0, kOfRate},
                                                   {"req/m", 1 / 60.0, kOfRate}});

/// Some languages group thousands with spaces, which may be of the kinds that do not break.
std::string withoutSpaces(std::string_view text) {
    std::string plain(text);
    for (const std::string_view space : {" ", "\xc2\xa0", "\xe2\x80\xaf"}) {
        for (std::size_t at = plain.rfind(space); at != std::string::npos; at = plain.rfind(space, at)) {
            plain.erase(at, space.size());
        }
    }
    return plain;
}

/// The digits and marks that a figure starts with.
std::string_view leadingNumber(std::string_view text) {
    return text.substr(0, text.find_first_not_of("0123456789.,+-eE"));
}

/// Nothing unless it has a day, and after that at most a time and a zone.
std::optional<WrittenTime> dateIn(std::string_view text) {
    constexpr std::array kWithOffset{"%FT%T%Ez", "%F %T %Ez", "%F %R %Ez", "%FT%R%Ez", "%FT%T%z", "%F %T %z"};
    constexpr std::array kPlain{"%F %T",       "%FT%T",    "%F %R",       "%FT%R",       "%F",      "%Y/%m/%d %T",
                                "%Y/%m/%d %R", "%Y/%m/%d", "%d.%m.%Y %T", "%d.%m.%Y %R", "%d.%m.%Y"};
    const auto plain = readDate(text, kPlain);
    const std::string_view zone = plain ? trimmed(plain->rest) : "?";
    if (plain && (zone.empty() || sameWord(zone, "z") || sameWord(zone, "utc"))) {
        return WrittenTime{inSeconds(plain->time), !zone.empty()};
    }
    for (const char* format : kWithOffset) {
        if (const auto read = readDate(text, std::array{format});
            read && read->rest.empty() && zone.find_first_of("+-") == 0) {
            return WrittenTime{inSeconds(read->time)};
        }
    }
    return std::nullopt;
}

} // namespace

WrittenTime timeInCell(std::string_view text) {
    // A spreadsheet shows milliseconds as 1.79E+12, and saves what it shows.
    if (const auto number = text.find_first_of("eE") == std::string_view::npos ? toNumber(text) : std::nullopt;
        number > 1e9) {
        return {*number / (*number >= 1e17 ? 1e9 : *number >= 1e14 ? 1e6 : *number >= 1e11 ? 1e3 : 1)};
    }
    if (const auto date = dateIn(text)) {
        return *date;
    }
    fail("found {}, {}", excerpt(text),
         text.find('/') <= 2 ? "in which day and month cannot be told apart; write dates as 2026-01-31 12:00:00"
                             : "expected a whole Unix time, or a date such as 2026-01-31 12:00:00+01:00");
}

double fromZone(double seconds, const std::string& zone) {
    try {
        const date::local_seconds local(Seconds(std::llround(seconds)));
        return inSeconds(date::locate_zone(zone)->to_sys(local, date::choose::earliest).time_since_epoch());
    } catch (const std::runtime_error&) {
        fail("found {}, expected the name of a time zone, such as Europe/Berlin or UTC", excerpt(zone));
    }
}

std::optional<double> timeInNote(std::string_view line) {
    constexpr std::size_t kLongestNote = 60;
    line.remove_prefix(std::min(line.find_first_not_of("#-=/*[ \t"), line.size()));
    if (line.size() > kLongestNote || (!line.starts_with("20") && !contains(line, " 20"))) {
        return std::nullopt;
    }
    const auto read = readDate(
        line, std::array{"%FT%T%Ez", "%F %T", "%FT%T", "%F %R", "%FT%R", "%Y/%m/%d %R", "%a %b %d %T %Z %Y", "%F"});
    return read && read->time > 30 * 365 * kDay ? std::optional(inSeconds(read->time)) : std::nullopt;
}

char decimalMarkIn(std::string_view text) {
    const std::string_view number = leadingNumber(text);
    const std::size_t first = number.find_first_of(".,");
    const std::size_t last = number.find_last_of(".,");
    if (first == std::string_view::npos) {
        return 0;
    }
    if (first != last && number[first] == number[last]) {
        return number[last] == ',' ? '.' : ',';
    }
    const bool mayGroup = first == last && first >= 1 && first <= 3 && number.size() == first + 4 && number[0] != '0';
    return mayGroup ? '\0' : number[last];
}

WrittenFigure figureInCell(std::string_view text, char decimalMark) {
    constexpr auto kGaps = std::to_array<std::string_view>({"", "null", "nan", "undefined", "-", "n/a", "inf", "+inf"});
    if (std::ranges::any_of(kGaps, [&](std::string_view gap) { return sameWord(gap, text); })) {
        return {std::nan("")};
    }
    constexpr std::size_t kLongestFigure = 400;
    const std::string plain = text.size() > kLongestFigure ? "" : withoutSpaces(text);
    std::string digits(leadingNumber(plain));
    const std::string rest = lowered(plain.substr(digits.size()));
    const char own = decimalMarkIn(plain);
    const char mark = own != 0 ? own : decimalMark;
    if (mark == 0 && contains(digits, ',')) {
        fail("found {}, which is ambiguous: \",\" may group thousands or mark decimals; export it without formatting",
             excerpt(text));
    }
    std::erase(digits, mark == ',' ? '.' : ',');
    std::ranges::replace(digits, ',', '.');
    if (const auto number = toNumber(digits)) {
        for (const Suffix& suffix : kSuffixes) {
            const auto* word = std::ranges::find(
                kUnitWords,
                rest.starts_with(suffix.text) ? trimmed(std::string_view(rest).substr(suffix.text.size())) : "?",
                &Suffix::text);
            if (word != kUnitWords.end()) {
                return {*number * suffix.factor * word->factor, word->text.empty() ? suffix.unit : word->unit};
            }
        }
    }
    fail("found {}, expected a number such as 1234, 1.2 K or 34.2 MiB", excerpt(text));
}

} // namespace ttlscope
