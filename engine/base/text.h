#pragma once

#include <cstdint>
#include <fmt/format.h>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ttlscope {

std::string_view trimmed(std::string_view text);
std::string lowered(std::string_view text);
bool sameWord(std::string_view a, std::string_view b);
std::vector<std::string_view> split(std::string_view text, char separator);
inline bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }
inline bool contains(std::string_view text, char letter) { return text.find(letter) != std::string_view::npos; }
bool containsAny(std::string_view text, std::initializer_list<std::string_view> parts);

template <class Words> std::string joined(const Words& words, std::string_view separator = ", ") {
    return fmt::to_string(fmt::join(words, separator));
}

/// The whole of `text` as a number, in every locale; nothing if it is not one or is not finite.
std::optional<std::int64_t> toInteger(std::string_view text);
std::optional<double> toNumber(std::string_view text);

/// The first two numbers of a release such as "7.4.1", which order as releases do. A missing one is 0.
using Version = std::pair<std::int64_t, std::int64_t>;
Version majorAndMinor(std::string_view text);

/// The length of the valid UTF-8 character that starts `text`, or 0.
std::size_t utf8Length(std::string_view text);

/// Users' text made safe for a terminal or label: control codes and broken UTF-8 become \xNN.
std::string printable(std::string_view text, bool keepNewlines = false);

/// Users' text for a message: printable, shortened and in quotes.
std::string excerpt(std::string_view text);

/// For an unknown name: "did you mean ...?" if a known one is close, else the list of known ones.
std::string suggestion(std::string_view unknown, std::span<const std::string_view> known);

} // namespace ttlscope
