#include "engine/forecast/remarks.h"

#include "engine/base/quantities.h"
#include "engine/forecast/database_pools.h"

#include <array>
#include <fmt/format.h>

namespace ttlscope {
namespace {

/// What is said of all groups that have one role and are known in one way. Their keys and rates are added up.
struct RoleRemark {
    KeyRole role;
    Basis basis;
    std::string_view text;
};

// clang-format off
constexpr auto kRoleRemarks = std::to_array<RoleRemark>({
    {KeyRole::Dead, Basis::Measured, "{keys} have expired but are still stored"},
    {KeyRole::Dead, Basis::Modelled,
     "{keys} have expired but are still stored, estimated from the server's expired_stale_perc"},
    {KeyRole::Dead, Basis::Guessed, "{keys} have expired but are still stored, estimated from how fast keys expire"},
    {KeyRole::Steady, Basis::Modelled, "{rate} keys a second are written at a steady rate and left to expire"},
    {KeyRole::Steady, Basis::Guessed,
     "{rate} keys a second will expire, as their mean TTL implies. INFO's counters cover too short a time to confirm "
     "that"},
    {KeyRole::Short, Basis::Guessed,
     "more keys expire than the mean TTL implies, so we assume that {keys} have a short TTL"},
    {KeyRole::Later, Basis::Modelled, "{keys} were loaded at one time, or have not yet lived for a whole TTL"},
    {KeyRole::Renewed, Basis::Modelled,
     "{keys} get a new TTL before they expire, judging by how many more keys have a long TTL left than a short one"},
    {KeyRole::Renewed, Basis::Guessed,
     "fewer keys expire than their TTLs imply, so we assume that {keys} get a new TTL or are deleted before they "
     "expire"},
    {KeyRole::Mass, Basis::Measured, "{keys} expire in bursts. We cannot tell whether that happens again later"},
    {KeyRole::Reloaded, Basis::Guessed,
     "INFO shows {rate} new keys a second beyond those that expire. We assume that they have the same TTL and size "
     "as the largest group of stored keys that expire together"},
    {KeyRole::Unseen, Basis::Guessed,
     "INFO shows {rate} more keys expiring a second than the stored keys' TTLs explain, so we assume that the others "
     "have a TTL of 1 s"},
    {KeyRole::Evicted, Basis::Guessed,
     "the server is at its memory limit. We assume that {keys} are never read, and stay until they are evicted"},
    {KeyRole::Evicted, Basis::Modelled,
     "the server is at its memory limit. {keys} are written at {rate} a second, and stay until they are evicted"},
    {KeyRole::Read, Basis::Measured,
     "the keys' idle times show how often keys are used again. {rate} requests a second follow that pattern, and we "
     "assume that the application writes a key after each miss"},
    {KeyRole::Read, Basis::Modelled,
     "the keys' LFU counters roughly show how often keys are used again. {rate} requests a second follow that "
     "pattern, and we assume that the application writes a key after each miss"},
    {KeyRole::Read, Basis::Guessed,
     "{rate} requests a second favour popular keys as in a typical web cache, and the application writes a key after "
     "each miss. Under an LRU or LFU policy, the keys' idle times or counters would show the real pattern"},
    {KeyRole::Growth, Basis::Modelled, "the growth between the INFO dumps goes on, at {rate} keys a second"},
    {KeyRole::Fields, Basis::Modelled,
     "{count} hash fields have a TTL, and {rate} a second are written and left to expire"},
    {KeyRole::Fields, Basis::Guessed,
     "INFO counts only the hashes that have field TTLs. We assume that they have {count} such fields, of which "
     "{rate} expire a second"},
    {KeyRole::Refused, Basis::Guessed,
     "the {rate} writes a second that the server refuses are of new keys of the mean size"},
    {KeyRole::Scans, Basis::Guessed,
     "the {rate} SCANs a second use the default COUNT, and go through the largest database"},
    {KeyRole::Reads, Basis::Guessed,
     "we cannot tell which keys {rate} reads a second are for. The model sends them to a few separate keys, with the "
     "same hit ratio as on the server"},
    {KeyRole::Wave, Basis::Modelled,
     "the deadlines of {keys} show when they were written. They follow the server's demand, at {rate} new keys a "
     "second on average"},
    {KeyRole::Rewritten, Basis::Modelled,
     "{keys} get a new TTL when they are used again, judging by how many have nearly the whole TTL left. They have "
     "{rate} requests a second on average"},
    {KeyRole::Cached, Basis::Measured,
     "{keys} are a cache with {rate} reads a second on average. Their idle times and the hit ratio show how often "
     "each is read, and we assume that the application writes a key after each miss"},
    {KeyRole::Cached, Basis::Guessed,
     "{keys} are written about as often as reads miss, so we take them for a cache with {rate} reads a second on "
     "average. Under an LRU policy, the keys' idle times would show which keys are read"},
    {KeyRole::Daily, Basis::Modelled,
     "{keys} share one deadline, and we assume that new keys of this family expire at the same time every day"},
    {KeyRole::Job, Basis::Modelled,
     "{keys} were written in bursts, as by a job, and the evidence shows that this happens every day or every week"},
    {KeyRole::Inferred, Basis::Modelled,
     "the history shows keys with a TTL that no snapshot has, written at {rate} a second on average. Their TTLs and "
     "sizes are chosen to fit the history, so a what-if on TTLs needs a snapshot of them"},
    {KeyRole::Deleted, Basis::Modelled,
     "{keys} have no TTL, and fit the evidence best if the application deletes them. max-idle stands for that"},
    {KeyRole::Leak, Basis::Measured, "the two snapshots show that {rate} new keys a second get no TTL"},
    {KeyRole::Leak, Basis::Modelled,
     "the history shows that {rate} new keys a second get no TTL. Two snapshots, a day apart, would show their "
     "families"},
    {KeyRole::Leak, Basis::Guessed,
     "the INFO dumps suggest that {rate} new keys a second get no TTL. Two snapshots, a day apart, would measure "
     "that far better, and show their families"},
    {KeyRole::Appended, Basis::Measured, "the two snapshots show that {keys} grow by {rate} elements a second"},
    {KeyRole::Appended, Basis::Modelled,
     "{keys} hold all the elements that INFO counts as added, so they grow by {rate} a second"},
    {KeyRole::Appended, Basis::Guessed,
     "memory grows faster than the number of keys, so we assume that {keys} with many elements grow by {rate} a "
     "second"},
    {KeyRole::Swing, Basis::Guessed,
     "the history's memory has a wave that no known keys explain. The model makes it from keys that live for half "
     "an hour, so a what-if on TTLs needs a snapshot"},
    {KeyRole::Unexplained, Basis::Guessed,
     "memory grows, and the history does not show in which keys. The model simulates that as {rate} new keys a "
     "second without a TTL"},
    {KeyRole::Other, Basis::Guessed,
     "the other {rate} commands a second add no keys. They are simulated as writes to one key"},
});
// clang-format on

/// Each remark opens with how it is known, by which a scenario file's reader tells it from the user's own comments.
template <class... Args>
void remark(Scenario& scenario, Basis basis, fmt::format_string<Args...> format, Args&&... args) {
    constexpr auto kOpenings = std::to_array<std::string_view>({"Measured", "Modelled", "Guessed"});
    scenario.remarks.push_back(fmt::format("{}: {}.", kOpenings.at(static_cast<std::size_t>(basis)),
                                           fmt::format(format, std::forward<Args>(args)...)));
}

void describeLoad(Scenario& scenario, const ServerLoad& load, bool showsGrowth) {
    if (load.dump == nullptr) {
        if (!showsGrowth) {
            remark(scenario, Basis::Guessed, "there are no reads, and nothing grows. Two INFO dumps would show both");
        }
        if (!scenario.settings.isGiven("hz")) {
            remark(scenario, Basis::Guessed,
                   "hz, active-expire-effort and maxmemory have their default values. Import the configuration too");
        }
        return;
    }
    const InfoRates& rates = load.rates;
    if (rates.counted) {
        remark(scenario, rates.measured ? Basis::Measured : Basis::Modelled,
               "over the {} {}, the server had {} commands, {} reads, {} expired keys, {} evicted keys and {} refused "
               "writes a second",
               roundedSeconds(rates.seconds), rates.measured ? "between the INFO dumps" : "that its counters cover",
               roundedNumber(rates.commands), roundedNumber(rates.reads()), roundedNumber(rates.expired),
               roundedNumber(rates.evicted), roundedNumber(rates.refused));
    } else {
        remark(scenario, Basis::Guessed,
               "there are no reads or evictions. The dump lacks INFO's Server or Stats section, which would show them");
    }
    if (rates.counted && !rates.measured) {
        remark(scenario, Basis::Guessed,
               "the present load equals that long-term mean. Two INFO dumps a minute apart would measure it");
    }
    if (rates.volatileGrowth != 0 || rates.permanentGrowth != 0) {
        remark(scenario, Basis::Measured,
               "each second, the number of keys with a TTL changes by {}, and of the others by {}",
               roundedNumber(rates.volatileGrowth), roundedNumber(rates.permanentGrowth));
    }
    if (load.wasFull) {
        remark(scenario, Basis::Guessed,
               "the server is below its memory limit now, so its earlier evictions and refused writes are not counted");
    }
    if (scenario.settings.applies("active-expire-effort") && !scenario.settings.isGiven("active-expire-effort")) {
        remark(scenario, Basis::Guessed,
               "active-expire-effort is 1. INFO does not show it; import redis.conf too if it is set");
    }
}

void describeGroups(Scenario& scenario, const ServerModel& model) {
    for (const RoleRemark& row : kRoleRemarks) {
        const auto sum = [&](const auto& figure) {
            return model.sum([&](const KeyGroup& group) {
                return group.role == row.role && group.basis == row.basis ? figure(group.stream) : 0;
            });
        };
        const double keys = sum([](const Stream& stream) { return static_cast<double>(stream.start.preload); });
        const double rate = sum([](const Stream& stream) { return stream.arrivals.rate; });
        if (keys + rate > 0) {
            remark(scenario, row.basis, R"({} (stream names ending in "{}"))",
                   fmt::format(fmt::runtime(row.text), fmt::arg("keys", roundedKeys(keys)),
                               fmt::arg("count", roundedCount(keys)), fmt::arg("rate", roundedNumber(rate))),
                   KeyGroup::nameOf(row.role));
        }
    }
}

void describeMemory(Scenario& scenario, const ServerModel& model, double factor) {
    if (model.otherBytes > 0) {
        remark(scenario, Basis::Measured, "{} is taken by the replication backlog, buffers and the like (other-memory)",
               roundedBytes(model.otherBytes));
    }
    if (std::isnan(model.usedBytes) || model.keys == 0) {
        return;
    }
    if (model.meanKey.basis == Basis::Guessed) {
        remark(scenario, Basis::Guessed, "each key takes about {} with its overhead, so that the memory adds up to {}",
               roundedBytes(factor * model.meanKey.value.bytes), roundedBytes(model.usedBytes));
    } else if (threeDigits(factor) == 1) {
        remark(scenario, Basis::Modelled, "each key has its family's mean size, and the memory adds up to {}",
               roundedBytes(model.usedBytes));
    } else {
        remark(scenario, Basis::Modelled,
               "each key has its family's mean size, multiplied by {} so that the memory adds up to {}",
               threeDigits(factor), roundedBytes(model.usedBytes));
    }
}

std::string wordsFor(const ModelGap& gap, const ServerModel& model) {
    const std::string count = roundedCount(gap.count);
    switch (gap.kind) {
    case ModelGap::Kind::NoMeanTtl:
        return fmt::format("INFO has no avg_ttl for db{}, so its keys' TTL of one hour is a guess", gap.database);
    case ModelGap::Kind::UnknownFieldTtls:
        return fmt::format("{} hashes in db{} have fields with TTLs, and INFO does not show how those expire", count,
                           gap.database);
    case ModelGap::Kind::UnplayedFieldTtls:
        return fmt::format("the TTLs of {} hash fields are not simulated", count);
    case ModelGap::Kind::OtherServer:
        return fmt::format("INFO counts {} keys and the snapshot or sample {}, so they do not come from the same "
                           "server at the same time",
                           count, roundedCount(model.keys));
    case ModelGap::Kind::LargeKey:
        return fmt::format("a {} of {} elements has a TTL and is not simulated, so the real pause may be longer",
                           gap.type, count);
    case ModelGap::Kind::PastEvictions:
        return "the history shows evictions or refused writes, and a history alone cannot say which keys they hit";
    case ModelGap::Kind::Scans:
        break;
    }
    return fmt::format("clients send {} SCANs a second, which remove dead keys and can make expiry cycles stop early",
                       roundedNumber(gap.count));
}

void describeServer(Scenario& scenario, const ServerNode& node) {
    const InfoDump* dump = node.latestDump();
    if (const Census* snapshot = node.latestSnapshot()) {
        const SnapshotInfo& file = snapshot->files.front();
        scenario.name = file.version.empty() && dump != nullptr ? dump->product() : file.server();
        scenario.description =
            "The run starts from this server's keys, and assumes that the traffic stays as it was measured.";
        return;
    }
    if (dump == nullptr) {
        scenario.name = "A server of unknown version";
        scenario.description = "The run starts at the end of this server's history, and goes on as that did.";
        return;
    }
    scenario.name = dump->product();
    scenario.description = "The run starts from this server's INFO, and assumes that the traffic stays as it was.";
    if (dump->databases().size() > kMostPlayedDatabases) {
        remark(scenario, Basis::Measured, "{} databases have {}",
               roundedCount(static_cast<double>(dump->databases().size())),
               roundedKeys(dump->total(&InfoDump::DatabaseLine::keys)));
        return;
    }
    for (const InfoDump::DatabaseLine& line : dump->databases()) {
        remark(scenario, Basis::Measured, "db{} has {}, {} of them with a TTL{}", line.index, roundedKeys(line.keys),
               roundedCount(line.volatileKeys),
               line.meanTtlSeconds > 0 ? ". On average they expire in " + roundedSeconds(line.meanTtlSeconds) : "");
    }
}

} // namespace

void describeImport(Scenario& scenario, const Evidence& evidence, const ImportResults& results) {
    for (const EvidenceFile& file : evidence.files) {
        scenario.remarks.push_back(fmt::format("Read: {}, taken for {}: {}.", file.name, file.kind, file.contents));
    }
    if (const Settings& settings = scenario.settings; settings.runningHz() > settings.count("hz")) {
        remark(scenario, Basis::Modelled,
               "hz is configured as {}, but dynamic-hz raises it to {} because there are so many clients",
               settings.count("hz"), settings.runningHz());
    }
    if (const auto& model = results.model) {
        describeServer(scenario, evidence.node());
        describeLoad(scenario, model->load, evidence.node().history || model->followsDays);
        describeGroups(scenario, *model);
        describeMemory(scenario, *model, results.sizeFactor);
        for (const ModelGap& gap : model->gaps) {
            scenario.leaveOut(wordsFor(gap, *model));
        }
    } else {
        scenario.name = "imported";
        scenario.remarks.emplace_back(
            "Warning: there is no workload yet. Add a [[stream]], or import the server's INFO or snapshot as well.");
    }
    for (const FileWarning& warning : results.warnings) {
        scenario.remarks.push_back("Warning: " + warning.what + ".");
    }
}

} // namespace ttlscope
