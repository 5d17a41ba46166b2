#pragma once

#include "engine/live/inspection.h"
#include "ui/charts/theme.h"

#include <QWidget>

namespace ttlscope {

/// Draws a deadline table: where its dead keys are, and the single keys around the cursor.
class TableMapView : public QWidget {
public:
    TableMapView();

    void setMap(TableMap map);
    [[nodiscard]] const TableMap& map() const { return map_; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void drawOverview(QPainter& painter, const QRectF& room, const Theme& theme) const;
    void drawCloseUp(QPainter& painter, const QRectF& room, const Theme& theme) const;

    TableMap map_;
};

} // namespace ttlscope
