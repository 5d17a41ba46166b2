#include "ui/lessons/scene_view.h"

#include "ui/common/qt_text.h"

#include <QMouseEvent>
#include <QPainter>

namespace ttlscope {

SceneView::SceneView() {
    setObjectName("lesson picture");
    setAccessibleName("The lesson's server");
}

void SceneView::display(Scene scene, std::function<void(const std::string&)> picked) {
    scene_ = std::move(scene);
    picked_ = std::move(picked);
    setCursor(picked_ ? Qt::PointingHandCursor : Qt::ArrowCursor);
    QStringList words;
    for (const Scene::Reading& reading : scene_.readings) {
        words << qt(reading.caption + ": " + reading.figure + ".");
    }
    for (const Scene::Board& board : scene_.boards) {
        words << qt(board.title) << qt(board.caption);
    }
    for (const Scene::Column& column : scene_.columns) {
        words << qt(column.title + ": " + column.footer);
    }
    words << (scene_.diagram ? qt(scene_.diagram->title) : "");
    setAccessibleDescription(words.join(' ').simplified());
    update();
}

QRectF SceneView::placeOf(std::string_view key) const {
    const auto found = std::ranges::find_if(places_, [&](const auto& place) { return place.first == key; });
    return found == places_.end() ? QRectF() : found->second;
}

void SceneView::mousePressEvent(QMouseEvent* event) {
    const auto found =
        std::ranges::find_if(places_, [&](const auto& place) { return place.second.contains(event->position()); });
    if (picked_ && found != places_.end()) {
        const auto pick = picked_; // which it replaces
        pick(found->first);
    }
}

void SceneView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    places_ = drawScene(painter, rect(), scene_, Theme::current());
}

} // namespace ttlscope
