#include "ui/window/presenter.h"

#include <QGraphicsProxyWidget>

#include <algorithm>

namespace ttlscope {

Presenter::Presenter(QWidget* content) {
    setObjectName("presentation");
    setScene(new QGraphicsScene(this));
    proxy_ = scene()->addWidget(content);
    proxy_->setMinimumSize(1, 1);
    content->setMinimumWidth(1);
    content->show();
    setFrameShape(QFrame::NoFrame);
    setAlignment(Qt::AlignLeft | Qt::AlignTop);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setRenderHint(QPainter::SmoothPixmapTransform);
}

QWidget* Presenter::release() {
    QWidget* content = proxy_->widget();
    content->hide();
    content->setMinimumWidth(0);
    proxy_->setWidget(nullptr);
    return content;
}

void Presenter::resizeEvent(QResizeEvent* event) {
    constexpr QSizeF kRoomForEverything{1280, 700};
    constexpr double kLeastScale = 1.15;
    const double scale =
        std::max(kLeastScale, std::min(width() / kRoomForEverything.width(), height() / kRoomForEverything.height()));
    const QRectF room({}, (QSizeF(size()) / scale).toSize());
    setTransform(QTransform::fromScale(scale, scale));
    setSceneRect(room);
    proxy_->setGeometry(room);
    QGraphicsView::resizeEvent(event);
}

} // namespace ttlscope
