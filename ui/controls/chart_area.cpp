#include "ui/controls/chart_area.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QMenu>
#include <QScrollArea>

#include <cmath>

namespace ttlscope {

ChartArea::ChartArea(Workspace& workspace, QMenu& menu)
    : workspace_(workspace), view_(new ChartView), thread_(new ThreadView(workspace.run())),
      follow_(styled(button({}, "follow", "Show the usual range again, following the run", [this] { backToLive(); }),
                     "link")),
      more_(styled(button({}, "charts left out", "The window is too low for these charts. Choose one to bring it in",
                          [this] { offerWhatIsLeftOut(); }),
                   "link")),
      timeline_(new TimelineBar(workspace, {follow_, more_})) {
    auto* layout = new QVBoxLayout(styled(this, "card"));
    layout->setContentsMargins(14, 2, 10, 3);
    layout->setSpacing(0);
    layout->addWidget(scrolling(view_), 1);
    layout->addWidget(timeline_);
    layout->addWidget(thread_);
    setMinimumSize(300, 100);
    addActions(menu);

    connect(view_, &ChartView::rangeChosen, this, &ChartArea::displayButtons);
    connect(view_, &ChartView::momentChosen, timeline_, &TimelineBar::seek);
    connect(view_, &ChartView::markerChosen, this, [this](Time at) {
        if (workspace_.view() == Workspace::View::Live) {
            workspace_.run().seek(at);
        }
    });
    connect(view_, &ChartView::liveWanted, this, &ChartArea::backToLive);
    connect(&workspace.run(), &RunController::statusChanged, this, [this] {
        if (workspace_.run().status().position < 1s) {
            display(); // for the notice, which comes and goes without a sample
        }
    });
    connect(&workspace, &Workspace::plotChanged, this, &ChartArea::display);
    connect(&workspace, &Workspace::viewChanged, view_, &ChartView::follow);
    connect(&workspace.run(), &RunController::started, view_, [this](bool fresh) {
        if (fresh) {
            view_->showAllSeries();
            askedFor_.clear();
        }
        view_->follow();
    });
    connect(&workspace.run(), &RunController::settingsChanged, this, &ChartArea::display);
    display();
}

void ChartArea::resizeEvent(QResizeEvent* /*event*/) {
    constexpr int kHeightForTimeline = 260;
    thread_->setFixedHeight(std::clamp(height() / 6, 86, 130));
    timeline_->setCompact(height() < kHeightForTimeline);
    display();
}

void ChartArea::backToLive() {
    view_->follow();
    if (workspace_.view() == Workspace::View::Live) {
        workspace_.run().backToLive();
    }
}

void ChartArea::offerWhatIsLeftOut() {
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    for (const ChartSpec* chart : leftOut_) {
        menu->addAction(chart->title, this, [this, chart] {
            askedFor_.removeAll(chart->id);
            askedFor_ << chart->id;
            display();
        });
    }
    if (threadIsLeftOut()) {
        menu->addAction("The server's thread", showsThread_, &QAction::trigger);
    }
    menu->popup(more_->mapToGlobal(QPoint(0, more_->height())));
}

void ChartArea::addActions(QMenu& menu) {
    for (const ChartSpec& chart : chartsTable()) {
        constexpr qsizetype kDigits = 10;
        const QKeySequence keys(toggles_.size() < kDigits ? QString("Ctrl+%1").arg((toggles_.size() + 1) % kDigits)
                                                          : QString());
        QAction* toggle = menu.addAction(chart.title, keys, this, [this, id = QString(chart.id)](bool on) {
            for (QStringList* list : {&chosen_, &shown_, &askedFor_}) {
                list->removeAll(id);
                list->append(on ? QStringList{id} : QStringList{});
            }
            display();
        });
        toggle->setObjectName(QString(chart.id) + " chart");
        toggle->setCheckable(true);
        toggles_ << toggle;
    }
    showsThread_ = menu.addAction("The server's &thread", Qt::CTRL | Qt::Key_T, this, [this](bool on) {
        wantsThread_ = on;
        askedFor_.removeAll("thread");
        askedFor_.append(on ? QStringList{"thread"} : QStringList{});
        display();
    });
    showsThread_->setObjectName("show thread");
    showsThread_->setCheckable(true);
    menu.addSeparator();
    menu.addAction("Back to &live", Qt::Key_L, this, &ChartArea::backToLive)->setObjectName("back to live");
    menu.addAction("Show &all of the run", Qt::Key_A, view_, &ChartView::showWholeRun)->setObjectName("whole run");
    menu.addAction("Zoom &in", this, [this] { view_->zoom(0.5); })->setShortcuts({Qt::Key_Plus, Qt::Key_Equal});
    menu.addAction("Zoom &out", Qt::Key_Minus, this, [this] { view_->zoom(2); });
    menu.addAction("&Earlier", Qt::ALT | Qt::Key_Left, this, [this] { view_->pan(-0.25); });
    menu.addAction("La&ter", Qt::ALT | Qt::Key_Right, this, [this] { view_->pan(0.25); });
}

void ChartArea::setChosenCharts(const QStringList& ids) {
    chosen_ = shown_ = ids;
    suggested_.clear();
    display();
}

/// What is on the charts may call for others than the user's. Those come and go with it.
void ChartArea::suggestCharts() {
    const RunController& run = workspace_.run();
    const bool watching = workspace_.view() == Workspace::View::Watch;
    const bool policies = workspace_.view() == Workspace::View::Comparison &&
                          workspace_.comparison().chosenSetting() == "maxmemory-policy";
    QStringList suggested = qt(run.document().scenario.charts).remove(' ').split(',');
    if (run.settings().limited()) {
        suggested << "memory" << (run.document().scenario.hasReads() ? "hits" : "leaving");
    }
    if (run.document().scenario.hasFieldTtls()) {
        suggested << "fields";
    }
    if (run.settings().applies("min-cleanup-delay")) {
        suggested << "delay";
    }
    if (workspace_.view() != Workspace::View::Live) {
        suggested.removeAll("families");
    }
    // Families take the place of all keys.
    const QStringList needless = suggested.contains("families") ? QStringList{"keys"} : QStringList();
    suggested = watching   ? watchCharts()
                : policies ? QStringList{"keys", "memory", run.document().scenario.hasReads() ? "hits" : "leaving"}
                           : suggested;
    suggested << (watching || policies ? "alone" : "besides all but " + needless.join(' '));
    if (std::exchange(suggested_, suggested) != suggested) {
        shown_ = watching || policies ? suggested : chosen_ + suggested;
        shown_.removeIf([&](const QString& id) { return needless.contains(id) && !askedFor_.contains(id); });
    }
}

Plot ChartArea::plot() const {
    Plot plot = workspace_.plot();
    const Plot& onScreen = view_->plot();
    plot.charts = onScreen.charts;
    plot.hidden = onScreen.hidden;
    plot.from = onScreen.from;
    plot.to = view_->following() && plot.end() > plot.from ? plot.end() : onScreen.to; // not the empty time to come
    return plot;
}

/// Until something has been drawn, the settings say what will be.
void ChartArea::leaveOutWhatDoesNotApply(Plot& plot) const {
    const RunController& run = workspace_.run();
    const Scenario& scenario = run.document().scenario;
    const bool keysExpire = scenario.trace || !run.document().workload().bursts.empty() ||
                            !run.settings().whatIfs().empty() ||
                            std::ranges::any_of(scenario.streams, &Stream::hasDeadlines) ||
                            run.history()->highest(&Sample::residuePercent) > 0;
    const bool isLive = workspace_.view() == Workspace::View::Live;
    std::erase_if(plot.charts, [&](const ChartSpec* chart) {
        const bool isOfCycles = chart->isStrip() || chart->compared == &Sample::pauseMicros;
        const bool willApply = chart->isStrip() ? run.settings().applies("fast-budget")
                                                : run.settings().strategy().expiry.runsInBackground();
        const bool isIdle =
            isOfCycles ? !(keysExpire || scenario.hasFieldTtls()) || !(appliesTo(*chart, plot) || (isLive && willApply))
                       : chart->compared == &Sample::residuePercent && !keysExpire;
        return isIdle && !askedFor_.contains(chart->id) && workspace_.view() != Workspace::View::Watch;
    });
}

/// The four main charts give way only to those that the scenario or the user asks for.
void ChartArea::leaveOutWhatDoesNotFit(Plot& plot) {
    const RunController& run = workspace_.run();
    const double room = height() - layout()->contentsMargins().top() - layout()->contentsMargins().bottom() - 2 -
                        timeline_->sizeHint().height();
    const bool mayHaveThread = workspace_.view() == Workspace::View::Live && run.showsThread() &&
                               std::ranges::count(plot.charts, &Sample::pauseMicros, &ChartSpec::compared) > 0;
    bool hasThread = mayHaveThread && wantsThread_;
    QStringList order{"leaving",  "hits", "thread", "memory", "delay",  "fields",
                      "families", "mode", "cycles", "keys",   "residue"};
    const QString own = qt(run.document().scenario.charts) + (run.document().scenario.hasFieldTtls() ? "fields" : "");
    std::ranges::stable_partition(order, [&](const QString& id) { return !own.contains(id); });
    order.removeIf([this](const QString& id) { return askedFor_.contains(id); });
    std::tie(plot.from, plot.to) = std::pair(view_->plot().from, view_->plot().to);
    leftOut_.clear();
    for (const QString& id : order) {
        if (plotHeight(plot, view_->width(), ChartView::kLeastChartHeight, Theme::light()) +
                (hasThread ? thread_->maximumHeight() : 0) <=
            room) {
            break;
        }
        hasThread = hasThread && id != "thread";
        const auto chart = std::ranges::find_if(plot.charts, [&](const ChartSpec* one) { return one->id == id; });
        if (chart != plot.charts.end() && std::ranges::count(plot.charts, false, &ChartSpec::isStrip) > 1) {
            leftOut_.push_back(*chart);
            plot.charts.erase(chart);
        }
    }
    thread_->setVisible(hasThread);
    showsThread_->setChecked(hasThread);
    showsThread_->setEnabled(mayHaveThread);
}

/// These are for the screen alone. An export holds the run up to the moment that it is at.
void ChartArea::addOtherCourses(Plot& plot) const {
    const RunController& run = workspace_.run();
    if (run.ahead().history) {
        plot.tracks.front().history = run.ahead().history;
        plot.markers = run.ahead().markers;
        plot.now = inSeconds(run.status().position);
    }
    plot.earlier = run.earlier().history;
    plot.earlierFrom = inSeconds(run.earlier().from);
    if (run.status().position == 0s && !run.status().playing && !run.status().seeking) {
        plot.notice = "Paused at the start. Press Play.";
    }
}

bool ChartArea::threadIsLeftOut() const {
    return wantsThread_ && showsThread_->isEnabled() && !showsThread_->isChecked();
}

void ChartArea::displayButtons() {
    const bool rewound = workspace_.view() == Workspace::View::Live && workspace_.run().rewound();
    follow_->setText(rewound ? "Back to live (L)" : "Reset zoom (L)");
    follow_->setVisible(rewound || !view_->following());
    const std::size_t count = leftOut_.size() + (threadIsLeftOut() ? 1 : 0);
    more_->setText(QString("%1 more %2...").arg(count).arg(count == 1 ? "chart" : "charts"));
    more_->setVisible(count > 0);
}

void ChartArea::display() {
    suggestCharts();
    Plot plot = workspace_.plot();
    plot.charts = chartsNamed(shown_);
    plot.markerRows = {workspace_.view() == Workspace::View::Live ? 1 : 0, height() > 480 ? 3 : 2};
    if (workspace_.view() == Workspace::View::Live) {
        addOtherCourses(plot);
    } else if (workspace_.view() == Workspace::View::Comparison && plot.tracks.empty()) {
        plot.notice = "Running the lanes...";
    }
    leaveOutWhatDoesNotApply(plot);
    leaveOutWhatDoesNotFit(plot);
    const auto charts = plot.charts;
    timeline_->setMargins(plotMargins(plot));
    view_->setPlot(std::move(plot), workspace_.span());
    displayButtons();
    for (qsizetype chart = 0; chart < toggles_.size(); ++chart) {
        toggles_[chart]->setChecked(std::ranges::find(charts, &chartsTable()[static_cast<std::size_t>(chart)]) !=
                                    charts.end());
    }
}

} // namespace ttlscope
