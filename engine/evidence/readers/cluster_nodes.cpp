#include "engine/evidence/readers/cluster_nodes.h"

#include "engine/base/dates.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/info_series.h"
#include "engine/evidence/readers/node_histories.h"
#include "engine/evidence/snapshot/key_estimate.h"
#include "engine/evidence/snapshot/kinship.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// By how much a snapshot differs from a node's other files. Zero if it is surely that node's, and infinite if not.
double distanceBetween(const Census& snapshot, const ServerNode& node) {
    const SnapshotInfo& file = snapshot.files.front();
    const InfoDump* dump = node.latestDump();
    if (dump != nullptr && !file.replicationId.empty() && file.replicationId == dump->text("master_replid")) {
        return 0;
    }
    if (const Census* known = node.latestSnapshot(); known != nullptr && !known->isSample()) {
        return kinshipOf(*known, snapshot).kind == Kinship::Kind::OneServer ? 0 : HUGE_VAL;
    }
    const NodeRoom room(node);
    const double keys = std::abs(room.keys - file.total.all().keys) / (room.keys + 500);
    return keys <= 0.2 ? keys + std::fmax(std::abs(room.used - file.usedBytes) / room.used, 0) / 10 : HUGE_VAL;
}

ServerNode& nodeFor(const InfoDump& dump, std::vector<ServerNode>& nodes, const std::string& name) {
    const auto found = std::ranges::find_if(nodes, [&](const ServerNode& node) {
        return !node.name.empty() && !node.dumps.empty() && areOfOneNode(node.dumps.back(), dump);
    });
    return found != nodes.end() ? *found : nodes.emplace_back(ServerNode{.name = name});
}

/// A sample counts only where there is no snapshot, and replaces another sample.
void giveKeys(ServerNode& node, const Census& keys) {
    std::erase_if(node.snapshots, [](const Census& known) { return known.isSample(); });
    if (!keys.isSample() || node.snapshots.empty()) {
        node.add(keys);
    }
}

/// The closest pair is matched first. A snapshot that fits no node is a node of its own.
void shareOutSnapshots(std::vector<Census> snapshots, std::vector<ServerNode>& nodes) {
    while (!snapshots.empty()) {
        auto snapshot = snapshots.begin();
        ServerNode* owner = nullptr;
        double least = HUGE_VAL;
        for (auto one = snapshots.begin(); one != snapshots.end(); ++one) {
            for (ServerNode& node : nodes) {
                if (const double distance = distanceBetween(*one, node); !node.name.empty() && distance < least) {
                    std::tie(least, snapshot, owner) = std::tuple(distance, one, &node);
                }
            }
        }
        giveKeys(owner != nullptr ? *owner : nodes.emplace_back(ServerNode{.name = snapshot->files.front().name}),
                 *snapshot);
        snapshots.erase(snapshot);
    }
}

bool isOfSeveralNodes(const ServerNode& loose) {
    const auto isOtherDump = [&](const InfoDump& dump) { return !areOfOneNode(loose.dumps.front(), dump); };
    const auto isOtherSnapshot = [&](const Census& one) {
        return kinshipOf(loose.snapshots.front(), one).kind == Kinship::Kind::ClusterNodes;
    };
    return (std::ranges::all_of(loose.dumps, &InfoDump::isInCluster) &&
            std::ranges::any_of(loose.dumps, isOtherDump)) ||
           (loose.snapshots.size() > 1 &&
            std::all_of(std::next(loose.snapshots.begin()), loose.snapshots.end(), isOtherSnapshot));
}

/// Nothing says which node a loose configuration is of, so it counts for all, but not against a node's own INFO.
void giveSharedSettings(FoundSettings shared, ServerNode& node, std::size_t primaries) {
    if (const InfoDump* dump = node.latestDump()) {
        std::erase_if(shared.assignments,
                      [](const Assignment& one) { return one.is("maxmemory") || one.is("maxmemory-policy"); });
        FoundSettings own;
        dump->addSettings(own);
        const bool knowsSlots = !node.snapshots.empty() && node.snapshots.back().files.front().slots > 0;
        if (own.places.contains("cluster-slots") && primaries >= 3 && !knowsSlots) {
            const std::size_t even = SlotSet().size() / primaries;
            node.configured.take(node.name, Assignment::of("cluster-slots", static_cast<double>(even)));
        }
    }
    node.configured.add(shared);
}

/// A sample of version 1 does not say how many keys have a TTL, but the dump that it was drawn after does.
void reconcileSamples(ServerNode& node) {
    for (Census& census : node.snapshots) {
        if (const auto walk = census.files.front().unreconciled; walk && node.latestDump() != nullptr) {
            KeyCount count = *walk;
            for (const InfoDump::DatabaseLine& line : node.latestDump()->databases()) {
                if (const auto own = count.databases.find(line.index); own != count.databases.end() && line.keys > 0) {
                    own->second.volatileKeys = std::round(line.volatileKeys * own->second.keys / line.keys);
                }
            }
            census = censusOf(count, {});
        }
    }
}

/// Null if none of the nodes is the primary of this replica.
ServerNode* primaryAmong(const InfoDump& replica, std::vector<ServerNode>& nodes) {
    const auto found = std::ranges::find_if(nodes, [&](const ServerNode& node) {
        return !node.dumps.empty() && !node.dumps.back().isReplica() &&
               (node.dumps.back().text("master_replid") == replica.text("master_replid") ||
                node.name == replica.text("master_host") + ":" + replica.text("master_port"));
    });
    return found == nodes.end() ? nullptr : &*found;
}

/// Outside a cluster too, a replica's dumps must not pass for earlier or later ones of its primary.
void setReplicasApart(ServerNode& node) {
    const auto primary = std::find_if(node.dumps.rbegin(), node.dumps.rend(),
                                      [](const InfoDump& dump) { return dump.text("role") == "master"; });
    if (primary == node.dumps.rend()) {
        return;
    }
    std::erase_if(node.dumps, [&node, own = *primary](const InfoDump& dump) {
        const bool isOfAnother = dump.isReplica() && (dump.text("run_id").empty() || !areOfOneNode(own, dump));
        if (isOfAnother) {
            std::erase_if(node.replicas, [&](const InfoDump& earlier) {
                return !dump.text("run_id").empty() && earlier.isOfSameRun(dump);
            });
            node.replicas.push_back(dump);
        }
        return isOfAnother;
    });
}

/// A replica whose primary is missing, as after a failover between two dumps, shows that a shard is.
void leaveOutReplicas(Evidence& facts) {
    const auto isReplica = [](const ServerNode& node) { return !node.dumps.empty() && node.dumps.back().isReplica(); };
    if (std::ranges::all_of(facts.nodes, isReplica)) {
        return;
    }
    for (const ServerNode& node : facts.nodes) {
        ServerNode* own = isReplica(node) ? primaryAmong(node.dumps.back(), facts.nodes) : nullptr;
        if (isReplica(node) && own == nullptr) {
            const InfoDump& dump = node.dumps.back();
            const std::string primary = printable(dump.text("master_host") + ":" + dump.text("master_port"));
            if (std::ranges::count(facts.silentNodes, primary, &SilentNode::name) == 0) {
                facts.silentNodes.push_back(
                    {primary, node.dumps.front().isReplica()
                                  ? "only its replica " + node.name + " was read"
                                  : "it took over from " + node.name + " between the dumps, and was not asked"});
            }
        } else if (own != nullptr) {
            own->replicas.push_back(node.dumps.back());
        }
    }
    std::erase_if(facts.nodes, isReplica);
}

std::tuple<double, double, double> roomToSortBy(const ServerNode& node) {
    constexpr double kFull = 0.95;
    const NodeRoom room(node);
    return {room.fill() >= kFull ? 0 : std::fmin(room.fullInSeconds, inSeconds(30 * kDay)), -std::fmax(room.fill(), 0),
            -std::fmax(room.used, 0)};
}

} // namespace

bool areOfOneNode(const InfoDump& a, const InfoDump& b) {
    const auto startedAfter = [](const InfoDump& one, const InfoDump& other) {
        return dateOf(one) - one.number("uptime_in_seconds") > dateOf(other) + 1;
    };
    return a.text("run_id") == b.text("run_id") ||
           (a.text("tcp_port") == b.text("tcp_port") && (startedAfter(a, b) || startedAfter(b, a)));
}

NodeRoom::NodeRoom(const ServerNode& node) {
    // Less than this between two dumps may be a client's buffer, or a table that has doubled.
    constexpr double kLeastGain = 1 << 20;
    constexpr double kLeastSeconds = 60;
    double perSecond = std::nan("");
    if (const auto& history = node.history; history && history->has(MetricHistory::UsedBytes)) {
        used = history->last(MetricHistory::UsedBytes);
        keys = history->last(MetricHistory::Keys);
        limit = history->last(MetricHistory::MaxMemory) > 0 ? history->last(MetricHistory::MaxMemory) : limit;
        const double span = history->end() - history->start();
        const double back = span >= inSeconds(kWeek)  ? inSeconds(kWeek)
                            : span >= inSeconds(kDay) ? inSeconds(kDay)
                                                      : std::nan("");
        perSecond = back > 0 ? (used - history->at(MetricHistory::UsedBytes, history->end() - back)) / back : perSecond;
    }
    if (const Census* snapshot = node.latestSnapshot()) {
        used = snapshot->files.front().usedBytes;
        keys = snapshot->total().all().keys;
        perSecond = snapshot->total().bytesPerDay / inSeconds(kDay);
    }
    if (const InfoDump* last = node.latestDump()) {
        const InfoDump& first = node.dumps.front();
        used = last->number("used_memory");
        slots = last->number(kSlotsField);
        keys = last->total(&InfoDump::DatabaseLine::keys);
        limit = last->number("maxmemory") > 0 ? last->number("maxmemory") : limit;
        const double gain = used - first.number("used_memory");
        const double seconds = dateOf(*last) - dateOf(first);
        if (std::isnan(perSecond) && seconds >= kLeastSeconds && gain >= kLeastGain && !last->wasResetSince(first) &&
            keys > first.total(&InfoDump::DatabaseLine::keys)) {
            perSecond = gain / seconds;
        }
    }
    if (perSecond > 0 && limit > 0) {
        fullInSeconds = std::max(limit - used, 0.0) / perSecond;
    }
}

void readInto(const NodeFiles& node, Evidence& facts) {
    if (!node.silence.empty()) {
        facts.silentNodes.push_back({node.name, node.silence});
        return;
    }
    const auto readAll = [&](Evidence& into) {
        if (node.records) {
            node.records->addTo(into);
        }
        for (const UserFile& file : node.files) {
            std::visit([&](const auto& read) { readInto(read, into); }, file);
        }
    };
    Evidence own;
    readAll(own);
    const ServerNode& read = own.node();
    if (read.dumps.empty() || !read.dumps.back().isInCluster() || isOfSeveralNodes(read)) {
        readAll(facts);
        return;
    }
    ServerNode& known = nodeFor(read.dumps.back(), facts.nodes, node.name);
    known.add(read.dumps);
    known.configured.add(read.configured);
    if (node.records) {
        node.records->addFamiliesTo(known);
    }
    for (const Census& snapshot : read.snapshots) {
        giveKeys(known, snapshot);
    }
    facts.files.insert(facts.files.end(), own.files.begin(), own.files.end());
    for (MetricSeries& series : own.series) {
        series.instance = series.instance.empty() ? node.name : series.instance;
        facts.series.push_back(std::move(series));
    }
}

void sortIntoNodes(Evidence& facts) {
    const auto isNamed = [](const ServerNode& node) { return !node.name.empty(); };
    if (std::ranges::none_of(facts.nodes, isNamed) && !isOfSeveralNodes(facts.node())) {
        setReplicasApart(facts.node());
        reconcileSamples(facts.node());
        return;
    }
    ServerNode loose = isNamed(facts.node()) ? ServerNode() : std::move(facts.node());
    std::erase_if(facts.nodes, std::not_fn(isNamed));
    for (const InfoDump& dump : loose.dumps) {
        nodeFor(dump, facts.nodes, dump.name()).add({&dump, 1});
    }
    shareOutSnapshots(std::move(loose.snapshots), facts.nodes);
    leaveOutReplicas(facts);
    for (ServerNode& node : facts.nodes) {
        reconcileSamples(node);
        giveSharedSettings(loose.configured, node, facts.nodes.size() + facts.silentNodes.size());
    }
    std::ranges::stable_sort(facts.nodes, {}, roomToSortBy);
    shareOutHistories(facts);
}

Evidence together(std::vector<Evidence> servers) {
    std::ranges::stable_sort(servers, {}, [](const Evidence& one) {
        const bool evictsAnyKey =
            one.latestDump() != nullptr && one.latestDump()->text("maxmemory_policy").starts_with("allkeys");
        return std::tuple(!one.node().showsKeys(), evictsAnyKey, roomToSortBy(one.node()));
    });
    Evidence first = std::move(servers.front());
    first.otherServers.insert(first.otherServers.end(), std::move_iterator(std::next(servers.begin())),
                              std::move_iterator(servers.end()));
    return first;
}

void reopenNodes(Evidence& facts) {
    if (!facts.node().name.empty()) {
        facts.nodes.emplace(facts.nodes.begin());
    }
}

} // namespace ttlscope
