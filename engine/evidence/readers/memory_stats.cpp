// MEMORY STATS has the figures of INFO's Memory section under other names, so it is read as a dump of that section.
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/reader.h"

namespace ttlscope {
namespace {

constexpr auto kStatsInInfo = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"total.allocated", "used_memory"},
    {"peak.allocated", "used_memory_peak"},
    {"startup.allocated", "used_memory_startup"},
    {"replication.backlog", "mem_replication_backlog"},
    {"clients.slaves", "mem_clients_slaves"},
    {"clients.normal", "mem_clients_normal"},
    {"cluster.links", "mem_cluster_links"},
    {"aof.buffer", "mem_aof_buffer"},
    {"lua.caches", "used_memory_scripts"},
    {"overhead.total", "used_memory_overhead"},
    {"dataset.bytes", "used_memory_dataset"},
    {"allocator.allocated", "allocator_allocated"},
    {"allocator.active", "allocator_active"},
    {"allocator.resident", "allocator_resident"},
    {"allocator-fragmentation.bytes", "allocator_frag_bytes"},
    {"allocator-rss.bytes", "allocator_rss_bytes"},
    {"rss-overhead.bytes", "rss_overhead_bytes"},
    {"fragmentation.bytes", "mem_fragmentation_bytes"},
});

/// People explain the names as they paste them, after // or a # that stands alone.
std::string_view withoutRemark(std::string_view line) {
    return line.substr(0, std::min({line.find("//"), line.find(" #"), line.find("\t#")}));
}

/// Names and values in order, whether redis-cli has numbered them or not, or a client has printed them as JSON.
std::vector<std::pair<std::string, std::size_t>> statsWords(const TextFile& file) {
    constexpr std::string_view kBetween = " \t\"',:[]{}=>";
    std::vector<std::pair<std::string, std::size_t>> words;
    for (std::size_t index = 0; index < file.lines.size(); ++index) {
        const std::string_view line = withoutRemark(file.lines[index]);
        for (std::size_t start = 0; (start = line.find_first_not_of(kBetween, start)) != std::string_view::npos;) {
            const std::string_view word = line.substr(start, line.find_first_of(kBetween, start) - start);
            if (!word.ends_with(')') && !word.ends_with('#')) { // "3)", "(integer)" or "2#"
                words.emplace_back(lowered(word), index);
            }
            start += word.size();
        }
    }
    return words;
}

void readMemoryStats(const TextFile& file, ServerNode& node) {
    std::map<std::string_view, std::pair<std::string, std::size_t>> values;
    const auto words = statsWords(file);
    for (std::size_t i = 0; i + 1 < words.size(); ++i) {
        for (const auto& [name, field] : kStatsInInfo) {
            if (words[i].first == name) {
                values[field] = words[i + 1];
            }
        }
    }
    InfoLines lines(file.name);
    lines.add(file.name, "# memory stats", "");
    if (const auto count = std::ranges::find(words, "keys.count", [](const auto& word) { return word.first; });
        count != words.end() && std::next(count) != words.end() && std::next(count)->first == "0") {
        lines.add(file.name, "# keyspace", "");
    }
    for (const auto& [field, value] : values) {
        lines.add(file.place(value.second), field, value.first);
    }
    node.dumps = lines.dumps();
    if (const InfoDump* dump = node.latestDump(); dump != nullptr) {
        if (const double resident = dump->number("used_memory") + dump->number("mem_fragmentation_bytes");
            resident > 0) {
            lines.add(file.name, "used_memory_rss", exactNumber(resident));
            node.dumps = lines.dumps();
        }
    }
}

} // namespace

FileReader memoryStatsReader() {
    return {"the output of MEMORY STATS",
            [](const TextFile& file) { return mentions(file, {"total.allocated"}) && !InfoDump::looksLike(file); },
            readMemoryStats, FileReader::Gives::Info};
}

} // namespace ttlscope
