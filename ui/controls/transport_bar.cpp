#include "ui/controls/transport_bar.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QComboBox>
#include <QMenu>
#include <QToolButton>

namespace ttlscope {

TransportBar::TransportBar(Workspace& workspace, QMenu& menu)
    : workspace_(workspace), speed_(new QComboBox), clock_(plainLabel()) {
    setObjectName("transport");
    setMovable(false);
    toggleViewAction()->setVisible(false);
    const auto add = [&](const QString& text, const QKeySequence& keys, const QString& help,
                         const std::function<void()>& act) {
        QAction* action = menu.addAction(text, keys, this, act);
        action->setObjectName(text.toLower());
        action->setToolTip(tip(help + " (" + keys.toString(QKeySequence::NativeText) + ")"));
        addAction(action);
        return action;
    };
    addSeparator();
    play_ = add("Pause", Qt::Key_F5, "Play or pause; the space bar does the same", [this] { togglePlaying(); });
    widgetForAction(play_)->setMinimumWidth(widgetForAction(play_)->sizeHint().width());
    add("Step", Qt::Key_F10, "Pause, and run to the end of the next cycle", [this] {
        workspace_.showLiveRun();
        workspace_.run().step();
    });
    add("Restart", Qt::CTRL | Qt::Key_R, "Play again from time zero, with the sliders as they stand", [this] {
        workspace_.showLiveRun();
        workspace_.run().restart();
    });
    addSeparator();

    speed_->setObjectName("speed");
    speed_->setAccessibleName("Speed");
    speed_->setToolTip(tip("Simulated seconds for each real one. The results are the same at any speed."));
    for (const double speed : {0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 100.0, 300.0, 1000.0, 10'000.0}) {
        speed_->addItem(QString::number(speed) + QString::fromUtf8("×"), speed);
    }
    speed_->addItem("Fastest", Worker::kFullSpeed);
    speed_->setMaxVisibleItems(speed_->count());
    connect(speed_, &QComboBox::activated, this,
            [this] { workspace_.run().setSpeed(speed_->currentData().toDouble()); });
    addWidget(plainLabel(" Speed "));
    addWidget(speed_);
    clock_->setObjectName("clock");
    clock_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    clock_->setMinimumWidth(1);
    clock_->setIndent(12);
    addWidget(clock_);
    connect(&workspace.run(), &RunController::statusChanged, this, &TransportBar::display);
    connect(&workspace, &Workspace::viewChanged, this, &TransportBar::display);
}

void TransportBar::addMenu(QMenu* menu, const QString& text, bool first) {
    auto* opener = new QToolButton;
    opener->setText(text + QString::fromUtf8(" ▾"));
    opener->setAutoRaise(true);
    connect(opener, &QToolButton::clicked, menu,
            [opener, menu] { menu->popup(opener->mapToGlobal(opener->rect().bottomLeft())); });
    insertWidget(first ? actions().first() : nullptr, opener);
}

void TransportBar::togglePlaying() {
    const bool playing = workspace_.run().status().playing;
    workspace_.showLiveRun();
    workspace_.run().setPlaying(!playing);
}

void TransportBar::display() {
    const RunController& run = workspace_.run();
    const RunStatus& status = run.status();
    const bool wall = status.settings.text("clock") == "wall";
    play_->setText(status.playing ? "Pause" : "Play");
    speed_->setEnabled(!wall);
    if (const double speed = wall ? 1 : run.speed();
        speed_->currentData().toDouble() != speed || speed_->currentIndex() < 0) {
        int index = 0;
        while (speed_->itemData(index).toDouble() < speed) {
            ++index;
        }
        if (speed_->itemData(index).toDouble() != speed) {
            speed_->insertItem(index, QString::number(speed, 'f', speed < 10 ? 2 : 0) + QString::fromUtf8("×"), speed);
        }
        speed_->setCurrentIndex(index);
    }
    const QString state = workspace_.view() != Workspace::View::Live ? "   the live run rests"
                          : status.ended                             ? "   ended; Restart applies the sliders"
                          : status.lagging                           ? "   as fast as this machine can"
                                                                     : "";
    clock_->setText(clockText(inSeconds(status.position), status.playing ? 1 : 3) +
                    (wall ? " wall clock" : " simulated") + state);
}

} // namespace ttlscope
