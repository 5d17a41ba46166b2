#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <unicode/uchar.h>

namespace ttlscope {
namespace {

char lowerLetter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

std::size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replaced = diagonal + (lowerLetter(letter) == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

/// Controls, and characters that turn the text around them, break its line, hide in it, or are forbidden in XML. The
/// two joiners are left out, as words in some scripts need them.
bool isInvisibleControl(UChar32 letter) {
    return ((U_GET_GC_MASK(letter) & (U_GC_CC_MASK | U_GC_CF_MASK | U_GC_ZL_MASK | U_GC_ZP_MASK)) != 0 &&
            u_hasBinaryProperty(letter, UCHAR_JOIN_CONTROL) == 0) ||
           U_IS_UNICODE_NONCHAR(letter);
}

/// The first character, which is below zero if it is no valid UTF-8, and its bytes.
std::pair<UChar32, std::size_t> firstLetterOf(std::string_view text) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
    std::size_t length = 0;
    UChar32 letter = 0;
    U8_NEXT(bytes, length, text.size(), letter); // NOLINT(bugprone-inc-dec-in-conditions): in ICU's macro
    return {letter, length};
}

template <class Number> std::optional<Number> wholly(std::string_view text) {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

} // namespace

std::string_view trimmed(std::string_view text) {
    const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
    while (!text.empty() && blank(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && blank(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

std::string lowered(std::string_view text) {
    std::string result(text);
    std::transform(result.begin(), result.end(), result.begin(), lowerLetter);
    return result;
}

bool sameWord(std::string_view a, std::string_view b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](char x, char y) { return lowerLetter(x) == lowerLetter(y); });
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

bool containsAny(std::string_view text, std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(parts, [&](std::string_view part) { return contains(text, part); });
}

std::optional<std::int64_t> toInteger(std::string_view text) { return wholly<std::int64_t>(text); }

std::optional<double> toNumber(std::string_view text) {
    const auto value = wholly<double>(text);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

Version majorAndMinor(std::string_view text) {
    const auto parts = split(text, '.');
    return {toInteger(parts[0]).value_or(0), parts.size() > 1 ? toInteger(parts[1]).value_or(0) : 0};
}

std::size_t utf8Length(std::string_view text) {
    return text.empty() || firstLetterOf(text).first < 0 ? 0 : firstLetterOf(text).second;
}

std::string printable(std::string_view text, bool keepNewlines) {
    std::string result;
    while (!text.empty()) {
        const auto [letter, length] = firstLetterOf(text);
        const bool isShown = letter >= 0 && (!isInvisibleControl(letter) || (keepNewlines && letter == '\n'));
        result += isShown ? text.substr(0, length) : fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
        text.remove_prefix(isShown ? length : 1);
    }
    return result;
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t kLongest = 60;
    return fmt::format("\"{}{}\"", printable(text.substr(0, kLongest)), text.size() > kLongest ? "..." : "");
}

std::string suggestion(std::string_view unknown, std::span<const std::string_view> known) {
    unknown = unknown.substr(0, 100);
    const auto nearest = std::ranges::min_element(
        known, [&](auto a, auto b) { return editDistance(unknown, a) < editDistance(unknown, b); });
    if (nearest != known.end() && editDistance(unknown, *nearest) <= std::min<std::size_t>(2, nearest->size() / 2)) {
        return fmt::format("did you mean \"{}\"?", *nearest);
    }
    return "expected one of " + joined(known);
}

} // namespace ttlscope
