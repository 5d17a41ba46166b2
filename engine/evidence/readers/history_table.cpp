#include "engine/base/fail.h"
#include "engine/base/files/fields.h"
#include "engine/base/text.h"
#include "engine/evidence/history/cells.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

constexpr std::size_t kLinesBeforeHeadings = 20;
constexpr std::size_t kMostCurves = 5000;

bool isOneOf(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words, [&](std::string_view word) { return sameWord(text, word); });
}

bool isTimeHeading(std::string_view text) { return isOneOf(text, {"time", "timestamp", "time_s", "date", "datetime"}); }
bool isNameHeading(std::string_view text) { return isOneOf(text, {"series", "metric", "__name__"}); }
bool isValueHeading(std::string_view text) { return isOneOf(text.substr(0, 7), {"value", "value #"}); }
bool isLabelHeading(std::string_view text) {
    return isOneOf(text, {"instance", "addr", "target", "pod", "kubernetes_pod_name", "host", "server", "db", "err"});
}

/// A wide table has a column for each series. A long one has a column of values, and others that say whose they are.
struct TableHeadings {
    char delimiter = ',';
    std::vector<std::string> names{};
    std::size_t time = 0;

    [[nodiscard]] bool has(bool (*test)(std::string_view)) const { return std::ranges::any_of(names, test); }
    [[nodiscard]] std::size_t find(std::string_view name) const {
        return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    }
};

std::optional<TableHeadings> headingsIn(std::string_view line) {
    for (const char delimiter : {',', ';', '\t', '|'}) {
        FieldSplitter splitter(delimiter);
        splitter.split(line);
        const auto& cells = splitter.fields();
        if (const auto time = std::ranges::find_if(cells, isTimeHeading); time != cells.end() && cells.size() > 1) {
            return TableHeadings{
                delimiter, {cells.begin(), cells.end()}, static_cast<std::size_t>(time - cells.begin())};
        }
    }
    return std::nullopt;
}

class HistoryTable {
public:
    explicit HistoryTable(const TextFile& file) : file_(file) {}

    void read(SeriesList& found) {
        for (std::size_t line = 0; line < file_.lines.size(); ++line) {
            // Grafana writes the frames of one panel below each other, each with its own headings.
            if (auto headings = headingsIn(file_.lines[line])) {
                headings_ = std::move(*headings);
                byLabels_.clear();
            } else if (!headings_.names.empty()) {
                within(file_.place(line), [&] { addRow(line); });
            }
        }
        for (Curve& curve : curves_) {
            if (curve.series && takeFigures(curve)) {
                found.add(std::move(*curve.series));
            } else if (!isRelative()) { // the other columns of `watch` are of no interest
                found.leaveOut(curve.name);
            }
        }
    }

private:
    struct Cell {
        std::size_t line;
        double time;
        std::string text;
    };
    struct Curve {
        std::string name;
        std::optional<MetricSeries> series;
        std::vector<Cell> cells{};
    };

    /// `watch` counts from its start.
    [[nodiscard]] bool isRelative() const { return headings_.names[headings_.time] == "time_s"; }

    void addRow(std::size_t line) {
        FieldSplitter splitter(headings_.delimiter);
        const bool isWhole = splitter.split(file_.lines[line]);
        const auto& cells = splitter.fields();
        if (splitter.blank() || cells.front().starts_with('#')) {
            return;
        }
        const std::size_t count = headings_.names.size();
        const auto isFilled = [](std::string_view cell) { return !cell.empty(); };
        if (!isWhole || cells.size() < count || std::ranges::any_of(std::span(cells).subspan(count), isFilled)) {
            fail("found {} fields, expected {} as in the headings", cells.size(), count);
        }
        const WrittenTime time = isRelative() ? WrittenTime{figureInCell(cells[headings_.time], 0).value}
                                              : timeInCell(cells[headings_.time]);
        hasZones_ = hasZones_ && time.hasZone;
        lastTime_ = time.seconds;
        for (const auto& [column, index] : curvesOf(cells)) {
            curves_[index].cells.push_back({line, time.seconds, std::string(cells[column])});
            decimalMark_ = decimalMark_ != 0 ? decimalMark_ : decimalMarkIn(cells[column]);
        }
    }

    /// The columns of a row that are of use, each with its place in `curves_`.
    const std::map<std::size_t, std::size_t>& curvesOf(const std::vector<std::string_view>& cells) {
        const bool isLong = headings_.has(isValueHeading);
        Labels labels;
        std::string_view rowName;
        std::vector<std::size_t> columns;
        std::string key;
        for (std::size_t column = 0; column < headings_.names.size(); ++column) {
            const std::string& heading = headings_.names[column];
            if (isNameHeading(heading) || isLabelHeading(heading)) {
                key.append(cells[column]).push_back('\n');
                if (isNameHeading(heading)) {
                    rowName = cells[column];
                } else {
                    labels[lowered(heading)] = cells[column];
                }
            } else if (column != headings_.time && !heading.empty() && (!isLong || isValueHeading(heading))) {
                columns.push_back(column);
            }
        }
        const auto [place, isNew] = byLabels_.try_emplace(key);
        for (const std::size_t column : isNew ? columns : std::vector<std::size_t>()) {
            const std::string name(rowName.empty() ? std::string_view(headings_.names[column]) : rowName);
            if (curves_.size() == kMostCurves) {
                fail("it has more than {} series, which is the limit", kMostCurves);
            }
            if (curves_.emplace_back(Curve{name, seriesNamed(name, labels, file_.name)}).series) {
                place->second[column] = curves_.size() - 1;
            }
        }
        return place->second;
    }

    /// When the last row of `watch` was written.
    [[nodiscard]] double fileTime() const {
        std::error_code error;
        const auto written = std::filesystem::last_write_time(file_.file, error);
        const auto time = error ? std::chrono::system_clock::now() : std::chrono::file_clock::to_sys(written);
        return static_cast<double>(std::chrono::floor<Seconds>(time.time_since_epoch()).count());
    }

    /// False if its unit shows that it is not what its name says.
    bool takeFigures(Curve& curve) const {
        using enum WrittenFigure::Unit;
        MetricSeries& series = *curve.series;
        const bool isBytes = series.shows <= MetricHistory::MaxMemory;
        const bool isLevel = series.form == MetricSeries::Form::Level;
        const double start = isRelative() ? fileTime() - lastTime_ : 0;
        series.dating = isRelative() ? MetricSeries::Dating::ByFileTime
                        : hasZones_  ? MetricSeries::Dating::Exact
                                     : MetricSeries::Dating::WithoutZone;
        series.form = isRelative() && !isLevel ? MetricSeries::Form::Total : series.form;
        for (const Cell& cell : curve.cells) {
            // Keys and bytes are whole, so a mark in a plain "36,613" can only group.
            const bool isWhole = isLevel && series.shows != MetricSeries::FillPercent && decimalMark_ == 0 &&
                                 cell.text.find_first_not_of("0123456789.,") == std::string::npos;
            const char mark = !isWhole ? decimalMark_ : !contains(cell.text, ',') ? ',' : '.';
            const auto [value, unit] = within(file_.place(cell.line), [&] { return figureInCell(cell.text, mark); });
            if ((unit == Bytes && !isBytes) || (unit == Percent && series.shows != MetricSeries::FillPercent) ||
                (unit == PerSecond && isLevel)) {
                return false;
            }
            series.form = unit == PerSecond ? MetricSeries::Form::Rate : series.form;
            series.points.push_back({start + cell.time, value});
        }
        return true;
    }

    const TextFile& file_;
    TableHeadings headings_;
    std::vector<Curve> curves_;
    std::map<std::string, std::map<std::size_t, std::size_t>> byLabels_;
    char decimalMark_ = 0;
    bool hasZones_ = true;
    double lastTime_ = 0;
};

/// A model's run has the columns of `watch` too, but only a model knows its dead keys.
bool isOfModel(const TableHeadings& headings, std::string_view row) {
    FieldSplitter splitter(headings.delimiter);
    splitter.split(row);
    const std::size_t column = headings.find("residue_keys");
    return column < std::min(headings.names.size(), splitter.fields().size()) && !splitter.fields()[column].empty();
}

/// One plain word, such as "used", could be of any program.
bool namesOurSeries(const TableHeadings& headings, const std::string& file) {
    const std::string title = lowered(std::filesystem::path(file).filename().native());
    int signs = contains(title, "redis") || contains(title, "memory") ? 1 : 0;
    for (const std::string& name : headings.names) {
        if (!isTimeHeading(name) && (contains(name, "=\"") || seriesNamed(name, {}, file))) {
            signs += std::ranges::all_of(name, [](char c) { return c >= 'a' && c <= 'z'; }) || sameWord(name, "used")
                         ? 1
                         : 2;
        }
    }
    return signs >= 2 || contains(title, "-data-");
}

/// A trace has times too, but also keys or operations.
bool isHistoryTable(const TextFile& file) {
    for (std::size_t line = 0; line < std::min(file.lines.size(), kLinesBeforeHeadings); ++line) {
        if (const auto headings = headingsIn(file.lines[line])) {
            return !headings->has([](std::string_view name) { return isOneOf(name, {"key", "op", "command"}); }) &&
                   (line + 1 == file.lines.size() || !isOfModel(*headings, file.lines[line + 1])) &&
                   ((headings->has(isNameHeading) && headings->has(isValueHeading)) ||
                    namesOurSeries(*headings, file.name) || file.lines[line].starts_with("\"Time\""));
        }
    }
    return false;
}

} // namespace

FileReader historyTableReader() {
    return {"a history as a table",
            isHistoryTable,
            nullptr,
            FileReader::Gives::Info,
            false,
            [](const TextFile& file, SeriesList& found) { HistoryTable(file).read(found); }};
}

} // namespace ttlscope
