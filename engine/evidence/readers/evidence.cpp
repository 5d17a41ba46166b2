#include "engine/evidence/readers/evidence.h"

#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/snapshot/growth.h"
#include "engine/evidence/snapshot/kinship.h"

#include <algorithm>
#include <fmt/format.h>

namespace ttlscope {

Kinship ServerNode::add(Census snapshot) {
    Kinship kinship;
    const auto same = std::ranges::find_if(snapshots, [&](const Census& known) {
        kinship = kinshipOf(known, snapshot);
        return kinship.kind == Kinship::Kind::OneServer;
    });
    if (same != snapshots.end()) {
        *same = withGrowth(*same, std::move(snapshot));
    } else {
        snapshots.push_back(std::move(snapshot));
    }
    if (std::ranges::all_of(snapshots, &Census::hasTime)) {
        std::ranges::stable_sort(
            snapshots, [](const Census& a, const Census& b) { return a.files.front().time < b.files.front().time; });
    }
    return kinship;
}

void ServerNode::add(std::span<const InfoDump> more) {
    dumps.insert(dumps.end(), more.begin(), more.end());
    // Uptimes can be compared only within one run of the server.
    const bool haveClocks = std::ranges::all_of(dumps, &InfoDump::hasClock);
    const bool oneRun = std::ranges::all_of(
        dumps, [&](const InfoDump& dump) { return dump.text("run_id") == dumps.front().text("run_id"); });
    if (haveClocks || oneRun) {
        std::ranges::stable_sort(
            dumps, [&](const InfoDump& a, const InfoDump& b) { return a.seconds(haveClocks) < b.seconds(haveClocks); });
    }
}

std::vector<FamilyChange> ServerNode::familyChanges() const {
    if (!recordedFamilies.empty() || snapshots.size() != 1 || !snapshots.front().hasTime()) {
        return changesOf(recordedFamilies);
    }
    FamilyCurves curves;
    const Census& latest = snapshots.front();
    for (const auto& one : latest.series) {
        addCount(curves, inSeconds(one->files.front().time.value_or(0s)),
                 one == latest.series.back() ? latest.families : namedLike(*one, latest).families);
    }
    return changesOf(curves);
}

std::optional<Census> Evidence::snapshotsAddedUp() const {
    std::optional<Census> sum;
    for (const ServerNode& each : nodes) {
        for (const Census& snapshot : each.snapshots) {
            if (sum) {
                sum->add(snapshot);
            } else {
                sum = snapshot;
            }
        }
    }
    return sum;
}

std::vector<const ServerNode*> Evidence::cluster() const {
    std::vector<const ServerNode*> named;
    for (const ServerNode& each : nodes) {
        if (!each.name.empty()) {
            named.push_back(&each);
        }
    }
    named.resize(named.size() + silentNodes.size() > 1 ? named.size() : 0);
    return named;
}

std::vector<std::string> Evidence::conclusions() const {
    std::vector<std::string> all;
    for (const EvidenceFile& file : files) {
        if (file.about != EvidenceFile::About::OneFile) {
            all.push_back(fmt::format("ttlscope treats {} as {}: {}.", file.name, file.kind, file.contents));
        }
    }
    for (const ServerNode& each : nodes) {
        for (const InfoDump& replica : each.replicas) {
            all.push_back(fmt::format("ttlscope treats {} as a replica: it is only compared with its primary, which "
                                      "holds the same keys.",
                                      replica.name()));
        }
    }
    SnapshotInfo walks{.drawnKeys = 0, .readsAllKeys = true};
    for (const ServerNode& each : nodes) {
        for (const Census& census : each.snapshots) {
            const SnapshotInfo& file = census.files.front();
            *walks.drawnKeys += file.drawnKeys.value_or(0);
            walks.readsAllKeys = walks.readsAllKeys && file.readsAllKeys;
            walks.unseenKeys += file.unseenKeys;
            walks.hasSizes = walks.hasSizes && file.hasSizes;
        }
    }
    if (*walks.drawnKeys > 0 && !walks.readsAllKeys) {
        all.push_back(
            fmt::format("The families are estimated from a sample of {}, which can miss a few very large keys.",
                        roundedKeys(*walks.drawnKeys)));
    }
    if (walks.unseenKeys > 0) {
        all.push_back(fmt::format("INFO counts about {} more with a TTL than SCAN can account for. Those had probably "
                                  "expired, and are in no family here. A snapshot would show them.",
                                  roundedKeys(walks.unseenKeys)));
    }
    if (!walks.hasSizes) {
        all.emplace_back("The server does not allow MEMORY USAGE, so the keys are counted but not weighed. Any figure "
                         "for a family's memory takes all keys to be of one size.");
    }
    const InfoDump* dump = latestDump();
    if (dump != nullptr && dump->isReplica()) {
        const std::string host = printable(dump->text("master_host"));
        all.push_back(fmt::format(
            "This is a replica, which expires and evicts no keys itself, so no expiry setting is advised. Its memory, "
            "buffers and keys are its own. The rates of writes, expiry and eviction, idle times and a forecast must "
            "come from its primary{}.",
            host.empty() ? "" : fmt::format(", {}:{}", host, printable(dump->text("master_port")))));
    }
    if (dump != nullptr && dump->isInCluster() && cluster().empty()) {
        all.emplace_back("This is one node of a cluster. To see all its nodes, give an address with --cluster, or the "
                         "files of each primary.");
    }
    return all;
}

} // namespace ttlscope
