#include "engine/advice/answer/overview.h"

#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/advice/remedies/lasting_remedies.h"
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

} // namespace

bool repeatsALeak(const Finding& finding, const Answer& answer) {
    return finding.id == "never-expire" && !finding.family.empty() &&
           std::any_of(answer.findings.data(), &finding, [&](const Finding& earlier) {
               return earlier.id == "filling-up" && earlier.family == finding.family && !earlier.remedies.empty();
           });
}

std::vector<Action> actionsOf(const Answer& answer) {
    std::vector<Action> actions;
    for (const Finding& finding : answer.findings) {
        if ((finding.severity == Severity::Note && !finding.isAllClear()) || repeatsALeak(finding, answer)) {
            continue;
        }
        for (const Remedy& remedy : finding.remedies) {
            Action action = actionOf(finding, remedy, answer.settings());
            if (answer.isOfSeveralServers() && !finding.server.empty()) {
                const auto own = std::ranges::find(answer.nodes, finding.server, &NodeResult::name);
                action = actionOf(finding, remedy, own->answer->settings());
                action.title = finding.server + ": " + action.title;
                action.settings.clear(); // the model at hand is of one server only
            }
            if (std::ranges::count(actions, action.title, &Action::title) == 0) {
                actions.push_back(std::move(action));
            }
        }
        if (finding.remedies.empty() && !finding.otherwise.empty()) {
            actions.push_back(
                {finding.severity, finding.otherwise.words(), titleOf(finding), {}, finding.otherwise.words()});
        }
    }
    // More memory is no cure for a leak, but it buys the time for one.
    const bool raisesLimit =
        std::ranges::any_of(actions, [](const Action& one) { return contains(one.title, "axmemory"); });
    if (const Paragraph size = answer.rightSize();
        !actions.empty() && !raisesLimit && !size.empty() && answer.fullInSeconds > 0.0 && answer.nodes.empty() &&
        answer.worst() > Severity::Note && answer.forecast->neededBytes > answer.limit()) {
        const double limit = roundLimitFor(answer.forecast->neededBytes);
        Remedy more{fmt::format("{} to {}, on a machine of {} or more", answer.settings().provider().moreMemory,
                                roundedBytes(limit), roundedBytes(kMachineOverLimit * limit)),
                    {Assignment::of("maxmemory", exactBytes({std::llround(limit)}))}};
        more.title = fmt::format("{} to {}", answer.settings().provider().moreMemory, roundedBytes(limit));
        actions.push_back(actionOf(*answer.verdict(), more, answer.settings()));
        actions.back().gain = "A 90% chance of being enough for the month";
    }
    actions.resize(std::min(actions.size(), kMostActions));
    return actions;
}

std::vector<const Finding*> otherFindingsOf(const Answer& answer) {
    const std::vector<Action> actions = actionsOf(answer);
    std::vector<const Finding*> others;
    for (const Finding& finding : answer.findings) {
        if (&finding != answer.verdict() && !repeatsALeak(finding, answer) &&
            std::ranges::count(actions, titleOf(finding), &Action::reason) == 0) {
            others.push_back(&finding);
        }
    }
    return others;
}

namespace {

std::string recordsInWords(const ServerNode& node) {
    if (node.records == 1) {
        return "one record";
    }
    return fmt::format("{} records", node.records) +
           (node.history ? " over " + roundedWait(node.history->end() - node.history->start()) : "");
}

std::string snapshotInWords(const Census& snapshot) {
    if (snapshot.isScan() || snapshot.isSample()) {
        return snapshot.isScan() ? "a scan of all keys" : "a sample of keys";
    }
    return snapshot.series.size() > 1 ? fmt::format("{} snapshots", snapshot.series.size()) : "a snapshot";
}

} // namespace

std::string evidenceInWords(const Answer& answer) {
    if (!answer.evidence) {
        return "A saved model of a real server";
    }
    const ServerNode& node = answer.evidence->node();
    std::vector<std::string> parts;
    if (answer.isOfSeveralServers()) {
        return "The most urgent is first";
    }
    if (node.records > 0) {
        parts.push_back(recordsInWords(node));
    }
    if (const Census* snapshot = node.latestSnapshot(); snapshot != nullptr && !snapshot->files.front().isRecorded) {
        parts.push_back(snapshotInWords(*snapshot));
    }
    if (node.dumps.size() > std::min<std::size_t>(node.records, 2)) {
        parts.push_back(node.dumps.size() > 1 ? fmt::format("{} INFO dumps", node.dumps.size()) : "one INFO dump");
    }
    if ((!node.configured.assignments.empty() && node.records == 0) || (!node.showsKeys() && node.clients.empty())) {
        parts.emplace_back("the settings");
    }
    if (!node.clients.empty()) {
        parts.emplace_back("CLIENT LIST");
    }
    if (node.history && node.records == 0) {
        const double seconds = node.history->end() - node.history->start();
        parts.push_back(roundedSeconds(seconds < 3600 ? seconds : std::round(seconds / 3600) * 3600) + " of metrics");
    }
    std::string words = "From";
    for (std::size_t i = 0; i < parts.size(); ++i) {
        words += (i == 0 ? " " : i + 1 < parts.size() ? ", " : " and ") + parts[i];
    }
    return words;
}

std::vector<MissingEvidence> missingEvidenceOf(const Answer& answer) {
    if (!answer.evidence) {
        return {};
    }
    const ServerNode& node = answer.evidence->node();
    const Census* snapshot = node.latestSnapshot();
    const bool grows = answer.forecast && answer.forecast->growthPerDay > 0;
    std::vector<MissingEvidence> wanted;
    if (node.dumps.size() < 2 || !node.dumps.back().hasSection("keyspace")) {
        wanted.push_back(missing::kInfo);
    }
    if (snapshot == nullptr || snapshot->isSample()) {
        wanted.push_back(snapshot == nullptr ? missing::kKeys : missing::kSnapshot);
    } else if (snapshot->series.size() < 2 && grows) {
        wanted.push_back(missing::kSecondSnapshot);
    }
    if (!node.history && answer.scenario.origin.value_or(Origin()).coveredHours < 23.5) {
        wanted.push_back(missing::kHistory);
    }
    if (node.configured.assignments.empty()) {
        wanted.push_back(missing::kSettings);
    }
    return wanted;
}

std::string whatIfInWords(const Answer& answer) {
    return answer.whatIfs.empty()
               ? ""
               : "What-if: " + printable(inWords(answer.whatIfs)) + ". That is not the server's present state.";
}

std::string timeUntilFullInWords(const Answer& answer) {
    if (!(answer.fullInSeconds > 0.0)) {
        return "";
    }
    return fmt::format(
        "{} is full in about {} ({}).", answer.nodes.empty() || answer.isOfSeveralServers() ? "It" : "The first node",
        roundedWait(*answer.fullInSeconds), answer.outrunsModel() != nullptr ? "at the measured pace" : "modelled");
}

std::string rangeInWords(const Answer& answer) {
    const auto test = answer.scenario.origin.value_or(Origin()).backtest;
    return !answer.forecast || !answer.forecast->hasRange() || answer.isBeyondReach()
               ? ""
               : "Memory should be in the shaded range 80% of the time. " +
                     (test ? fmt::format("In a test on the last {1}, from the metrics alone, that was {2:.0f}%, and "
                                         "the forecast was {0} off. ",
                                         roundedPercent(test->error), roundedWait(3600 * test->hours), test->inRange)
                           : "");
}

std::string areasInWords(const Answer& answer, AreaState::State state) {
    std::vector<std::string_view> names;
    for (const AreaState& one : answer.areas) {
        if (one.state == state) {
            names.push_back(nameOf(one.area));
        }
    }
    return joined(names);
}

std::string areasInWords(const Answer& answer) {
    using enum AreaState::State;
    std::string words;
    for (const auto& [state, label] :
         {std::pair(Problem, "Problem"), std::pair(Ok, "OK"), std::pair(Unseen, "Unseen")}) {
        const std::string names = areasInWords(answer, state);
        words += names.empty() ? "" : fmt::format("{}{}: {}.", words.empty() ? "" : " ", label, names);
    }
    return words;
}

TextRows factsOf(const Family& family, const Answer& answer) {
    const double keys = family.all().keys;
    TextRows rows{{answer.census && answer.census->isSample() && !answer.census->isScan() ? "Keys, estimated" : "Keys",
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
        rows.push_back({"Growth a day",
                        withSign(family.keysPerDay, roundedKeys) + ", " + withSign(family.bytesPerDay, roundedBytes)});
    }
    if (const auto& forecast = answer.forecast) {
        for (const FamilyResult& result : forecast->families) {
            if (result.pattern == printable(family.pattern) && result.database == family.database &&
                result.evicted > 0) {
                rows.push_back(
                    {"Evicted (forecast)", fmt::format("{} within {}", roundedKeys(static_cast<double>(result.evicted)),
                                                       roundedSeconds(forecast->rows.back().time))});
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
