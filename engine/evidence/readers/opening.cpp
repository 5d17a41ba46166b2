#include "engine/evidence/readers/opening.h"

#include "engine/base/fail.h"
#include "engine/base/files/decoding.h"
#include "engine/base/files/line_reader.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/cluster_nodes.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/example.h"
#include "engine/evidence/readers/node_histories.h"
#include "engine/evidence/readers/record_folder.h"
#include "engine/evidence/readers/server_folder.h"
#include "engine/evidence/snapshot/aof_files.h"
#include "engine/evidence/snapshot/sample_file.h"

#include <algorithm>
#include <array>

namespace ttlscope {
namespace {

bool looksLikeScenario(const TextFile& file) {
    constexpr auto kOpenings = std::to_array<std::string_view>(
        {"[[stream", "[[change", "[[burst", "[server]", "[trace]", "format=", "duration=", "seed="});
    return std::ranges::any_of(file.lines, [&](const std::string& line) {
        std::string text = lowered(line.substr(0, 40));
        std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
        return std::ranges::any_of(kOpenings, [&](std::string_view opening) { return text.starts_with(opening); });
    });
}

} // namespace

FileKind kindOf(const TextFile& file) {
    if (looksLikeScenario(file) || lowered(file.file.extension().native()) == ".toml") {
        return FileKind::Scenario;
    }
    const FileReader* reader = readerFor(file);
    if (reader == nullptr) {
        // What is plainly no trace is better refused by the readers, who say what they expected.
        const bool meant = looksLikeDocument(file) || lowered(file.file.extension().native()) == ".conf";
        return meant && !looksLikeTrace(file) ? FileKind::Settings : FileKind::Other;
    }
    return !reader->instead.empty()                   ? FileKind::Unread
           : reader->gives == FileReader::Gives::Info ? FileKind::Info
                                                      : FileKind::Settings;
}

FileKind kindOfFile(const std::filesystem::path& file) {
    constexpr std::size_t kLinesToTell = 3000; // a stock redis.conf is mostly comments
    if (manifestOf(file)) {
        return FileKind::Snapshot;
    }
    TextFile start{displayName(file), file, {}};
    std::string first;
    auto source = within(start.name, [&] { return unpacked(openBytes(file), &first); });
    if (holdsKeys(first) || isSampleFile(first)) {
        return FileKind::Snapshot;
    }
    within(start.name, [&] {
        LineReader reader(std::move(source), limits::kTextFileBytes);
        for (std::optional<std::string_view> line; start.lines.size() < kLinesToTell && (line = reader.next());) {
            start.lines.emplace_back(line->substr(0, start.lines.size() < 3 ? 1U << 20 : 1000));
        }
    });
    return kindOf(start);
}

void refuseOneServersFiles(std::span<const std::string> files) {
    for (const std::string& file : files) {
        const FileKind kind = isServerFolder(file)                ? FileKind::Other
                              : file == "-" || namesExample(file) ? FileKind::Snapshot
                                                                  : kindOfFile(file);
        if (kind == FileKind::Snapshot || (kind == FileKind::Info && InfoDump::looksLike(TextFile::read(file)))) {
            fail("{}: there are several servers, and nothing says which this is of; put it into that server's folder",
                 displayName(file));
        }
    }
}

void addHistory(const Evidence& history, const CensusRequest& request, Evidence& facts) {
    for (Evidence& other : facts.otherServers) {
        addHistory(history, request, other);
    }
    if (facts.node().showsKeys() || facts.silentNodes.empty()) {
        facts.files.insert(facts.files.end(), history.files.begin(), history.files.end());
        facts.series.insert(facts.series.end(), history.series.begin(), history.series.end());
        shareOutHistories(facts);
        keepInstance(facts, request.instance);
        separateInstances(facts);
    }
}

void readServersFile(const UserFile& file, Evidence& facts) {
    if (const auto* text = std::get_if<TextFile>(&file); text != nullptr && looksLikeScenario(*text)) {
        fail("{}: this is a scenario already; expected a server's own files", text->name);
    }
    std::visit([&](const auto& read) { readInto(read, facts); }, file);
}

Evidence readFacts(std::span<const std::string> files, const CensusRequest& request, Evidence facts) {
    std::vector<TextFile> unread;
    const std::vector<ServerInputs> servers = facts.files.empty() ? serversAmong(files) : std::vector<ServerInputs>();
    if (servers.size() > 1) {
        refuseOneServersFiles(files);
        std::vector<Evidence> all;
        for (const ServerInputs& server : servers) {
            all.push_back(readFacts(server.inputs, request, {.name = server.name}));
        }
        return together(std::move(all));
    }
    for (Evidence& other : facts.otherServers) {
        other = readFacts(files, request, std::move(other));
    }
    facts.zone = request.zone.empty() ? facts.zone : request.zone;
    reopenNodes(facts);
    for (const std::string& name : withoutListedParts(files)) {
        if (namesExample(name)) {
            readExample(facts, request);
        } else if (isServerFolder(name)) {
            readFolder(name, request, facts);
        } else if (isRecordFile(name)) {
            fail("{}: this is one record of a history; give its folder instead", displayName(name));
        } else if (const UserFile file = readUserFile(name, request);
                   file.index() == 0 && kindOf(std::get<TextFile>(file)) == FileKind::Unread) {
            unread.push_back(std::get<TextFile>(file));
        } else {
            readServersFile(file, facts);
        }
    }
    if (!unread.empty() && facts.files.empty()) {
        readInto(unread.front(), facts); // it fails, and says what to give instead
    }
    for (const TextFile& file : unread) {
        facts.files.push_back({file.name, readerFor(file)->kind, "it is left out", EvidenceFile::About::LeftOut});
    }
    keepInstance(facts, request.instance);
    sortIntoNodes(facts);
    separateInstances(facts);
    facts.name = facts.name.empty() && !servers.empty() ? servers.front().name : facts.name;
    return facts;
}

} // namespace ttlscope
