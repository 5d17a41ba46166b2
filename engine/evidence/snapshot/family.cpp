#include "engine/evidence/snapshot/family.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

double sumOfKnown(double a, double b) { return std::isnan(a) ? b : std::isnan(b) ? a : a + b; }

double meanOfKnown(double a, double weightOfA, double b, double weightOfB) {
    return std::isnan(a) || std::isnan(b) || weightOfA + weightOfB <= 0
               ? std::fmax(a, b)
               : std::lerp(a, b, weightOfB / (weightOfA + weightOfB));
}

} // namespace

DeadlineSlots& DeadlineSlots::operator+=(const DeadlineSlots& other) {
    keys.resize(std::max(keys.size(), other.keys.size()));
    std::ranges::transform(other.keys, keys, keys.begin(), std::plus());
    return *this;
}

void Family::addLargest(LargeKey key) {
    const auto place = std::ranges::upper_bound(largest, key.bytes, std::greater(), &LargeKey::bytes);
    largest.insert(place, std::move(key));
    largest.resize(std::min(largest.size(), kMostLargest));
}

void Family::addType(const TypeShare& share) {
    for (TypeShare& known : types) {
        if (known.type == share.type) {
            known.keys += share.keys;
            known.bytes += share.bytes;
            return;
        }
    }
    type = types.empty() ? share.type : "mixed";
    types.push_back(share);
}

void Family::recognise(const KnownFamily* as, double keys) {
    if (as == recognised) {
        recognisedKeys += keys;
    } else if (keys > recognisedKeys) {
        recognised = as;
        recognisedKeys = keys;
    }
}

Family& Family::operator+=(const Family& other) {
    keysPerDay = sumOfKnown(keysPerDay, other.keysPerDay);
    bytesPerDay = sumOfKnown(bytesPerDay, other.bytesPerDay);
    elementsPerDay = sumOfKnown(elementsPerDay, other.elementsPerDay);
    renewedShare =
        meanOfKnown(renewedShare, all().keys * keptShare, other.renewedShare, other.all().keys * other.keptShare);
    keptShare = meanOfKnown(keptShare, all().keys, other.keptShare, other.all().keys);
    permanent += other.permanent;
    live += other.live;
    dead += other.dead;
    keysVariance += other.keysVariance;
    bytesVariance += other.bytesVariance;
    keysPerDraw = std::max(keysPerDraw, other.keysPerDraw);
    dyingKeys += other.dyingKeys;
    untilDeadline += other.untilDeadline;
    sinceDeadline += other.sinceDeadline;
    coming += other.coming;
    idleSeconds += other.idleSeconds;
    frequency += other.frequency;
    hashesWithFieldTtls += other.hashesWithFieldTtls;
    volatileFields += other.volatileFields;
    untilFieldDeadline += other.untilFieldDeadline;
    mapEntries += other.mapEntries;
    deadMapEntries += other.deadMapEntries;
    workKeys += other.workKeys;
    volatileWorkKeys += other.volatileWorkKeys;
    pendingEntries += other.pendingEntries;
    pendingBytes += other.pendingBytes;
    recognise(other.recognised, other.recognisedKeys);
    forms += other.forms;
    for (const TypeShare& share : other.types) {
        addType(share);
    }
    std::ranges::stable_sort(types, std::greater(), &TypeShare::keys);
    sizes += other.sizes;
    for (const LargeKey& key : other.largest) {
        if (isAmongLargest(key.bytes)) {
            addLargest(key);
        }
    }
    sample += other.sample;
    for (const auto& [release, bytes] : other.gainUnder) {
        const auto known = std::ranges::find(gainUnder, release, [](const auto& one) { return one.first; });
        (known != gainUnder.end() ? *known : gainUnder.emplace_back(release, 0)).second += bytes;
    }
    return *this;
}

} // namespace ttlscope
