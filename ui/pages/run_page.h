#pragma once

#include "ui/controls/chart_area.h"
#include "ui/controls/headline.h"
#include "ui/inside/inside_panel.h"

namespace ttlscope {

/// The Live and Compare pages: the figures and the charts, with the server's inside or the table of lanes.
class RunPage : public QWidget {
public:
    /// The choice of what it shows goes into `menu`.
    RunPage(Workspace& workspace, ChartArea* charts, QMenu& menu);

    /// What is in view besides the charts.
    [[nodiscard]] std::vector<Picture> pictures() const;

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { arrange(); }

private:
    void arrange();

    Workspace& workspace_;
    ChartArea* charts_;
    Headline* headline_;
    InsidePanel* inside_;
    QWidget* lanes_;
    QAction* showsInside_;
};

} // namespace ttlscope
