#include "tests/fuzz/targets.h"

#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/tuning/tune.h"
#include "engine/base/files/temporary_file.h"
#include "engine/base/text.h"
#include "engine/cache/commands/replayer.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/snapshot/census_report.h"
#include "engine/evidence/watch/resp_reader.h"
#include "engine/evidence/watch/server_log.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/formats/scenario_file.h"
#include "tests/support/imports.h"
#include "ttlscope/error.h"

#include <sys/mman.h>
#include <unistd.h>

namespace ttlscope::fuzz {
namespace {

void require(bool holds, const char* property) {
    if (!holds) {
        throw std::logic_error(property);
    }
}

std::filesystem::path asFile(std::string_view bytes) {
    static std::optional<TemporaryFile> file;
    file.emplace().append(bytes);
    return file->path();
}

void checkSaves(const Scenario& scenario) {
    const std::string saved = writeScenario(scenario);
    try {
        Scenario again = readScenario(TextFile::of("saved", saved));
        again.remarks = scenario.remarks;
        require(writeScenario(again) == saved, "a saved scenario reads back differently");
    } catch (const InputError& error) {
        require(false, error.what());
    }
}

/// A few pieces of work: enough to meet the first requests and cycles, whatever the scenario asks for.
void playBriefly(const Scenario& scenario) {
    Simulation simulation(scenario);
    for (int piece = 0; piece < 2 && !simulation.advance(2s); ++piece) {
    }
}

void scenarioTarget(std::string_view bytes) {
    Scenario scenario = readScenario(TextFile::of("input", bytes));
    if (scenario.trace) {
        scenario.trace->file = "-";
    }
    checkSaves(scenario);
    scenario.trace.reset();
    scenario.pin({"clock", "simulated"});
    playBriefly(scenario);
}

/// A first line that starts with "key=" chooses the columns.
void traceTarget(std::string_view bytes) {
    const std::size_t chosen = bytes.starts_with("key=") ? std::min(bytes.find('\n'), bytes.size()) : 0;
    const TraceSpec spec{asFile(bytes.substr(chosen)), ColumnChoice::parse(bytes.substr(0, chosen)),
                         bytes.size() % 2 == 0};
    TraceSource source(spec, 1, 16);
    Time last{};
    for (int batch = 0; batch < 20; ++batch) {
        for (const Request& request : source.nextBatch()) {
            require(request.due >= std::exchange(last, request.due), "requests are out of order");
        }
    }
    playBriefly(traceScenario(spec));
}

void importTarget(std::string_view bytes) {
    const TextFile file = TextFile::of("input", TextFile::read(asFile(bytes)).text());
    if (lowered(file.text()).find("include") == std::string::npos) { // which would read this machine's files
        checkSaves(test::importFiles({&file, 1}).scenario);
    }
}

/// A form feed ends a file, so that several can meet. The readers of other files would follow includes.
void historyTarget(std::string_view bytes) {
    Evidence facts;
    for (const std::string_view text : split(bytes, '\f')) {
        const TextFile file = TextFile::of("input", text);
        if (const FileReader* reader = readerFor(file); reader != nullptr && reader->gives == FileReader::Gives::Info) {
            readInto(file, facts);
        }
    }
    for (const ServerNode& node : facts.nodes) {
        const MetricHistory history = node.history.value_or(MetricHistory());
        for (std::size_t metric = 0; metric < MetricHistory::Count; ++metric) {
            MetricHistory::Point before{-HUGE_VAL, 0};
            for (const MetricHistory::Point& point : history.series.at(metric)) {
                require(point.time > before.time && std::isfinite(point.value), "a history is out of order");
                require(point.value >= (metric < MetricHistory::Expired ? 0 : before.value * (1 - 1e-9)),
                        "a total falls");
                before = point;
            }
        }
    }
    for (const EvidenceFile& file : facts.files) {
        require(printable(file.contents) == file.contents, "a report holds control codes");
    }
}

/// A file that passes its checksum is rare, so half are read as version 4, which has none.
void snapshotTarget(std::string_view bytes) {
    const std::string unchecked =
        "REDIS0004" + std::string(bytes.substr(std::min<std::size_t>(9, bytes.size()))) + "\xff";
    const Census census = takeCensus(asFile(bytes.size() % 2 == 0 ? bytes : unchecked));
    const CensusReport report(census);
    std::string text = report.title() + report.verdict() + report.families(3).back().back();
    const ServerNode node;
    const ServerState server(node, &census, Settings());
    const Scenario none;
    for (const Finding& finding : diagnose({.scenario = &none, .server = &server})) {
        text += titleOf(finding) + evidenceOf(finding);
    }
    require(printable(text) == text, "a report holds control codes");
    Evidence facts;
    readInto(census, facts);
    checkSaves(importFacts(facts, [](double /*done*/) { return false; }).scenario);
}

void commandsTarget(std::string_view bytes) {
    Clock clock(Clock::Kind::Manual);
    Server server(clock, Settings(), 1);
    Interpreter interpreter(server, 1'800'000'000s);
    Replayer replayer(server);
    for (const std::string_view line : split(bytes, '\n')) {
        if (line.starts_with('+')) { // as from a capture
            replayer.replay(0, 1'800'000'000s, line.substr(1));
        } else {
            interpreter.executeLine(line);
        }
        server.runUntil(clock.now() + 30ms);
        require(server.residue().keys <= server.keyspace().volatileKeys(), "more dead keys than deadlines");
    }
}

void optionsTarget(std::string_view bytes) {
    if (bytes.starts_with("key")) {
        const ColumnChoice choice = ColumnChoice::parse(bytes);
        require(!choice.text().empty(), "columns were lost");
    } else if (bytes.starts_with("goal")) {
        Goal::parse({std::string(bytes.substr(4, bytes.size() / 2)), std::string(bytes.substr(bytes.size() / 2))});
    } else {
        checkSaves(Lane::parse(bytes).appliedTo({}));
    }
}

void watchTarget(std::string_view bytes) {
    RespReader reader;
    ServerLog log("server");
    reader.feed(bytes);
    for (Time time{}; const auto reply = reader.next(); time += 1s) {
        if (reply->items.size() >= 2) {
            log.addConfig(reply->items[0].text, reply->items[1].text);
        } else {
            log.addInfo(time, reply->text, 1);
        }
    }
    if (!log.empty()) {
        checkSaves(importFacts(log.facts()).scenario);
    }
}

template <Target Run> void refusingBadInput(std::string_view bytes) {
    try {
        Run(bytes);
    } catch (const InputError& error) {
        require(printable(error.what()) == error.what(), "a message holds control codes");
    }
}

} // namespace

const std::map<std::string, Target>& targets() {
    static const std::map<std::string, Target> all{
        {"scenario", refusingBadInput<scenarioTarget>}, {"trace", refusingBadInput<traceTarget>},
        {"import", refusingBadInput<importTarget>},     {"commands", refusingBadInput<commandsTarget>},
        {"snapshot", refusingBadInput<snapshotTarget>}, {"options", refusingBadInput<optionsTarget>},
        {"watch", refusingBadInput<watchTarget>},       {"history", refusingBadInput<historyTarget>}};
    return all;
}

} // namespace ttlscope::fuzz
