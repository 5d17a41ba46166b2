#include "engine/evidence/snapshot/kinship.h"
#include "engine/evidence/snapshot/growth.h"

#include <algorithm>
#include <unordered_map>

namespace ttlscope {
namespace {

/// Fewer keys than this may be alike by chance, as a health check's key is on every server.
constexpr double kKeysThatTell = 3;
constexpr double kManyKeys = 10;

/// What became of the sampled keys of the earlier snapshot.
struct KeyFates {
    double shared = 0;       ///< Their names are in both.
    double sameDeadline = 0; ///< Of those, to the millisecond.
    double soonerDeadline = 0;
    double lost = 0;          ///< They are surely not in the later one, though they were not yet due.
    double lostPermanent = 0; ///< Those of `lost` that had no TTL.
};

KeyFates fatesOf(const Census& earlier, const Census& later) {
    std::unordered_map<std::uint64_t, Millis> deadlines;
    for (const Family& family : later.families) {
        for (const SampledKey& key : family.sample.keys()) {
            deadlines.emplace(key.hash, key.deadline);
        }
    }
    const SnapshotInfo& file = later.files.front();
    KeyFates fates;
    for (const Family& family : earlier.families) {
        for (const SampledKey& key : family.sample.keys()) {
            const bool hasTtl = key.deadline != kNoDeadline;
            if (const auto found = deadlines.find(key.hash); found != deadlines.end()) {
                ++fates.shared;
                fates.sameDeadline += hasTtl && found->second == key.deadline ? 1 : 0;
                fates.soonerDeadline += hasTtl && found->second < key.deadline ? 1 : 0;
            } else if (file.total.sample.covers(key.hash) && key.deadline > file.time.value_or(0s)) {
                ++fates.lost;
                fates.lostPermanent += hasTtl ? 0 : 1;
            }
        }
    }
    return fates;
}

/// Two sets of a and b slots that were drawn from all 16,384 have ab / 16,384 in common, and the chance that they have
/// none is e to the minus that. A few in common are allowed for slots that were being moved.
bool holdOtherSlots(const SnapshotInfo& a, const SnapshotInfo& b) {
    const auto common = static_cast<double>((a.slotsSeen & b.slotsSeen).count());
    const double byChance =
        static_cast<double>(a.slotsSeen.count() * b.slotsSeen.count()) / static_cast<double>(SlotSet().size());
    return (a.slots > 0 && b.slots > 0 && common == 0) || (byChance >= kManyKeys && common < byChance / 20);
}

/// Whether most of the memory of `one` is in families that `other` has too.
bool hasFamiliesOf(const Census& one, const Census& other) {
    double bytes = 0;
    for (const Family& family : one.families) {
        const bool isInBoth = std::ranges::any_of(other.families, [&](const Family& theirs) {
            return theirs.database == family.database && theirs.pattern == family.pattern;
        });
        bytes += isInBoth ? family.all().bytes : -family.all().bytes;
    }
    return bytes > 0;
}

} // namespace

// CRC-16/XMODEM of the name, or of what stands between its first { and the next }, if anything does.
std::size_t slotOfKeyName(std::string_view name) {
    const std::size_t open = name.find('{');
    if (const std::size_t close = name.find('}', open); close != std::string_view::npos && close > open + 1) {
        name = name.substr(open + 1, close - open - 1);
    }
    unsigned crc = 0;
    for (const char letter : name) {
        unsigned top = ((crc >> 8) ^ static_cast<unsigned char>(letter)) & 0xff;
        top ^= top >> 4;
        crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xffff;
    }
    return crc % SlotSet().size();
}

// The strongest evidence comes first. A cluster never has one name on two nodes, and two unrelated servers may share
// names but not deadlines. A replication id changes at a restart or a failover, so only an equal one tells.
Kinship kinshipOf(const Census& one, const Census& other) {
    using enum Kinship::Kind;
    const bool isInOrder = one.files.front().time <= other.files.front().time;
    const Census& earlier = isInOrder ? one : other;
    const Census& later = isInOrder ? other : one;
    const SnapshotInfo& first = earlier.files.front();
    const SnapshotInfo& last = later.files.front();
    if (!first.replicationId.empty() && first.replicationId == last.replicationId) {
        return {OneServer, "they have the same replication id"};
    }
    if (holdOtherSlots(first, last)) {
        return {ClusterNodes, "their keys are in different hash slots"};
    }
    const KeyFates fates = fatesOf(earlier, later);
    if (fates.sameDeadline >= kKeysThatTell) {
        return {OneServer, "they have keys with the same names and deadlines"};
    }
    if (first.server() != last.server()) {
        return {OtherServers, "they are of different versions"};
    }
    if (fates.soonerDeadline >= std::max(kManyKeys, fates.shared / 5)) {
        return {OtherServers, "keys of the same name have unrelated deadlines"};
    }
    if (fates.shared > 0 && fates.shared >= std::min(kKeysThatTell, fates.lost) && fates.shared >= fates.lost / 50) {
        return {OneServer, "they have keys in common"};
    }
    // People take the snapshots of several shards at about the same time, and a cache can replace all its keys.
    // So can an application that deletes them, and nobody waits for just a day between two shards.
    if (first.time && last.time && *last.time - *first.time >= 1h &&
        (fates.lostPermanent < kManyKeys || isWholeDays(inSeconds(*last.time - *first.time))) &&
        hasFamiliesOf(earlier, later)) {
        return {OneServer, "they have the same version and families. That is a guess, as they share hardly any keys"};
    }
    return {OtherServers, "they have hardly any keys in common"};
}

} // namespace ttlscope
