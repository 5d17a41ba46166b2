#pragma once

#include "ui/charts/chart_view.h"
#include "ui/controls/thread_view.h"
#include "ui/controls/timeline_bar.h"

#include <QFrame>

class QMenu;

namespace ttlscope {

/// The charts, the choice of them, the thread, and the timeline.
class ChartArea : public QFrame {
public:
    /// The choice of charts and the zoom actions go into `menu`.
    ChartArea(Workspace& workspace, QMenu& menu);

    [[nodiscard]] ChartView& view() const { return *view_; }
    /// What is on screen, titled as of now.
    [[nodiscard]] Plot plot() const;

    [[nodiscard]] ThreadView& threadView() const { return *thread_; }

    /// The user's own choice, without the charts that a scenario or a strategy brings along.
    [[nodiscard]] const QStringList& chosenCharts() const { return chosen_; }
    void setChosenCharts(const QStringList& ids);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void addActions(QMenu& menu);
    void suggestCharts();
    void backToLive();
    void offerWhatIsLeftOut();
    void leaveOutWhatDoesNotApply(Plot& plot) const;
    void leaveOutWhatDoesNotFit(Plot& plot);
    void addOtherCourses(Plot& plot) const;
    [[nodiscard]] bool threadIsLeftOut() const;
    void displayButtons();
    void display();

    Workspace& workspace_;
    ChartView* view_;
    ThreadView* thread_;
    QAction* showsThread_ = nullptr;
    bool wantsThread_ = true;
    QPushButton* follow_;
    QPushButton* more_;
    TimelineBar* timeline_;
    std::vector<const ChartSpec*> leftOut_; ///< For lack of room.
    QList<QAction*> toggles_;
    QStringList chosen_ = defaultCharts();
    QStringList shown_ = defaultCharts();
    QStringList suggested_;
    QStringList askedFor_; ///< In a menu, since the scenario was opened. The latest is last.
};

} // namespace ttlscope
