#pragma once

#include <QPen>
#include <QPolygonF>

#include <memory>
#include <vector>

class QChart;
class QGraphicsScene;
class QLineSeries;
class QPainter;
class QValueAxis;

namespace ttlscope {

struct Polyline {
    QPolygonF points;
    QPen pen;
};

/// Draws lines with Qt Charts, which nothing else touches.
///
/// Qt Charts 6.4 rebuilds a series for each appended point, blanks a logarithmic one at a zero, crashes on
/// some clicks, and does not clip in SVG. So it gets finished points in pixels, already reduced and clipped,
/// in one replace() a frame, and it has no view to click on.
class LineLayer {
public:
    LineLayer();
    LineLayer(const LineLayer&) = delete;
    LineLayer& operator=(const LineLayer&) = delete;
    ~LineLayer();

    void draw(QPainter& painter, const QRectF& area, const std::vector<Polyline>& lines);

private:
    std::unique_ptr<QGraphicsScene> scene_;
    QChart* chart_;
    QValueAxis* across_;
    QValueAxis* down_;
    std::vector<QLineSeries*> pool_;
};

} // namespace ttlscope
