#include "engine/evidence/snapshot/family_report.h"

#include "engine/base/lists.h"
#include "engine/base/quantities.h"
#include "engine/evidence/snapshot/frameworks.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

constexpr double kBytesWorthALook = 10'000;
constexpr std::size_t kLongestNameShown = 60;
constexpr std::size_t kMostPatternsOfAKind = 3;

std::string typesText(const Family& family) {
    if (family.types.size() == 1) {
        return std::string(family.type);
    }
    std::string text;
    for (const TypeShare& share : firstFew(family.types, 2)) {
        text += fmt::format("{}{} {}", text.empty() ? "" : ", ", roundedPercent(100 * share.keys / family.all().keys),
                            share.type);
    }
    return text + (family.types.size() > 2 ? ", ..." : "");
}

std::string shortName(const LargeKey& key) {
    return familyName({.database = key.database, .pattern = key.name.substr(0, kLongestNameShown)}) +
           (key.name.size() > kLongestNameShown ? "..." : "");
}

} // namespace

double keyBytesAt(const Family& family, double percent) {
    if (family.largest.empty()) {
        return std::nan("");
    }
    // A bin is wider than one size. The largest key is known exactly, and no size is above it.
    const double most = family.largest.front().bytes;
    return family.all().bytes == most * family.all().keys
               ? most
               : std::min(most, std::floor(family.sizes.percentile(percent)));
}

TextRows familySizes(const Census& census, std::size_t most) {
    TextRows rows{{"Sizes of keys", "Type", "Median", "99th percentile", "Largest"}};
    for (const auto& [name, family] : CensusReport(census).mainFamilies(most)) {
        rows.push_back({name, typesText(family), roundedBytes(keyBytesAt(family, 50)),
                        roundedBytes(keyBytesAt(family, 99)), roundedBytes(keyBytesAt(family, 100))});
    }
    return rows;
}

TextRows largestKeys(const Census& census, std::size_t most) {
    std::vector<LargeKey> keys;
    for (const Family& family : census.families) {
        keys.insert(keys.end(), family.largest.begin(), family.largest.end());
    }
    std::ranges::stable_sort(keys, std::greater(), &LargeKey::bytes);
    TextRows rows{{"Largest keys", "Type", "Memory", "Elements", "TTL left"}};
    for (const LargeKey& key : firstFew(keys, most)) {
        if (key.bytes >= kBytesWorthALook || rows.size() == 1) {
            rows.push_back({shortName(key), std::string(key.type), roundedBytes(key.bytes), roundedCount(key.elements),
                            std::isinf(key.secondsLeft) ? "no TTL"
                            : key.secondsLeft < 0       ? "expired"
                                                        : roundedSeconds(key.secondsLeft)});
        }
    }
    return rows;
}

std::vector<std::string> knownFamilyLines(const Census& census, std::size_t most) {
    struct Kind {
        const KnownFamily* known = nullptr;
        std::string names{};
        std::size_t families = 0;
        double permanentKeys = 0;
    };
    std::vector<Kind> kinds;
    for (const Family& family : census.families) {
        if (const KnownFamily* known = family.known()) {
            const auto place = std::ranges::find(kinds, known, &Kind::known);
            Kind& kind = place == kinds.end() ? kinds.emplace_back(Kind{known}) : *place;
            kind.names += kind.families < kMostPatternsOfAKind    ? (kind.families > 0 ? ", " : "") + familyName(family)
                          : kind.families == kMostPatternsOfAKind ? " and others"
                                                                  : "";
            ++kind.families;
            kind.permanentKeys += family.permanent.keys;
        }
    }
    std::vector<std::string> lines;
    for (const Jobs& jobs : census.jobs) {
        lines.push_back(jobsInWords(jobs).words());
    }
    for (const Kind& kind : firstFew(kinds, most)) {
        lines.push_back(fmt::format("{} ({}){}", kind.names, kind.known->what,
                                    kind.known->lossMatters() ? " should not be evicted." : "."));
        if (!kind.known->cure.empty() && kind.known->holds < Holds::Records && kind.permanentKeys > 0) {
            lines.back() += fmt::format(" Such keys are known to pile up without a TTL. {}.", kind.known->cure);
        }
    }
    return lines;
}

} // namespace ttlscope
