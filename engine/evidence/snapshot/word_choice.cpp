// No rule can tell "profile:maria" from "profile:settings" by its looks. The other keys can: a programmer's words are
// few and each is in many keys, while words that are data are many, or each is in few keys.
#include "engine/evidence/snapshot/word_choice.h"

#include "engine/evidence/snapshot/vocabulary.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace ttlscope {
namespace {

/// A word in fewer keys than this is rare.
constexpr double kLeastKeysOfAWord = 5;
constexpr std::size_t kCrowdOfRareWords = 12;
/// A word stands out from a crowd with this many times the keys of the median word.
constexpr double kStandsOut = 4;
/// A first word in this many keys is a part of the application, however many others there are.
constexpr double kKeysOfANamespace = 1000;
constexpr double kLargeShareOfKeys = 0.05;
/// One person may have dozens of keys, or hundreds under a word such as "user". A word in fewer is never shown.
constexpr double kKeysOfNoPerson = 100;
/// Where names start with people's, there are crowds of first words. Among a few, this many keys are enough.
constexpr double kKeysOfAFirstWord = 20;

/// How many frequent words in one place show that they are data.
constexpr std::size_t kCrowdOfFirstWords = 100;
constexpr std::size_t kCrowdOfLaterWords = 32;
constexpr std::size_t kCrowdOfPeople = 3;

double leastKeysToShow(bool followsPerson, bool isOneOfFewFirstWords) {
    return followsPerson ? kKeysOfANamespace : isOneOfFewFirstWords ? kKeysOfAFirstWord : kKeysOfNoPerson;
}

double medianKeys(const WordUses& uses, double least) {
    std::vector<double> keys;
    for (const auto& [word, use] : uses) {
        if (use.keys >= least) {
            keys.push_back(use.keys);
        }
    }
    std::ranges::sort(keys);
    return keys.empty() ? 0 : keys[keys.size() / 2];
}

} // namespace

Words wordsToFollow(const WordUses& uses, std::size_t most) {
    const auto frequent =
        std::ranges::count_if(uses, [](const auto& use) { return use.second.keys >= kLeastKeysOfAWord; });
    const double least = std::cmp_less_equal(frequent, most) ? kLeastKeysOfAWord : kStandsOut * medianKeys(uses, 0);
    std::vector<std::pair<double, std::string_view>> ranked;
    for (const auto& [word, use] : uses) {
        if (use.keys >= least) {
            ranked.emplace_back(use.keys, word);
        }
    }
    std::ranges::sort(ranked, std::greater());
    Words words;
    for (std::size_t i = 0; i < std::min(most, ranked.size()); ++i) {
        words.emplace(ranked[i].second);
    }
    return words;
}

Words wordsToShow(std::string_view prefix, const WordUses& uses, bool wasCrowded) {
    const bool isFirst = prefix.empty() || prefix == "*";
    const bool isPerson = leadsToPerson(prefix);
    const std::size_t crowd = isFirst ? kCrowdOfFirstWords : isPerson ? kCrowdOfPeople : kCrowdOfLaterWords;
    std::size_t rareWords = 0;
    std::size_t frequentWords = 0;
    WordUse all;
    for (const auto& [word, use] : uses) {
        (use.keys < kLeastKeysOfAWord ? rareWords : frequentWords) += isCommonWord(word) ? 0U : 1U;
        all.keys += use.keys;
    }
    const bool manyRare = wasCrowded || rareWords >= kCrowdOfRareWords;
    const bool manyFrequent = frequentWords >= crowd || (isPerson && manyRare);
    const double leastKeys = leastKeysToShow(isPerson, isFirst && !manyRare);
    const double median = medianKeys(uses, kLeastKeysOfAWord);
    const auto isShown = [&](std::string_view word, const WordUse& use) {
        const bool isRare = use.keys < kLeastKeysOfAWord;
        if (isCommonWord(word)) {
            return isFirst || use.isKnown || !isRare || !manyRare; // Searches, say, have common words too.
        }
        if (isFirst && use.keys >= kKeysOfANamespace) {
            return true;
        }
        if (use.keys < leastKeys) {
            return false;
        }
        const bool isLarge = use.keys >= kLargeShareOfKeys * all.keys;
        if (manyFrequent) {
            return !isPerson && use.keys >= kStandsOut * median && (isFirst || isLarge);
        }
        // Many people share a first name, but no one pattern under it has many keys.
        return !manyRare || isLarge || use.mostKeysOfAPattern >= kLeastKeysOfAWord;
    };
    Words words;
    for (const auto& [word, use] : uses) {
        if (isShown(word, use)) {
            words.insert(word);
        }
    }
    return words;
}

} // namespace ttlscope
