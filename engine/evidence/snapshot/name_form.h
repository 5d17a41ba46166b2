#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ttlscope {

/// A key's name, with a mark in place of each id that is a number, a UUID or a hash of some length. A pattern's *
/// stands for anything, but a form says exactly which names are meant.
class NameForm {
public:
    explicit NameForm(std::string_view name);

    /// With a * for each id. If that is a family's pattern, the form has no word that the pattern hides.
    [[nodiscard]] std::string pattern() const;
    /// For SCAN's MATCH. It fits more names than the form does.
    [[nodiscard]] std::string glob() const;
    /// For Lua's string.find. It fits the names of this form and no others.
    [[nodiscard]] std::string luaPattern() const;

    /// A name of this form, with ids that are nobody's.
    [[nodiscard]] std::string example() const;

    bool operator==(const NameForm&) const = default;

private:
    enum class Id { None, Number, Hash, Uuid };
    struct Part {
        std::string text; ///< Before the id.
        Id id = Id::None;
        std::size_t length = 0; ///< Of a hash.

        bool operator==(const Part&) const = default;
    };

    std::vector<Part> parts_;
};

/// The first few forms that a family's names have, and how often each was seen.
class NameForms {
public:
    void add(std::string_view name) { add(NameForm(name), 1); }
    NameForms& operator+=(const NameForms& other);

    [[nodiscard]] bool contains(const NameForm& form) const;
    /// The form of nine names in ten; nothing if no form is that usual.
    [[nodiscard]] std::optional<NameForm> usual() const;

private:
    void add(const NameForm& form, double names);

    std::vector<std::pair<NameForm, double>> forms_;
    double others_ = 0;
};

} // namespace ttlscope
