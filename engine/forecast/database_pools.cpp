#include "engine/forecast/database_pools.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>
#include <set>

namespace ttlscope {
namespace {

Census pooledCensus(Census census, std::int64_t each) {
    for (Family& family : census.families) {
        family.database /= each;
    }
    for (LargeKey& key : census.largeKeys) {
        key.database /= each;
    }
    for (auto& earlier : census.series) {
        earlier = std::make_shared<const Census>(pooledCensus(*earlier, each));
    }
    census.add({}); // merges the families that now share a database
    return census;
}

} // namespace

std::optional<ServerNode> withPooledDatabases(const ServerNode& node, Scenario& scenario) {
    std::set<std::int64_t> used;
    if (const InfoDump* dump = node.latestDump()) {
        for (const InfoDump::DatabaseLine& line : dump->databases()) {
            used.insert(line.index);
        }
    }
    if (const Census* snapshot = node.latestSnapshot()) {
        for (const Family& family : snapshot->families) {
            used.insert(family.database);
        }
    }
    if (used.size() <= kMostPlayedDatabases) {
        return std::nullopt;
    }
    const std::int64_t each = *used.rbegin() / static_cast<std::int64_t>(kMostPlayedDatabases) + 1;
    ServerNode pooled = node;
    for (InfoDump& dump : pooled.dumps) {
        dump.poolDatabases(each);
    }
    for (Census& snapshot : pooled.snapshots) {
        snapshot = pooledCensus(std::move(snapshot), each);
    }
    const std::int64_t last = std::max(scenario.settings.count("databases") - 1, *used.rbegin());
    scenario.settings.set("databases", std::to_string(last / each + 1));
    scenario.leaveOut(fmt::format("{} databases hold keys, so they are simulated in groups of {}. Dead keys may stay "
                                  "longer on the server, above all in a database that is far larger than the rest",
                                  roundedCount(static_cast<double>(used.size())), each));
    return pooled;
}

} // namespace ttlscope
