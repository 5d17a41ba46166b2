// The server never removes the entries of Redisson's RMapCache. A task in the clients does, at a fixed pace.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

constexpr double kLeastDeadEntries = 1000;
/// The task's batch and its shortest delay, unless the application sets them.
constexpr double kUsualBatch = 100;
constexpr double kUsualDelaySeconds = 5;

/// The map under the strategy redisson, with Redisson's defaults. A TTL only delays an entry's end, so a short one
/// does.
Scenario modelOf(const MapCache& map, double perSecond) {
    constexpr double kMostWrites = 500'000;
    Scenario model;
    model.duration = std::chrono::floor<Seconds>(fromSeconds(std::clamp(kMostWrites / perSecond, 60.0, 1800.0)));
    model.settings.set("strategy", "redisson");
    model.settings.set("reduce", "auto");
    model.streams = {{.name = "written", .arrivals = {.rate = perSecond}, .lifetime = {.ttl = {{1s, 1s}}}},
                     {.name = "dead", .start = {.preload = std::llround(map.dead), .estimated = true, .deadFor = 1s}}};
    return model;
}

/// The smallest batch that removes twice what expires, which leaves half of its work for the backlog. The delay is
/// kept short, or it would grow to half an hour whenever the task has caught up.
Remedy fasterCleanUp(double perSecond) {
    const double delay = 2 * perSecond * kUsualDelaySeconds > kMostRedissonBatch ? 1 : kUsualDelaySeconds;
    double batch = kMostRedissonBatch;
    for (const double smaller : {2000, 1000, 500}) {
        batch = smaller >= 2 * perSecond * delay ? smaller : batch;
    }
    const std::vector settings{Assignment::of("batch-size", batch),
                               Assignment::of("min-cleanup-delay", fmt::format("{}s", delay)),
                               Assignment::of("max-cleanup-delay", fmt::format("{}s", 3 * delay))};
    return {.words = fmt::format("In Redisson's configuration of every client, set cleanUpKeysAmount to {}, "
                                 "minCleanUpDelay to {} and maxCleanUpDelay to {}",
                                 batch, delay, 3 * delay),
            .rewrite = [settings](Scenario& model) { model = Lane{{}, settings}.appliedTo(model); },
            .title = fmt::format("Set Redisson's cleanUpKeysAmount to {}", batch),
            .enough = std::max(kLeastDeadEntries, 60 * perSecond)};
}

} // namespace

Findings mapCacheBacklog(const ServerState& server) {
    if (server.census == nullptr || server.census->mapCaches.empty() || !server.census->showsDeadKeys()) {
        return {};
    }
    const MapCache& map = server.census->mapCaches.front();
    const double share = map.dead / map.entries;
    // A task that keeps up leaves what has expired since its last run.
    if (map.dead < kLeastDeadEntries || share < 0.1 || map.longestDeadSeconds < 3 * kUsualDelaySeconds) {
        return {};
    }
    Finding finding{.id = "map-cache-backlog",
                    .title = Sentence("{} of a Redisson map cache has expired, and is still stored",
                                      fact::percent("", 100 * share)),
                    .harm = Harm::Growth,
                    .basis = Basis::Measured,
                    .family = map.name,
                    .bytes = 0};
    for (const Family& family : server.census->families) {
        if (family.known() != nullptr && family.known()->framework == kRedissonMap.framework) {
            finding.bytes += family.all().bytes;
            finding.explains.push_back(family.pattern);
        }
    }
    const Family total = server.census->total();
    finding.bytes *= total.deadMapEntries / std::max(total.mapEntries, 1.0);
    finding.severity = share >= 0.5 ? Severity::Warning : severityOfWaste(finding.bytes, server.memory.used);
    // The task removes the earliest first, so the dead entries are all that expired since the oldest of them did.
    const double perSecond = std::min(map.dead / map.longestDeadSeconds, 1e6);
    finding.evidence.say("In {}, {} of {} entries are past their deadline, the oldest by {}, so about {} expire each "
                         "second. Only a task in Redisson's clients removes them, by default {} a second at most.",
                         map.name, fact::count("dead_fields", map.dead), fact::count("entries", map.entries),
                         fact::wait("dead_for_max_s", map.longestDeadSeconds), fact::number("expired_per_s", perSecond),
                         fact::count("", kUsualBatch / kUsualDelaySeconds));
    finding.remedies = {fasterCleanUp(perSecond)};
    finding.ownModel = std::make_shared<const Scenario>(modelOf(map, perSecond));
    if (perSecond < kUsualBatch / kUsualDelaySeconds) {
        finding.remedies.push_back({"The default pace would be enough here, so also see that some running client has "
                                    "called getMapCache for this map, as no other runs its task"});
    }
    if (server.isAtLeast(7, 4) || perSecond > kMostRedissonBatch / 2) {
        finding.remedies.push_back({"Or move to RMapCacheNative, from Redisson 3.32 and Redis 7.4, whose entries the "
                                    "server itself removes"});
    }
    return {finding};
}

} // namespace ttlscope
