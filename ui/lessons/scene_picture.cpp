#include "ui/lessons/scene_picture.h"

#include "ui/common/qt_text.h"
#include "ui/inside/key_cells.h"
#include "ui/lessons/column_picture.h"
#include "ui/lessons/diagram_picture.h"

#include <QFontDatabase>
#include <QPainter>

namespace ttlscope {
namespace {

void drawReadings(QPainter& painter, const QRectF& room, std::span<const Scene::Reading> readings, const Theme& theme) {
    const double pitch = room.width() / 4;
    QRectF place(room.topLeft(), QSizeF(pitch - 8, room.height()));
    for (const Scene::Reading& reading : readings) {
        QRectF box = place;
        writeText(painter, cutTop(box, 18), Qt::AlignLeft, qt(reading.caption), theme.faint, theme.font(false, 1));
        writeText(painter, cutTop(box, 34), Qt::AlignLeft, qt(reading.figure), colourOf(reading.tone, theme),
                  theme.font(true, pitch < 190 ? 6 : 12));
        place.translate(pitch, 0);
    }
}

void drawLog(QPainter& painter, QRectF room, std::span<const std::string> log, const Theme& theme) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.page);
    painter.drawRoundedRect(room, 6, 6);
    QFont font = QFontDatabase::systemFont(QFontDatabase::FixedFont);
    font.setPixelSize(theme.textPixels + 1);
    room.adjust(10, 6, -10, 0);
    for (const std::string& line : log) {
        writeText(painter, cutTop(room, 19), Qt::AlignLeft, qt(line), theme.text, font);
    }
}

void drawBoard(QPainter& painter, QRectF room, const Scene::Board& board, const Theme& theme, ScenePlaces& places) {
    constexpr std::size_t kColumns = 10;
    constexpr double kRows = 3;
    constexpr double kCaption = 26;
    if (!board.title.empty()) {
        writeText(painter, cutTop(room, 28), Qt::AlignLeft, qt(board.title), theme.text, theme.font(true, 2));
    }
    const double width = room.width() / kColumns;
    const QSizeF pitch(width, std::min(width, (room.height() - kCaption) / kRows));
    for (std::size_t i = 0; i < board.keys.size(); ++i) {
        const std::size_t row = i / kColumns;
        const QRectF box(room.topLeft() + QPointF(2 + width * static_cast<double>(i % kColumns),
                                                  2 + pitch.height() * static_cast<double>(row)),
                         pitch - QSizeF(7, 7));
        drawLessonKey(painter, box, board.keys[i], theme);
        places.emplace_back(board.keys[i].name, box);
    }
    cutTop(room, std::ceil(static_cast<double>(board.keys.size()) / kColumns) * pitch.height());
    writeText(painter, cutTop(room, 20), Qt::AlignLeft, qt(board.caption), theme.faint, theme.font(false, 1));
}

} // namespace

ScenePlaces drawScene(QPainter& painter, QRectF room, const Scene& scene, const Theme& theme) {
    constexpr double kLeastPicture = 170;
    painter.setRenderHint(QPainter::Antialiasing);
    ScenePlaces places;
    if (!scene.readings.empty()) {
        drawReadings(painter, cutTop(room, 66), scene.readings, theme);
    }
    if (const double log = 19 * static_cast<double>(scene.log.size()) + 12;
        !scene.log.empty() && room.height() - log > kLeastPicture) {
        const double below =
            std::min(room.height() - log,
                     0.3 * room.width() + (scene.boards.empty() || scene.boards[0].title.empty() ? 34 : 62));
        drawLog(painter, {room.left(), room.top() + below, room.width(), log}, scene.log, theme);
        room.setHeight(below);
    }
    const double each = room.height() / static_cast<double>(std::max<std::size_t>(1, scene.boards.size()));
    for (const Scene::Board& board : scene.boards) {
        drawBoard(painter, cutTop(room, each), board, theme, places);
    }
    if (scene.diagram) {
        drawDiagram(painter, room, *scene.diagram, theme);
    }
    drawColumns(painter, room, scene.columns, theme);
    return places;
}

} // namespace ttlscope
