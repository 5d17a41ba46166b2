#include "engine/base/fail.h"
#include "engine/base/files/decoding.h"
#include "engine/base/quantities.h"
#include "engine/evidence/readers/node_histories.h"
#include "engine/evidence/readers/reader.h"
#include "engine/evidence/snapshot/aof_files.h"
#include "engine/evidence/snapshot/key_estimate.h"
#include "engine/evidence/snapshot/kinship.h"
#include "engine/evidence/snapshot/sample_file.h"

namespace ttlscope {
namespace {

std::string withoutFolder(const std::string& name) { return std::filesystem::path(name).filename().native(); }

/// `kinship` is that of the last one to be added.
EvidenceFile conclusionOn(const std::vector<Census>& servers, const Kinship& kinship) {
    std::size_t count = 0;
    for (const Census& server : servers) {
        count += std::max<std::size_t>(1, server.series.size());
    }
    const std::string name = fmt::format("the {} snapshots", count);
    if (servers.size() > 1) {
        const Kinship apart = kinshipOf(servers[0], servers[1]);
        const bool isCluster = std::all_of(std::next(servers.begin()), servers.end(), [&](const Census& server) {
            return kinshipOf(servers[0], server).kind == Kinship::Kind::ClusterNodes;
        });
        return {name, isCluster ? "the nodes of a cluster" : "different servers",
                fmt::format("{}. {}", apart.because,
                            count == servers.size()
                                ? "Their figures are added up"
                                : fmt::format("The latest snapshots of the {} servers are added up", servers.size())),
                EvidenceFile::About::Snapshots};
    }
    const SnapshotInfo& latest = servers.front().files.front();
    const GrowthSince growth = latest.growth.value_or(GrowthSince());
    return {name, "one server",
            fmt::format("{}. The figures are from {}, and {}", kinship.because, withoutFolder(latest.name),
                        growth.seconds > 0 ? fmt::format("its growth is {} from {}, which is {} older",
                                                         growth.seconds < inSeconds(23h) ? "extrapolated" : "measured",
                                                         withoutFolder(growth.since), roundedSeconds(growth.seconds))
                                           : "its growth is unknown, as the snapshots show no time between them"),
            EvidenceFile::About::Snapshots};
}

} // namespace

UserFile readUserFile(const std::filesystem::path& file, const CensusRequest& request) {
    if (manifestOf(file)) {
        return takeCensus(file, request);
    }
    std::string start;
    auto source = within(displayName(file), [&] { return unpacked(openBytes(file), &start); });
    if (holdsKeys(start)) {
        // A file can be opened again, and has a name and a time that say something of an AOF.
        std::error_code ignored;
        return std::filesystem::is_regular_file(file, ignored) ? takeCensus(file, request)
                                                               : takeCensus(displayName(file), *source, request);
    }
    if (start.starts_with("ttlscope-record")) {
        fail("{}: this is one record of a history; give its folder, with the names that the records had",
             displayName(file));
    }
    if (isSampleFile(start)) {
        return censusOf(readSample(TextFile::read(file, std::move(source)), request), request);
    }
    return TextFile::read(file, std::move(source));
}

void readInto(const Census& census, Evidence& facts) {
    const SnapshotInfo& file = census.files.front();
    // The difference between two samples is mostly chance, and a snapshot says all that a sample does.
    std::vector<Census>& known = facts.node().snapshots;
    const auto supersedes = [](const SnapshotInfo& one, const SnapshotInfo& other) {
        return other.drawnKeys && (!one.drawnKeys || other.isRecorded ||
                                   (one.replicationId == other.replicationId && one.time >= other.time));
    };
    if (std::ranges::any_of(known, [&](const Census& one) { return supersedes(one.files.front(), file); })) {
        return;
    }
    std::erase_if(known, [&](const Census& one) { return supersedes(file, one.files.front()); });
    std::string contents = fmt::format("{} of {}", roundedKeys(file.total.all().keys), file.server());
    for (const std::string& warning : file.warnings) {
        contents += ". Note that " + warning;
    }
    facts.files.push_back({withoutFolder(file.name),
                           file.isAppendOnly ? "an AOF"
                           : file.drawnKeys  ? "a sample"
                                             : "a snapshot",
                           contents,
                           file.isAppendOnly || !file.warnings.empty() ? EvidenceFile::About::NotableFile
                                                                       : EvidenceFile::About::OneFile});
    const bool isFirst = facts.node().snapshots.empty();
    const Kinship kinship = facts.node().add(census);
    std::erase_if(facts.files, [](const EvidenceFile& one) { return one.about == EvidenceFile::About::Snapshots; });
    if (!isFirst) {
        facts.files.push_back(conclusionOn(facts.node().snapshots, kinship));
    }
    shareOutHistories(facts);
}

void addSettings(const SnapshotInfo& snapshot, bool hasInfo, FoundSettings& found) {
    const Settings defaults = snapshot.settings();
    const Strategy& strategy =
        hasInfo ? defaults.strategy() : addRelease(snapshot.name, *snapshot.product, snapshot.version, found);
    for (const std::string& warning : snapshot.warnings) {
        found.warn({snapshot.name, warning});
    }
    if (snapshot.isEnterprise) {
        found.leaveOutProduct(snapshot.name, "Redis Enterprise", strategy.name);
    }
    if (snapshot.slots > 0 && strategy.memory.cluster) {
        found.take(snapshot.name, Assignment::of("cluster-slots", std::min(static_cast<double>(snapshot.slots),
                                                                           settingInfo("cluster-slots").range.most)));
        found.take(snapshot.name, Assignment::of("key-ids", "random"));
    }
}

} // namespace ttlscope
