#include "engine/forecast/importer.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/readers/example.h"
#include "engine/evidence/readers/server_folder.h"
#include "engine/evidence/snapshot/aof_files.h"
#include "engine/forecast/backtest.h"
#include "engine/forecast/course/course_model.h"
#include "engine/forecast/database_pools.h"
#include "engine/forecast/moment/info_model.h"
#include "engine/forecast/moment/other_traffic.h"
#include "engine/forecast/moment/snapshot_model.h"
#include "engine/forecast/remarks.h"
#include "engine/forecast/scenario_builder.h"
#include "engine/forecast/source_check.h"
#include "engine/simulation/formats/presets.h"
#include "engine/simulation/formats/scenario_file.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

/// What told which keys are read.
Origin::Popularity popularityIn(const ServerModel& model) {
    const auto isKnown = [&](Basis basis) {
        return model.sum([&](const KeyGroup& group) { return group.basis == basis ? group.hits : 0; }) > 0;
    };
    return isKnown(Basis::Measured)   ? Origin::Popularity::IdleTimes
           : isKnown(Basis::Modelled) ? Origin::Popularity::Counters
                                      : Origin::Popularity::Unknown;
}

/// Estimates the server's workload, builds it into a scenario that has the server's settings, and checks it.
void addWorkload(Scenario& scenario, ImportResults& results, const ServerNode& node, const InfoRates& rates,
                 const Progress& goOn) {
    const Settings& settings = scenario.settings;
    const InfoDump* dump = node.latestDump();
    const Census* snapshot = node.latestSnapshot();
    const ServerLoad load = dump == nullptr ? ServerLoad() : loadOf(*dump, rates, settings);
    // A server at its limit shows no wave in memory, and INFO then says more than a history.
    const bool byHistory = snapshot == nullptr && node.history &&
                           (dump == nullptr || (!load.isFull && node.history->has(MetricHistory::UsedBytes)));
    const double now = !byHistory ? 0
                       : dump != nullptr && dump->hasClock()
                           ? std::clamp(dump->seconds(true), node.history->start(), inSeconds(kLatestDate))
                           : node.history->end();
    ServerModel fitted = byHistory ? modelFromHistory(*node.history, now, load, settings, goOn)
                                   : withCourse(snapshot != nullptr ? modelFromSnapshot(*snapshot, load, settings)
                                                                    : modelFromInfo(load, settings),
                                                node, settings, goOn);
    const ServerModel& model = results.model.emplace(followingDemand(withOtherTraffic(std::move(fitted), settings)));
    const auto backtest = node.history && !load.isFull ? backtestOf(*node.history, settings, goOn) : std::nullopt;
    results.sizeFactor = within(snapshot != nullptr ? snapshot->files.front().name
                                : dump != nullptr   ? dump->name()
                                                    : node.history->file,
                                [&] { return buildScenario(scenario, model); });
    scenario.origin = {.hasSnapshot = snapshot != nullptr,
                       .grows = model.followsDays || rates.volatileGrowth > 0 || rates.permanentGrowth > 0,
                       .popularity = popularityIn(model),
                       .coveredHours = threeDigits(model.coveredHours),
                       .watchedSeconds = threeDigits(
                           std::min(ServerState(node, snapshot, settings).watchedSeconds(), Origin::kLargest / 2)),
                       .lastDayError = model.lastDayError,
                       .checks = checkAgainstSource(scenario, model, goOn),
                       .doubt = model.doubt,
                       .backtest = backtest};
}

const Scenario* presetCalled(const std::string& name) {
    std::error_code ignored;
    const auto status = std::filesystem::status(name, ignored);
    if (std::filesystem::exists(status) && (!std::filesystem::is_directory(status) || manifestOf(name))) {
        return nullptr;
    }
    const Scenario* found = findPreset(name);
    if (found == nullptr && name.find_first_of("/.") == std::string::npos && name != "-") {
        std::vector<std::string_view> names;
        for (const Scenario& preset : presets()) {
            names.push_back(preset.name);
        }
        fail("no file or preset is called {}; {}", excerpt(name), suggestion(name, names));
    }
    return found;
}

/// Throws InputError for a file that is given alone, and is neither a scenario nor of use to the command.
bool isScenario(const TextFile& file, bool needsWorkload) {
    const FileKind kind = kindOf(file);
    if (needsWorkload && kind == FileKind::Other && looksLikeTrace(file)) {
        fail("{}: expected a scenario; give a trace with --trace", file.name);
    }
    if (needsWorkload && kind == FileKind::Settings && readerFor(file) != nullptr) {
        fail("{}: expected a scenario; give a server's settings with --config", file.name);
    }
    return kind == FileKind::Scenario;
}

/// Evidence that is judged without a model.
Imported unmodelled(Evidence facts) {
    Imported imported;
    imported.scenario.settings = settingsOf(facts.node());
    imported.facts = std::make_shared<const Evidence>(std::move(facts));
    return imported;
}

} // namespace

Imported importFacts(Evidence facts, const Progress& goOn) {
    Imported imported;
    Scenario& scenario = imported.scenario;
    const ServerNode& node = facts.node();
    FoundSettings found;
    const InfoRates rates = node.dumps.empty() ? InfoRates() : ratesOf(node.dumps, found);
    const InfoDump* dump = node.latestDump();
    if (dump != nullptr && dump->text("loading") == "1") {
        fail("{}: the server was still loading its data; take INFO again once loading is 0", dump->name());
    }
    if (node.snapshots.size() > 1) {
        fail("a scenario describes one server, so it takes one snapshot, or several of that server; to add up "
             "different servers, use ttlscope inspect");
    }
    addShownSettings(node, found);
    ImportResults results{.warnings = found.warnings};
    addConfiguredSettings(node, found);
    imported.settings = found.assignments;
    addProviderDefaults(node, found);
    for (const FileWarning& warning : found.warnings) {
        imported.warnings.push_back(warning.text());
    }
    if (!facts.cluster().empty()) {
        imported.warnings.push_back(
            fmt::format("the model is of one node of the cluster, {}, which is the nearest to its limit", node.name));
    }
    for (const std::string& what : found.leftOut) {
        scenario.leaveOut(what);
    }
    adoptSettings(scenario, found.assignments);
    imported.hasWorkload = node.showsKeys();
    const std::optional<ServerNode> pooled = withPooledDatabases(node, scenario);
    if (imported.hasWorkload) {
        addWorkload(scenario, results, pooled ? *pooled : node, rates, goOn);
    }
    describeImport(scenario, facts, results);
    imported.facts = imported.hasWorkload ? std::make_shared<const Evidence>(std::move(facts)) : nullptr;
    return imported;
}

Imported importIfEnough(Evidence facts, const Progress& goOn) {
    const ServerNode& node = facts.node();
    const bool isEnough = !node.snapshots.empty() ? node.snapshots.size() == 1 && node.snapshots.front().hasTime()
                          : !node.dumps.empty()   ? node.dumps.back().hasSection("keyspace")
                                                  : node.clients.empty() || node.history;
    // A model of a replica would expire keys as a primary does, and lead to advice that changes nothing there.
    // Nor can a model stay far over its limit while it has keys to evict.
    const ServerState server(node, nullptr, settingsOf(node));
    const bool failsToEvict = server.isFarOverLimit() && server.policy != nullptr && server.policy->evicts &&
                              server.field("evicted_keys") == 0;
    return isEnough && !server.isReplica() && !failsToEvict ? importFacts(std::move(facts), goOn)
                                                            : unmodelled(std::move(facts));
}

Imported openScenario(std::span<const std::string> names, const OpenRequest& request) {
    Evidence facts;
    // A folder that happens to have a preset's name does not hide the preset.
    if (names.size() > 1 || namesExample(names.front()) ||
        (isServerFolder(names.front()) && findPreset(names.front()) == nullptr)) {
        facts = readFacts(names, request.census);
    } else if (const Scenario* preset = presetCalled(names.front())) {
        return {*preset, true, {}, {}};
    } else {
        const UserFile file = readUserFile(names.front(), request.census);
        if (const auto* text = std::get_if<TextFile>(&file);
            text != nullptr && isScenario(*text, request.needsWorkload)) {
            return {readScenario(*text), true, {}, {}};
        }
        readServersFile(file, facts);
    }
    return openEvidence(std::move(facts), request);
}

Imported openEvidence(Evidence facts, const OpenRequest& request) {
    facts = readFacts(request.configs, request.census, std::move(facts));
    if (!facts.node().showsKeys() && request.needsWorkload) {
        fail("these files give only settings; expected the server's INFO or its snapshot as well");
    }
    if (!facts.node().showsKeys()) {
        return unmodelled(std::move(facts));
    }
    if (!request.needsWorkload) {
        return importIfEnough(std::move(facts), request.goOn);
    }
    Imported imported = importFacts(std::move(facts), request.goOn);
    if (imported.facts && !imported.facts->otherServers.empty()) {
        imported.warnings.push_back(fmt::format("of the {} servers, the model is of {}, which seems to have least room",
                                                imported.facts->otherServers.size() + 1, imported.facts->name));
    }
    return imported;
}

Scenario traceScenario(const TraceSpec& trace) {
    Scenario scenario;
    scenario.name = trace.file == TraceSpec::kStandardInput ? "trace" : printable(trace.file.filename().native());
    scenario.description =
        "A replay of a trace, which pauses at its end. Set a limit and a policy, then restart or compare.";
    scenario.charts = "hits";
    scenario.speed = 1000;
    scenario.trace = trace;
    return scenario;
}

void adoptSettings(Scenario& scenario, std::span<const Assignment> settings) {
    for (const Assignment& assignment : settings) {
        // A cluster node has one database, whatever its configuration says.
        if (assignment.is("databases") && scenario.settings.flag("cluster-slots")) {
            continue;
        }
        scenario.pin(assignment);
    }
}

} // namespace ttlscope
