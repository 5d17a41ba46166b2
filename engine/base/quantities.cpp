#include "engine/base/quantities.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace ttlscope {
namespace {

struct Suffix {
    std::string_view name;
    std::int64_t factor;
};

constexpr auto kTimeSuffixes = std::to_array<Suffix>({{"d", 86'400'000'000'000},
                                                      {"h", 3'600'000'000'000},
                                                      {"m", 60'000'000'000},
                                                      {"s", 1'000'000'000},
                                                      {"ms", 1'000'000},
                                                      {"us", 1000},
                                                      {"\xc2\xb5s", 1000},
                                                      {"ns", 1},
                                                      {"min", 60'000'000'000}});

constexpr auto kByteSuffixes = std::to_array<Suffix>({{"gb", 1 << 30},
                                                      {"mb", 1 << 20},
                                                      {"kb", 1 << 10},
                                                      {"g", 1'000'000'000},
                                                      {"m", 1'000'000},
                                                      {"k", 1000},
                                                      {"b", 1},
                                                      {"", 1}});

/// A number and one of `suffixes`, in the smallest unit. A long double holds every 64-bit integer exactly.
std::optional<long double> withSuffix(std::string_view text, std::span<const Suffix> suffixes) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
    const std::string_view digits = text.substr(0, end);
    const std::size_t point = std::min(digits.find('.'), digits.size());
    const auto whole = point == 0 && digits.size() > 1 ? 0.0 : toNumber(digits.substr(0, point));
    const auto fraction = toNumber("0" + std::string(digits.substr(point)));
    if (!whole || !fraction) {
        return std::nullopt;
    }
    for (const Suffix& suffix : suffixes) {
        if (sameWord(trimmed(text.substr(end)), suffix.name)) {
            const auto factor = static_cast<long double>(suffix.factor);
            return std::round(*whole * factor + *fraction * factor);
        }
    }
    return text == "0" ? std::optional(0.0L) : std::nullopt;
}

bool between(std::optional<long double> value, std::int64_t least, std::int64_t most) {
    return value && *value >= static_cast<long double>(least) && *value <= static_cast<long double>(most);
}

std::string grouped(std::int64_t count) {
    std::string text = std::to_string(count);
    for (auto at = std::ssize(text) - 3; at > (count < 0 ? 1 : 0); at -= 3) {
        text.insert(static_cast<std::size_t>(at), 1, ',');
    }
    return text;
}

} // namespace

std::int64_t parseCount(std::string_view text, std::int64_t least, std::int64_t most) {
    std::string digits(trimmed(text));
    std::erase(digits, '_');
    auto value = toInteger(digits);
    if (const auto number = toNumber(digits);
        !value && number && std::abs(*number) < 0x1p53 && *number == std::floor(*number)) {
        value = static_cast<std::int64_t>(*number);
    }
    if (!value || *value < least || *value > most) {
        fail("found {}, expected a whole number from {} to {}", excerpt(text), least, most);
    }
    return *value;
}

std::uint64_t parseSeed(std::string_view text) {
    return static_cast<std::uint64_t>(parseCount(text, 0, std::numeric_limits<std::int64_t>::max()));
}

double parseNumber(std::string_view text, double least, double most) {
    const auto value = toNumber(trimmed(text));
    if (!value || *value < least || *value > most) {
        fail("found {}, expected a number from {} to {}", excerpt(text), exactNumber(least), exactNumber(most));
    }
    return *value + 0.0; // turns -0 into 0
}

double parsePercent(std::string_view text, double least, double most) {
    text = trimmed(text);
    return parseNumber(text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0)), least, most);
}

bool parseFlag(std::string_view text) {
    const std::string word = lowered(trimmed(text));
    if (word != "yes" && word != "true" && word != "no" && word != "false") {
        fail("found {}, expected yes or no", excerpt(text));
    }
    return word == "yes" || word == "true";
}

Duration parseDuration(std::string_view text, Duration least, Duration most) {
    const auto value = withSuffix(trimmed(text), kTimeSuffixes);
    if (!between(value, least.count(), most.count())) {
        fail("found {}, expected a duration from {} to {} with a unit (us, ms, s, m, h or d)", excerpt(text),
             exactDuration(least), exactDuration(most));
    }
    return Duration(static_cast<std::int64_t>(*value));
}

Bytes parseBytes(std::string_view text, Bytes least, Bytes most) {
    const auto value = withSuffix(trimmed(text), kByteSuffixes);
    if (!between(value, least.count, most.count)) {
        fail("found {}, expected a size from {} to {}, in bytes or with a unit (k, kb, m, mb, g or gb)", excerpt(text),
             exactBytes(least), exactBytes(most));
    }
    return {static_cast<std::int64_t>(*value)};
}

std::string exactNumber(double value) {
    std::array<char, 400> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::fixed).ptr};
}

std::string exactDuration(Duration duration) {
    const std::int64_t count = duration.count();
    if (count == 0) {
        return "0s";
    }
    for (const Suffix& suffix : std::span(kTimeSuffixes).first(3)) {
        if (count % suffix.factor == 0) {
            return fmt::format("{}{}", count / suffix.factor, suffix.name);
        }
    }
    const Suffix& suffix = kTimeSuffixes[duration >= 1s ? 3 : duration >= 1ms ? 4 : 5];
    std::string fraction = std::to_string(suffix.factor + count % suffix.factor).substr(1);
    fraction.erase(fraction.find_last_not_of('0') + 1);
    return fmt::format("{}{}{}{}", count / suffix.factor, fraction.empty() ? "" : ".", fraction, suffix.name);
}

std::string exactBytes(Bytes bytes) {
    for (const Suffix& suffix : std::span(kByteSuffixes).first(3)) {
        if (bytes.count != 0 && bytes.count % suffix.factor == 0) {
            return fmt::format("{}{}", bytes.count / suffix.factor, suffix.name);
        }
    }
    return std::to_string(bytes.count);
}

double threeDigits(double value) { return toNumber(fmt::format("{:.3g}", value)).value_or(0); }

std::string briefSeconds(double seconds) {
    constexpr double kMostOfAUnit = 99.5;
    for (const auto& [size, unit] : {std::pair{1.0, 's'}, {60.0, 'm'}, {3600.0, 'h'}, {86'400.0, 'd'}}) {
        if (seconds / size < kMostOfAUnit) {
            return fmt::format("{:.{}f}{}", seconds / size, seconds > 0 && seconds < 0.95 ? 1 : 0, unit);
        }
    }
    return fmt::format("{:.1f}y", seconds / inSeconds(24h * 365));
}

std::string roundedNumber(double value) {
    if (!std::isfinite(value)) {
        return "-";
    }
    if (std::abs(value) >= 100) {
        return roundedCount(value);
    }
    return exactNumber(threeDigits(value));
}

std::string roundedCount(double count) { return std::isfinite(count) ? grouped(std::llround(count)) : "-"; }

std::string roundedKeys(double count) {
    const std::string number = roundedCount(count);
    return number + (number == "1" ? " key" : " keys");
}

std::string withSign(double value, std::string (*rounded)(double)) {
    return std::isnan(value) ? "-" : std::abs(value) < 0.5 ? "0" : (value < 0 ? "-" : "+") + rounded(std::abs(value));
}

std::string roundedPercent(double percent) {
    if (!std::isfinite(percent)) {
        return "-";
    }
    return percent > 0 && percent < 0.005 ? "<0.01%"
                                          : fmt::format("{:.{}f}%", percent, percent > 0 && percent < 0.995 ? 2 : 1);
}

std::string roundedBytes(double bytes) {
    if (!std::isfinite(bytes)) {
        return "-";
    }
    constexpr std::array kNames{"B", "KB", "MB", "GB", "TB"};
    std::size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < kNames.size(); ++unit) {
        bytes /= 1024;
    }
    return roundedNumber(unit == 0 ? std::round(bytes) : bytes) + " " + kNames[unit];
}

std::string roundedSeconds(double seconds) {
    if (!std::isfinite(seconds)) {
        return "-";
    }
    struct Step {
        double below, size;
        const char* name;
    };
    constexpr std::array kSteps{Step{0.9995e-3, 1e-6, " \xc2\xb5s"}, Step{0.9995, 1e-3, " ms"}, Step{600, 1, " s"},
                                Step{7200, 60, " min"}, Step{172'800, 3600, " h"}};
    for (const Step& step : kSteps) {
        if (seconds < step.below) {
            return seconds == 0 ? "0 ms" : roundedNumber(seconds / step.size) + step.name;
        }
    }
    return roundedNumber(seconds / 86'400) + " days";
}

} // namespace ttlscope
