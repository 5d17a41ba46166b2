#include "engine/evidence/readers/record_folder.h"

#include "engine/base/dates.h"
#include "engine/base/fail.h"
#include "engine/base/files/atomic_file.h"
#include "engine/evidence/readers/info_series.h"
#include "engine/evidence/readers/node_histories.h"
#include "engine/evidence/snapshot/growth.h"

#include <random>
#include <ranges>

namespace ttlscope {
namespace {

/// Families are followed this far back. The server's own figures are read from all records.
constexpr double kRecentSeconds = 35 * 86'400;

struct CountedRecord {
    std::filesystem::path file;
    double time;
    bool readsAllKeys;
};

/// The latest count, with its growth since the one that is nearest to a day before. Two samples differ mostly by
/// chance.
std::optional<Census> latestCensus(std::span<const CountedRecord> counts, double now) {
    const double day = inSeconds(kDay);
    if (counts.empty() || counts.back().time < now - 1.2 * day) {
        return std::nullopt;
    }
    const auto whole = [](const CountedRecord& one) {
        return ServerRecord::read(one.file, ServerRecord::Part::Whole).census.value_or(Census());
    };
    const CountedRecord& last = counts.back();
    const CountedRecord& earlier = *std::ranges::min_element(
        counts, {}, [&](const CountedRecord& one) { return std::abs(last.time - day - one.time); });
    return last.readsAllKeys && earlier.readsAllKeys && last.time - earlier.time > 0.9 * day
               ? withGrowth(whole(earlier), whole(last))
               : whole(last);
}

} // namespace

bool isRecordFile(const std::filesystem::path& file) {
    const std::string name = lowered(file.filename().native());
    return name.starts_with("record-") && name.size() > 23 && name[15] == 't' && name[22] == 'z' &&
           contains(name, ".txt");
}

std::string serverRecordedIn(const std::filesystem::path& folder) {
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
        try {
            if (isRecordFile(entry.path())) {
                return ServerRecord::read(entry.path(), ServerRecord::Part::Figures).server;
            }
        } catch (const InputError&) {
            continue; // another will say it
        }
    }
    return "";
}

std::filesystem::path appendRecord(const std::filesystem::path& folder, const std::string& server,
                                   const ServerNode& node) {
    if (const std::string known = serverRecordedIn(folder); !known.empty() && known != printable(server)) {
        fail("{}: this folder has the records of {}; give {} a folder of its own", displayName(folder), known,
             printable(server));
    }
    if (std::filesystem::create_directories(folder)) {
        std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
    }
    const std::string text =
        recordText(server, node, std::chrono::floor<Seconds>(std::chrono::system_clock::now().time_since_epoch()));
    std::string date = text.substr(text.find("\ntime:") + 6, 20);
    std::erase_if(date, [](char letter) { return letter == '-' || letter == ':'; });
    // Two runs in one second must not replace each other's record.
    const std::filesystem::path path = folder / fmt::format("record-{}-{:08x}.txt", date, std::random_device()());
    AtomicFile::save(path, text);
    return path;
}

RecordedServer::RecordedServer(std::span<const std::filesystem::path> files) {
    const auto attempt = [&](const std::filesystem::path& file,
                             ServerRecord::Part part) -> std::optional<ServerRecord> {
        try {
            return ServerRecord::read(file, part);
        } catch (const InputError& error) {
            faults_.emplace_back(error.what());
            return std::nullopt;
        }
    };
    // The last two give the rates. They are read first, as the time of the last says which are recent.
    std::vector<ServerRecord> records;
    std::vector<std::pair<std::filesystem::path, std::size_t>> places;
    for (const std::filesystem::path& file : std::views::reverse(files)) {
        using enum ServerRecord::Part;
        const bool isRecent = records.empty() || records.back().time > records.front().time - kRecentSeconds;
        if (auto record = attempt(file, records.size() < 2 ? Whole
                                        : isRecent         ? Families
                                                           : Figures);
            record && (records.empty() || record->time < records.back().time)) {
            places.emplace_back(file, records.size());
            records.push_back(std::move(*record));
        }
    }
    if (records.empty()) {
        fail("{}", faults_.front());
    }
    count_ = records.size();
    const std::string name = fmt::format("the records of {}", records.front().server);
    for (std::size_t shows = 0; shows <= MetricSeries::Uptime; ++shows) {
        series_.push_back(seriesOfInfo(shows, name));
    }
    std::vector<CountedRecord> counts;
    for (const auto& [file, place] : std::views::reverse(places)) {
        const ServerRecord& record = records[place];
        for (MetricSeries& one : series_) {
            if (record.figures[one.shows] >= 0) {
                one.points.push_back({record.time, record.figures[one.shows]});
            }
        }
        if (record.census) {
            addCount(families_, record.time, record.census->families);
            counts.push_back({file, record.time, record.census->isScan()});
        }
    }
    std::erase_if(series_, [&](const MetricSeries& one) {
        return one.points.size() < 3 || one.points.back().time - one.points.front().time < 3600;
    });
    latest_ = records.front();
    if (records.size() > 1) {
        latest_.dumps.insert(latest_.dumps.begin(), records[1].dumps.back());
    }
    latest_.census = latestCensus(counts, latest_.time);
}

void RecordedServer::addFamiliesTo(ServerNode& node) const {
    node.recordedFamilies = families_;
    node.records = count_;
}

void RecordedServer::addTo(Evidence& facts) const {
    facts.name = facts.name.empty() ? latest_.server : facts.name;
    facts.files.push_back(
        {fmt::format("{} of {}", count_ == 1 ? "one record" : fmt::format("{} records", count_), latest_.server),
         "a history", "the last is of " + exactDate(Seconds(std::llround(latest_.time)))});
    if (!faults_.empty()) {
        facts.files.push_back({faults_.size() == 1 ? "one record" : fmt::format("{} records", faults_.size()),
                               "unreadable", faults_.front() + ". The others are read", EvidenceFile::About::LeftOut});
    }
    facts.node().add(latest_.dumps);
    facts.node().configured.add(latest_.settings);
    addFamiliesTo(facts.node());
    facts.series.insert(facts.series.end(), series_.begin(), series_.end());
    if (latest_.census && facts.node().snapshots.empty()) {
        facts.node().snapshots = {*latest_.census};
    }
    shareOutHistories(facts);
}

} // namespace ttlscope
