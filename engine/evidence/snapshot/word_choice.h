#pragma once

#include <map>
#include <set>
#include <string>

namespace ttlscope {

/// The keys whose patterns go on with one word after a common start.
struct WordUse {
    double keys = 0;
    double mostKeysOfAPattern = 0;
    bool isKnown = false; ///< A framework's family is among them.
};

/// The words that follow one start, such as "profile:".
using WordUses = std::map<std::string, WordUse, std::less<>>;
using Words = std::set<std::string, std::less<>>;

/// The words that are worth following further, when there are too many to follow them all. At most `most`.
Words wordsToFollow(const WordUses& uses, std::size_t most);

/// The words that a programmer seems to have chosen, once all keys are counted. The others are data, such as the names
/// of users. `wasCrowded` says that there were many more words than these.
Words wordsToShow(std::string_view prefix, const WordUses& uses, bool wasCrowded);

} // namespace ttlscope
