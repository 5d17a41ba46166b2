#include "engine/evidence/readers/node_histories.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/history/cells.h"
#include "engine/evidence/readers/cluster_nodes.h"
#include "engine/evidence/readers/info_series.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ttlscope {
namespace {

constexpr std::size_t kMostInstances = 500;
/// By how much a history may differ from a dump or a snapshot: to be its server's, and to date the history.
constexpr double kSameServer = 0.15;
constexpr double kSameMoment = 0.03;

/// What a dump or a snapshot shows of a server at one time.
struct Sighting {
    double time = std::nan("");
    double usedBytes = std::nan("");
    double keys = std::nan("");
    double limit = std::nan("");
};

Sighting sightingOf(const ServerNode& node) {
    if (const InfoDump* dump = node.latestDump(); dump != nullptr && (dateOf(*dump) > 0 || node.snapshots.empty())) {
        return {dateOf(*dump), dump->number("used_memory"), dump->total(&InfoDump::DatabaseLine::keys),
                dump->number("maxmemory")};
    }
    if (const Census* snapshot = node.latestSnapshot()) {
        const SnapshotInfo& file = snapshot->files.front();
        return {file.time ? static_cast<double>(file.time->count()) : std::nan(""), file.usedBytes,
                file.total.all().keys};
    }
    return {};
}

/// The larger of the relative differences in memory and in keys. NaN if the history does not come near that time.
double differenceFrom(const Sighting& seen, const MetricHistory& history) {
    constexpr double kNear = 1800;
    double most = std::nan("");
    for (const auto& [metric, figure] :
         {std::pair{MetricHistory::UsedBytes, seen.usedBytes}, {MetricHistory::Keys, seen.keys}}) {
        if (const auto& points = history.series.at(metric); !points.empty()) {
            const double wanted = std::isnan(seen.time) ? points.back().time : seen.time;
            const double time = std::clamp(wanted, points.front().time, points.back().time);
            const double value = std::abs(time - wanted) <= kNear ? history.at(metric, time) : std::nan("");
            most = std::fmax(most, std::abs(value - figure) / std::max({value, figure, 1.0}));
        }
    }
    return most;
}

/// For a history that ended earlier: the least difference at the same time of day, or at its end, which is near
/// enough only if its zone is known. It is 1 if it ended days ago.
double differenceAcrossGap(const Sighting& seen, const MetricHistory& history) {
    const double day = inSeconds(kDay);
    if (seen.time - history.end() > 3 * day || seen.time < history.start()) {
        return 1;
    }
    const auto at = [&](double time) { return differenceFrom({time, seen.usedBytes, seen.keys}, history); };
    const double earlier =
        std::fmin(at(seen.time - day * std::ceil((seen.time - history.end()) / day)), at(seen.time - 7 * day));
    return history.zoneIsGuessed && earlier >= 0 ? earlier : std::fmin(earlier, at(history.end()));
}

struct Instance {
    std::string name;
    MetricHistory history{};
    std::string dating{}; ///< A sentence, if its times were in doubt.
    double difference = std::nan("");
};

/// People export a history at about the time of their dump. So if its times are in doubt, and its end agrees with the
/// dump better than the point of the same time does, the hours between the two are its zone.
Instance instanceOf(std::string name, std::vector<MetricSeries> curves, const Sighting& seen) {
    constexpr double kZoneStep = 1800;
    constexpr double kFurthestZone = 14 * 3600;
    if (seen.limit > 0 && std::ranges::all_of(curves, [](const MetricSeries& one) {
            return one.shows != MetricHistory::UsedBytes && one.shows != MetricHistory::MaxMemory;
        })) {
        if (const auto percent = std::ranges::find(curves, MetricSeries::FillPercent, &MetricSeries::shows);
            percent != curves.end()) {
            percent->shows = MetricHistory::UsedBytes;
            std::ranges::for_each(percent->points, [&](auto& point) { point.value *= seen.limit / 100; });
        }
    }
    Instance instance{std::move(name), historyFrom(curves)};
    instance.difference = differenceFrom(seen, instance.history);
    double end = 0;
    bool hasDates = true;
    for (const MetricSeries& curve : curves) {
        end = curve.dating == MetricSeries::Dating::Exact ? end : std::max(end, curve.points.back().time);
        hasDates = hasDates && curve.dating != MetricSeries::Dating::ByFileTime;
    }
    if (end == 0) {
        return instance;
    }
    instance.dating = hasDates ? "its times have no zone, and were read as UTC. --zone gives another"
                               : "it has no dates, and was taken to end when its file was written";
    const double ahead = hasDates ? std::round((end - seen.time) / kZoneStep) * kZoneStep : end - seen.time;
    if (std::abs(ahead) > 0 && (!hasDates || std::abs(ahead) <= kFurthestZone)) {
        for (MetricSeries& curve : curves) {
            for (auto& point : curve.points) {
                point.time -= curve.dating == MetricSeries::Dating::Exact ? 0 : ahead;
            }
        }
        MetricHistory moved = historyFrom(curves);
        if (const double difference = differenceFrom(seen, moved);
            difference <= kSameMoment && !(instance.difference <= std::max(2 * difference, kSameMoment / 10))) {
            instance = {instance.name, std::move(moved),
                        hasDates ? fmt::format("its times have no zone, and were read as UTC{:+}, as its end then "
                                               "agrees with the server's other files",
                                               ahead / 3600)
                                 : "it has no dates, and was taken to end at the time of the server's other files",
                        difference};
        }
    }
    return instance;
}

using CurvesByInstance = std::map<std::string, std::vector<MetricSeries>>;

/// An instance that starts as another ends is the same server at a new address, if it has the same pod's name or, where
/// there are no such names, about the same memory. The server is called by its last address.
void joinMovedInstances(CurvesByInstance& groups) {
    constexpr double kLongestOverlap = 900;
    constexpr double kLongestMove = 3 * 3600;
    struct Stay {
        std::string name;
        std::string pod;
        MetricHistory::Point first;
        MetricHistory::Point last;
    };
    std::vector<Stay> stays;
    for (const auto& [name, curves] : groups) {
        const MetricSeries& memory = *std::ranges::min_element(curves, {}, &MetricSeries::shows);
        stays.push_back({name, memory.pod, memory.points.front(), memory.points.back()});
    }
    std::ranges::sort(stays, {}, [](const Stay& one) { return one.first.time; });
    for (const Stay& later : stays) {
        const auto distance = [&](const Stay& earlier) {
            const double gap = later.first.time - earlier.last.time;
            const bool follows = groups.contains(earlier.name) && earlier.first.time < later.first.time &&
                                 !earlier.name.empty() && gap > -kLongestOverlap;
            return !follows                                         ? HUGE_VAL
                   : !later.pod.empty() && later.pod == earlier.pod ? 0
                   : gap > kLongestMove
                       ? HUGE_VAL
                       : std::abs(later.first.value - earlier.last.value) / std::max(later.first.value, 1.0);
        };
        if (const Stay& earlier = *std::ranges::min_element(stays, {}, distance);
            distance(earlier) <= kSameServer && !later.name.empty()) {
            std::ranges::move(groups[earlier.name], std::back_inserter(groups[later.name]));
            groups.erase(earlier.name);
        }
    }
}

/// Series that name no server are those of the only one. Beside several, they may be sums, and so stand alone.
std::vector<Instance> instancesOf(const Evidence& facts, const Sighting& seen) {
    CurvesByInstance groups;
    for (const MetricSeries& series : facts.series) {
        MetricSeries& own = groups[series.instance].emplace_back(series);
        if (own.dating == MetricSeries::Dating::WithoutZone && !facts.zone.empty()) {
            own.dating = MetricSeries::Dating::Exact;
            std::ranges::for_each(own.points, [&](auto& point) { point.time = fromZone(point.time, facts.zone); });
        }
    }
    if (groups.size() > kMostInstances) {
        fail("{}: there are more than {} instances, which is the limit", facts.series.back().file, kMostInstances);
    }
    joinMovedInstances(groups);
    if (groups.size() == 2 && groups.contains("")) {
        std::ranges::move(groups[""], std::back_inserter(groups.rbegin()->second));
        groups.erase("");
    }
    std::vector<Instance> all;
    for (auto& [name, curves] : groups) {
        Instance& one = all.emplace_back(instanceOf(name, std::move(curves), seen));
        if (std::isnan(one.difference) && seen.time > 0 && one.history.end() > one.history.start()) {
            one.difference = differenceAcrossGap(seen, one.history);
        }
    }
    std::erase_if(all, [](const Instance& one) { return !(one.history.end() > one.history.start()); });
    return all;
}

/// A replica has the memory and the keys of its primary, but expires and evicts nothing itself.
bool removesKeys(const MetricHistory& history) {
    return std::ranges::any_of(std::array{MetricHistory::Expired, MetricHistory::Evicted}, [&](auto metric) {
        return history.has(metric) && history.last(metric) > history.series.at(metric).front().value;
    });
}

/// The likeliest first. An instance that ended long before the others is a server that is gone.
void rank(std::vector<Instance>& instances) {
    double end = 0;
    for (const Instance& one : instances) {
        end = std::max(end, one.history.end());
    }
    std::ranges::stable_sort(instances, {}, [&](const Instance& one) {
        const bool agrees = one.difference <= kSameServer;
        return std::tuple(!agrees, one.name.empty(), one.history.end() < end - 3600,
                          agrees && one.difference > kSameMoment, !removesKeys(one.history),
                          agrees ? one.difference : 0, -std::fmax(one.history.last(MetricHistory::UsedBytes), 0),
                          -std::fmax(one.history.last(MetricHistory::Keys), 0));
    });
}

/// What a user should know of the choice. Empty if there was none to make.
std::string choiceInWords(const std::vector<Instance>& instances, bool hasOtherFiles, bool isTaken) {
    const Instance& first = instances.front();
    std::string text;
    if (instances.size() > 1 && hasOtherFiles) {
        text =
            !isTaken
                ? fmt::format("none of the {} instances agrees with the other files in memory and keys at their "
                              "time, so none is used. Choose this server's with --instance",
                              instances.size())
                : fmt::format(
                      "of the {} instances only {} is used, as it agrees best with the other files in memory and keys",
                      instances.size(), excerpt(first.name));
    } else if (!isTaken && first.difference == 1) {
        text = "it is of other days than the other files, so it is not used";
    } else if (!isTaken) {
        text = fmt::format(
            "at the time of the other files, its memory or its keys differ from theirs by {}, so it is not used{}",
            roundedPercent(100 * first.difference),
            first.history.zoneIsGuessed ? ". If its times are not in UTC, give their zone with --zone" : "");
    }
    return !isTaken || first.dating.empty() ? text : text + (text.empty() ? "" : "; ") + first.dating;
}

} // namespace

void shareOutHistories(Evidence& facts) {
    if (facts.series.empty() && facts.node().dumps.empty()) {
        return; // it may have been given one of several histories
    }
    const Sighting seen = sightingOf(facts.node());
    std::vector<Instance> instances = instancesOf(facts, seen);
    rank(instances);
    std::erase_if(facts.files, [](const EvidenceFile& one) { return one.about == EvidenceFile::About::Histories; });
    facts.nodes.erase(
        std::remove_if(std::next(facts.nodes.begin()), facts.nodes.end(),
                       [](const ServerNode& node) { return node.dumps.empty() && node.snapshots.empty(); }),
        facts.nodes.end());
    facts.node().history.reset();
    facts.node().instance.clear();
    if (!instances.empty()) {
        const bool hasOtherFiles = !facts.node().dumps.empty() || !facts.node().snapshots.empty();
        const Instance& first = instances.front();
        // A lone history is the user's word that it is this server's, so only a gross difference speaks against it.
        const bool isTaken = instances.size() > 1 ? !hasOtherFiles || first.difference <= kSameServer
                                                  : !(first.difference > 2 * kSameServer);
        if (std::string words = choiceInWords(instances, hasOtherFiles, isTaken); !words.empty()) {
            facts.files.push_back({first.history.file,
                                   instances.size() > 1 ? "the histories of several servers"
                                   : isTaken            ? "this server's history"
                                                        : "another server's history",
                                   std::move(words), EvidenceFile::About::Histories});
        }
        for (Instance& instance : instances) {
            ServerNode& node = isTaken && &instance == &first ? facts.node() : facts.nodes.emplace_back();
            node.instance = printable(instance.name);
            node.history = std::move(instance.history);
        }
    }
    // The dumps are surely this server's. Their figures count if they cover more time than any export.
    if (const std::vector<MetricSeries> own = seriesOfDumps(facts.node().dumps); !own.empty()) {
        const MetricHistory logged = historyFrom(own);
        std::optional<MetricHistory>& history = facts.node().history;
        if (!history || history->end() - history->start() < logged.end() - logged.start()) {
            history = logged;
        }
    }
}

void keepInstance(Evidence& facts, const std::string& name) {
    if (name.empty() || facts.series.empty()) {
        return;
    }
    const auto isNamed = [&](const MetricSeries& one) {
        return sameWord(one.instance, name) || one.pod.ends_with("/" + name);
    };
    const auto found = std::ranges::find_if(facts.series, isNamed);
    if (found == facts.series.end()) {
        std::set<std::string_view> names;
        std::ranges::transform(facts.series, std::inserter(names, names.end()),
                               [](const MetricSeries& one) { return std::string_view(one.instance); });
        fail("--instance: the history has no instance {}; {}", excerpt(name),
             printable(suggestion(name, std::vector(names.begin(), names.end()))));
    }
    std::erase_if(facts.series, [&, pod = found->pod](const MetricSeries& one) {
        return !isNamed(one) && (pod.empty() || one.pod != pod);
    });
    shareOutHistories(facts);
}

void separateInstances(Evidence& facts) {
    if (!facts.node().dumps.empty() || !facts.node().snapshots.empty()) {
        return;
    }
    if (!facts.series.empty() && !facts.node().history) {
        fail("{}: this history gives no figure in bytes, so a share of maxmemory cannot be turned into memory; add "
             "BytesUsedForCache to it, or give the server's INFO as well",
             facts.series.front().file);
    }
    facts.name = facts.name.empty() ? facts.node().instance : facts.name;
    if (facts.nodes.size() < 2) {
        return;
    }
    // One that ended long before the others is gone, and one without a name is their sum.
    std::vector<Evidence> servers;
    for (const ServerNode& node : facts.nodes) {
        if (node.history && node.history->has(MetricHistory::UsedBytes) && !node.instance.empty() &&
            node.history->end() > facts.node().history->end() - 3600) {
            Evidence& server =
                servers.emplace_back(Evidence{.nodes = {node}, .files = facts.files, .name = node.instance});
            server.node().configured = facts.node().configured;
        }
    }
    if (servers.size() > 1) {
        facts = together(std::move(servers));
    }
}

} // namespace ttlscope
