#include "engine/evidence/snapshot/census_report.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>
#include <numeric>

namespace ttlscope {
namespace {

std::vector<std::string> headings(const char* first) {
    return {first, "Keys", "Memory", "Per key", "With TTL", "TTL left", "Dead", "Dead memory", "Dead for"};
}

std::string marginText(double variance, double estimate) {
    return variance > 0 ? fmt::format(" ±{:.0f}%", std::ceil(100 * marginOf(variance) / estimate)) : "";
}

/// The errors of a sample's families offset each other, so sums of them are shown without margins.
std::vector<std::string> rowOf(std::string name, const Family& family, bool hasTime) {
    const KeyTotals all = family.all();
    const bool anyDead = hasTime && family.dead.keys > 0;
    return {std::move(name),
            roundedCount(all.keys) + marginText(family.pattern.empty() ? 0 : family.keysVariance, all.keys),
            roundedBytes(all.bytes) + marginText(family.pattern.empty() ? 0 : family.bytesVariance, all.bytes),
            roundedBytes(all.bytes / all.keys),
            roundedPercent(100 * family.volatileKeys() / all.keys),
            roundedSeconds(secondsAt(family.untilDeadline, 50)),
            hasTime ? roundedCount(family.dead.keys) : "-",
            anyDead ? roundedBytes(family.dead.bytes) : "-",
            roundedSeconds(secondsAt(family.sinceDeadline, 50))};
}

std::string deadRange(const Family& family) {
    return family.dyingKeys == 0
               ? roundedCount(family.dead.keys)
               : roundedCount(family.dead.keys) + " to " + roundedCount(family.dead.keys + family.dyingKeys);
}

} // namespace

std::string familyName(const Family& family) {
    return (family.database == 0 ? "" : fmt::format("db{} ", family.database)) +
           (family.pattern.empty() ? "(no name)" : printable(family.pattern));
}

double secondsAt(const LogHistogram& deadlines, double percent) {
    return deadlines.empty() ? std::nan("") : deadlines.percentile(percent) / Family::kStepsPerSecond;
}

std::string CensusReport::title() const {
    const SnapshotInfo& file = census_.files.front();
    return census_.files.size() > 1
               ? fmt::format("{} {}", census_.files.size(), census_.isSample() ? "samples" : "snapshots")
               : fmt::format("{}: {}{}", std::filesystem::path(file.name).filename().native(), file.server(),
                             file.time ? ", " + utcText(*file.time) : "");
}

std::string CensusReport::verdict() const {
    const std::string keys =
        fmt::format("{}, {} with a TTL.", roundedKeys(total_.all().keys), roundedCount(total_.volatileKeys()));
    if (census_.isSample()) {
        return census_.isScan() ? keys : "About " + keys;
    }
    if (!census_.hasTime()) {
        return keys + " It does not say when it was taken, so its dead keys cannot be counted without a time (--at).";
    }
    if (std::ranges::any_of(census_.files, &SnapshotInfo::timeIsGuessed)) {
        return keys + " An AOF does not say when it ends, so its dead keys cannot be counted without a time (--at).";
    }
    if (total_.dead.keys == 0) {
        return keys + (total_.dyingKeys == 0 ? " None is dead."
                                             : fmt::format(" At most {} are dead.", roundedCount(total_.dyingKeys)));
    }
    return fmt::format(
        "{} {} are dead: {} of those with a TTL, in about {}. Half have been dead for over {}, and the oldest for {}.",
        keys, deadRange(total_), roundedPercent(100 * total_.dead.keys / total_.volatileKeys()),
        roundedBytes(total_.dead.bytes), roundedSeconds(secondsAt(total_.sinceDeadline, 50)),
        roundedSeconds(secondsAt(total_.sinceDeadline, 100)));
}

TextRows CensusReport::files() const {
    TextRows rows{headings("File")};
    for (const SnapshotInfo& file : census_.files) {
        rows.push_back(rowOf(file.name, file.total, file.time && !file.drawnKeys));
    }
    rows.push_back(rowOf("Total", total_, census_.showsDeadKeys()));
    return rows;
}

TextRows CensusReport::databases() const {
    TextRows rows{headings("Database")};
    constexpr std::size_t kMostRows = 32;
    std::vector<Family> all = census_.databases();
    const bool areMany = all.size() > kMostRows + 1;
    if (areMany) {
        std::ranges::stable_sort(all, std::greater(), [](const Family& database) { return database.all().bytes; });
    }
    Family rest;
    for (const Family& database : all) {
        if (areMany && rows.size() > kMostRows) {
            rest += database;
        } else {
            rows.push_back(rowOf(fmt::format("db{}", database.database), database, census_.showsDeadKeys()));
        }
    }
    if (areMany) {
        rows.push_back(rowOf(fmt::format("({} more)", all.size() - kMostRows), rest, census_.showsDeadKeys()));
    }
    return rows;
}

std::vector<std::pair<std::string, Family>> CensusReport::mainFamilies(std::size_t most) const {
    const std::vector<Family>& all = census_.families;
    std::vector<std::size_t> order(all.size());
    std::iota(order.begin(), order.end(), 0);
    const auto weight = [&](std::size_t i) {
        return std::max(all[i].all().bytes / total_.all().bytes, all[i].dead.keys / std::max(total_.dead.keys, 1.0));
    };
    std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) { return weight(a) > weight(b); });
    const std::size_t shown = all.size() > most + 1 ? most : all.size();
    std::sort(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(shown));
    std::vector<std::pair<std::string, Family>> main;
    Family rest;
    for (std::size_t i = 0; i < order.size(); ++i) {
        if (i < shown) {
            main.emplace_back(familyName(all[order[i]]), all[order[i]]);
        } else {
            rest += all[order[i]];
        }
    }
    if (shown < all.size()) {
        main.emplace_back(fmt::format("({} more)", all.size() - shown), rest);
    }
    return main;
}

TextRows CensusReport::families(std::size_t most) const {
    TextRows rows{headings("Family")};
    for (const auto& [name, family] : mainFamilies(most)) {
        rows.push_back(rowOf(name, family, census_.showsDeadKeys()));
    }
    rows.push_back(rowOf("Total", total_, census_.showsDeadKeys()));
    for (std::vector<std::string>& row : std::span(rows).subspan(census_.hasSizes() ? rows.size() : 1)) {
        row[2] = row[3] = "-";
    }
    return rows;
}

std::vector<CalendarRow> CensusReport::calendar() const {
    constexpr auto kEnds = std::to_array<std::pair<std::string_view, double>>({{"10 s", 10},
                                                                               {"1 min", 60},
                                                                               {"10 min", 600},
                                                                               {"1 h", 3600},
                                                                               {"6 h", 21'600},
                                                                               {"1 d", 86'400},
                                                                               {"1 week", 604'800},
                                                                               {"30 d", 2'592'000},
                                                                               {"", HUGE_VAL}});
    std::vector<CalendarRow> rows;
    double before = 0;
    for (std::size_t i = 0; i < kEnds.size() && before < total_.untilDeadline.total() && census_.hasTime(); ++i) {
        const auto& [label, end] = kEnds.at(i);
        const double keys = std::round(total_.untilDeadline.countBelow(end * Family::kStepsPerSecond));
        rows.push_back({i == 0          ? fmt::format("Within {}", label)
                        : label.empty() ? "Later"
                                        : fmt::format("{} to {}", kEnds.at(i - 1).first, label),
                        i == 0 ? 0 : kEnds.at(i - 1).second, end, keys - std::exchange(before, keys)});
    }
    return rows;
}

std::string CensusReport::caveat() const {
    if (census_.isSample()) {
        return std::string(census_.isScan()
                               ? "Every key was read, each at its own moment."
                               : "These figures are estimated from random keys, and each ± is a 95% margin of "
                                 "error, which does not allow for a few very large keys.") +
               " Memory is by MEMORY USAGE, without hash tables. The times in a family's row are medians.";
    }
    const bool checked = std::ranges::all_of(
        census_.files, [](const SnapshotInfo& file) { return file.hasChecksum || file.isAppendOnly; });
    const bool enterprise =
        std::ranges::any_of(census_.files, [](const SnapshotInfo& file) { return file.isEnterprise; });
    return std::string("Counts and deadlines are measured. The snapshot's time is known to the second, so the tables "
                       "do not count keys that expire within that second as dead. Memory is modelled from sizes, "
                       "without hash tables. The times in a family's row are medians.") +
           (checked ? "" : " There was no checksum, so damage may have gone unseen.") +
           (std::ranges::any_of(census_.files, &SnapshotInfo::isAppendOnly)
                ? " An AOF's commands have no checksum, and the memory of what they change assumes the default "
                  "encodings."
                : "") +
           (enterprise ? " Redis Enterprise may keep values on flash; memory is that of a Redis with the same keys."
                       : "");
}

} // namespace ttlscope
