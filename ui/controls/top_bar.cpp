#include "ui/controls/top_bar.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QComboBox>
#include <QMenu>
#include <QToolButton>

namespace ttlscope {
namespace {

constexpr int kWidthForWords = 1240;
constexpr int kScenarioWidth = 232;

/// A scenario's own speed joins the list if it is not there.
void showSpeed(QComboBox& list, double speed) {
    if (list.currentData().toDouble() == speed && list.currentIndex() >= 0) {
        return;
    }
    int index = 0;
    while (list.itemData(index).toDouble() < speed) {
        ++index;
    }
    if (list.itemData(index).toDouble() != speed) {
        list.insertItem(
            index, QString::number(speed, speed < 10 ? 'g' : 'f', speed < 10 ? 3 : 0) + QString::fromUtf8("×"), speed);
    }
    list.setCurrentIndex(index);
}

} // namespace

TopBar::TopBar(Workspace& workspace, QMenu& menu)
    : workspace_(workspace),
      scenario_(styled(button({}, "choose scenario", {},
                              [this] {
                                  workspace_.showPage(workspace_.page() == Workspace::Page::Gallery
                                                          ? Workspace::Page::Live
                                                          : Workspace::Page::Gallery);
                              }),
                       "chooser")),
      play_(styled(button("Pause", "play", "Play or pause (F5, or the space bar)", [this] { togglePlaying(); }),
                   "primary")),
      speed_(new QComboBox), clock_(styled(new FittedLabel, "faint")),
      pages_(segments({{"Live", "live page"},
                       {"Lessons", "lessons page"},
                       {"Compare", "compare page"},
                       {"Your server", "server page"}},
                      [this](int page) { workspace_.showPage(static_cast<Workspace::Page>(page)); })) {
    styled(this, "bar");
    scenario_->setIcon(icon(Symbol::Gallery));
    scenario_->setFixedWidth(kScenarioWidth);
    play_->setFixedWidth(84);
    setLayout(row({scenario_, play_}));
    layout()->setContentsMargins(10, 4, 10, 7);
    const auto add = [&](const QString& text, const QKeySequence& keys, const QString& help,
                         const std::function<void()>& act) {
        QAction* action = menu.addAction(text, keys, this, [this, act] {
            workspace_.showLiveRun();
            act();
        });
        action->setObjectName(text.toLower());
        action->setToolTip(tip(help + " (" + keys.toString(QKeySequence::NativeText) + ")"));
        return action;
    };
    playAction_ = menu.addAction("Pause", Qt::Key_F5, this, [this] { togglePlaying(); });
    playAction_->setObjectName("pause");
    addTool(
        add("Step", Qt::Key_F10, "Pause, and play one batch of a cycle", [this] { workspace_.stepper().stepBatch(); }),
        Symbol::Step);
    add("Step to the end of a cycle", Qt::SHIFT | Qt::Key_F10, {}, [this] { workspace_.stepper().stepCycle(); });
    addTool(add("Restart", Qt::CTRL | Qt::Key_R, "Play again from time zero, with the sliders as they stand",
                [this] { workspace_.run().restart(); }),
            Symbol::Restart);
    makeSpeeds();
    clock_->setObjectName("clock");
    for (QWidget* part : std::initializer_list<QWidget*>{speed_, clock_, pages_}) {
        layout()->addWidget(part);
    }
    qobject_cast<QBoxLayout*>(layout())->addSpacing(16);
    connect(&workspace.run(), &RunController::statusChanged, this, &TopBar::displayRun);
    connect(&workspace.run(), &RunController::started, this, &TopBar::displayPage);
    connect(&workspace, &Workspace::viewChanged, this, &TopBar::displayPage);
    connect(&workspace.watch(), &ServerWatch::changed, this, &TopBar::displayPage);
}

void TopBar::makeSpeeds() {
    speed_->setObjectName("speed");
    speed_->setAccessibleName("Speed");
    speed_->setFocusPolicy(Qt::TabFocus);
    speed_->setToolTip(tip("Simulated seconds for each real one. The results are the same at any speed."));
    for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 100.0, 300.0, 1000.0, 10'000.0}) {
        speed_->addItem(QString::number(speed) + QString::fromUtf8("×"), speed);
    }
    speed_->addItem("Fastest", Worker::kFullSpeed);
    speed_->setMaxVisibleItems(speed_->count());
    connect(speed_, &QComboBox::activated, this,
            [this] { workspace_.run().setSpeed(speed_->currentData().toDouble()); });
}

void TopBar::addTool(QAction* action, Symbol symbol) {
    auto* tool = new QToolButton;
    action->setIcon(icon(symbol));
    action->setIconVisibleInMenu(false);
    tool->setDefaultAction(action);
    tool->setPopupMode(QToolButton::InstantPopup);
    tool->setFocusPolicy(Qt::TabFocus);
    layout()->addWidget(tool);
    tools_ << tool;
}

void TopBar::resizeEvent(QResizeEvent* /*event*/) {
    constexpr int kWidthForClock = 980;
    clock_->setMaximumHeight(width() >= kWidthForClock ? QWIDGETSIZE_MAX : 0); // it still takes up the slack
    for (QToolButton* tool : tools_) {
        tool->setToolButtonStyle(width() >= kWidthForWords ? Qt::ToolButtonTextBesideIcon : Qt::ToolButtonIconOnly);
    }
}

void TopBar::togglePlaying() {
    const bool playing = workspace_.run().status().playing;
    if (workspace_.view() != Workspace::View::Live || !workspace_.hasRunInView()) {
        workspace_.showLiveRun();
    }
    workspace_.run().setPlaying(!playing);
}

void TopBar::displayPage() {
    const Scenario& scenario = workspace_.run().document().scenario;
    const QString title =
        workspace_.view() == Workspace::View::Watch
            ? workspace_.watch().plot().title
            : (scenario.origin ? "Model of " : "") + shown(scenario.plainTitle().substr(0, 200)).simplified();
    scenario_->setText(" " + unmarked(scenario_->fontMetrics().elidedText(title.isEmpty() ? "Untitled" : title,
                                                                          Qt::ElideRight, kScenarioWidth - 52)));
    scenario_->setToolTip(
        tip(withUnitsAsShown(shown(scenario.description.substr(0, 2000))) + "\nChoose another (Ctrl+G)"));
    const auto pages = pages_->findChildren<QPushButton*>();
    for (qsizetype page = 0; page < pages.size(); ++page) {
        pages[page]->setAutoExclusive(false);
        pages[page]->setChecked(static_cast<Workspace::Page>(page) == workspace_.page());
        pages[page]->setAutoExclusive(true);
    }
    const bool steers = workspace_.hasRunInView();
    for (QWidget* part : std::initializer_list<QWidget*>{play_, tools_.at(0), tools_.at(1), speed_}) {
        part->setVisible(steers);
    }
    pages.back()->setText(QString::fromUtf8(workspace_.watch().active() ? "Your server •" : "Your server"));
    displayRun();
}

void TopBar::displayRun() {
    const RunController& run = workspace_.run();
    const RunStatus& status = run.status();
    const bool wall = status.settings.text("clock") == "wall";
    if (const QString word = status.playing ? "Pause" : "Play"; play_->text() != word || play_->icon().isNull()) {
        play_->setText(word);
        play_->setIcon(icon(status.playing ? Symbol::Pause : Symbol::Play, true));
        playAction_->setText(word);
    }
    speed_->setEnabled(!wall);
    showSpeed(*speed_, wall ? 1 : run.speed());
    clock_->setText(workspace_.hasRunInView() ? clockWords() : QString());
}

QString TopBar::clockWords() const {
    if (workspace_.view() == Workspace::View::Watch) {
        return clockText(workspace_.watch().history()->end(), 0) + " watched";
    }
    const RunStatus& status = workspace_.run().status();
    const bool wall = status.settings.text("clock") == "wall";
    const QString state = workspace_.view() != Workspace::View::Live ? "paused"
                          : status.ended                             ? "ended"
                          : status.lagging                           ? "at full load"
                          : wall                                     ? "wall clock"
                                                                     : "simulated";
    return clockText(inSeconds(status.position), status.playing ? 1 : 3) +
           (width() < kWidthForWords ? "" : " " + state);
}

} // namespace ttlscope
