#include "engine/forecast/moment/snapshot_model.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/text.h"
#include "engine/forecast/model/memory_fit.h"
#include "engine/forecast/moment/read_streams.h"

namespace ttlscope {
namespace {

/// INFO corrects the snapshot's rate of deaths by up to this share. More than that are keys which it could not show.
constexpr double kMostPaceGap = 0.25;
/// Allocators differ by no more than this; memory beyond it is not keys.
constexpr double kMostSizeFactor = 1.25;

template <class Figure> double sumOf(const std::vector<ObservedFamily>& cohorts, Figure figure) {
    double sum = 0;
    for (const ObservedFamily& cohort : cohorts) {
        sum += std::invoke(figure, cohort);
    }
    return sum;
}

/// INFO and the snapshot are not of one server at one time if their keys differ by a fifth, and by over 100.
bool areOfOneServer(const InfoDump& dump, double snapshotKeys) {
    const double keys = dump.total(&InfoDump::DatabaseLine::keys);
    return !(std::abs(keys - snapshotKeys) > keys / 5 + 100);
}

/// A family's weight among those that get the new keys without a TTL: its keys that were used in the last ten
/// seconds, or all of them if idle times are unknown. It is never quite 0, so that some family gets them. A few
/// keys, such as queues, are each one of a kind, and no sign of more to come.
double newnessOf(const ObservedFamily& cohort) {
    const Family& family = cohort.family;
    constexpr double kFewKeys = 10;
    return (family.all().keys > kFewKeys ? family.permanent.keys : family.permanent.keys * 1e-9) *
           (family.idleSeconds.empty() ? 1 : (family.idleSeconds.countBelow(10) + 1e-3) / family.all().keys);
}

/// All of a cohort's live keys with a TTL, as if they had one TTL. That is keys / deathRate by Little's law, unless
/// most have yet to live for a whole TTL; then it is the furthest deadline.
KeyGroup asOneTtl(const ObservedFamily& cohort) {
    const DeadlineShape& shape = cohort.shape;
    const bool isSteady = keysIn(shape.steady) > keysIn(shape.waiting);
    const double furthest = std::max(shape.steady.back().to, shape.waiting.empty() ? 0 : shape.waiting.back().to);
    KeyGroup group = KeyGroup::of(KeyRole::Steady, Basis::Modelled, cohort.liveKeys(), meanSizeOf(cohort.family.live));
    group.stream.lifetime.ttl = onlyTtl(ttlOf(isSteady ? cohort.liveKeys() / shape.deathRate : furthest));
    group.stream.start.ttlLeft = ttlLeftOf(isSteady ? shape.steady : shape.waiting);
    return group;
}

/// The families in the order of their cohorts, with their dead keys.
std::vector<FamilyModel> familiesOf(const Census& census, const std::vector<ObservedFamily>& cohorts) {
    const std::vector<Family> databases = census.databases();
    std::vector<FamilyModel> families;
    for (const ObservedFamily& cohort : cohorts) {
        const Family& family = cohort.family;
        KeyGroup dead = KeyGroup::of(KeyRole::Dead, Basis::Measured, cohort.deadKeys, meanSizeOf(family.dead));
        dead.stream.start.deadFor =
            lapOf(std::ranges::find(databases, family.database, &Family::database)->sinceDeadline);
        families.push_back({printable(family.pattern), family.database});
        families.back().add(dead);
        for (const auto& [release, gain] : family.gainUnder) {
            families.back().shareUnder.emplace_back(release, 1 + gain / family.all().bytes);
        }
    }
    return families;
}

/// Each cohort's live keys with a TTL and its keys without one, with their shares of the new keys. Hashes with field
/// TTLs are never read, so they go straight into the model.
std::vector<ReadCandidate> candidatesOf(const std::vector<ObservedFamily>& cohorts, const NewKeys& fresh,
                                        double permanentRate, bool playsFields, ServerModel& model) {
    const double allWaiting = sumOf(cohorts, [](const ObservedFamily& cohort) { return cohort.shape.waitingRate(); });
    const double allNewness = std::max(sumOf(cohorts, newnessOf), 1e-30);
    std::vector<ReadCandidate> candidates;
    double unplayedFields = 0;
    for (std::size_t i = 0; i < cohorts.size(); ++i) {
        const ObservedFamily& cohort = cohorts[i];
        if (cohort.liveKeys() >= 1) {
            const double later = fresh.later > 0 ? fresh.later * cohort.shape.waitingRate() / allWaiting : 0;
            candidates.push_back(
                {&cohort, true, cohort.liveKeys(), fresh.pace * cohort.shape.deathRate + later, asOneTtl(cohort)});
        }
        double permanent = cohort.family.permanent.keys;
        if (const auto fields = playsFields ? measuredFieldsOf(cohort.family) : std::nullopt) {
            model.families[i].add(*fields);
            permanent -= static_cast<double>(fields->stream.choice.keyspace);
        } else {
            unplayedFields += cohort.family.volatileFields;
        }
        if (permanent >= 1) {
            candidates.push_back(
                {&cohort, false, permanent, permanentRate * newnessOf(cohort) / allNewness,
                 KeyGroup::of(KeyRole::Permanent, Basis::Measured, permanent, meanSizeOf(cohort.family.permanent))});
        }
    }
    // Fewer than one for each hundred keys cannot move a result by as much as its error.
    if (unplayedFields > model.keys / 100) {
        model.gaps.push_back({ModelGap::Kind::UnplayedFieldTtls, unplayedFields});
    }
    return candidates;
}

/// `warm` gives the keys idle times, which matter only under eviction.
void addUnreadKeys(FamilyModel& family, const ReadCandidate& candidate, double pace, bool warm) {
    const DeadlineShape& shape = candidate.cohort->shape;
    std::vector<KeyGroup> groups{candidate.group};
    groups.front().stream.arrivals.rate = rateOf(candidate.newKeyRate);
    if (candidate.isVolatile) {
        const auto living = livingKeysOf(shape, candidate.keys, pace, candidate.newKeyRate - pace * shape.deathRate);
        groups.assign(living.begin(), living.end());
    }
    for (KeyGroup& group : groups) {
        group.size = candidate.group.size;
        group.stream.start.warm = warm && group.role != KeyRole::Renewed;
        family.add(group);
    }
}

/// Divides the keys of a mass expiry among the families that have them. A family with only a few gets none.
void addMass(ServerModel& model, const std::vector<ObservedFamily>& cohorts, const MassExpiry& mass,
             std::size_t which) {
    constexpr Duration kLatestPlayed = 15min;
    constexpr double kLeastShare = 0.05;
    const auto keysOf = [&](const ObservedFamily& cohort) { return cohort.keysInMasses.at(which); };
    const auto largest = std::ranges::max_element(cohorts, {}, keysOf);
    const auto add = [&](const ObservedFamily& cohort, double keys) {
        MassExpiry part = mass;
        part.keys = keys;
        KeyGroup group = massKeysOf(part);
        group.size = meanSizeOf(cohort.family.live);
        model.families[static_cast<std::size_t>(&cohort - cohorts.data())].add(group);
    };
    double left = mass.keys;
    for (const ObservedFamily& cohort : cohorts) {
        if (const double keys = std::floor(keysOf(cohort)); &cohort != &*largest && keys >= kLeastShare * mass.keys) {
            add(cohort, keys);
            left -= keys;
        }
    }
    add(*largest, left);
    const Duration after =
        std::chrono::ceil<std::chrono::minutes>(fromSeconds(mass.inSeconds + mass.overSeconds) + 30s);
    model.leastDuration = std::max(model.leastDuration, after <= kLatestPlayed ? after : Duration());
}

/// Keys that are still being written for a mass expiry go to the family with the largest part of that mass.
void addKeysLikeMass(ServerModel& model, const std::vector<ObservedFamily>& cohorts, std::span<const MassExpiry> masses,
                     double rate) {
    const auto mass = std::ranges::max_element(masses, {}, &MassExpiry::keys);
    const auto owner = std::ranges::max_element(cohorts, {}, [&](const ObservedFamily& cohort) {
        return cohort.keysInMasses.at(static_cast<std::size_t>(mass - masses.begin()));
    });
    KeyGroup group = KeyGroup::of(KeyRole::Reloaded, Basis::Guessed, 0, meanSizeOf(owner->family.live));
    group.stream.arrivals.rate = rateOf(rate);
    group.stream.lifetime.ttl = onlyTtl(ttlOf(mass->inSeconds + mass->overSeconds));
    model.families[static_cast<std::size_t>(owner - cohorts.begin())].add(group);
}

/// The model gives each key its family's mean size. So it misses the pause of freeing a key over four times as large.
void noteLargeKey(ServerModel& model, const Census& census) {
    if (census.largeKeys.empty()) {
        return;
    }
    const LargeKey& largest = census.largeKeys.front();
    const auto isAsLarge = [&](const KeyGroup& group) {
        return group.stream.hasDeadlines() && 4 * static_cast<double>(group.size.elements) >= largest.blocks ? 1 : 0;
    };
    if (model.sum(isAsLarge) == 0) {
        model.gaps.push_back({ModelGap::Kind::LargeKey, largest.elements, largest.database, largest.type});
    }
}

} // namespace

/// Each figure is its sum over the keys. Elements are the blocks that are freed one by one, as those take the time; a
/// compact collection is one block.
KeySize meanSizeOf(const KeyTotals& keys) {
    const auto mean = [&](double sum, std::int64_t most) {
        return std::llround(std::clamp(sum / std::max(keys.keys, 1.0), 1.0, static_cast<double>(most)));
    };
    return {keys.bytes / std::max(keys.keys, 1.0), mean(keys.nameBytes, limits::kStringBytes),
            mean(keys.blocks, limits::kElements)};
}

/// A key that has been dead for the share x of a lap is still there with the chance 1 - x. So the median age is
/// 1 - 1 / sqrt(2) = 0.293 laps. A second is added, as the snapshot's time is only known to the second.
Millis lapOf(const LogHistogram& sinceDeadline) {
    constexpr double kMedianAgeInLaps = 0.293;
    const double median = sinceDeadline.empty() ? 0 : sinceDeadline.percentile(50) / Family::kStepsPerSecond;
    return ttlOf(median / kMedianAgeInLaps + 1);
}

/// written = expired + evicted + change in number. That may be more than the snapshot's deadlines account for.
/// The surplus is explained in this order:
/// 1. As keys with later deadlines, as far as the server grows or evicts.
/// 2. As an error in the snapshot's rate of expiry, of up to a quarter plus the evictions.
/// 3. As keys that live too briefly for a snapshot to show, if they are over a quarter of all expiries.
/// 4. As part of a mass expiry, if there is one. Keys that were all written in a few seconds leave such a surplus.
NewKeys newKeysOf(const InfoRates& rates, double evictedRate, double deaths, bool anyLater, bool anyMass) {
    constexpr double kCountingNoise = 0.03; // of a rate that is counted in about a thousand deadlines
    const double written =
        std::max(0.0, (rates.measured && rates.counted ? rates.expired + rates.volatileChange : deaths) + evictedRate);
    const double surplus = written - deaths > kCountingNoise * deaths ? written - deaths : 0;
    const double later = anyLater ? std::min(surplus, std::max(0.0, rates.volatileChange + evictedRate)) : 0;
    const double pace = deaths > 0 ? std::min((written - later) / deaths, 1 + kMostPaceGap + evictedRate / deaths) : 1;
    const double left = written - later - pace * deaths;
    const double likeMass = anyMass ? std::max(0.0, left - rates.expired) : 0;
    const auto unlessFew = [&](double rate) { return rate > std::max(1.0, kMostPaceGap * rates.expired) ? rate : 0; };
    return {pace, later, unlessFew(left - likeMass), unlessFew(likeMass)};
}

/// One stream renews the keys that are in a steady state, at pace * deathRate. Another writes the keys with later
/// deadlines, whose TTL the snapshot does not show. If these arrive about as fast as they will expire, to a factor of
/// two, they are taken to share the TTL of the newest. Otherwise new keys get the TTLs that the stored ones have left.
std::array<KeyGroup, 3> livingKeysOf(const DeadlineShape& shape, double keys, double pace, double laterRate) {
    constexpr double kLeastRenewedShare = 0.02; // fewer are not worth a stream
    const double renewedKeys = shape.renewedKeys > kLeastRenewedShare * keys ? shape.renewedKeys : 0;
    KeyGroup renewed = KeyGroup::of(KeyRole::Renewed, Basis::Modelled, renewedKeys);
    renewed.stream.lifetime.ttl = onlyTtl(kBeyondAnyRun);

    KeyGroup steady = KeyGroup::of(KeyRole::Steady, Basis::Modelled,
                                   shape.deathRate > 0 ? keys - keysIn(shape.waiting) - renewedKeys : 0);
    steady.stream.arrivals.rate = rateOf(pace * shape.deathRate);
    steady.stream.lifetime.ttl = shape.steadyTtls();
    steady.stream.start.ttlLeft = ttlLeftOf(shape.steady);

    KeyGroup later = KeyGroup::of(KeyRole::Later, Basis::Modelled, keysIn(shape.waiting));
    const double rate = later.stream.arrivals.rate = rateOf(laterRate);
    const auto& left = later.stream.start.ttlLeft = ttlLeftOf(shape.waiting);
    later.stream.lifetime.ttl =
        rate > shape.waitingRate() / 2 && rate < 2 * shape.waitingRate() ? onlyTtl(left.back().longest) : left;
    return {steady, later, renewed};
}

/// The fields' deadlines are read as those of keys are. A field takes the hashes' bytes over the fields.
std::optional<KeyGroup> measuredFieldsOf(const Family& family) {
    const double hashes = std::min(family.hashesWithFieldTtls, family.permanent.keys);
    const DeadlinePieces bins = piecesOf(family.untilFieldDeadline);
    const double fields = keysIn(bins);
    if (hashes == 0 || hashes < family.hashesWithFieldTtls / 2 || fields < hashes) {
        return std::nullopt;
    }
    const DeadlineShape shape(bins);
    const KeySize hash = meanSizeOf(family.permanent);
    KeyGroup group =
        KeyGroup::of(KeyRole::Fields, Basis::Modelled, fields, {hash.bytes * hashes / fields, hash.nameBytes});
    group.stream.choice.keyspace = std::llround(hashes);
    group.stream.arrivals.rate = rateOf(shape.deathRate);
    group.stream.start.ttlLeft = ttlLeftOf(bins);
    group.stream.lifetime.fieldTtl = shape.deathRate > 0 ? shape.steadyTtls() : group.stream.start.ttlLeft;
    return group;
}

/// Time zero is the middle of the snapshot's second, so a mass over several seconds starts 500 ms early. The place of
/// a single instant within its second is unknown; 1 ms before a whole second, a CSV row shows its peak.
KeyGroup massKeysOf(const MassExpiry& mass) {
    const bool isSpread = mass.overSeconds > 1;
    const Millis first = Millis(std::llround(1000 * mass.inSeconds)) - (isSpread ? 500ms : 1ms);
    KeyGroup group = KeyGroup::of(KeyRole::Mass, Basis::Measured, mass.keys);
    group.stream.start.ttlLeft = {{first, first + Seconds(isSpread ? std::llround(mass.overSeconds) : 0)}};
    return group;
}

KeyGroup unseenKeysOf(double rate, const KeySize& size) {
    KeyGroup unseen = KeyGroup::of(KeyRole::Unseen, Basis::Guessed, 0, size);
    unseen.stream.arrivals.rate = rateOf(rate);
    unseen.stream.lifetime.ttl = onlyTtl(1s);
    return unseen;
}

ServerModel modelFromSnapshot(const Census& census, const ServerLoad& load, const Settings& settings) {
    const SnapshotInfo& file = census.files.front();
    const Family total = census.total();
    if (!census.hasTime() && total.volatileKeys() > 0) {
        fail("{}: it does not say when it was taken, so the TTLs that its keys had left are unknown; give the time "
             "with --at",
             file.name);
    }
    const std::vector<ObservedFamily> cohorts = cohortsOf(census);
    ServerModel model{.load = load,
                      .families = familiesOf(census, cohorts),
                      .keys = total.all().keys,
                      .usedBytes = file.usedBytes,
                      .deadKeys = census.isSample() ? std::nan("") : sumOf(cohorts, &ObservedFamily::deadKeys),
                      .meanKey = {meanSizeOf(total.all()), Basis::Modelled},
                      .mostSizeFactor = kMostSizeFactor};
    NewKeys fresh;
    double permanentRate = 0;
    if (load.dump != nullptr && areOfOneServer(*load.dump, model.keys)) {
        const Evictions evictions = evictionsOf(load, settings.policy(), model.keys, total.volatileKeys());
        fresh = newKeysOf(load.rates, evictions.withTtl,
                          sumOf(cohorts, [](const ObservedFamily& cohort) { return cohort.shape.deathRate; }),
                          sumOf(cohorts, [](const ObservedFamily& cohort) { return cohort.shape.waitingRate(); }) > 0,
                          !file.masses.empty());
        permanentRate = std::max(0.0, load.rates.permanentGrowth + evictions.withoutTtl);
        model.usedBytes = std::isnan(load.usedBytes) ? file.usedBytes : load.usedBytes;
        model.otherBytes = otherMemoryOf(*load.dump, settings);
    } else if (load.dump != nullptr) {
        model.gaps.push_back({ModelGap::Kind::OtherServer, load.dump->total(&InfoDump::DatabaseLine::keys)});
    }

    const auto candidates =
        candidatesOf(cohorts, fresh, permanentRate, settings.strategy().expiry.fields.has_value(), model);
    const auto reads = readKeysOf(candidates, total, load, settings);
    for (std::size_t i = 0; i < candidates.size(); ++i) {
        FamilyModel& family = model.families[static_cast<std::size_t>(candidates[i].cohort - cohorts.data())];
        if (const auto& read = reads[i]) {
            family.add(*read);
            model.calibratesMisses = read->basis != Basis::Measured;
        } else {
            addUnreadKeys(family, candidates[i], fresh.pace, !total.idleSeconds.empty() || load.isFull);
        }
    }
    for (std::size_t i = 0; i < file.masses.size(); ++i) {
        addMass(model, cohorts, file.masses[i], i);
    }
    if (fresh.likeMass > 0) {
        addKeysLikeMass(model, cohorts, file.masses, fresh.likeMass);
    }
    if (fresh.unseen > 0) {
        const KeyGroup unseen = unseenKeysOf(fresh.unseen, meanSizeOf(total.live.keys > 0 ? total.live : total.all()));
        model.families.push_back(
            {"unseen", total.live.keys > 0 || cohorts.empty() ? 0 : cohorts.front().family.database, {unseen}});
    }
    noteLargeKey(model, census);
    return model;
}

} // namespace ttlscope
