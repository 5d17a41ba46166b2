#include "engine/evidence/snapshot/family_index.h"

#include "engine/base/glob.h"
#include "engine/evidence/snapshot/frameworks.h"
#include "engine/evidence/snapshot/key_pattern.h"
#include "engine/evidence/snapshot/vocabulary.h"

#include <array>
#include <optional>
#include <tuple>

namespace ttlscope {
namespace {

/// Two bytes, and a colon so that no rule about words looks back into them.
constexpr std::size_t kDatabaseBytes = 3;
/// A family of many keys takes up to 20 KB, and one of a few keys far less, so more of those can wait to prove
/// themselves.
constexpr std::size_t kMostWhileReading = 2500;
constexpr std::size_t kMostWhileSmall = 8000;
constexpr std::size_t kKeysWhileSmall = 200'000;
constexpr std::size_t kMostListed = 200;
constexpr double kKeysPerStray = 100;
constexpr double kMostKeysOfAStrayWord = 4;
constexpr std::size_t kLongestChanceWord = 4;

/// One attempt to make room: it closes each place that would lose this many words, and keeps at most so many there.
struct Round {
    std::ptrdiff_t leastLost = 0;
    std::size_t firstWords = 0;
    std::size_t laterWords = 0;
};
constexpr auto kRounds = std::to_array<Round>({{256, 128, 128}, {32, 128, 128}, {12, 128, 16}, {2, 128, 2}, {1, 0, 0}});

/// Families of different databases are never merged, so each beyond the usual sixteen brings room for two.
std::size_t roomForDatabases(std::size_t count) {
    constexpr std::size_t kUsual = 16;
    return count > kUsual ? 2 * (count - kUsual) : 0;
}

void startKey(std::string& key, std::int64_t database) {
    key.resize(kDatabaseBytes);
    key[0] = static_cast<char>(database);
    key[1] = static_cast<char>(database >> 8);
    key[2] = ':';
}

std::size_t offsetIn(std::string_view text, std::string_view part) {
    return static_cast<std::size_t>(part.data() - text.data());
}

void sortByBytes(std::vector<Family>& all) {
    std::ranges::sort(all, [](const Family& a, const Family& b) {
        return std::tuple(b.all().bytes, a.database, std::string_view(a.pattern)) <
               std::tuple(a.all().bytes, b.database, std::string_view(b.pattern));
    });
}

/// Keeps the largest and those of frameworks, puts the next under their first words, and the rest under a star.
std::vector<Family> withShortTail(const std::vector<Family>& all) {
    std::map<std::pair<std::int64_t, std::string>, Family> listed;
    const auto list = [&](const Family& family, const std::string& pattern) {
        listed.try_emplace({family.database, pattern}, Family{.database = family.database, .pattern = pattern})
            .first->second += family;
    };
    std::vector<const Family*> tail;
    for (const Family& family : all) {
        if (listed.size() < kMostListed / 2 ||
            (listed.size() < kMostListed * 3 / 4 && knownFamily(family.pattern, family.type) != nullptr)) {
            list(family, family.pattern);
        } else {
            tail.push_back(&family);
        }
    }
    // The list only grows, so a prefix that finds it full once always does.
    for (const Family* family : tail) {
        const std::string prefix = patternOfPrefix(family->pattern);
        list(*family, listed.size() < kMostListed || listed.contains({family->database, prefix}) ? prefix : "*");
    }
    std::vector<Family> fewer;
    fewer.reserve(listed.size());
    for (auto& [key, family] : listed) {
        fewer.push_back(std::move(family));
    }
    return fewer;
}

} // namespace

const std::string* FamilyIndex::globOf(std::string_view name) const {
    const auto glob = std::ranges::find_if(globs_, [&](const std::string& one) { return matchesGlob(one, name); });
    return glob == globs_.end() ? nullptr : &*glob;
}

Family& FamilyIndex::familyOf(std::int64_t database, std::string_view name) {
    if (const std::string* glob = globOf(name)) {
        const auto [place, isNew] = given_.try_emplace({database, *glob});
        if (isNew) {
            place->second = {.database = database, .pattern = *glob, .isGiven = true};
        }
        return place->second;
    }
    if (families_.size() >= (++keysSinceRoom_ < kKeysWhileSmall ? kMostWhileSmall : kMostWhileReading) +
                                2 * roomForDatabases(databases_.size())) [[unlikely]] {
        makeRoom();
    }
    const std::string_view prefix = prefixBeforeId(name);
    if (prefix.empty()) {
        return familyByPattern(database, name);
    }
    Shortcut& shortcut = shortcuts_[hashOfKeyName(prefix) % shortcuts_.size()];
    if (shortcut.family == nullptr || shortcut.family->database != database || shortcut.prefix != prefix) {
        shortcut.family = &familyByPattern(database, name);
        shortcut.prefix = prefix;
    }
    return *shortcut.family;
}

Family& FamilyIndex::familyOf(std::int64_t database, std::string_view name, std::string_view pattern) {
    if (globOf(name) != nullptr) {
        return familyOf(database, name);
    }
    startKey(key_, database);
    return findOrAdd(key_.append(pattern));
}

Family& FamilyIndex::familyByPattern(std::int64_t database, std::string_view name) {
    startKey(key_, database);
    appendPattern(key_, name);
    if (const auto place = families_.find(key_); place != families_.end()) [[likely]] {
        return place->second;
    }
    route(key_, routed_);
    return findOrAdd(routed_);
}

Family& FamilyIndex::findOrAdd(const std::string& key) {
    const auto [place, isNew] = families_.try_emplace(key);
    if (isNew) {
        place->second.database = static_cast<unsigned char>(key[0]) | (static_cast<unsigned char>(key[1]) << 8);
        place->second.pattern = key.substr(kDatabaseBytes);
        databases_.insert(place->second.database);
    }
    return place->second;
}

void FamilyIndex::add(const Family& family) {
    if (family.isGiven) {
        if (const auto [place, isNew] = given_.try_emplace({family.database, family.pattern}, family); !isNew) {
            place->second += family;
        }
        return;
    }
    startKey(key_, family.database);
    findOrAdd(key_.append(family.pattern)) += family;
}

std::string FamilyIndex::masked(std::int64_t database, std::string_view name) const {
    if (const std::string* glob = globOf(name)) {
        return *glob;
    }
    std::string key;
    std::string routed;
    startKey(key, database);
    appendPattern(key, name);
    route(key, routed);
    return routed.substr(kDatabaseBytes);
}

bool FamilyIndex::keeps(const Words& kept, std::string_view word) const {
    return kept.contains(word) || (keepsCommonWords_ && isCommonWord(word));
}

/// A word that its place does not keep becomes a star, with the rest of its part: "maria_garcia" goes as a whole.
void FamilyIndex::route(std::string_view key, std::string& routed) const {
    routed.assign(key.substr(0, kDatabaseBytes));
    std::size_t at = kDatabaseBytes;
    for (std::string_view word = nextWord(key, at); !word.empty(); word = nextWord(key, at)) {
        const std::size_t start = offsetIn(key, word);
        routed.append(key.substr(at, start - at));
        const auto place = closed_.find(routed);
        if (place == closed_.end() || keeps(place->second, word)) {
            routed.append(word);
            at = start + word.size();
        } else {
            appendStar(routed);
            at = endOfPart(key, start);
        }
    }
    routed.append(key.substr(at));
}

/// The words that have `depth` words before them, by the start that they follow.
FamilyIndex::Places FamilyIndex::placesAt(std::size_t depth) const {
    Places places;
    for (const auto& [key, family] : families_) {
        std::string_view word = nextWord(key, kDatabaseBytes);
        for (std::size_t i = 0; i < depth && !word.empty(); ++i) {
            word = nextWord(key, offsetIn(key, word) + word.size());
        }
        if (!word.empty()) {
            WordUse& use = places[key.substr(0, offsetIn(key, word))][std::string(word)];
            const KeyTotals all = family.all();
            use.keys += all.keys;
            use.mostKeysOfAPattern = std::max(use.mostKeysOfAPattern, all.keys);
            use.isKnown = use.isKnown || (!keepsCommonWords_ && isCommonWord(word) &&
                                          knownFamily(family.pattern, family.type) != nullptr);
        }
    }
    return places;
}

/// From the first word on, since what follows the users' names can only be counted once those are one. `choose` gives
/// the words that a place keeps, or nothing to leave it as it is.
template <class Choose> void FamilyIndex::closePlaces(const Choose& choose) {
    for (std::size_t depth = 0;;) {
        const Places places = placesAt(depth);
        if (places.empty()) {
            return;
        }
        bool changed = false;
        for (const auto& [start, uses] : places) {
            if (std::optional<Words> kept = choose(start, uses)) {
                changed =
                    changed || std::ranges::any_of(uses, [&](const auto& use) { return !keeps(*kept, use.first); });
                closed_[start] = std::move(*kept);
            }
        }
        // The words after one that went have moved up to this depth.
        if (changed) {
            regroup();
        } else {
            ++depth;
        }
    }
}

void FamilyIndex::regroup() {
    // A closed place whose start has changed closes the place that it joins, where its lost words would count short.
    for (const auto& [start, kept] : std::unordered_map(closed_)) {
        route(start, routed_);
        if (routed_ != start) {
            closed_.erase(start);
            std::erase_if(closed_.try_emplace(routed_, kept).first->second,
                          [&](const std::string& word) { return !kept.contains(word); });
        }
    }
    shortcuts_ = {};
    for (auto& [key, family] : std::exchange(families_, {})) {
        route(key, routed_);
        if (routed_ == key && !families_.contains(key)) {
            families_.emplace(key, std::move(family));
        } else {
            findOrAdd(routed_) += family;
        }
    }
}

std::vector<Family> FamilyIndex::takeAll() {
    std::vector<Family> all;
    all.reserve(families_.size());
    shortcuts_ = {};
    for (auto& [key, family] : std::exchange(families_, {})) {
        all.push_back(std::move(family));
    }
    sortByBytes(all);
    return all;
}

/// Closes the most crowded places first. Only the last round gives up the common words.
void FamilyIndex::makeRoom() {
    keysSinceRoom_ = 0;
    for (const Round& round : kRounds) {
        if (families_.size() <= kMostWhileReading / 2 + roomForDatabases(databases_.size())) {
            break;
        }
        keepsCommonWords_ = keepsCommonWords_ && round.firstWords > 0;
        closePlaces([&](const std::string& start, const WordUses& uses) {
            Words kept = wordsToFollow(uses, start.size() == kDatabaseBytes ? round.firstWords : round.laterWords);
            const auto lost = std::ranges::count_if(uses, [&](const auto& use) { return !keeps(kept, use.first); });
            return lost >= round.leastLost ? std::optional(std::move(kept)) : std::nullopt;
        });
    }
    if (families_.size() > kMostWhileReading / 2 + roomForDatabases(databases_.size())) {
        // What is left differs only in punctuation, or in its database.
        for (const Family& family : withShortTail(takeAll())) {
            add(family);
        }
    }
}

/// A few ids in a thousand have punctuation or what looks like a word by chance, as "id:*:*" or "id:abc-*" beside
/// "id:*".
void FamilyIndex::mergeStrays() {
    std::erase_if(families_, [&](const auto& entry) {
        const auto& [key, family] = entry;
        const double keys = family.all().keys;
        std::size_t from = kDatabaseBytes;
        for (std::string_view word = nextWord(key, from); !word.empty();
             word = nextWord(key, offsetIn(key, word) + word.size())) {
            // Beside an id, even a common word is a piece of that id by chance if it is this short.
            const std::size_t end = offsetIn(key, word) + word.size();
            const std::size_t part = key.find_last_of(":{", offsetIn(key, word)) + 1;
            const bool mayBeOfId = word.size() <= kLongestChanceWord && key.find('*', part) < endOfPart(key, end);
            from = keys > kMostKeysOfAStrayWord || (isCommonWord(word) && !mayBeOfId) ? end : from;
        }
        for (std::size_t size = from; size < key.size() && key.find('*', size) != std::string::npos; ++size) {
            const auto host = families_.find(key.substr(0, size) + "*");
            if (host != families_.end() && host->second.type == family.type &&
                host->second.all().keys >= kKeysPerStray * keys && host->first != key) {
                host->second += family;
                return true;
            }
        }
        return false;
    });
}

std::vector<Family> FamilyIndex::finish() {
    std::set<std::string> crowded;
    for (const auto& [start, kept] : closed_) {
        crowded.insert(start);
    }
    // The common words that were let through are judged now, with all the others.
    for (const auto& [key, family] : families_) {
        for (std::string_view word = nextWord(key, kDatabaseBytes); !word.empty();
             word = nextWord(key, offsetIn(key, word) + word.size())) {
            if (const auto place = closed_.find(key.substr(0, offsetIn(key, word))); place != closed_.end()) {
                place->second.emplace(word);
            }
        }
    }
    keepsCommonWords_ = false;
    closePlaces([&](const std::string& start, const WordUses& uses) {
        Words shown = wordsToShow(std::string_view(start).substr(kDatabaseBytes), uses, crowded.contains(start));
        return shown.size() < uses.size() || crowded.contains(start) ? std::optional(std::move(shown)) : std::nullopt;
    });
    mergeStrays();
    std::vector<Family> all = takeAll();
    if (all.size() > kMostListed) {
        all = withShortTail(all);
    }
    for (auto& [key, family] : std::exchange(given_, {})) {
        all.push_back(std::move(family));
    }
    sortByBytes(all);
    for (Family& family : all) {
        std::ranges::stable_sort(family.types, std::greater(), &TypeShare::keys);
    }
    return all;
}

} // namespace ttlscope
