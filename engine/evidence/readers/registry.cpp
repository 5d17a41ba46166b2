#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/cache/commands/monitor_line.h"
#include "engine/evidence/readers/node_histories.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

// A line for each reader: the function, in its own file, that describes it. The first that recognises a file reads it.
// clang-format off
#define TTLSCOPE_READERS(READER) \
    READER(prometheusRangeReader) \
    READER(cloudWatchReader) \
    READER(historyTableReader) \
    READER(memoryStatsReader) \
    READER(infoDocumentReader) \
    READER(infoTextReader) \
    READER(clientListReader) \
    READER(exporterReader) \
    READER(configCsvReader) \
    READER(terraformReader) \
    READER(redissonReader) \
    READER(parameterGroupReader) \
    READER(manifestReader) \
    READER(composeReader) \
    READER(settingsDocumentReader) \
    READER(configGetReader) \
    READER(commandLineReader) \
    READER(redisConfReader)
// clang-format on

namespace ttlscope {

#define TTLSCOPE_READER(function) FileReader function();
TTLSCOPE_READERS(TTLSCOPE_READER)
#undef TTLSCOPE_READER

std::span<const FileReader> fileReaders() {
#define TTLSCOPE_READER(function) function(),
    static const std::vector<FileReader> all{TTLSCOPE_READERS(TTLSCOPE_READER)};
#undef TTLSCOPE_READER
    return all;
}

bool looksLikeTrace(const TextFile& file) {
    const auto rows = std::ranges::count_if(file.lines, [](const std::string& line) {
        return isMonitorLine(line) ||
               (!trimmed(line).starts_with('#') && line.find_first_of("\"'=:") > line.find_first_of(",;|") &&
                !trimmed(line).starts_with('{') && !contains(line, " --"));
    });
    return rows * 2 > std::ranges::count_if(file.lines, [](const std::string& line) { return !trimmed(line).empty(); });
}

const FileReader* readerFor(const TextFile& file) {
    // Rows of a trace may hold any words, so its regular shape has to rule settings out.

    const auto firstOf = [&](std::span<const FileReader> readers, FileReader::Gives gives) {
        const auto found = std::ranges::find_if(
            readers, [&](const FileReader& reader) { return reader.gives == gives && reader.recognises(file); });
        return found == readers.end() ? nullptr : &*found;
    };
    const FileReader* reader = firstOf(fileReaders(), FileReader::Gives::Info);
    reader = reader != nullptr || looksLikeTrace(file) ? reader : firstOf(fileReaders(), FileReader::Gives::Settings);
    return reader != nullptr ? reader : firstOf(unreadKinds(), FileReader::Gives::Nothing);
}

void readInto(const TextFile& file, Evidence& facts) {
    const FileReader* reader = readerFor(file);
    if (reader == nullptr) {
        const bool empty = std::ranges::all_of(file.lines, [](const std::string& line) {
            return trimmed(line).empty() || trimmed(line).starts_with('#');
        });
        fail("{}: {}; expected a redis.conf, a snapshot, the output of INFO, CONFIG GET or CLIENT LIST, the exporter's "
             "metrics, a history, Redisson's configuration, or a deployment that sets hz, maxmemory or the like",
             file.name, empty ? "it is empty, or holds only comments" : "this is no kind of file that ttlscope reads");
    }
    if (reader->gives == FileReader::Gives::Nothing) {
        fail("{}: this looks like {}, which ttlscope does not read. {}", file.name, reader->kind, reader->instead);
    }
    const std::string shortName = file.file.empty() ? file.name : printable(file.file.filename().native());
    if (reader->readSeries != nullptr) {
        SeriesList found(file.name);
        reader->readSeries(file, found);
        facts.files.push_back({shortName, reader->kind, found.contents()});
        facts.series.insert(facts.series.end(), found.all().begin(), found.all().end());
        shareOutHistories(facts);
        return;
    }
    ServerNode own;
    reader->read(file, own);
    for (const InfoDump& dump : own.dumps) {
        within(dump.name(), [&] { dump.refuseSentinel(false); });
    }
    std::string what =
        own.dumps.empty()
            ? ""
            : fmt::format("{} of {}", own.dumps.size() == 1 ? "one dump" : fmt::format("{} dumps", own.dumps.size()),
                          own.dumps.back().product());
    for (const auto& [name, value] : own.configured.assignments) {
        what += fmt::format("{}{} {}", what.empty() ? "" : ", ", name, value);
    }
    if (!own.clients.empty()) {
        what += fmt::format("{}{} connections", what.empty() ? "" : ", ", own.clients.size());
        facts.node().clients = own.clients;
    }
    if (const auto bytes = own.configured.containerBytes) {
        what += fmt::format("{}a container of {}", what.empty() ? "" : ", ", roundedBytes(*bytes));
    }
    if (what.empty() && !reader->mayLeaveDefaults) {
        fail("{}: it looks like {}, but holds nothing that ttlscope uses; expected {}", file.name, reader->kind,
             reader->gives == FileReader::Gives::Info ? "fields such as redis_version and used_memory"
                                                      : "a setting such as hz, maxmemory or maxmemory-policy");
    }
    facts.files.push_back({shortName, reader->kind,
                           what.empty() ? "it leaves the settings that ttlscope models at their defaults" : what});
    facts.node().configured.add(own.configured);
    // MEMORY STATS must not pass for a later INFO. It only fills in what that lacks.
    std::vector<InfoDump>& dumps = facts.node().dumps;
    facts.node().add(own.dumps);
    const auto isOfStats = [](const InfoDump& dump) { return dump.hasSection("memory stats"); };
    const auto stats = std::ranges::find_if(dumps, isOfStats);
    if (const auto info = std::ranges::find_if_not(dumps.rbegin(), dumps.rend(), isOfStats);
        stats != dumps.end() && info != dumps.rend()) {
        if (!(std::abs(info->number("used_memory") / stats->number("used_memory") - 1) > 0.1)) {
            info->fillIn(*stats);
        }
        std::erase_if(dumps, isOfStats);
    }
    shareOutHistories(facts);
}

} // namespace ttlscope
