#include "engine/evidence/snapshot/vocabulary.h"

#include "engine/base/text.h"
#include "engine/evidence/snapshot/frameworks.h"
#include "engine/evidence/snapshot/key_pattern.h"

#include <algorithm>
#include <unordered_set>

namespace ttlscope {
namespace {

constexpr std::string_view kWordsBeforePeople =
    "account author basket cart customer email inbox login member profile user username";

/// In the singular. None is a common name of a person.
constexpr std::string_view kCommonWords =
    "access activity admin all analytics api app article asset attempt audit auth backlog backup balance basket batch "
    "big blacklist blob blocked body buffer by cart catalog category channel chat client code comment config content "
    "count counter coupon critical csrf current daily dashboard data db default detail dev device doc document entity "
    "entry error export feature feed file filter flag follower following fragment friend geo global group hash high "
    "history home hot hourly html idempotency image import inbox index info inventory invoice ip item json key large "
    "last latest leaderboard like list log low mail mailer main map message metric model monthly name nonce "
    "notification oauth object online order otp outbox page password payment pending permission phone post pref "
    "preference presence price prod product production query quota rank ranking recent recommendation refresh report "
    "request reset response revoked role room score search seen set setting shop sms staging state status stock store "
    "stream subscription summary sync temp tenant test timeline tmp token top topic total upload url v value verify "
    "version visit web webhook weekly "
    "action address alert asgi attachment audio billing blog board booking bucket build call campaign captcha card "
    "check "
    "checkout checkpoint click collection company confirm connection contact context conversation csv cursor dedup "
    "digest domain download draft embedding event favorite feedback form game hit id invite job jwt language link "
    "locale location logout match media menu meta metadata mobile month news node note offer option org pdf photo "
    "plan player policy poll project pw pwd quote rate rating read record region render resource result review route "
    "rule sale scope secret sensor server service shard shipment signup site sku slot snapshot source stat step tag "
    "task "
    "team template text thread thumb thumbnail ticket time timer trace track transaction trending type unread update "
    "usage variant vector video view vote wallet widget window wishlist work worker workflow";

void addWordsOf(std::string_view text, std::unordered_set<std::string>& words) {
    for (std::string_view word = nextWord(text, 0); !word.empty(); word = nextWord(text, 0)) {
        text.remove_prefix(static_cast<std::size_t>(word.data() - text.data()) + word.size());
        words.insert(lowered(word.substr(0, word.find('*'))));
    }
}

bool holdsWord(const std::unordered_set<std::string>& words, std::string_view word) {
    std::string plain = lowered(word.substr(0, word.find('*')));
    if (plain.size() <= 2 && toInteger(plain)) { // a version, as ids are stars by now
        return true;
    }
    if (words.contains(plain)) {
        return true;
    }
    if (!plain.ends_with('s')) {
        return false;
    }
    plain.pop_back();
    return words.contains(plain);
}

} // namespace

bool isCommonWord(std::string_view word) {
    static const std::unordered_set<std::string> kWords = [] {
        std::unordered_set<std::string> words;
        addWordsOf(kCommonWords, words);
        addWordsOf(kWordsBeforePeople, words);
        for (const KnownFamily& known : knownFamilies()) {
            addWordsOf(known.patterns, words);
        }
        return words;
    }();
    // Programmers also run two of them together, as in "pwreset".
    for (std::size_t first = 2; first + 3 <= word.size(); ++first) {
        if (kWords.contains(lowered(word.substr(0, first))) && holdsWord(kWords, word.substr(first))) {
            return true;
        }
    }
    return holdsWord(kWords, word);
}

bool leadsToPerson(std::string_view prefix) {
    std::unordered_set<std::string> words;
    addWordsOf(kWordsBeforePeople, words);
    prefix = prefix.substr(0, prefix.find_last_not_of(":{/") + 1);
    const std::size_t before = prefix.find_last_of(":{/._-*");
    return !prefix.empty() && holdsWord(words, prefix.substr(before == std::string_view::npos ? 0 : before + 1));
}

} // namespace ttlscope
