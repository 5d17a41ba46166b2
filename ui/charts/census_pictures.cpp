#include "ui/charts/census_pictures.h"

#include "engine/base/quantities.h"
#include "engine/evidence/snapshot/census_report.h"
#include "ui/common/qt_text.h"

#include <QPainter>
#include <numeric>

namespace ttlscope {
namespace {

constexpr double kBarRow = 24;
constexpr double kBarsHeader = 28;

struct BarPart {
    const char* name;
    Hue hue;
    double strength;
};

struct Bar {
    QString label;
    std::vector<double> values; ///< One for each part.
    QString figure;
};

Picture barsPicture(const QString& title, const std::vector<BarPart>& parts, const std::vector<Bar>& bars,
                    const QString& whenEmpty) {
    const auto paint = [=](QPainter& painter, const QRectF& room, const Theme& theme) {
        const QFontMetricsF metrics(theme.font());
        QRectF header(room.topLeft(), QSizeF(room.width(), kBarRow - 4));
        writeText(painter, header, Qt::AlignLeft, title, theme.text, theme.font(true, 1));
        for (std::size_t part = parts.size(); part-- > 0;) {
            if (std::ranges::none_of(bars, [&](const Bar& bar) { return bar.values[part] > 0; })) {
                continue;
            }
            writeText(painter, header, Qt::AlignRight, parts[part].name, theme.faint, theme.font());
            header.setRight(header.right() - metrics.horizontalAdvance(parts[part].name) - 28);
            painter.fillRect(QRectF(header.right() + 14, header.center().y() - 4, 9, 9),
                             theme.tint(parts[part].hue, parts[part].strength));
        }
        double labels = 0;
        double figures = 0;
        double most = 0;
        for (const Bar& bar : bars) {
            labels = std::clamp(metrics.horizontalAdvance(bar.label), labels, std::max(labels, room.width() / 3));
            figures = std::max(figures, metrics.horizontalAdvance(bar.figure));
            most = std::max(most, std::accumulate(bar.values.begin(), bar.values.end(), 0.0));
        }
        const double scale = std::max(20.0, room.width() - labels - figures - 24) / std::max(most, 1.0);
        QRectF line(room.left(), room.top() + kBarsHeader, room.width(), kBarRow);
        if (bars.empty()) {
            writeText(painter, line, Qt::AlignLeft, whenEmpty, theme.faint, theme.font());
        }
        for (const Bar& bar : bars) {
            writeText(painter, {line.topLeft(), QSizeF(labels, kBarRow)}, Qt::AlignLeft, bar.label, theme.text,
                      theme.font());
            double x = line.left() + labels + 12;
            for (std::size_t part = 0; part < parts.size(); ++part) {
                const double width = bar.values[part] > 0 ? std::max(1.5, bar.values[part] * scale) : 0;
                painter.fillRect(QRectF(x, line.top() + 5, width, kBarRow - 10),
                                 theme.tint(parts[part].hue, parts[part].strength));
                x += width;
            }
            writeText(painter, {x + 8, line.top(), figures, kBarRow}, Qt::AlignLeft, bar.figure, theme.faint,
                      theme.font());
            line.translate(0, kBarRow);
        }
    };
    return {title, {}, kBarsHeader + kBarRow * static_cast<double>(std::max<std::size_t>(bars.size(), 1)), paint};
}

} // namespace

Picture familiesPicture(const Census& census, std::size_t most) {
    std::vector<Bar> bars;
    for (const auto& [name, family] : CensusReport(census).mainFamilies(most)) {
        bars.push_back({qt(name),
                        {family.permanent.bytes, family.live.bytes, family.dead.bytes},
                        qt(roundedBytes(family.all().bytes) +
                           (family.dead.keys > 0 ? ", " + roundedBytes(family.dead.bytes) + " dead" : ""))});
    }
    return barsPicture("Memory by family",
                       {{"no TTL", Hue::Grey, 0.45}, {"live", Hue::Live, 0.6}, {"dead", Hue::Dead, 1}}, bars,
                       "There are no keys.");
}

Picture calendarPicture(const Census& census) {
    std::vector<Bar> bars;
    for (const CalendarRow& row : CensusReport(census).calendar()) {
        double together = 0;
        for (const SnapshotInfo& file : census.files) {
            for (const MassExpiry& mass : file.masses) {
                together += mass.inSeconds >= row.fromSeconds && mass.inSeconds < row.toSeconds ? mass.keys : 0;
            }
        }
        together = std::min(together, row.keys);
        const std::string ofThem = together < row.keys ? roundedCount(together) + " of them" : "all";
        bars.push_back({qt(row.label),
                        {row.keys - together, together},
                        qt(roundedCount(row.keys) + (together > 0 ? ", " + ofThem + " together" : ""))});
    }
    return barsPicture("Coming deadlines", {{"keys", Hue::Live, 0.6}, {"mass expiry", Hue::Live, 1}}, bars,
                       census.hasTime() ? "No key has a deadline to come."
                                        : "The snapshot does not say when it was taken.");
}

Picture censusPicture(const Census& census) {
    constexpr double kGap = 20;
    const CensusReport report(census);
    const Picture families = familiesPicture(census, 15);
    const Picture calendar = calendarPicture(census);
    return {qt(report.title()), qt(report.verdict() + " " + report.caveat()),
            families.height + calendar.height + 2 * kGap,
            [=](QPainter& painter, const QRectF& room, const Theme& theme) {
                families.paint(painter, room.adjusted(0, kGap / 2, 0, 0), theme);
                calendar.paint(painter, room.adjusted(0, families.height + 1.5 * kGap, 0, 0), theme);
            }};
}

} // namespace ttlscope
