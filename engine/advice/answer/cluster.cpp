#include "engine/advice/answer/cluster.h"

#include "engine/advice/answer/answer.h"
#include "engine/base/lists.h"
#include "engine/base/text.h"
#include "engine/forecast/importer.h"

#include <numeric>

namespace ttlscope {
namespace {

/// A node is uneven from this many times the median of the others. Hash slots alone spread keys far more evenly.
constexpr double kUnevenFactor = 1.5;
/// From here it is a warning. Further from its limit, a node has room to be uneven.
constexpr double kUnevenFill = 0.6;

/// Names the family that has most of the first node's excess, if one has and the keys of all nodes were read.
void sayUnevenFamily(Finding& finding, std::span<const ServerNode* const> nodes) {
    if (std::ranges::any_of(nodes, [](const ServerNode* node) { return node->snapshots.empty(); })) {
        return;
    }
    const Family* cause = nullptr;
    double most = finding.bytes / 3;
    for (const Family& family : nodes.front()->snapshots.back().families) {
        std::vector<double> others;
        for (const ServerNode* node : nodes.subspan(1)) {
            const std::vector<Family>& all = node->snapshots.back().families;
            const auto same = std::ranges::find(all, family.pattern, &Family::pattern);
            others.push_back(same == all.end() ? 0 : same->all().bytes);
        }
        if (const double excess = family.all().bytes - medianOf(others); excess > most) {
            std::tie(cause, most) = std::pair(&family, excess);
        }
    }
    if (cause != nullptr) {
        finding.family = cause->pattern;
        finding.evidence.say("{} takes {} more there than on a typical other node.", familyName(*cause),
                             fact::bytes("family_excess", most));
        if (cause->all().keys > 1 && cause->pattern.find('}', cause->pattern.find('{')) != std::string::npos) {
            finding.evidence.say("Its names have a hash tag, and all keys with one tag lie in one slot, so moving "
                                 "other slots does not spread them.");
        }
    }
}

/// The first node is the nearest to its limit.
std::optional<Finding> unevenNodes(std::span<const NodeResult> nodes, std::span<const ServerNode* const> evidence) {
    const NodeRoom& first = nodes.front().room;
    const auto usual = [&](auto figure) {
        std::vector<double> values;
        for (const NodeResult& node : nodes.subspan(1)) {
            values.push_back(std::invoke(figure, node.room));
        }
        return medianOf(values);
    };
    const double fill = usual(&NodeRoom::fill);
    const double used = usual(&NodeRoom::used);
    const double fullIn = usual([](const NodeRoom& room) { return std::fmin(room.fullInSeconds, HUGE_VAL); });
    const bool isFuller = std::isnan(first.fill() + fill)
                              ? first.used >= kUnevenFactor * used && first.used - used >= kMegabyte
                              : first.fill() >= kUnevenFactor * fill;
    const bool fillsSooner =
        first.fullInSeconds < inSeconds(kMonth) && 3 * first.fullInSeconds < fullIn && !(fill >= first.fill());
    if (!isFuller && !fillsSooner) {
        return std::nullopt;
    }
    const bool isUrgent =
        fillsSooner || (std::isnan(first.fill()) ? first.used - used >= kBytesThatMatter : first.fill() >= kUnevenFill);
    Finding finding{.id = "uneven-nodes",
                    .title = Sentence("One node will be full well before the others"),
                    .harm = Harm::Growth,
                    .severity = isUrgent ? Severity::Warning : Severity::Note,
                    .basis = Basis::Measured,
                    .bytes = std::fmax(first.used - used, 0)};
    finding.evidence.say("{} uses {}, and a typical other node {}.", nodes.front().name,
                         fact::bytes("used", first.used), fact::bytes("others_used", used));
    if (!std::isnan(first.fill() + fill)) {
        finding.evidence.say("That is {} of its maxmemory, compared with {}.",
                             fact::percent("fill_pct", 100 * first.fill()),
                             fact::percent("others_fill_pct", 100 * fill));
    }
    if (fillsSooner) {
        finding.evidence.say("If it goes on growing as it did, it is full in {}.",
                             fact::seconds("full_in_s", first.fullInSeconds));
    }
    sayUnevenFamily(finding, evidence);
    if (first.slots + usual(&NodeRoom::slots) >= 0) {
        finding.evidence.say("It serves {} slots, compared with {}.", fact::count("slots", first.slots),
                             fact::count("others_slots", usual(&NodeRoom::slots)));
    }
    finding.evidence.say("Each node has its own limit, so free memory on the other nodes does not help it.");
    if (first.limit * kUnevenFactor <= usual(&NodeRoom::limit)) {
        finding.remedies = {{"Give it the maxmemory that the other nodes have, or move some of its slots to them"}};
    } else if (const double keys = usual(&NodeRoom::keys); first.keys >= kUnevenFactor * keys) {
        finding.evidence.say("It holds {}, compared with {}.", fact::keys("keys", first.keys),
                             fact::count("others_keys", keys));
        finding.remedies = {
            {"If it serves more slots than the others, move some with redis-cli --cluster rebalance. If "
             "not, look for a hash tag such as {tenant}, which puts all its keys in one slot"}};
    } else {
        finding.remedies = {
            {"It holds about as many keys as the others, so look for large keys or buffers on it. Split "
             "such a key, or move its slot to a node with room"}};
    }
    return finding;
}

Finding silentNodesFinding(std::span<const SilentNode> silent, bool isCluster) {
    const Fact kind = fact::text(isCluster ? "node" : "server");
    Finding finding{.id = "silent-nodes",
                    .title = silent.size() == 1
                                 ? Sentence("One {} did not answer", kind)
                                 : Sentence("{} {}s did not answer",
                                            fact::count("nodes", static_cast<double>(silent.size())), kind),
                    .harm = Harm::Unknown,
                    .basis = Basis::Measured,
                    .remedies = {{isCluster ? "See with CLUSTER NODES whether the other nodes can reach it. If they "
                                              "can, run ttlscope from a machine that can too"
                                            : "See whether it is running, and whether this machine can reach it"}}};
    for (const SilentNode& node : silent) {
        finding.evidence.say("{}: {}.", node.name, node.why);
    }
    if (isCluster) {
        finding.evidence.say(
            "The totals are therefore partial, and the worst problem may be on a node that was not seen.");
    }
    return finding;
}

/// Of the nodes that share a problem, the one where it is worst gives the evidence.
Findings findingsOfAll(std::span<const NodeResult> nodes) {
    std::vector<std::pair<Finding, std::vector<std::string_view>>> problems;
    for (const NodeResult& node : nodes) {
        for (const Finding& finding : node.findings) {
            const auto known = std::ranges::find_if(problems, [&](const auto& one) {
                return one.first.id == finding.id && one.first.family == finding.family &&
                       one.first.isIgnored == finding.isIgnored && one.second.back() != node.name;
            });
            if (known == problems.end()) {
                problems.push_back({finding, {node.name}});
            } else if (finding.severity > known->first.severity) {
                known->first = finding;
                known->second.insert(known->second.begin(), node.name);
            } else {
                known->second.push_back(node.name);
            }
        }
    }
    Findings all;
    for (auto& [finding, names] : problems) {
        Paragraph where;
        where.say("On {}:", names.front());
        where.say(finding.evidence);
        if (names.size() > 1) {
            where.say("The same holds for {}.",
                      names.size() == nodes.size() ? "all the others" : joined(std::span(names).subspan(1)));
        }
        finding.evidence = std::move(where);
        finding.server = names.front();
        all.push_back(std::move(finding));
    }
    return all;
}

/// `first` is the node whose room the answer has.
void takeFindingsOfAll(Answer& answer, Findings findings, const std::string& first) {
    std::ranges::stable_sort(findings, {}, [](const Finding& one) {
        return std::tuple(-static_cast<int>(one.severity), !one.isAllClear(), one.harm);
    });
    const Severity worst = findings.front().severity;
    const std::string_view verdict = findings.front().id;
    std::erase_if(findings, [&](const Finding& one) {
        return one.isAllClear() && (worst > Severity::Note || one.id != verdict);
    });
    answer.findings = std::move(findings);
    Paragraph room;
    room.say("On {}:", first);
    room.say(answer.room);
    answer.room = std::move(room);
}

void addUp(MemoryAccount& sum, const MemoryAccount& more) {
    // A part that some node does not show is unknown, and so lies within `other`.
    for (const MemoryPart& part : memoryParts()) {
        sum.*part.bytes += more.*part.bytes;
    }
    sum.resident += more.resident;
    sum.used += more.used;
    sum.unsplitKeys += more.unsplitKeys;
    sum.lua += more.lua;
    sum.unexplained += more.unexplained;
    sum.clientsInferred = sum.clientsInferred || more.clientsInferred;
    sum.split = std::max(sum.split, more.split);
    sum.balance();
}

} // namespace

void widenToCluster(Answer& answer) {
    const Evidence& evidence = *answer.evidence;
    for (const ServerNode* node : evidence.cluster()) {
        if (node == &evidence.node()) {
            answer.nodes.push_back({node->name, {}, NodeRoom(*node), answer.findings});
            continue;
        }
        const auto alone = std::make_shared<const Evidence>(Evidence{.nodes = {*node}});
        Settings settings = settingsOf(*node);
        for (const Assignment& change : answer.whatIfs) {
            settings.set(change);
        }
        const Answer own = assessEvidence(alone, settings);
        answer.nodes.push_back({node->name, {}, NodeRoom(*node), own.findings});
        addUp(answer.memory, own.memory);
        for (std::size_t i = 0; i < own.areas.size(); ++i) {
            answer.areas[i].state = std::max(answer.areas[i].state, own.areas[i].state);
        }
        if (own.fullInSeconds && *own.fullInSeconds < answer.fullInSeconds.value_or(HUGE_VAL)) {
            answer.fullInSeconds = own.fullInSeconds;
        }
    }
    Findings findings = findingsOfAll(answer.nodes);
    if (auto uneven = unevenNodes(answer.nodes, evidence.cluster())) {
        Findings& own = answer.nodes.front().findings;
        const auto milder =
            std::ranges::find_if(own, [&](const Finding& one) { return one.severity < uneven->severity; });
        own.insert(milder, *uneven);
        answer.areas.front().state =
            uneven->severity > Severity::Note ? AreaState::State::Problem : answer.areas.front().state;
        findings.push_back(std::move(*uneven));
    }
    if (!evidence.silentNodes.empty()) {
        findings.push_back(silentNodesFinding(evidence.silentNodes, true));
        for (AreaState& one : answer.areas) {
            one.state = std::max(one.state, AreaState::State::Unseen);
        }
    }
    takeFindingsOfAll(answer, std::move(findings), answer.nodes.front().name);
    for (const SilentNode& node : evidence.silentNodes) {
        answer.nodes.push_back({node.name, node.why});
    }
}

void widenToServers(Answer& answer, std::vector<NodeResult> others) {
    const Evidence& evidence = *answer.evidence;
    others.insert(
        others.begin(),
        {evidence.name, {}, NodeRoom(evidence.node()), answer.findings, std::make_shared<const Answer>(answer)});
    std::ranges::stable_sort(others, {}, [](const NodeResult& one) {
        const Severity worst = one.answer ? one.answer->worstThatCounts() : Severity::Warning;
        return std::tuple(-static_cast<int>(worst),
                          one.answer ? one.answer->fullInSeconds.value_or(HUGE_VAL) : HUGE_VAL,
                          one.answer && one.findings.front().id == "healthy", -std::fmax(one.room.fill(), 0));
    });
    answer.nodes = std::move(others);
    Findings findings = findingsOfAll(answer.nodes);
    std::vector<SilentNode> silent;
    for (const NodeResult& node : answer.nodes) {
        if (!node.answer) {
            silent.push_back({node.name, node.silence});
        }
    }
    if (!silent.empty()) {
        findings.push_back(silentNodesFinding(silent, false));
    }
    takeFindingsOfAll(answer, std::move(findings), evidence.name);
}

TextRows nodesTable(const Answer& answer) {
    if (answer.nodes.empty()) {
        return {};
    }
    if (answer.isOfSeveralServers()) {
        TextRows rows{{"Server", "Memory", "Limit", "Used", "Full in", "Verdict"}};
        for (const NodeResult& node : answer.nodes) {
            const double fullIn = node.answer ? node.answer->fullInSeconds.value_or(std::nan("")) : std::nan("");
            rows.push_back({node.name, roundedBytes(node.room.used), roundedBytes(node.room.limit),
                            roundedPercent(100 * node.room.fill()), fullIn == 0 ? "now" : roundedWait(fullIn),
                            node.answer ? std::string(node.findings.front().id) +
                                              (node.findings.front().isIgnored ? " (ignored)" : "")
                                        : "no answer"});
        }
        return rows;
    }
    TextRows rows{{"Node", "Slots", "Keys", "Memory", "Limit", "Full", "Verdict"}};
    const auto add = [&](const std::string& name, const NodeRoom& room, std::string_view verdict) {
        rows.push_back({name, roundedCount(room.slots), roundedCount(room.keys), roundedBytes(room.used),
                        roundedBytes(room.limit), roundedPercent(100 * room.fill()), std::string(verdict)});
    };
    NodeRoom total{ServerNode()};
    total.slots = total.keys = total.used = total.limit = 0;
    for (const NodeResult& node : answer.nodes) {
        add(node.name, node.room,
            !node.silence.empty()   ? "no answer"
            : node.findings.empty() ? ""
                                    : node.findings.front().id);
        if (node.silence.empty()) {
            total.slots += node.room.slots;
            total.keys += node.room.keys;
            total.used += node.room.used;
            total.limit += node.room.limit;
        }
    }
    add(answer.evidence->silentNodes.empty() ? "Total" : "Total (partial)", total, "");
    return rows;
}

std::string nodesCaveat(const Answer& answer) {
    if (answer.nodes.empty()) {
        return "";
    }
    if (answer.isOfSeveralServers()) {
        return fmt::format(
            "Each server was judged by itself. The memory, the families and the forecast are those of {}.",
            answer.evidence->name);
    }
    const auto cluster = answer.evidence->cluster();
    const auto withKeys =
        std::ranges::count_if(cluster, [](const ServerNode* node) { return !node->snapshots.empty(); });
    std::string words = cluster.size() < answer.nodes.size()
                            ? fmt::format("All totals are partial: they cover {} of the {} primaries.", cluster.size(),
                                          answer.nodes.size())
                            : fmt::format("All totals cover these {} nodes.", cluster.size());
    if (withKeys > 0 && withKeys < std::ssize(cluster)) {
        words += fmt::format(" The families are partial, as only {} of the nodes gave their keys.", withKeys);
    }
    return words + (answer.before
                        ? fmt::format(" Only {}, which is the nearest to its limit, is modelled and forecast.",
                                      cluster.front()->name)
                        : "");
}

} // namespace ttlscope
