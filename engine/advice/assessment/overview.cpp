#include "engine/advice/assessment/overview.h"

#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

constexpr std::size_t kMostActions = 3;

std::string gainOf(const Remedy& remedy) {
    if (const auto& gain = remedy.gain) {
        return gain->format(gain->before) + " \u2192 " + gain->format(gain->after) +
               (gain->after > remedy.enough ? ", not enough by itself" : "");
    }
    return remedy.frees > 0 ? "Gives back about " + roundedBytes(remedy.frees) : "";
}

Action actionOf(const Finding& finding, const Remedy& remedy, const Settings& settings) {
    Finding alone = finding;
    alone.remedies = {remedy};
    alone.otherwise = {};
    Settings after = settings;
    for (const Assignment& one : remedy.settings) {
        after.set(one);
    }
    const std::string lines = configLines(after, remedy.settings);
    const std::string commands = configCommands(after, remedy.settings);
    return {.severity = finding.severity,
            .title = remedy.title.empty() ? remedy.words : remedy.title,
            .reason = titleOf(finding),
            .gain = gainOf(remedy),
            .words = remedyOf(alone),
            .lines = remedy.script + (lines.empty() ? "" : "# " + configPlace(after) + "\n" + lines) +
                     (commands.empty() ? "" : "# On the running server\n" + commands),
            .family = finding.family,
            .settings = remedy.settings,
            .gainLabel = remedy.gain ? remedy.gain->heading() : "",
            .loses = remedy.loses};
}

std::string signedText(double value, std::string (*format)(double)) {
    return (value < 0 ? "\u2212" : "+") + format(std::abs(value));
}

} // namespace

bool repeatsALeak(const Finding& finding, const Assessment& assessment) {
    return finding.id == "never-expire" && !finding.family.empty() &&
           std::any_of(assessment.findings.data(), &finding, [&](const Finding& earlier) {
               return earlier.id == "filling-up" && earlier.family == finding.family && !earlier.remedies.empty();
           });
}

std::vector<Action> actionsOf(const Assessment& assessment) {
    std::vector<Action> actions;
    for (const Finding& finding : assessment.findings) {
        if (finding.severity == Severity::Note || repeatsALeak(finding, assessment)) {
            continue;
        }
        for (const Remedy& remedy : finding.remedies) {
            Action action = actionOf(finding, remedy, assessment.settings());
            if (std::ranges::count(actions, action.title, &Action::title) == 0) {
                actions.push_back(std::move(action));
            }
        }
        if (finding.remedies.empty() && !finding.otherwise.empty()) {
            actions.push_back(
                {finding.severity, finding.otherwise.words(), titleOf(finding), {}, finding.otherwise.words()});
        }
    }
    actions.resize(std::min(actions.size(), kMostActions));
    return actions;
}

std::vector<const Finding*> otherFindingsOf(const Assessment& assessment) {
    const std::vector<Action> actions = actionsOf(assessment);
    std::vector<const Finding*> others;
    for (const Finding& finding : assessment.findings) {
        if (&finding != assessment.verdict() && !repeatsALeak(finding, assessment) &&
            std::ranges::count(actions, titleOf(finding), &Action::reason) == 0) {
            others.push_back(&finding);
        }
    }
    return others;
}

std::string evidenceInWords(const Assessment& assessment) {
    if (!assessment.evidence) {
        return "A saved model of a real server";
    }
    const ServerNode& node = assessment.evidence->node();
    std::vector<std::string> parts;
    if (const Census* snapshot = node.latestSnapshot()) {
        parts.push_back(snapshot->isScan()            ? "a scan of all keys"
                        : snapshot->isSample()        ? "a sample of keys"
                        : snapshot->series.size() > 1 ? fmt::format("{} snapshots", snapshot->series.size())
                                                      : "a snapshot");
    }
    if (!node.dumps.empty()) {
        parts.push_back(node.dumps.size() > 1 ? fmt::format("{} INFO dumps", node.dumps.size()) : "one INFO dump");
    }
    if (!node.configured.assignments.empty()) {
        parts.emplace_back("the settings");
    }
    if (node.history) {
        parts.push_back(roundedSeconds(std::round((node.history->end() - node.history->start()) / 3600) * 3600) +
                        " of metrics");
    }
    std::string words = "From";
    for (std::size_t i = 0; i < parts.size(); ++i) {
        words += (i == 0 ? " " : i + 1 < parts.size() ? ", " : " and ") + parts[i];
    }
    return words;
}

std::vector<MissingEvidence> missingEvidenceOf(const Assessment& assessment) {
    if (!assessment.evidence) {
        return {};
    }
    const ServerNode& node = assessment.evidence->node();
    const Census* snapshot = node.latestSnapshot();
    const bool grows = assessment.outlook && assessment.outlook->growthPerDay > 0;
    std::vector<MissingEvidence> missing;
    if (node.dumps.size() < 2 || !node.dumps.back().hasSection("keyspace")) {
        missing.push_back({"Two whole INFO dumps, a minute apart",
                           "They show the load, the buffers and whether memory grows, and allow a forecast.",
                           "redis-cli INFO ALL > info-1.txt; sleep 60; redis-cli INFO ALL > info-2.txt"});
    }
    if (snapshot == nullptr || snapshot->isSample()) {
        missing.push_back(
            {"A snapshot",
             "It counts every family of keys, with the dead and the largest ones. The server forks for it.",
             "redis-cli --rdb dump.rdb"});
    } else if (snapshot->series.size() < 2 && grows) {
        missing.push_back({"A second snapshot, a day later", "It shows which families grow, and how fast.",
                           "redis-cli --rdb tomorrow.rdb"});
    }
    if (!node.history && assessment.scenario.origin.value_or(Origin()).coveredHours < 23.5) {
        missing.push_back(
            {"A day or more of metrics", "An export from Prometheus, Grafana or CloudWatch shows the daily peak.", ""});
    }
    if (node.configured.assignments.empty()) {
        missing.push_back({"The settings", "INFO leaves out some that matter, such as active-expire-effort.",
                           "redis-cli CONFIG GET '*' > config.txt"});
    }
    return missing;
}

TextRows factsOf(const Family& family, const Assessment& assessment) {
    const double keys = family.all().keys;
    TextRows rows{{assessment.census && assessment.census->isSample() && !assessment.census->isScan()
                       ? "Keys, estimated"
                       : "Keys",
                   fmt::format("{} ({}), {}", roundedCount(keys), family.type, roundedBytes(family.all().bytes))}};
    if (const KnownFamily* known = family.known(); known != nullptr) {
        rows.push_back({"Looks like", std::string(known->what)});
    }
    const std::string left = family.untilDeadline.empty()
                                 ? ""
                                 : ", typically " + roundedSeconds(secondsAt(family.untilDeadline, 50)) + " left";
    rows.push_back(
        {"With a TTL",
         family.volatileKeys() == 0
             ? "none"
             : (family.permanent.keys == 0 ? "all" : roundedPercent(100 * family.volatileKeys() / keys)) + left});
    if (family.dead.keys > 0) {
        rows.push_back({"Dead", roundedKeys(family.dead.keys) + ", " + roundedBytes(family.dead.bytes)});
    }
    if (family.deadMapEntries > 0) {
        rows.push_back(
            {"Dead entries", roundedCount(family.deadMapEntries) + " of " + roundedCount(family.mapEntries)});
    }
    if (!std::isnan(family.bytesPerDay)) {
        rows.push_back({"Growth a day", signedText(family.keysPerDay, roundedKeys) + ", " +
                                            signedText(family.bytesPerDay, roundedBytes)});
    }
    if (const auto& outlook = assessment.outlook) {
        for (const FamilyResult& result : outlook->families) {
            if (result.pattern == printable(family.pattern) && result.database == family.database &&
                result.evicted > 0) {
                rows.push_back(
                    {"Evicted (forecast)", fmt::format("{} within {}", roundedKeys(static_cast<double>(result.evicted)),
                                                       roundedSeconds(outlook->rows.back().time))});
            }
        }
    }
    std::string sizes;
    for (const LargeKey& key : family.largest) {
        if (key.name == family.pattern) {
            sizes += (sizes.empty() ? "" : ", ") + roundedBytes(key.bytes);
        } else {
            rows.push_back({printable(key.name), roundedBytes(key.bytes)});
        }
    }
    if (!sizes.empty()) {
        rows.push_back({"Largest", sizes});
    }
    return rows;
}

std::string presentTtlOf(const Scenario& scenario, std::string_view pattern) {
    std::pair<double, double> most{-1, 0};
    std::string ttl = "none";
    for (std::size_t i = 0; i < scenario.streams.size(); ++i) {
        const Stream stream = scenario.streamUnder(i, scenario.settings);
        const bool writes = stream.choice.keyspace != 1 && (stream.arrivals.reads < 1 || stream.arrivals.fillOnMiss);
        const std::pair<double, double> weight(writes ? stream.arrivals.rate : 0, stream.start.preload);
        if (stream.pattern() == pattern && !stream.start.deadFor && weight > most) {
            most = weight;
            ttl = stream.lifetime.expireDaily ? "until " + exactTimeOfDay(*stream.lifetime.expireDaily)
                  : stream.lifetime.ttl.empty()
                      ? "none"
                      : formatTtlRange({stream.lifetime.ttl.front().shortest, stream.lifetime.ttl.back().longest});
        }
    }
    return ttl;
}

} // namespace ttlscope
