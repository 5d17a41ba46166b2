#pragma once

#include "engine/base/dates.h"
#include "engine/base/quantities.h"

#include <fmt/format.h>

#include <vector>

namespace ttlscope {

/// A figure or a name in a sentence. A figure keeps its value, so that programs need not read the words.
struct Fact {
    std::string_view name{}; ///< Its key in JSON; empty for text.
    double value = 0;
    std::string (*format)(double) = nullptr;
    std::string text{};
};

namespace fact {

inline Fact count(std::string_view name, double value) { return {name, value, roundedCount}; }
/// With its noun: "1 key", "1,200 keys".
inline Fact keys(std::string_view name, double value) { return {name, value, roundedKeys}; }
inline Fact number(std::string_view name, double value) { return {name, value, roundedNumber}; }
inline Fact bytes(std::string_view name, double value) { return {name, value, roundedBytes}; }
inline Fact percent(std::string_view name, double value) { return {name, value, roundedPercent}; }
inline Fact seconds(std::string_view name, double value) { return {name, value, roundedSeconds}; }
/// Until something that is forecast.
inline Fact wait(std::string_view name, double seconds) { return {name, seconds, roundedWait}; }
inline Fact millis(std::string_view name, double value) { return {name, value, roundedMillis}; }
inline Fact text(std::string_view words) { return {.text = std::string(words)}; }

} // namespace fact

/// Words with a gap for each fact, or for plain text. The compiler checks that their numbers agree.
class Sentence {
    template <class> using Gap = std::string;

public:
    Sentence() = default;
    template <class... Facts>
    explicit Sentence(fmt::format_string<Gap<Facts>...> pattern, const Facts&... facts)
        : pattern_(static_cast<fmt::string_view>(pattern)), facts_{factOf(facts)...} {}

    [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }
    /// Users' text in it is printable.
    [[nodiscard]] std::string words() const;

private:
    static Fact factOf(const Fact& figure) { return figure; }
    static Fact factOf(std::string_view words) { return fact::text(words); }

    fmt::string_view pattern_{""};
    std::vector<Fact> facts_;
};

/// Several sentences, one after another.
class Paragraph {
    template <class> using Gap = std::string;

public:
    template <class... Facts> void say(fmt::format_string<Gap<Facts>...> pattern, const Facts&... facts) {
        sentences_.emplace_back(pattern, facts...);
    }
    void say(const Paragraph& more) {
        sentences_.insert(sentences_.end(), more.sentences_.begin(), more.sentences_.end());
    }

    [[nodiscard]] bool empty() const { return sentences_.empty(); }
    [[nodiscard]] const std::vector<Sentence>& sentences() const { return sentences_; }
    /// Those that have a name and a value. Where a name repeats, the first stands.
    [[nodiscard]] std::vector<Fact> figures() const;
    [[nodiscard]] std::string words() const;

private:
    std::vector<Sentence> sentences_;
};

} // namespace ttlscope
