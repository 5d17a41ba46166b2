// Every key of a snapshot passes through here, so a part of a name is judged by its length and by the kinds of its
// characters alone. An id that looks like a word, such as a user's name, is left to word_choice.h, which compares keys.
#include "engine/evidence/snapshot/key_pattern.h"

#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <bit>

namespace ttlscope {
namespace {

/// A longer word is no name that a programmer chose. One in camel case may be twice as long.
constexpr std::size_t kLongestWord = 24;
constexpr std::size_t kLongestPattern = 100;
/// From this length, a word of the letters a to f is a hash.
constexpr std::size_t kShortestHash = 8;
constexpr std::size_t kShortestToken = 10;
/// Java's serialisation writes this before a string, and then two bytes of length.
constexpr std::string_view kJavaString{"\xac\xed\x00\x05t", 5};

enum CharacterKind : std::uint16_t {
    Digit = 1,
    Lower = 2,
    Upper = 4,
    NotHex = 8,
    Foreign = 16,
    Escape = 32,  ///< Found in addresses, encoded text and base64, but not in the words of programmers.
    Joiner = 64,  ///< Joins the words of one part, or lies within an id.
    Base64 = 128, ///< In either alphabet.
    Control = 256,
    InWord = Digit | Lower | Upper | Foreign | Escape | Control
};

constexpr std::array<std::uint16_t, 256> kCharacterKinds = [] {
    std::array<std::uint16_t, 256> kinds{};
    const auto mark = [&](std::string_view characters, int kind) {
        for (const char c : characters) {
            kinds.at(static_cast<unsigned char>(c)) |= static_cast<std::uint16_t>(kind);
        }
    };
    std::fill(kinds.begin(), kinds.begin() + ' ', Control);
    std::fill(kinds.begin() + 0x80, kinds.end(), Foreign | NotHex);
    mark("\x7f", Control);
    mark("0123456789", Digit | Base64);
    mark("abcdef", Lower | Base64);
    mark("ABCDEF", Upper | Base64);
    mark("ghijklmnopqrstuvwxyz", Lower | NotHex | Base64);
    mark("GHIJKLMNOPQRSTUVWXYZ", Upper | NotHex | Base64);
    mark("@+%*", Escape);
    mark("-_./= '", Joiner);
    mark("-_+/=", Base64);
    return kinds;
}();

unsigned kindOfCharacter(char c) { return kCharacterKinds[static_cast<unsigned char>(c)]; }
bool isOfKind(char c, unsigned kinds) { return (kindOfCharacter(c) & kinds) != 0; }

std::size_t endOfKind(std::string_view text, std::size_t at, unsigned kinds) {
    while (at < text.size() && isOfKind(text[at], kinds)) {
        ++at;
    }
    return at;
}

/// Whether letters read as a programmer's word: "cart", "GET" or "userProfile", but not "xKfQz".
bool readsAsWord(std::string_view word, unsigned kinds) {
    if ((kinds & (Lower | Upper)) != (Lower | Upper)) {
        return word.size() <= ((kinds & Foreign) != 0 ? 2 * kLongestWord : kLongestWord);
    }
    const auto capitals = std::ranges::count_if(word.substr(1), [](char c) { return isOfKind(c, Upper); });
    return word.size() <= 2 * kLongestWord && (capitals <= 2 || 3 * capitals <= std::ssize(word));
}

/// Whether base64's characters were drawn at random. Then half of the letters are capitals, and two neighbours in five
/// go from small to capital or between letter and digit. Words have far fewer of both.
bool looksRandom(std::string_view run) {
    // A bit for each character, since a branch on random text is always guessed wrong.
    run = run.substr(0, 64);
    std::uint64_t digits = 0;
    std::uint64_t small = 0;
    std::uint64_t capitals = 0;
    for (const char c : run) {
        const unsigned kind = kindOfCharacter(c);
        digits = 2 * digits + (kind & Digit) / Digit;
        small = 2 * small + (kind & Lower) / Lower;
        capitals = 2 * capitals + (kind & Upper) / Upper;
    }
    const std::uint64_t letters = small | capitals;
    const int changes = std::popcount((small >> 1 & capitals) | (digits >> 1 & letters) | (letters >> 1 & digits));
    const int lower = std::popcount(small);
    const int upper = std::popcount(capitals);
    return run.size() >= kShortestToken && lower > 0 && 5 * upper >= lower &&
           (4 * changes >= static_cast<int>(run.size()) || (changes >= 2 && 2 * upper >= lower));
}

/// The length of the IPv6 or MAC address that starts the text, or 0.
std::size_t lengthOfAddress(std::string_view text) {
    std::size_t colons = 0;
    std::size_t length = 0;
    for (std::size_t at = 0; at < text.size(); ++colons, ++at) {
        const std::size_t start = at;
        while (at < text.size() && isOfKind(text[at], Digit | Lower | Upper) && !isOfKind(text[at], NotHex)) {
            ++at;
        }
        if (at - start > 4 || (at < text.size() && isOfKind(text[at], InWord))) {
            break;
        }
        length = at > start ? at : length;
        if (at == text.size() || text[at] != ':') {
            break;
        }
    }
    return colons >= 5 || (colons >= 2 && text.substr(0, length).find("::") != std::string_view::npos) ? length : 0;
}

/// Where the first byte lies that is no text.
std::size_t startOfBinary(std::string_view name) {
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t length = isOfKind(name[at], Control) ? 0 : utf8Length(name.substr(at));
        if (length == 0) {
            return at;
        }
        at += length;
    }
    return std::string_view::npos;
}

/// Copies a name that is text to a pattern, from left to right.
class PatternWriter {
public:
    PatternWriter(std::string& pattern, std::string_view name) : pattern_(pattern), name_(name) {}

    /// False if it met bytes that may be no text, and `isText` did not vouch for them.
    bool write(bool isText) {
        const std::size_t longest = pattern_.size() + kLongestPattern;
        while (at_ < name_.size()) {
            std::size_t end = at_;
            unsigned kinds = 0;
            for (; end < name_.size() && isOfKind(name_[end], InWord); ++end) {
                kinds |= kindOfCharacter(name_[end]);
            }
            if (!isText && (kinds & (Control | Foreign)) != 0) {
                return false;
            }
            if (pattern_.size() >= longest) {
                starUpTo(name_.size());
            } else if (end == at_) {
                separator();
            } else {
                word(name_.substr(at_, end - at_), kinds);
            }
        }
        return true;
    }

private:
    void starUpTo(std::size_t end) {
        appendStar(pattern_);
        at_ = end;
    }

    [[nodiscard]] bool startsPart() const { return at_ == 0 || !isOfKind(name_[at_ - 1], InWord | Joiner); }

    bool takeAddress() {
        const std::size_t length = at_ == 0 || name_[at_ - 1] == ':' ? lengthOfAddress(name_.substr(at_)) : 0;
        if (length > 0) {
            starUpTo(at_ + length);
        }
        return length > 0;
    }

    /// A token's dashes and underscores fall anywhere, so it is judged as a whole and not word by word.
    bool takeToken() {
        if (at_ < judgedUpTo_) {
            return false;
        }
        judgedUpTo_ = endOfKind(name_, at_, Base64);
        const std::string_view run = name_.substr(at_, judgedUpTo_ - at_);
        const bool isJwt = run.starts_with("eyJ");
        if (!isJwt && (run.size() < kShortestToken || !looksRandom(run))) {
            return false;
        }
        starUpTo(isJwt ? endOfPart(name_, at_) : judgedUpTo_);
        return true;
    }

    void separator() {
        const char c = name_[at_];
        if (c == '?' || (c == '/' && at_ > 0 && (startsPart() || name_[at_ - 1] == ' '))) {
            starUpTo(name_.size()); // A URL's query or path, which may hold anything.
        } else if (const std::size_t end = endOfKind(name_, at_, Joiner);
                   end > at_ && pattern_.ends_with('*') && endOfPart(name_, end) == end) {
            at_ = end; // The padding of an id.
        } else if (!(c == ':' ? takeAddress() : startsPart() && isOfKind(c, Base64) && takeToken())) {
            pattern_.push_back(c);
            ++at_;
        }
    }

    void word(std::string_view word, unsigned kinds) {
        const std::size_t end = at_ + word.size();
        const bool beforeColon = end < name_.size() && name_[end] == ':';
        if (beforeColon && name_.substr(end).starts_with("://")) {
            starUpTo(name_.size());
            return;
        }
        if ((kinds & Escape) != 0) {
            escaped(word);
            return;
        }
        if (beforeColon && word.size() <= 2 && djangoVersionOf(name_).value_or(DjangoVersion()).end == end) {
            pattern_.append(word);
            at_ = end;
            return;
        }
        const bool isHex = (kinds & NotHex) == 0;
        const bool endsRun = end == name_.size() || beforeColon;
        if (isHex && beforeColon && word.size() <= 4 && takeAddress()) {
            return;
        }
        const bool inUuid = isHex && word.size() == 4 && pattern_.ends_with("*-");
        const bool isWord =
            (kinds & Digit) == 0 && !inUuid && !(isHex && word.size() >= kShortestHash) && readsAsWord(word, kinds);
        const bool isPlain = isWord && word.size() >= ((kinds & (Lower | Upper)) == (Lower | Upper) ? 5 : 3);
        const bool mayBeToken = !endsRun || (kinds & (Lower | Upper)) == (Lower | Upper);
        if (mayBeToken && (!isPlain || word.starts_with("eyJ")) && takeToken()) {
            return;
        }
        // A short first word such as "2fa" or "i18n" is left for the other keys to judge.
        if (isWord || (at_ == 0 && beforeColon && word.size() <= 4 && !isOfKind(word.back(), Digit))) {
            pattern_.append(word);
            at_ = end;
            return;
        }
        if (!isHex && (kinds & Digit) != 0) {
            // "user123" keeps its stem. A mixture of letters and digits has none.
            const std::string_view stem = word.substr(0, endOfKind(word, 0, Lower | Upper | Foreign));
            if (endOfKind(word, stem.size(), Digit) == word.size() && readsAsWord(stem, kinds)) {
                pattern_.append(stem);
            }
        }
        starUpTo(end);
    }

    /// Encoded text runs to the end of its part. A mail address also takes back what was copied of it.
    void escaped(std::string_view word) {
        if (contains(word, '@') || contains(word, "%40")) {
            while (!pattern_.empty() && isOfKind(pattern_.back(), InWord | Joiner) && pattern_.back() != '/' &&
                   pattern_.back() != '=') {
                pattern_.pop_back();
            }
        }
        starUpTo(endOfPart(name_, at_));
    }

    std::string& pattern_;
    std::string_view name_;
    std::size_t at_ = 0;
    std::size_t judgedUpTo_ = 0;
};

} // namespace

std::string_view prefixBeforeId(std::string_view name) {
    constexpr std::size_t kLongestGroupOfAnAddress = 4;
    constexpr std::size_t kUuid = 36;
    std::size_t start = name.size();
    unsigned kinds = 0;
    int dashes = 0;
    for (; start > 0 && name[start - 1] != ':'; --start) {
        const char c = name[start - 1];
        if (c == '-') {
            ++dashes;
        } else if ((kindOfCharacter(c) & ~static_cast<unsigned>(Digit | Lower)) != Base64 || !isOfKind(c, InWord)) {
            return {};
        }
        kinds |= kindOfCharacter(c);
    }
    const std::string_view id = name.substr(start);
    const bool isUuid =
        dashes == 4 && id.size() == kUuid && id[8] == '-' && id[13] == '-' && id[18] == '-' && id[23] == '-';
    const bool isId = isUuid || (dashes == 0 && id.size() > kLongestGroupOfAnAddress && (kinds & Digit) != 0);
    return isId ? name.substr(0, start) : std::string_view();
}

std::optional<DjangoVersion> djangoVersionOf(std::string_view name) {
    const std::size_t colon = name.find(':');
    const std::size_t end = colon == std::string_view::npos ? 0 : endOfKind(name, colon + 1, Digit);
    if (end <= colon + 1 || end > colon + 3 || !name.substr(end).starts_with(':')) {
        return std::nullopt;
    }
    const std::string_view rest = name.substr(end + 1);
    if (colon > 0 && !rest.starts_with("views.decorators.") && !rest.starts_with("template.cache.") &&
        !rest.starts_with("django.")) {
        return std::nullopt;
    }
    return DjangoVersion{name.substr(0, colon), toInteger(name.substr(colon + 1, end - colon - 1)).value_or(0), end};
}

void appendStar(std::string& pattern) {
    std::size_t size = pattern.size();
    while (size > 0 && isOfKind(pattern[size - 1], Joiner)) {
        --size;
    }
    if (size > 0 && pattern[size - 1] == '*') {
        pattern.resize(size);
        return;
    }
    // One joiner after a word is the programmer's. Any other belongs to the id.
    const bool afterWord = size > 0 && isOfKind(pattern[size - 1], InWord);
    pattern.resize(std::min(pattern.size(), size + (afterWord ? 1 : 0)));
    pattern.push_back('*');
}

void appendPattern(std::string& pattern, std::string_view name) {
    const std::size_t start = pattern.size();
    if (PatternWriter(pattern, name).write(false)) [[likely]] {
        return;
    }
    pattern.resize(start);
    const std::size_t binary = startOfBinary(name);
    if (binary == std::string_view::npos) {
        PatternWriter(pattern, name).write(true);
        return;
    }
    // Binary data may start with bytes that look like text, so only whole parts before it are kept, or else one word.
    const std::string_view text = name.substr(0, binary);
    const bool isJava = name.substr(binary).starts_with(kJavaString);
    const std::size_t colon = text.rfind(':');
    const std::size_t letters = endOfKind(text, 0, Lower);
    const std::size_t kept = isJava ? binary : colon != std::string_view::npos ? colon + 1 : letters > 3 ? letters : 0;
    PatternWriter(pattern, text.substr(0, kept)).write(true);
    appendStar(pattern);
    if (isJava && pattern.size() - start < kLongestPattern) {
        appendPattern(pattern, name.substr(std::min(name.size(), binary + kJavaString.size() + 2)));
    }
}

std::string_view nextWord(std::string_view pattern, std::size_t from) {
    while (from < pattern.size() && !isOfKind(pattern[from], InWord & ~Escape)) {
        ++from;
    }
    return pattern.substr(from, endOfKind(pattern, from, InWord) - from);
}

std::size_t endOfPart(std::string_view name, std::size_t at) { return endOfKind(name, at, InWord | Joiner); }

std::string patternOfPrefix(std::string_view pattern) {
    const std::size_t end = endOfKind(pattern, std::min<std::size_t>(1, pattern.size()), InWord);
    return end < pattern.size() && pattern.front() != '*' ? std::string(pattern.substr(0, end + 1)) + "*" : "*";
}

} // namespace ttlscope
