#include "ui/report/block_pictures.h"

#include "ui/charts/account_picture.h"
#include "ui/charts/census_pictures.h"
#include "ui/charts/changes_picture.h"
#include "ui/charts/chart_export.h"
#include "ui/charts/days_picture.h"
#include "ui/charts/hit_curve_picture.h"
#include "ui/charts/pills.h"
#include "ui/charts/plot_painter.h"
#include "ui/common/qt_text.h"

#include <QPainter>
#include <numeric>

namespace ttlscope {
namespace {

constexpr double kTableRow = 21;
constexpr double kTilesHeight = 78;

/// The first column gives way down to a width that still says something, and then the last columns go.
std::vector<double> columnWidths(const TextRows& rows, double room, const QFont& font) {
    constexpr double kLeastGap = 8;
    constexpr double kMostGap = 60;
    constexpr double kLeastFirst = 84;
    std::vector<double> widths(rows.front().size());
    for (const auto& row : rows) {
        for (std::size_t column = 0; column < std::min(row.size(), widths.size()); ++column) {
            widths[column] =
                std::max(widths[column], QFontMetricsF(font).horizontalAdvance(qt(row[column])) + kLeastGap);
        }
    }
    const auto rest = [&] { return std::accumulate(widths.begin() + 1, widths.end(), 0.0); };
    while (widths.size() > 2 && rest() + std::min(widths[0], kLeastFirst) > room) {
        widths.pop_back();
    }
    const double spare = std::clamp((room - rest() - widths[0]) / static_cast<double>(widths.size()), 0.0, kMostGap);
    std::ranges::for_each(widths, [&](double& width) { width += spare; });
    widths[0] = room - rest();
    return widths;
}

void paintTable(QPainter& painter, const QRectF& room, const Theme& theme, const TextRows& rows) {
    constexpr std::size_t kManyColumns = 6;
    const int size = rows.front().size() > kManyColumns ? -1 : 0;
    const std::vector<double> widths = columnWidths(rows, room.width(), theme.font(false, size));
    double top = room.top();
    for (const auto& row : rows) {
        const bool isHeading = &row == rows.data();
        double left = room.left();
        for (std::size_t column = 0; column < std::min(row.size(), widths.size()); left += widths[column++]) {
            writeText(painter, {left, top, widths[column], kTableRow}, column == 0 ? Qt::AlignLeft : Qt::AlignRight,
                      qt(row[column]), isHeading ? theme.faint : theme.text, theme.font(row[0] == "Total", size));
        }
        top += kTableRow;
        painter.fillRect(QRectF(room.left(), top - 1, room.width(), 1),
                         isHeading ? theme.tint(Hue::Grey, 0.45) : theme.tint(Hue::Grey, 0.12));
    }
}

void paintTiles(QPainter& painter, const QRectF& room, const Theme& theme, const TextRows& tiles) {
    constexpr double kGap = 8;
    QRectF box(room.topLeft(), QSizeF((room.width() + kGap) / static_cast<double>(tiles.size()) - kGap, kTilesHeight));
    painter.setRenderHint(QPainter::Antialiasing);
    for (const auto& tile : tiles) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(theme.page);
        painter.drawRoundedRect(box, 7, 7);
        const auto line = [&](double top, double height) {
            return QRectF(box.left() + 10, box.top() + top, box.width() - 14, height);
        };
        writeText(painter, line(7, 17), Qt::AlignLeft, qt(tile.at(0)), theme.faint, theme.font());
        writeText(painter, line(24, 30), Qt::AlignLeft, qt(tile.at(1)),
                  tile[0].ends_with("dead keys") ? theme[Hue::Dead] : theme.text, theme.font(true, 10));
        writeText(painter, line(54, 16), Qt::AlignLeft, qt(tile.at(2)), theme.faint, theme.font(false, -1));
        box.translate(box.width() + kGap, 0);
    }
}

Picture runsPicture(const Answer& answer, const QStringList& charts) {
    constexpr double kUsualWidth = 460;
    constexpr double kChartHeight = 90;
    Plot plot = Plot::of(answer.scenario, answer.before->record.settings, {{"As it is", answer.before->history}},
                         markersOf(answer.scenario));
    if (answer.after) {
        plot.tracks.push_back({"With the change", answer.after->history});
        plot.comparing = true;
    }
    plot.charts = chartsNamed(charts);
    Picture picture = plotPicture(plot);
    picture.height = plotHeight(plot, kUsualWidth, kChartHeight, Theme::light());
    return picture;
}

Picture daysPictureOf(const Answer& answer, const QString& changeName) {
    constexpr double kHeight = 215;
    DaysPlot plot = DaysPlot::of(answer);
    plot.changed = answer.forecastAfter;
    plot.changeName = changeName;
    plot.chosen = answer.verdict() != nullptr ? shown(answer.verdict()->family) : "";
    return daysPicture(plot, kHeight);
}

Picture drawingOf(const FullReport::Block& block, const Answer& answer) {
    using enum FullReport::Drawing;
    switch (block.drawing) {
    case Account:
        return accountPicture(answer.memory, answer.limit());
    case Areas:
        return areasPicture(answer, 2);
    case Changes:
        return changesPicture(answer, 4);
    case Days:
        return daysPictureOf(answer, qt(block.text));
    case Families:
        return familiesPicture(*answer.census, FullReport::kFamiliesDrawn);
    case Calendar:
        return calendarPicture(*answer.census);
    case HitCurve:
        return hitCurvePicture(answer.tuning.value().memory.value());
    default:
        return runsPicture(answer, qt(block.text).split(' '));
    }
}

} // namespace

std::optional<Picture> pictureOf(const FullReport::Block& block, const Answer& answer) {
    using enum FullReport::Block::Kind;
    if (block.kind != Table && block.kind != Tiles) {
        return block.kind == Figure ? std::optional(drawingOf(block, answer)) : std::nullopt;
    }
    QStringList cells;
    for (const auto& row : block.rows) {
        std::transform(row.begin(), row.end(), std::back_inserter(cells), qt);
    }
    return Picture{
        cells.join(", "),
        {},
        block.kind == Tiles ? kTilesHeight : kTableRow * static_cast<double>(block.rows.size()),
        [rows = block.rows, paint = block.kind == Tiles ? paintTiles : paintTable](
            QPainter& painter, const QRectF& room, const Theme& theme) { paint(painter, room, theme, rows); }};
}

} // namespace ttlscope
