#include "ui/charts/line_layer.h"

#include <QChart>
#include <QGraphicsLayout>
#include <QGraphicsScene>
#include <QLineSeries>
#include <QValueAxis>

namespace ttlscope {

LineLayer::LineLayer()
    : scene_(std::make_unique<QGraphicsScene>()), chart_(new QChart), across_(new QValueAxis), down_(new QValueAxis) {
    scene_->setItemIndexMethod(QGraphicsScene::NoIndex);
    scene_->addItem(chart_);
    chart_->legend()->hide();
    chart_->setBackgroundVisible(false);
    chart_->setMargins({});
    chart_->layout()->setContentsMargins(0, 0, 0, 0);
    down_->setReverse();
    across_->hide();
    down_->hide();
    chart_->addAxis(across_, Qt::AlignBottom);
    chart_->addAxis(down_, Qt::AlignLeft);
}

LineLayer::~LineLayer() = default;

void LineLayer::draw(QPainter& painter, const QRectF& area, const std::vector<Polyline>& lines) {
    if (area.isEmpty()) {
        return;
    }
    while (pool_.size() < lines.size()) {
        QLineSeries* series = pool_.emplace_back(new QLineSeries);
        chart_->addSeries(series);
        series->attachAxis(across_);
        series->attachAxis(down_);
    }
    const QRectF own({}, area.size());
    if (chart_->plotArea() != own) {
        chart_->setGeometry(own);
        chart_->setPlotArea(own);
        chart_->layout()->activate();
    }
    across_->setRange(area.left(), area.right());
    down_->setRange(area.top(), area.bottom());
    for (std::size_t i = 0; i < pool_.size(); ++i) {
        if (i < lines.size()) {
            pool_[i]->setPen(lines[i].pen);
            pool_[i]->replace(lines[i].points);
        } else if (pool_[i]->count() > 0) {
            pool_[i]->replace(QList<QPointF>());
        }
    }
    painter.setBrush(Qt::NoBrush); // Qt Charts fills a dashed line with whatever brush it finds
    scene_->render(&painter, area, own, Qt::IgnoreAspectRatio);
}

} // namespace ttlscope
