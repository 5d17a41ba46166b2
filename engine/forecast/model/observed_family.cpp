#include "engine/forecast/model/observed_family.h"

#include "engine/base/text.h"

#include <map>

namespace ttlscope {
namespace {

constexpr std::size_t kMostCohorts = 10;
/// A family with less than this share of the keys, of the memory and of the dead keys goes with the others.
constexpr double kLeastCohortShare = 0.005;

std::vector<Family> groupsOf(const Census& census) {
    const Family total = census.total();
    const auto weight = [&](const Family& family) {
        return std::max({family.all().bytes / total.all().bytes, family.all().keys / total.all().keys,
                         (family.dead.keys + family.dyingKeys) / std::max(total.dead.keys + total.dyingKeys, 1.0)});
    };
    std::vector<Family> all = census.families;
    std::ranges::stable_sort(all, [&](const Family& a, const Family& b) { return weight(a) > weight(b); });
    std::vector<Family> groups;
    std::map<std::pair<std::int64_t, bool>, Family> others;
    for (const Family& family : all) {
        const bool hidesNames = family.all().keys > 1 && family.pattern.size() > 1 && contains(family.pattern, '*');
        // One stream or list may be all the growth that there is, and among other keys that could not be seen.
        const bool mayGrow = family.bytesPerDay > 0 || isOfLargeCollections(family);
        const bool grows = family.bytesPerDay >= kLeastCohortShare / 10 * total.all().bytes;
        if ((groups.size() < kMostCohorts && (hidesNames || mayGrow) && weight(family) >= kLeastCohortShare) ||
            (groups.size() < 3 * kMostCohorts && grows)) {
            groups.push_back(family);
        } else {
            const bool fields = family.hashesWithFieldTtls > 0;
            others
                .try_emplace({family.database, fields},
                             Family{.database = family.database,
                                    .pattern = std::string(kPooledFamilies) + (fields ? "-hashes" : "")})
                .first->second += family;
        }
    }
    for (const auto& [place, other] : others) {
        groups.push_back(other);
    }
    return groups;
}

bool overlaps(const DeadlinePiece& bin, const MassExpiry& mass) {
    return bin.to > mass.inSeconds && bin.from < mass.inSeconds + mass.overSeconds;
}

} // namespace

bool isOfLargeCollections(const Family& family) {
    constexpr double kElementsOfALargeCollection = 100;
    return family.permanent.elements > kElementsOfALargeCollection * family.permanent.keys;
}

std::vector<ObservedFamily> cohortsOf(const Census& census) {
    const DeadlinePieces all = piecesOf(census.total().untilDeadline);
    std::vector<ObservedFamily> cohorts;
    for (const Family& family : groupsOf(census)) {
        DeadlinePieces bins = piecesOf(family.untilDeadline);
        double massKeys = 0;
        std::vector<double> keysInMasses;
        for (const MassExpiry& mass : census.files.front().masses) {
            double& own = keysInMasses.emplace_back();
            double near = 0;
            for (const DeadlinePiece& bin : all) {
                near += overlaps(bin, mass) ? bin.keys : 0;
            }
            for (DeadlinePiece& bin : bins) {
                const double taken =
                    overlaps(bin, mass) ? bin.keys * std::min(1.0, mass.keys / std::max(near, 1.0)) : 0;
                bin.keys -= taken;
                massKeys += taken;
                own += taken;
            }
        }
        // Where the cycle keeps up, those that died earlier in the second are gone, as are those of the second before.
        const double justDead =
            std::min(family.dyingKeys, family.sinceDeadline.countBelow(Family::kStepsPerSecond)) / 2;
        cohorts.push_back(
            {family, DeadlineShape(bins, family.keysPerDraw), family.dead.keys + justDead, massKeys, keysInMasses});
    }
    return cohorts;
}

} // namespace ttlscope
