#include "ui/pages/run_page.h"

#include "ui/common/widgets.h"
#include "ui/pages/lanes_panel.h"

#include <QMenu>

namespace ttlscope {

RunPage::RunPage(Workspace& workspace, ChartArea* charts, QMenu& menu)
    : workspace_(workspace), charts_(charts), headline_(new Headline(workspace)), inside_(new InsidePanel(workspace)),
      lanes_(new LanesPanel(workspace)),
      showsInside_(menu.addAction("Inside the ser&ver", Qt::CTRL | Qt::Key_I, this, [this] { arrange(); })) {
    showsInside_->setObjectName("show inside");
    showsInside_->setCheckable(true);
    showsInside_->setChecked(true);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(8);
    layout->addWidget(headline_);
    layout->addLayout(row({charts, inside_}), 1);
    layout->addWidget(lanes_);
    layout->setSizeConstraint(QLayout::SetNoConstraint);
    setMinimumSize(640, 110);
    connect(&workspace, &Workspace::viewChanged, this, &RunPage::arrange);
    connect(&workspace.comparison(), &Comparison::changed, this, &RunPage::arrange);
    connect(&workspace.run(), &RunController::started, this, &RunPage::arrange);
    connect(&workspace.stepper(), &Stepper::stepped, this, [this] {
        showsInside_->setChecked(true);
        arrange();
    });
    arrange();
}

std::vector<Picture> RunPage::pictures() const {
    std::vector<Picture> shown;
    if (charts_->threadView().isVisible() && charts_->threadView().picture().paint) {
        shown.push_back(charts_->threadView().picture());
    }
    if (inside_->isVisible()) {
        shown.push_back(inside_->picture());
    }
    return shown;
}

/// As the page gets lower, the figures give way first.
void RunPage::arrange() {
    constexpr int kHeightForFigures = 330;
    constexpr int kHeightForLanes = 230;
    const bool comparing = workspace_.view() == Workspace::View::Comparison;
    const bool lanesFit = comparing && height() >= kHeightForLanes;
    const int room = height() - (lanesFit ? lanes_->sizeHint().height() : 0);
    headline_->setVisible(room >= kHeightForFigures && (!comparing || workspace_.comparison().pinnedLanes() > 0));
    lanes_->setVisible(lanesFit);
    lanes_->setMaximumHeight(height() / 2);
    inside_->setVisible(workspace_.view() == Workspace::View::Live && showsInside_->isChecked());
    inside_->setFixedWidth(std::clamp(width() * 36 / 100, 290, 520));
}

} // namespace ttlscope
