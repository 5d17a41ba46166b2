#pragma once

#include "ui/charts/chart_view.h"
#include "ui/model/workspace.h"

class QLabel;
class QMenu;
class QPushButton;

namespace ttlscope {

/// The charts, with the headline and a banner that says when they show something other than the live run.
class ChartArea : public QWidget {
    Q_OBJECT

public:
    /// The choice of charts and the zoom actions go into `menu`.
    ChartArea(Workspace& workspace, QMenu& menu);

    [[nodiscard]] ChartView& view() const { return *view_; }
    /// What is on screen, titled as of now.
    [[nodiscard]] Plot plot() const;
    /// The user's own choice, without the charts that a scenario or a strategy brings along.
    [[nodiscard]] const QStringList& chosenCharts() const { return chosen_; }
    void setChosenCharts(const QStringList& ids);

Q_SIGNALS:
    void scenarioWanted();

private:
    QWidget* makeBanner();
    void addActions(QMenu& menu);
    void suggestCharts();
    void display();
    void displayBanner();

    Workspace& workspace_;
    ChartView* view_;
    QWidget* headline_;
    QWidget* banner_ = nullptr;
    QLabel* bannerText_ = nullptr;
    QPushButton* makeScenario_ = nullptr;
    QPushButton* leave_ = nullptr;
    QPushButton* follow_;
    QList<QAction*> toggles_;
    QStringList chosen_ = defaultCharts();
    QStringList shown_ = defaultCharts();
    QStringList suggested_;
};

} // namespace ttlscope
