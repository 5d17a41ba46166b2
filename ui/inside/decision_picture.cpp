#include "ui/inside/decision_picture.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <QPainter>
#include <fmt/format.h>

namespace ttlscope {
namespace {

constexpr double kDecisionLine = 18;
constexpr double kGauge = 28;
constexpr std::size_t kMostTiles = 200;

void drawTimeUsed(QPainter& painter, const QRectF& room, const CycleRecord& cycle, std::size_t batch, double turned,
                  const Theme& theme) {
    const double before = batch == 0 ? 0 : inSeconds(cycle.batches[batch - 1].elapsed);
    const double used = std::lerp(before, inSeconds(cycle.batches[batch].elapsed), turned);
    const QColor colour = theme[cycle.kind == CycleKind::Fast ? Hue::Fast : Hue::Slow];
    if (cycle.budget == kNever) {
        writeText(painter, room, Qt::AlignLeft,
                  qt("The cycle took " + roundedSeconds(used) + ", and has no time budget."), theme.faint,
                  theme.font());
    } else {
        drawGauge(painter, room, used > inSeconds(cycle.budget) ? "Over its time budget" : "Time budget",
                  qt(roundedSeconds(used) + " of " + roundedSeconds(inSeconds(cycle.budget)) + " used"),
                  used / inSeconds(cycle.budget), colour, theme);
    }
}

void drawDelay(QPainter& painter, const QRectF& room, const JobView::Delay& delay, const Theme& theme) {
    const double left = std::max(0.0, inSeconds(delay.left));
    drawGauge(painter, room, qt("Delay: " + roundedSeconds(inSeconds(delay.whole))),
              qt("next run in " + roundedSeconds(std::round(10 * left) / 10)), 1 - left / inSeconds(delay.whole),
              theme[Hue::Slow], theme);
}

QString batchTitle(const CycleRecord& cycle, const Stepper& stepper) {
    const std::size_t batch = stepper.batch();
    const int database = cycle.batches.at(batch).database;
    const char* kind = !stepper.settings().applies("fast-budget") ? "the latest run"
                       : cycle.kind == CycleKind::Fast            ? "a fast cycle"
                                                                  : "a slow cycle";
    return qt(fmt::format("Batch {} of {}, in {}{}", cycle.numberOf(batch), cycle.batchCount, kind,
                          database > 0 ? fmt::format(", db {}", database) : ""));
}

/// Why a batch has more keys than the slider says.
QString overshootOf(const BatchRecord& batch, const Settings& settings) {
    return settings.applies("sample-size") && !batch.verdict.isOfFields && batch.sampled > settings.count("sample-size")
               ? QString(" It took %1 extra, to finish a bucket.").arg(batch.sampled - settings.count("sample-size"))
               : "";
}

} // namespace

QString batchInWords(const Stepper& stepper) {
    const auto& cycle = stepper.cycle();
    const auto& delay = stepper.inspection().job.delay;
    return ((cycle && !cycle->batches.empty()
                 ? batchTitle(*cycle, stepper) + ". " + qt(explain(cycle->batches[stepper.batch()])) + " "
                 : "") +
            (delay ? qt(explain(*delay)) : ""))
        .trimmed();
}

void drawBatch(QPainter& painter, const QRectF& room, const Stepper& stepper, double turned, const Theme& theme,
               KeyPlaces& places) {
    QRectF rest = room;
    const QRectF gauge(room.left(), room.bottom() - kGauge, room.width(), kGauge);
    const auto& delay = stepper.inspection().job.delay;
    const double lines = (delay ? 3 : 2) * kDecisionLine + 2;
    const QRectF words(room.left(), gauge.top() - lines, room.width(), lines);
    if (delay) {
        writeLines(painter, words, qt(explain(*delay)), theme.text, theme.font(true));
        drawDelay(painter, gauge, *delay, theme);
    }
    const auto& cycle = stepper.cycle();
    if (!cycle || cycle->batches.empty()) {
        writeLines(painter, rest.adjusted(0, 0, 0, -kGauge),
                   cycle ? "The latest cycle had no keys to check."
                         : "No cycle has run. A dead key is deleted only when a command reads or writes it.",
                   theme.faint, theme.font());
        return;
    }
    const BatchRecord& batch = cycle->batches[stepper.batch()];
    const QRectF title = cutTop(rest, kDecisionLine);
    // In play, a cycle is held so that it can be read, while the keys above it move on.
    const auto& latest = stepper.inspection().cycle;
    const bool isHeld = latest && latest->number != cycle->number;
    const QString time = qt((isHeld ? "earlier, at " : "at ") + roundedSeconds(inSeconds(cycle->start)));
    writeText(painter, title, Qt::AlignRight, time, theme.faint, theme.font(false, -1));
    writeText(painter, title.adjusted(0, 0, -QFontMetricsF(theme.font()).horizontalAdvance(time), 0), Qt::AlignLeft,
              batchTitle(*cycle, stepper), cycle->kind == CycleKind::Fast ? theme[Hue::Fast] : theme.text,
              theme.font(true));
    std::vector<KeyTile> tiles;
    for (std::size_t i = batch.firstVisit;
         i < std::min({batch.endOfVisits, cycle->visits.size(), batch.firstVisit + kMostTiles}); ++i) {
        const CycleRecord::Visit& visit = cycle->visits[i];
        tiles.push_back(visit.dead ? KeyTile{KeyState::Dead, {}, visit.hash}
                                   : KeyTile{KeyState::Live, qt(briefSeconds(inSeconds(visit.left))), visit.hash});
    }
    drawTiles(painter, {rest.topLeft() + QPointF(0, 5), words.topRight() - QPointF(0, 5)}, tiles,
              tiles.empty() ? 0 : static_cast<std::size_t>(batch.sampled), turned, theme, places);
    if (!delay) {
        const bool overruns = batch.elapsed > cycle->budget && stepper.batch() + 1 < cycle->batches.size();
        writeLines(painter, words,
                   overruns ? "The time budget is used up, but the cycle goes on until it next checks the clock."
                            : qt(explain(batch)) + overshootOf(batch, stepper.settings()),
                   turned < 1 ? theme.faint : theme.text, theme.font(true));
        drawTimeUsed(painter, gauge, *cycle, stepper.batch(), turned, theme);
    }
}

} // namespace ttlscope
