#include "engine/advice/remedies/losses.h"

#include "engine/base/lists.h"
#include "engine/base/text.h"
#include "engine/evidence/snapshot/family.h"

namespace ttlscope {
namespace {

std::string knownInWords(std::string_view pattern, std::int64_t database, const KnownFamily* known) {
    return fmt::format("{}{}{}", pattern, database == 0 ? "" : fmt::format(" in db{}", database),
                       known == nullptr ? "" : fmt::format(" ({})", known->what));
}

} // namespace

bool lossMatters(std::string_view pattern) {
    const KnownFamily* known = knownFamily(pattern);
    return known != nullptr && known->lossMatters();
}

bool isGuessedFamily(std::string_view pattern) {
    constexpr auto kOurNames = std::to_array<std::string_view>(
        {"keys-with-ttl", "keys-without-ttl", "keys-of-the-wave", "keys-of-other-hours", "hashes-with-field-ttls",
         "other", "unseen", "refused", "reads", Origin::kUnknownGrowth});
    return std::ranges::count(kOurNames, pattern) > 0;
}

std::string familyInWords(std::string_view pattern, std::int64_t database) {
    return knownInWords(pattern, database, knownFamily(pattern));
}

std::string familyInWords(const Family& family) {
    return knownInWords(family.pattern, family.database, family.known());
}

Paragraph whoIsEvicted(const RunRecord& record) {
    constexpr std::size_t kMostNamed = 3;
    std::vector<FamilyResult> losers = record.families;
    // The importer stands some writes in for those that the server refused. They are no family of the user's.
    std::erase_if(losers,
                  [](const FamilyResult& family) { return family.evictedLive == 0 || family.pattern == "refused"; });
    std::ranges::stable_sort(losers, std::greater(), [](const FamilyResult& family) {
        return std::tuple(lossMatters(family.pattern), family.keysAtStart > 0, family.evictedLive);
    });
    Paragraph words;
    for (const FamilyResult& family : firstFew(losers, kMostNamed)) {
        const auto before = static_cast<double>(family.keysAtStart);
        const auto after = static_cast<double>(family.keys);
        words.say("{} loses {} to eviction{}.", familyInWords(family.pattern, family.database),
                  fact::keys("evicted", static_cast<double>(family.evictedLive)),
                  words.empty() ? " within " + roundedSeconds(inSeconds(record.summary.last.time)) : "");
        if (after < 0.99 * before) {
            words.say("It starts with {} keys, and ends with {}.", fact::count("keys_before", before),
                      fact::count("keys_after", after));
        }
    }
    if (losers.size() > kMostNamed) {
        words.say("Other families that lose keys: {}.",
                  fact::count("other_families", static_cast<double>(losers.size() - kMostNamed)));
    }
    return words;
}

Paragraph whoIsEvicted(const RunRecord& before, const RunRecord& after) {
    const auto differs = [&](SettingId id) { return before.settings.number(id) != after.settings.number(id); };
    return differs("maxmemory") || differs("maxmemory-policy") || differs("max-keys") ? whoIsEvicted(after)
                                                                                      : Paragraph();
}

Remedy giveTtl(std::string_view pattern) {
    return {.words =
                isGuessedFamily(pattern)
                    ? "Find out which keys these are, from a snapshot or with --scan. Give a TTL only to those "
                      "that their owner can do without, and never to a queue"
                    : fmt::format("Ask the owner of {0} how long those keys are needed. Unless it is for ever, have "
                                  "the application write {0} with a TTL. Keys that are already stored each need "
                                  "an EXPIRE",
                                  printable(pattern)),
            .title = isGuessedFamily(pattern) ? "" : fmt::format("Ask whether {} may have a TTL", printable(pattern)),
            .drops = std::string(pattern)};
}

} // namespace ttlscope
