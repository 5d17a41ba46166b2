#pragma once

#include "engine/evidence/snapshot/family.h"
#include "engine/evidence/snapshot/word_choice.h"

#include <unordered_map>

namespace ttlscope {

/// Sorts keys into families, whose number stays bounded whatever the names are.
///
/// A key's pattern first loses the ids that show by their looks. Where words turn out to be data too, their place is
/// closed: from then on only some words are kept there, and any other becomes a *. That holds for earlier and later
/// keys alike, so a family never has only a part of its keys.
class FamilyIndex {
public:
    /// `globs` are the user's own families.
    explicit FamilyIndex(std::vector<std::string> globs = {}) : globs_(std::move(globs)) {}

    /// The reference lasts until the next call. Throws InputError if too many databases hold keys.
    Family& familyOf(std::int64_t database, std::string_view name);
    /// The same for a key whose pattern is known already. Its name may be only that pattern.
    Family& familyOf(std::int64_t database, std::string_view name, std::string_view pattern);
    void add(const Family& family);

    /// The largest in memory first. Leaves the index without families.
    std::vector<Family> finish();
    /// What may be shown of a name, after finish().
    [[nodiscard]] std::string masked(std::int64_t database, std::string_view name) const;

private:
    /// By the start of a pattern. Like the keys of `families_` and `closed_`, that has its database in front.
    using Places = std::unordered_map<std::string, WordUses>;

    [[nodiscard]] const std::string* globOf(std::string_view name) const;
    Family& familyByPattern(std::int64_t database, std::string_view name);
    Family& findOrAdd(const std::string& key);
    [[nodiscard]] bool keeps(const Words& kept, std::string_view word) const;
    void route(std::string_view key, std::string& routed) const;
    [[nodiscard]] Places placesAt(std::size_t depth) const;
    template <class Choose> void closePlaces(const Choose& choose);
    void regroup();
    std::vector<Family> takeAll();
    void makeRoom();
    void mergeStrays();

    std::vector<std::string> globs_;
    std::unordered_map<std::string, Family> families_;
    std::map<std::pair<std::int64_t, std::string>, Family> given_;
    std::unordered_map<std::string, Words> closed_; ///< By the start of a pattern, the words that are kept after it.
    bool keepsCommonWords_ = true;                  ///< While reading, since "queue" may be the very last key.
    std::size_t keysSinceRoom_ = 0;
    std::set<std::int64_t> databases_;
    /// Most names are a few prefixes and an id, and working out their patterns would take a third of a census.
    struct Shortcut {
        std::string prefix;
        Family* family = nullptr;
    };
    std::array<Shortcut, 256> shortcuts_;
    std::string key_;
    std::string routed_;
};

} // namespace ttlscope
