#include "engine/simulation/traces/trace_layout.h"

#include "engine/base/fail.h"
#include "engine/base/files/fields.h"
#include "engine/base/files/text_file.h"
#include "engine/base/text.h"
#include "engine/simulation/traces/trace_values.h"

#include <algorithm>
#include <map>

namespace ttlscope {
namespace {

using Row = std::vector<std::string>;
constexpr std::string_view kDelimiters = ",;\t| ";

/// For each Role, the headings that mean it, best first, in lower case and without punctuation.
constexpr std::array<std::string_view, kRoleNames.size()> kHeadings{
    "time timestamp optime ts times timesec timeseconds timems timestampms tsms timeus timestampus timens timestampns "
    "timestamps "
    "datetime clocktime unixtime epoch epochms date",
    "key anonymizedkey cachekey keyname keyid objid objectid obj object item itemid url id",
    "op operation command cmd method action",
    "size valuesize objsize objectsize valuelen valuebytes sizebytes bytes length",
    "keysize keylen keylength keybytes",
    "ttl ttls ttlsec ttlseconds ttlms ttlmillis",
    "db database",
    "opcount count repeat"};

std::string bareHeading(std::string_view heading) {
    std::string bare = lowered(heading);
    std::erase_if(bare, [](char c) { return c >= 0 && (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
    return bare;
}

/// The first lines, split by one delimiter. A line that holds no data is an empty row.
std::vector<Row> rowsOf(std::span<const std::string> lines, char delimiter) {
    FieldSplitter splitter(delimiter);
    std::vector<Row> rows(lines.size());
    for (std::size_t i = 0; i < lines.size(); ++i) {
        if (splitter.split(lines[i]) && !splitter.blank() && !(i < 2 && isPrompt(lines[i])) &&
            !lines[i].starts_with("sep=")) {
            rows[i].assign(splitter.fields().begin(), splitter.fields().end());
        }
    }
    return rows;
}

std::size_t usualWidth(const std::vector<Row>& rows) {
    std::map<std::size_t, int> votes{{0, 0}};
    for (const Row& row : rows) {
        votes[row.size()] += row.empty() ? 0 : 1;
    }
    return std::max_element(votes.rbegin(), votes.rend(),
                            [](const auto& a, const auto& b) { return a.second < b.second; })
        ->first;
}

TraceLayout byKnownHeadings(const Row& row) {
    Row bare;
    std::transform(row.begin(), row.end(), std::back_inserter(bare), bareHeading);
    TraceLayout layout{.headings = row};
    for (std::size_t role = 0; role < kHeadings.size(); ++role) {
        for (const std::string_view heading : split(kHeadings.at(role), ' ')) {
            if (const auto found = std::ranges::find(bare, heading); found != bare.end() && !layout.columns.at(role)) {
                layout.columns.at(role) = found - bare.begin();
            }
        }
    }
    return layout;
}

std::ptrdiff_t rolesIn(const TraceLayout& layout) {
    return std::ranges::count_if(layout.columns, [](const auto& column) { return column.has_value(); });
}

bool startsWithDigit(std::string_view field) { return !field.empty() && field[0] >= '0' && field[0] <= '9'; }

/// A header names something that we know, or has words where the next row has numbers.
bool looksLikeHeader(const Row& row, const Row& next) {
    bool wordOverNumber = false;
    for (std::size_t i = 0; i < std::min(row.size(), next.size()); ++i) {
        wordOverNumber = wordOverNumber || (!row[i].empty() && toNumber(next[i]));
    }
    return rolesIn(byKnownHeadings(row)) > 0 || (wordOverNumber && std::ranges::none_of(row, startsWithDigit));
}

std::optional<TraceLayout> asChosen(const Row& row, const Row& next, const ColumnChoice& choice) {
    TraceLayout layout{.headings = looksLikeHeader(row, next) ? row : Row{}};
    for (std::size_t role = 0; role < kRoleNames.size(); ++role) {
        const std::string& wanted = choice.columns.at(role);
        if (wanted.empty()) {
            continue;
        }
        const auto named =
            std::ranges::find_if(row, [&](const std::string& heading) { return sameWord(heading, wanted); });
        if (const auto number = toInteger(wanted); number && *number >= 1 && *number <= std::ssize(row)) {
            layout.columns.at(role) = *number - 1;
        } else if (named != row.end()) {
            layout.columns.at(role) = named - row.begin();
            layout.headings = row;
        } else {
            return std::nullopt;
        }
    }
    return layout;
}

/// Seconds, key, key size, value size, client, operation, TTL; no header.
std::optional<TraceLayout> asTwitter(const Row& row) {
    const auto fromEnd = [&](std::size_t back) { return row[row.size() - back]; };
    if (row.size() < 7 || !startsWithDigit(row[0]) || !startsWithDigit(fromEnd(5)) || !startsWithDigit(fromEnd(4)) ||
        !traceOperation(fromEnd(2)) || !startsWithDigit(fromEnd(1))) {
        return std::nullopt;
    }
    return TraceLayout{.headings = {}, .columns = {0, 1, 5, 3, 2, 6}, .keyMayHoldDelimiter = true};
}

std::optional<TraceLayout> layoutFrom(const std::vector<Row>& rows, std::size_t index, const ColumnChoice& choice) {
    const Row& row = rows[index];
    if (!choice.empty()) {
        const auto next = std::find_if(rows.begin() + static_cast<std::ptrdiff_t>(index) + 1, rows.end(),
                                       [](const Row& r) { return !r.empty(); });
        return asChosen(row, next == rows.end() ? Row{} : *next, choice);
    }
    const TraceLayout known = byKnownHeadings(row);
    const auto twitter = asTwitter(row);
    return twitter || !known[Role::Key] ? twitter : known;
}

/// The delimiter that gives the widest rows. Decimal commas and the spaces in dates must not win.
char likeliestDelimiter(std::span<const std::string> lines) {
    for (const char delimiter : std::string_view("\t;,| ")) {
        if (usualWidth(rowsOf(lines, delimiter)) > 1) {
            return delimiter;
        }
    }
    return ',';
}

bool showsMemcached(const std::vector<Row>& rows, std::optional<std::size_t> opColumn) {
    constexpr auto kOwnVerbs = std::to_array<std::string_view>({"gets", "add", "cas", "replace", "prepend", "touch"});
    return opColumn && std::ranges::any_of(rows, [&](const Row& row) {
               return asTwitter(row) || (*opColumn < row.size() &&
                                         std::ranges::find(kOwnVerbs, lowered(row[*opColumn])) != kOwnVerbs.end());
           });
}

/// rdb-tools and its like list each key of a snapshot once, with what only a report has: its type or its encoding.
bool isReportOfKeys(const std::vector<Row>& rows, const TraceLayout& layout) {
    const auto isAmong = [](std::string_view words, const std::string& text) {
        const auto all = split(words, ' ');
        return std::ranges::find(all, bareHeading(text)) != all.end();
    };
    const auto marks = std::ranges::count_if(layout.headings, [&](const std::string& heading) {
        return isAmong(
            "encoding numelements lenlargestelement elementcount sizereadable memory memoryusage memorybytes "
            "serializedlength idle idletime",
            heading);
    });
    const auto namesType = [&](const Row& row) {
        return row.empty() || std::ranges::any_of(row, [&](const std::string& cell) {
                   return &cell != &row[std::min(*layout[Role::Key], row.size() - 1)] &&
                          isAmong("string hash list set zset sortedset stream module", cell);
               });
    };
    const auto body = std::span(rows).subspan(layout.linesBeforeRows);
    const bool typed =
        std::ranges::all_of(body, namesType) && std::ranges::any_of(layout.headings, [](const std::string& heading) {
            return bareHeading(heading).ends_with("type");
        });
    const auto evidence = marks + (typed ? 1 : 0);
    return !layout[Role::Op] && evidence >= (layout[Role::Time] ? 2 : 1);
}

[[noreturn]] void refuseReport(std::string_view name) {
    fail("{}: it is a memory report, not a trace: it lists the keys that a server held, and not the requests that it "
         "got. Capture those with MONITOR, or import the server's INFO",
         name);
}

[[noreturn]] void giveUp(std::string_view name, std::span<const std::string> lines, const ColumnChoice& choice) {
    std::vector<Row> rows = rowsOf(lines, likeliestDelimiter(lines));
    const std::size_t width = usualWidth(rows);
    std::erase_if(rows, [&](const Row& row) { return row.size() != width; });
    if (width == 0) {
        fail("{}: it has no rows; expected a trace", name);
    }
    // The first row is quoted below, and a configuration file's may hold a password.
    const std::string all = lowered(joined(std::vector<std::string_view>(lines.begin(), lines.end()), "\n"));
    const bool secret = contains(all, "pass") || contains(all, "auth") || contains(all, "user ");
    if (contains(all, '\0')) {
        fail("{}: it is not text; expected a delimited trace, a MONITOR capture, or oracleGeneral as it is or packed "
             "with zstd",
             name);
    }
    const TraceLayout known = byKnownHeadings(rows.front());
    ColumnChoice guess;
    for (std::size_t role = 0; role < kRoleNames.size(); ++role) {
        const auto column = known.columns.at(role);
        if (column && (static_cast<Role>(role) != Role::Op || traceOperation(rows.back()[*column]))) {
            guess.columns.at(role) = std::to_string(*column + 1);
        }
    }
    const std::string first =
        secret ? ""
               : "; the first row is " + excerpt(joined(std::vector<std::string_view>(rows[0].begin(), rows[0].end())));
    throw UnknownColumns(
        choice.empty() ? fmt::format("{}: no column is recognised as the key{}. Name the columns by heading or number, "
                                     "as in --columns key=2,time=1",
                                     name, first)
                       : fmt::format("{}: no header has all the columns of {}{}", name, excerpt(choice.text()), first),
        std::move(rows), guess);
}

} // namespace

TraceLayout recogniseLayout(std::string_view name, std::span<const std::string> lines, const ColumnChoice& choice) {
    if (!choice.empty() && choice.columns.at(static_cast<std::size_t>(Role::Key)).empty()) {
        fail("{}: the columns {} name no key; add key=COLUMN", name, excerpt(choice.text()));
    }
    if (std::ranges::any_of(
            lines, [](const std::string& line) { return line.starts_with("# Scanning the entire keyspace"); })) {
        refuseReport(name); // of redis-cli --bigkeys, --memkeys or --hotkeys
    }
    std::optional<TraceLayout> best;
    std::tuple<std::ptrdiff_t, bool, bool> bestScore;
    const char likeliest = likeliestDelimiter(lines);
    for (const char delimiter : kDelimiters) {
        const std::vector<Row> rows = rowsOf(lines, delimiter);
        const std::size_t width = usualWidth(rows);
        for (std::size_t index = 0; index < rows.size(); ++index) {
            // A title is narrower than the rows, or as wide only because a spreadsheet has padded it.
            const auto filled =
                std::count_if(rows[index].begin(), rows[index].end(), [](const auto& f) { return !f.empty(); });
            auto layout = filled == 0 || (filled == 1 && width > 2) ? std::nullopt : layoutFrom(rows, index, choice);
            if (!layout) {
                continue;
            }
            const bool header = !layout->headings.empty();
            const std::tuple score(rolesIn(*layout), delimiter == likeliest,
                                   layout->keyMayHoldDelimiter || rows[index].size() == width);
            if ((!best || score > bestScore) && (delimiter != ' ' || std::get<2>(score))) {
                layout->delimiter = delimiter;
                layout->linesBeforeRows = index + (header ? 1 : 0);
                best = layout;
                bestScore = score;
            }
        }
    }
    if (!best) {
        giveUp(name, lines, choice);
    }
    const std::vector<Row> rows = rowsOf(lines, best->delimiter);
    if (choice.empty() && isReportOfKeys(rows, *best)) {
        refuseReport(name);
    }
    best->fromMemcached = showsMemcached(rows, (*best)[Role::Op]);
    return *best;
}

} // namespace ttlscope
