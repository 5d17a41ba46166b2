#include "engine/evidence/readers/record_file.h"

#include "engine/base/fail.h"
#include "engine/base/files/line_reader.h"
#include "engine/base/quantities.h"
#include "engine/evidence/readers/info_series.h"
#include "engine/evidence/snapshot/job_tally.h"

#include <fmt/ranges.h>

namespace ttlscope {
namespace {

constexpr std::string_view kRecordMark = "ttlscope-record:";
constexpr std::string_view kRecordVersion = "1";
constexpr std::size_t kMostRecordBytes = 30'000;
constexpr int kDeadlineSteps = 24;
constexpr std::array kHoldingFigures{&KeyTotals::keys, &KeyTotals::bytes, &KeyTotals::nameBytes, &KeyTotals::elements,
                                     &KeyTotals::blocks};
constexpr std::array kFamilyFigures{&Family::workKeys, &Family::volatileWorkKeys, &Family::keysPerDraw};

std::string figuresText(const std::vector<double>& figures) {
    std::string text;
    for (const double figure : figures) {
        text += (text.empty() ? "" : " ") + (std::isnan(figure) ? "-" : exactNumber(std::round(figure)));
    }
    return text;
}

std::vector<double> figuresIn(std::string_view text, std::initializer_list<std::size_t> counts) {
    std::vector<double> figures;
    for (const std::string_view word : text.empty() ? std::vector<std::string_view>() : split(text, ' ')) {
        figures.push_back(word == "-" && counts.size() == 0 ? std::nan("") : parseNumber(word, 0, 1e19));
    }
    if (counts.size() > 0 && std::ranges::count(counts, figures.size()) == 0) {
        fail("found {} figures, expected {}", figures.size(), *counts.begin());
    }
    return figures;
}

std::string familyLine(const Family& family) {
    constexpr std::size_t kLongestPattern = 120;
    std::vector<double> figures{static_cast<double>(family.database)};
    for (const KeyTotals& held : {family.permanent, family.live + family.dead}) {
        std::ranges::transform(kHoldingFigures, std::back_inserter(figures), [&](auto figure) { return held.*figure; });
    }
    std::ranges::transform(kFamilyFigures, std::back_inserter(figures), [&](auto figure) { return family.*figure; });
    std::vector<double> deadlines;
    for (int step = 0; step <= kDeadlineSteps && !family.untilDeadline.empty(); ++step) {
        deadlines.push_back(secondsAt(family.untilDeadline, 100.0 * step / kDeadlineSteps));
    }
    return fmt::format("family:{}\t{}\t{}\t{}\t{}\n", printable(family.pattern.substr(0, kLongestPattern)), family.type,
                       family.known() != nullptr ? family.known()->what : "", figuresText(figures),
                       figuresText(deadlines));
}

const KnownFamily* knownAs(std::string_view what) {
    for (const KnownFamily* known : {&kNamedCeleryQueue, &kSidekiqProcess, &kRedissonMap, &kOldDjangoVersion}) {
        if (known->what == what) {
            return known;
        }
    }
    const auto found = std::ranges::find(knownFamilies(), what, &KnownFamily::what);
    return found == knownFamilies().end() ? nullptr : &*found;
}

Family familyIn(std::string_view line, bool withDeadlines) {
    constexpr auto kTypes = std::to_array<std::string_view>(
        {"string", "hash", "list", "set", "zset", "stream", "module", "array", "mixed"});
    constexpr int kPointsInAStep = 40;
    std::vector<std::string_view> parts = split(line, '\t');
    if (parts.size() < 4) {
        fail("found {} fields, expected 5", parts.size());
    }
    parts.resize(5);
    const std::vector<double> figures = figuresIn(parts[3], {1 + 2 * kHoldingFigures.size() + kFamilyFigures.size()});
    auto next = figures.begin();
    Family family{.database = std::llround(std::min<double>(*next++, limits::kDatabases - 1)),
                  .pattern = std::string(parts[0])};
    for (KeyTotals* held : {&family.permanent, &family.live}) {
        std::ranges::for_each(kHoldingFigures, [&](auto figure) { held->*figure = *next++; });
    }
    std::ranges::for_each(kFamilyFigures, [&](auto figure) { family.*figure = *next++; });
    family.keysPerDraw = std::max(family.keysPerDraw, 1.0);
    family.addType({*std::find(kTypes.begin(), kTypes.end() - 1, parts[1]), family.all().keys, family.all().bytes});
    if (withDeadlines && !parts[2].empty() && (family.known() == nullptr || family.known()->what != parts[2])) {
        family.recognise(knownAs(parts[2]), family.all().keys);
    }
    const std::vector<double> deadlines = figuresIn(withDeadlines ? parts[4] : "", {kDeadlineSteps + 1, 0});
    for (std::size_t step = 1; step < deadlines.size(); ++step) {
        for (int point = 0; point < kPointsInAStep; ++point) {
            const double seconds = std::lerp(deadlines[step - 1], deadlines[step], (point + 0.5) / kPointsInAStep);
            family.untilDeadline.add(static_cast<std::uint64_t>(std::min(seconds, 1e12) * Family::kStepsPerSecond),
                                     family.live.keys / kDeadlineSteps / kPointsInAStep);
        }
    }
    return family;
}

/// The largest, and the rest as one.
std::string familiesText(const Census& census, std::size_t most) {
    const SnapshotInfo& file = census.files.front();
    std::string text = fmt::format(
        "keys:{}\n", census.isSample() && !census.isScan() ? exactNumber(file.drawnKeys.value_or(0)) : "all");
    Family rest{.pattern = "other"};
    for (std::size_t i = 0; i < census.families.size(); ++i) {
        if (i < most) {
            text += familyLine(census.families[i]);
        } else {
            rest += census.families[i];
        }
    }
    return !census.hasSizes() ? "" : rest.all().keys > 0 ? text + familyLine(rest) : text;
}

/// Paths, and anything else that no check reads and that may be long, are left out.
std::string infoText(InfoDump dump, bool isBrief) {
    constexpr std::size_t kLongestValue = 200;
    constexpr std::int64_t kMostDatabases = 32;
    if (isBrief && std::ssize(dump.databases()) > kMostDatabases) {
        dump.poolDatabases(dump.databases().back().index / kMostDatabases + 1);
    }
    std::string text;
    for (const std::string& name : dump.namesAfter("")) {
        const bool isLong = name.starts_with("cmdstat_") || name == "# commandstats" ||
                            name.starts_with("io_thread_") || name.starts_with("slave");
        const bool isUnread = name.starts_with("latency_") || name.starts_with("listener") || name == "executable" ||
                              name == "config_file" || contains(name, "_distrib_");
        if (!isUnread && !(isBrief && isLong) && text.size() < kMostRecordBytes / (isBrief ? 2 : 1)) {
            text += name.starts_with('#') ? name + "\n"
                                          : fmt::format("{}:{}\n", name, dump.text(name).substr(0, kLongestValue));
        }
    }
    for (const InfoDump::DatabaseLine& line : dump.databases()) {
        text += fmt::format("db{}:keys={:.0f},expires={:.0f},avg_ttl={:.0f},subexpiry={:.0f}\n", line.index, line.keys,
                            line.volatileKeys, 1000 * line.meanTtlSeconds, line.hashesWithFieldTtls);
    }
    return text;
}

void takeLine(ServerRecord& record, std::string_view name, std::string_view value, ServerRecord::Part upTo,
              const std::string& file) {
    if (name == "server") {
        record.server = printable(value);
    } else if (name == "time") {
        record.time = inSeconds(parseDate(value));
    } else if (name == "figures") {
        record.figures = figuresIn(value, {});
        record.figures.resize(MetricSeries::Uptime + 1, std::nan(""));
    } else if (name == "keys") {
        record.census.emplace().files = {{.name = file,
                                          .time = Seconds(std::llround(record.time)),
                                          .drawnKeys = value == "all" ? 0 : parseNumber(value, 0, 1e19),
                                          .readsAllKeys = value == "all",
                                          .isRecorded = true}};
    } else if (name == "family" && record.census) {
        record.census->families.push_back(familyIn(value, upTo == ServerRecord::Part::Whole));
    } else if (name == "setting") {
        record.settings.take(file, parseAssignment(value));
    } else {
        fail("found {}, which is no line of a record", excerpt(name));
    }
}

void checkRecordMark(std::string_view line) {
    if (line != std::string(kRecordMark).append(kRecordVersion)) {
        fail("{}", line.starts_with(kRecordMark) ? "this record is of a later release of ttlscope"
                                                 : "this is no record of ttlscope's");
    }
}

} // namespace

ServerRecord ServerRecord::read(const std::filesystem::path& file, Part upTo) {
    const std::string name = displayName(file);
    ServerRecord record;
    TextFile info{name, {}, {}};
    bool isEnded = false;
    LineReader lines = within(name, [&] { return LineReader(file); });
    while (auto line = within(name, [&] { return lines.next(); })) {
        line = trimmed(*line);
        const std::string_view field = line->substr(0, line->find(':'));
        const bool isPastFigures = field == "keys" || field == "setting" || field == "info";
        isEnded = *line == "end" || (upTo == Part::Figures && isPastFigures) ||
                  (upTo == Part::Families && isPastFigures && field != "keys");
        if (isEnded) {
            break;
        }
        try {
            if (lines.lineNumber() == 1) {
                checkRecordMark(*line);
            }
            if (!info.lines.empty() || field == "info") {
                info.lines.emplace_back(field == "info" ? "" : *line);
            } else if (lines.lineNumber() > 1 && !line->empty()) {
                takeLine(record, field, line->substr(std::min(field.size() + 1, line->size())), upTo, name);
            }
        } catch (const InputError& error) {
            fail("{}:{}: {}", name, lines.lineNumber(), error.what());
        }
    }
    record.dumps = InfoDump::read(info);
    if (!isEnded || record.time == 0 || record.figures.empty() || (upTo == Part::Whole && record.dumps.empty())) {
        fail("{}: this record is cut short", name);
    }
    if (record.census) {
        SnapshotInfo& own = record.census->files.front();
        std::erase_if(record.census->families, [](const Family& family) { return family.all().keys == 0; });
        own.total = upTo == Part::Whole ? record.census->total() : Family();
        own.usedBytes = record.figures[MetricHistory::UsedBytes];
        own.drawnKeys = own.readsAllKeys ? own.total.all().keys : own.drawnKeys;
        if (upTo == Part::Whole) {
            std::vector<Family> copies = record.census->families; // which keys hold work is in the record
            addJobsIn(copies, record.census->jobs);
        }
    }
    return record;
}

std::string recordText(const std::string& server, const ServerNode& node, Seconds now) {
    const InfoDump& dump = node.dumps.back();
    const Seconds time = dump.hasClock() ? Seconds(static_cast<std::int64_t>(std::min(dump.seconds(true), 7e9))) : now;
    std::vector<double> figures;
    for (std::size_t shows = 0; shows <= MetricSeries::Uptime; ++shows) {
        figures.push_back(figureOf(dump, shows));
    }
    std::string text;
    for (std::size_t families = 80; text.empty() || (text.size() > kMostRecordBytes && families > 0);
         families = families * 3 / 4) {
        text = fmt::format("{}{}\nserver:{}\ntime:{}\nfigures:{}\n", kRecordMark, kRecordVersion,
                           printable(server.substr(0, 300)), exactDate(time), figuresText(figures));
        text += node.snapshots.empty() ? "" : familiesText(node.snapshots.back(), families);
        for (const auto& [name, value] : node.configured.assignments) {
            text += fmt::format("setting:{}={}\n", name, value);
        }
        text += "info:\n" + infoText(dump, families < 30) +
                (dump.hasClock() ? "" : fmt::format("server_time_usec:{}000000\n", now.count())) + "end\n";
    }
    return text;
}

} // namespace ttlscope
