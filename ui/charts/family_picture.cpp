#include "ui/charts/family_picture.h"

#include "engine/advice/answer/overview.h"
#include "ui/common/qt_text.h"

#include <QPainter>

namespace ttlscope {
namespace {

constexpr double kFactLine = 17;
constexpr double kLeastHistogram = 46;
constexpr int kHistogramBars = 12;

struct Bars {
    QString title;
    std::vector<double> counts{};
    QString first{};
    QString last{};
    Hue hue = Hue::Grey;
};

/// `edgeAt` is given a share of the way across.
template <class Edge> std::vector<double> countsOf(const LogHistogram& spread, Edge edgeAt) {
    std::vector<double> counts;
    double before = 0;
    for (int bar = 1; bar <= kHistogramBars; ++bar) {
        const double below = bar < kHistogramBars ? spread.countBelow(edgeAt(static_cast<double>(bar) / kHistogramBars))
                                                  : spread.total();
        counts.push_back(below - std::exchange(before, below));
    }
    return counts;
}

std::vector<Bars> histogramsOf(const Family& family) {
    std::vector<Bars> all;
    if (!family.sizes.empty()) {
        const double least = std::max(1.0, family.sizes.percentile(0) / 1.2);
        const double most = std::max(2 * least, family.sizes.percentile(100));
        all.push_back({"Keys by size",
                       countsOf(family.sizes, [&](double share) { return least * std::pow(most / least, share); }),
                       qt(roundedBytes(least)), qt(roundedBytes(most))});
    }
    if (!family.untilDeadline.empty()) {
        const double most = family.untilDeadline.percentile(99.5);
        all.push_back({"Coming deadlines", countsOf(family.untilDeadline, [&](double share) { return share * most; }),
                       "0", qt(roundedSeconds(most / Family::kStepsPerSecond)), Hue::Live});
    }
    return all;
}

void paintBars(QPainter& painter, const QRectF& room, const Bars& bars, const Theme& theme) {
    const QFont small = theme.font(false, -1);
    writeText(painter, {room.topLeft(), QSizeF(room.width(), 15)}, Qt::AlignLeft, bars.title, theme.faint, small);
    const QRectF ends(room.left(), room.bottom() - 14, room.width(), 14);
    writeText(painter, ends, Qt::AlignLeft, bars.first, theme.faint, small);
    writeText(painter, ends, Qt::AlignRight, bars.last, theme.faint, small);
    const QRectF area = room.adjusted(0, 17, 0, -16);
    const double width = area.width() / kHistogramBars;
    for (std::size_t bar = 0; bar < bars.counts.size(); ++bar) {
        const double height = std::max(1.0, area.height() * bars.counts[bar] / std::ranges::max(bars.counts));
        painter.fillRect(QRectF(std::round(area.left() + width * static_cast<double>(bar)), area.bottom() - height,
                                std::floor(width) - 1, height),
                         bars.counts[bar] > 0 ? theme.tint(bars.hue, 0.55) : theme.grid);
    }
}

} // namespace

Picture familyPicture(const Family& family, const Answer& answer) {
    const TextRows facts = factsOf(family, answer);
    QString words;
    for (const auto& fact : facts) {
        words += qt(fact[0] + ": " + fact[1] + ". ");
    }
    const auto paint = [facts, histograms = histogramsOf(family)](QPainter& painter, const QRectF& room,
                                                                  const Theme& theme) {
        QRectF line(room.topLeft(), QSizeF(room.width(), kFactLine));
        for (std::size_t i = 0; i < facts.size() && line.bottom() <= room.bottom() + 2;
             ++i, line.translate(0, kFactLine)) {
            const QFontMetricsF metrics(theme.font());
            const double label =
                std::min(metrics.horizontalAdvance(qt(facts[i][0])),
                         std::max(room.width() / 3, room.width() - metrics.horizontalAdvance(qt(facts[i][1])) - 12));
            writeText(painter, {line.topLeft(), QSizeF(label, kFactLine)}, Qt::AlignLeft, qt(facts[i][0]), theme.faint,
                      theme.font());
            writeText(painter, line.adjusted(label + 8, 0, 0, 0), Qt::AlignRight, qt(facts[i][1]), theme.text,
                      theme.font());
        }
        const double width = (room.width() + 16) / static_cast<double>(std::max<std::size_t>(1, histograms.size()));
        QRectF box(room.left(), line.top() + 6, width - 16, room.bottom() - line.top() - 6);
        for (std::size_t i = 0; i < histograms.size() && box.height() >= kLeastHistogram;
             ++i, box.translate(width, 0)) {
            paintBars(painter, box, histograms[i], theme);
        }
    };
    return {words.trimmed(), {}, kFactLine * static_cast<double>(facts.size()) + 2 * kLeastHistogram, paint};
}

} // namespace ttlscope
