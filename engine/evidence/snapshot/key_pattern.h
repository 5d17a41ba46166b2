#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ttlscope {

/// Appends the name with a * for each part that is an id by its looks alone: a number, hash, UUID, random token, JWT,
/// URL, mail or network address, or binary data. "cart:1234" gives "cart:*".
void appendPattern(std::string& pattern, std::string_view name);

/// If a name ends in a colon and then a long number, a hash or a UUID, this is all before that id. Else it is empty.
/// Names with the same such prefix have the same pattern.
std::string_view prefixBeforeId(std::string_view name);

/// The start of a name or a pattern in Django's cache, such as "shop:2:".
struct DjangoVersion {
    std::string_view prefix{};
    std::int64_t number = 0;
    std::size_t end = 0; ///< Of the number.
};
/// After a prefix, the number could be any id, so it counts only before a name that Django itself gives.
std::optional<DjangoVersion> djangoVersionOf(std::string_view name);

/// Appends a *, which takes in a *, a minus sign or stray punctuation just before it.
void appendStar(std::string& pattern);

/// The first word of a pattern at or after `from`, as a part of it, with any * at its end. Empty if there is none.
std::string_view nextWord(std::string_view pattern, std::size_t from);

/// The end of the part of a name that `at` lies in. Colons and braces end a part; dashes, dots and slashes do not.
std::size_t endOfPart(std::string_view name, std::size_t at);

/// Its first word and a *, or a * alone if it has only one.
std::string patternOfPrefix(std::string_view pattern);

} // namespace ttlscope
