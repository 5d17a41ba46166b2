#include "ui/charts/marker_strip.h"

#include "ui/common/qt_text.h"

#include <QPainter>
#include <cmath>
#include <map>
#include <numeric>

namespace ttlscope {
namespace {

constexpr double kChipRow = 23;
constexpr double kBadge = 15;

Hue hueOfMarker(Marker::Kind kind) {
    constexpr std::array kHues{Hue::Grey, Hue::Grey, Hue::Dead, Hue::Fast, Hue::Evicted, Hue::Refused};
    return kHues.at(static_cast<std::size_t>(kind));
}

/// A dragged slider leaves many, and only the last of those that crowd together stays.
std::vector<Marker> markersInOrder(const Plot& plot) {
    std::vector<Marker> all = plot.markers;
    if (!plot.comparing && !plot.tracks.empty()) {
        std::ranges::copy(plot.tracks.front().history->events(), std::back_inserter(all));
    }
    std::ranges::stable_sort(all, {}, &Marker::at);
    std::vector<Marker> kept;
    std::map<std::string, double> later;
    for (std::size_t i = all.size(); i-- > 0;) {
        const double time = inSeconds(all[i].at);
        const auto [next, isLast] = later.try_emplace(all[i].setting, time);
        const bool isDragged = !isLast && !all[i].setting.empty() && next->second - time < (plot.to - plot.from) / 30;
        next->second = time;
        if (!isDragged) {
            kept.push_back(all[i]);
        }
    }
    std::ranges::reverse(kept);
    return kept;
}

} // namespace

MarkerStrip::MarkerStrip(const Plot& plot, double width, const Theme& theme) : theme_(theme) {
    constexpr std::size_t kMostMarkers = 60;
    const std::vector<Marker> markers = markersInOrder(plot);
    for (std::size_t i = markers.size(); i-- > 0 && items_.size() < kMostMarkers;) {
        if (const Marker& marker = markers[i];
            inSeconds(marker.at) >= plot.from && inSeconds(marker.at) <= plot.to + 1e-5) {
            items_.push_back({i + 1, marker.at, withUnitsAsShown(shown(marker.label.substr(0, 60))),
                              theme[hueOfMarker(marker.kind)]});
        }
    }
    std::ranges::reverse(items_);
    int rows = layOut(0, width);
    for (std::size_t first = 1; rows > plot.markerRows.second; ++first) {
        rows = layOut(first, width);
    }
    height_ = kChipRow * std::max(rows, plot.markerRows.first);
}

int MarkerStrip::layOut(std::size_t first, double width) {
    const QFontMetricsF metrics(theme_.font(false, -1));
    int rows = 0;
    double left = width;
    for (std::size_t i = 0; i < items_.size(); ++i) {
        items_[i].chip = {};
        if (i >= first) {
            const double needed = std::min(width, std::ceil(metrics.horizontalAdvance(items_[i].name)) + kBadge + 16);
            if (left + needed > width) {
                ++rows;
                left = 0;
            }
            items_[i].chip = {left, kChipRow * (rows - 1) + 3, needed, kChipRow - 4};
            left += needed + 5;
        }
    }
    return rows;
}

void MarkerStrip::drawNumber(QPainter& painter, QPointF centre, std::size_t item) const {
    painter.setPen(Qt::NoPen);
    painter.setBrush(items_[item].colour);
    painter.drawEllipse(centre, kBadge / 2, kBadge / 2);
    writeText(painter, {centre - QPointF(kBadge, kBadge / 2), QSizeF(2 * kBadge, kBadge)}, Qt::AlignHCenter,
              QString::number(items_[item].number), theme_.background, theme_.font(true, -2));
}

void MarkerStrip::drawNames(QPainter& painter, QPointF corner, std::vector<PlotLayout::MarkerPlace>& places) const {
    for (std::size_t i = 0; i < items_.size(); ++i) {
        if (const QRectF chip = items_[i].chip.translated(corner); !chip.isNull()) {
            painter.setPen(Qt::NoPen);
            painter.setBrush(theme_.thinned(items_[i].colour, 0.14));
            painter.drawRoundedRect(chip, chip.height() / 2, chip.height() / 2);
            drawNumber(painter, {chip.left() + chip.height() / 2, chip.center().y()}, i);
            writeText(painter, chip.adjusted(kBadge + 7, 0, 0, 0), Qt::AlignLeft, items_[i].name, theme_.text,
                      theme_.font(false, -1));
            places.push_back({items_[i].name, chip, items_[i].at});
        }
    }
}

void MarkerStrip::drawLines(QPainter& painter, const Frame& frame) const {
    for (const Item& item : items_) {
        painter.fillRect(QRectF(std::round(frame.x(inSeconds(item.at))), frame.area.top(), 1, frame.area.height()),
                         theme_.thinned(item.colour, 0.45));
    }
}

/// Numbers that would overlap stand side by side, around their lines.
void MarkerStrip::drawNumbers(QPainter& painter, const Frame& frame,
                              std::vector<PlotLayout::MarkerPlace>& places) const {
    std::vector<double> rightwards(items_.size());
    std::vector<double> leftwards(items_.size());
    for (std::size_t i = 0, last = items_.size() - 1; i < items_.size(); ++i) {
        rightwards[i] = std::max(frame.x(inSeconds(items_[i].at)), i == 0 ? 0 : rightwards[i - 1] + kBadge);
        leftwards[last - i] =
            std::min(frame.x(inSeconds(items_[last - i].at)), i == 0 ? HUGE_VAL : leftwards[last - i + 1] - kBadge);
    }
    for (std::size_t i = 0; i < items_.size(); ++i) {
        const double room = kBadge * static_cast<double>(items_.size() - 1 - i);
        const double x =
            std::max(std::midpoint(rightwards[i], leftwards[i]), frame.area.left() + kBadge * static_cast<double>(i));
        const QPointF centre(std::min(x + 0.5, frame.area.right() - 2 - room), frame.area.top() - kBadge / 2);
        if (centre.x() >= frame.area.left()) {
            drawNumber(painter, centre, i);
            places.push_back(
                {items_[i].name, {centre - QPointF(kBadge, kBadge) / 2, QSizeF(kBadge, kBadge)}, items_[i].at});
        }
    }
}

} // namespace ttlscope
