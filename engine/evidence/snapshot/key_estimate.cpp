#include "engine/evidence/snapshot/key_estimate.h"

#include "engine/base/glob.h"
#include "engine/evidence/snapshot/job_tally.h"
#include "engine/evidence/snapshot/neighbours.h"

namespace ttlscope {
namespace {

/// A name without an id is one key, however few keys were read.
bool standsForItself(const Family& family) { return !family.isGiven && !contains(family.pattern, '*'); }

/// For how many keys of a database each key that was met stands.
struct KeyWeights {
    double permanent = 1;
    double live = 1;
    double met = 0;
    double unseen = 0; ///< Keys with a TTL that INFO counts and that the walk cannot account for.
};

/// INFO says how many keys have a TTL and how many have none, so each kind is scaled to its own count. SCAN hides dead
/// keys. If far fewer keys with a TTL were met than their count and the walked share promise, the rest are dead, and
/// must not be credited to the live ones.
KeyWeights weightsOf(const KeyCount& count, std::int64_t index) {
    constexpr double kEnoughToScaleBy = 100;
    const KeyCount::Database& database = count.databases.at(index);
    KeyTotals permanent;
    KeyTotals live;
    double all = database.keys;
    double withTtl = database.volatileKeys;
    for (const auto* families : {&count.met, &count.lookedUp}) {
        for (const Family& family : *families) {
            if (family.database == index && (families == &count.lookedUp || standsForItself(family))) {
                all -= family.all().keys;
                withTtl -= family.live.keys;
            } else if (family.database == index) {
                permanent += family.permanent;
                live += family.live;
            }
        }
    }
    KeyWeights weights{.met = permanent.keys + live.keys};
    const auto ratio = [](double keys, double met) { return met > 0 ? std::fmax(keys / met, 1) : 1; };
    if (std::isnan(withTtl)) {
        weights.permanent = weights.live = ratio(all, weights.met);
        return weights;
    }
    const bool isWhole = database.walkedShare == 1;
    weights.permanent = isWhole ? 1 : ratio(all - withTtl, permanent.keys);
    const double perKey = isWhole || permanent.keys >= kEnoughToScaleBy ? weights.permanent : 1 / database.walkedShare;
    const double promised = withTtl / perKey;
    const double chance =
        4 * std::sqrt(promised * (1 + (permanent.keys >= kEnoughToScaleBy ? promised / permanent.keys : 0)));
    const bool hidesSome = live.keys < 0.9 * promised && live.keys < promised - chance;
    weights.live = isWhole ? 1 : hidesSome ? std::fmax(perKey, 1) : ratio(withTtl, live.keys);
    weights.unseen = hidesSome ? std::round(withTtl - weights.live * live.keys) : 0;
    return weights;
}

Family scaled(Family family, const KeyWeights& weights) {
    const KeyTotals met = family.all();
    for (const auto& [part, weight] : {std::pair{&family.permanent, weights.permanent}, {&family.live, weights.live}}) {
        *part = {std::round(weight * part->keys), std::round(weight * part->bytes), weight * part->nameBytes,
                 std::round(weight * part->elements), std::round(weight * part->blocks)};
    }
    const double weight = family.all().keys / met.keys;
    // Of a total, for n of N keys drawn without replacement: N (N - n) s^2 / n. Other families' keys are zeros in s^2.
    const auto variance = [&, n = weights.met](double sum, double squares) {
        const double spread = n > 1 ? (squares - sum * sum / n) / (n - 1) : squares;
        return std::fmax(weight * (weight - 1) * n * spread, 0);
    };
    family.keysPerDraw = weight;
    family.keysVariance = variance(met.keys, met.keys);
    family.bytesVariance = variance(met.bytes, family.bytesVariance);
    family.untilDeadline *= weights.live;
    for (float& keys : family.coming.keys) {
        keys *= static_cast<float>(weights.live);
    }
    for (LogHistogram* spread : {&family.sizes, &family.idleSeconds, &family.frequency}) {
        *spread *= weight;
    }
    for (TypeShare& share : family.types) {
        share = {share.type, weight * share.keys, weight * share.bytes};
    }
    return family;
}

/// Without MEMORY, the model still needs some size. No output shows these as a family's own.
void giveEvenSizes(Census& census) {
    SnapshotInfo& file = census.files.front();
    const double keys = census.total().all().keys + file.unseenKeys;
    const double each =
        std::fmax(std::round((file.usedBytes - static_cast<double>(file.settings().atRest().count)) / keys), 64);
    file.hasSizes = false;
    for (Family& family : census.families) {
        family.permanent.bytes = each * family.permanent.keys;
        family.live.bytes = each * family.live.keys;
        family.sizes = {};
        family.sizes.add(static_cast<std::uint64_t>(each), family.all().keys);
        for (TypeShare& share : family.types) {
            share.bytes = each * share.keys;
        }
    }
}

} // namespace

Census censusOf(const KeyCount& count, const CensusRequest& request) {
    Census census{{count.server}, {}, {}};
    SnapshotInfo& file = census.files.front();
    file.drawnKeys = 0;
    file.readsAllKeys =
        std::ranges::all_of(count.databases, [](const auto& one) { return one.second.walkedShare == 1; });
    if (std::ranges::any_of(count.databases, [](const auto& one) { return std::isnan(one.second.volatileKeys); })) {
        file.unreconciled = std::make_shared<const KeyCount>(count);
    }
    std::map<std::int64_t, KeyWeights> weights;
    for (const auto& [index, database] : count.databases) {
        file.unseenKeys += weights.emplace(index, weightsOf(count, index)).first->second.unseen;
    }
    std::map<std::pair<std::int64_t, std::string>, Family> all;
    for (const auto* families : {&count.met, &count.lookedUp}) {
        for (const Family& family : *families) {
            const auto glob = std::ranges::find_if(request.families, [&](const std::string& one) {
                return !family.isGiven && matchesGlob(one, family.pattern);
            });
            const bool isGiven = glob != request.families.end();
            const Family named{.database = family.database,
                               .pattern = isGiven ? *glob : family.pattern,
                               .isGiven = isGiven || family.isGiven};
            const bool isCertain = families == &count.lookedUp || standsForItself(family);
            all.try_emplace({named.database, named.pattern}, named).first->second +=
                scaled(family, isCertain ? KeyWeights() : weights.at(family.database));
            *file.drawnKeys += family.all().keys;
        }
    }
    for (auto& [place, family] : all) {
        census.families.push_back(std::move(family));
    }
    if (*file.drawnKeys > 0 && census.total().all().bytes == 0) {
        giveEvenSizes(census);
    }
    std::ranges::stable_sort(census.families, std::greater(), [](const Family& one) { return one.all().bytes; });
    recogniseByNeighbours(census.families);
    addJobsIn(census.families, census.jobs);
    file.total = census.total();
    return census;
}

} // namespace ttlscope
