#include "ui/inside/life_picture.h"

#include "ui/common/qt_text.h"
#include "ui/inside/key_cells.h"

#include <QPainter>
#include <fmt/format.h>

namespace ttlscope {
namespace {

QString lifeTitle(const FollowedKey& key) {
    const auto& life = key.life();
    return !life                ? "Playing the run again, for this key's past..."
           : life->name.empty() ? "That key is not written in this run"
                                : "The life of " + shown(life->name.substr(0, 60));
}

} // namespace

QString lifeInWords(const FollowedKey& key) {
    QString words = lifeTitle(key) + ".";
    for (const KeyLife::Line& line : key.story()) {
        words += qt(" " + line.when + ": " + line.what + ".");
    }
    return words;
}

void drawLife(QPainter& painter, QRectF room, const FollowedKey& key, const Theme& theme) {
    using enum KeyLife::Line::State;
    constexpr double kLeastLine = 18;
    constexpr double kTimes = 50;
    writeText(painter, cutTop(room, 22), Qt::AlignLeft, lifeTitle(key), theme.text, theme.font(true));
    std::vector<KeyLife::Line> story = key.story();
    if (story.empty() && key.life() && !key.life()->name.empty()) {
        story = {{"later", "It has not been written yet", ToCome}};
    }
    if (const auto most = std::max<std::ptrdiff_t>(3, static_cast<std::ptrdiff_t>(room.height() / kLeastLine));
        std::ssize(story) > most) {
        const auto more = std::ssize(story) - most + 1;
        story[1] = {"", fmt::format("{} more lines", more), ToCome};
        story.erase(story.begin() + 2, story.begin() + 1 + more);
    }
    const double pitch = std::min(26.0, room.height() / static_cast<double>(std::max<std::size_t>(1, story.size())));
    for (const KeyLife::Line& line : story) {
        const QRectF box = cutTop(room, pitch);
        const QColor colour = theme[line.state == Live      ? Hue::Live
                                    : line.state == Dead    ? Hue::Dead
                                    : line.state == Evicted ? Hue::Evicted
                                                            : Hue::Grey];
        const QPointF dot(box.left() + kTimes + 11, box.center().y());
        if (&line != &story.back()) {
            painter.fillRect(QRectF(dot.x() - 1, dot.y(), 2, pitch), theme.thinned(colour, 0.6));
        }
        painter.setPen(QPen(colour, 1.5));
        painter.setBrush(line.state == ToCome ? theme.background : colour);
        painter.drawEllipse(dot, 3.5, 3.5);
        writeText(painter, {box.topLeft(), QSizeF(kTimes, pitch)}, Qt::AlignRight, qt(line.when), theme.faint,
                  theme.font(false, -1));
        writeText(painter, box.adjusted(kTimes + 22, 0, 0, 0), Qt::AlignLeft, qt(line.what),
                  line.state == ToCome ? theme.faint : theme.text, theme.font());
    }
}

} // namespace ttlscope
