#include "ui/controls/timeline_bar.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QSlider>

namespace ttlscope {
namespace {

constexpr int kTimelineHandle = 16;

QString momentText(Time time) {
    return time < 60s ? QString::number(inSeconds(time), 'f', 1) + " s" : clockText(inSeconds(time), 0);
}

} // namespace

TimelineBar::TimelineBar(Workspace& workspace, std::initializer_list<QWidget*> others)
    : workspace_(workspace), run_(workspace.run()), slider_(new QSlider(Qt::Horizontal)), sliderRow_(row({slider_})),
      state_(styled(new FittedLabel, "small")),
      stop_(styled(button("Stop", "stop seeking", "Give up winding the run", [this] { run_.setPlaying(false); }),
                   "link")),
      forget_(styled(button("Clear", "forget earlier", "Remove the faint lines", [this] { run_.forgetEarlier(); }),
                     "link")) {
    slider_->setObjectName("timeline");
    slider_->setAccessibleName("Timeline");
    slider_->setToolTip(tip("Drag to any moment of the run. Step and Play go on from there. If you move a slider, the "
                            "run takes a new course, and the old one stays as faint lines."));
    state_->setObjectName("timeline state");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addLayout(sliderRow_);
    QBoxLayout* line = row({state_, stop_, forget_});
    for (QWidget* other : others) {
        line->addWidget(other);
    }
    line->addStrut(18);
    layout->addLayout(line);

    // Each seek may play the run again, so a drag waits until the pointer rests.
    resting_.setSingleShot(true);
    resting_.setInterval(60ms);
    const auto go = [this] {
        resting_.stop();
        run_.seek(slider_->value() * grain());
    };
    connect(&resting_, &QTimer::timeout, this, go);
    connect(slider_, &QSlider::sliderReleased, this, go);
    connect(slider_, &QSlider::valueChanged, this, [this, go] {
        slider_->isSliderDown() ? resting_.start() : go();
        state_->setText(stateText());
    });
    connect(&run_, &RunController::statusChanged, this, &TimelineBar::display);
    connect(&workspace, &Workspace::plotChanged, this, &TimelineBar::display);
    display();
}

Duration TimelineBar::grain() const { return chartInterval(run_.document().scenario); }

Time TimelineBar::end() const {
    const Time planned = run_.document().scenario.end();
    return std::max(planned == kNever ? Time() : planned, run_.status().furthest);
}

void TimelineBar::seek(double seconds) {
    if (workspace_.view() == Workspace::View::Live) {
        run_.seek(std::min<Time>(std::llround(seconds / inSeconds(grain())) * grain(), end()));
    }
}

void TimelineBar::setMargins(std::pair<double, double> margins) {
    const auto beside = [](double margin) { return std::max(0, qRound(margin) - kTimelineHandle / 2); };
    if (const QMargins wanted(beside(margins.first), 0, beside(margins.second), 0);
        sliderRow_->contentsMargins() != wanted) {
        sliderRow_->setContentsMargins(wanted);
    }
}

void TimelineBar::setCompact(bool compact) {
    compact_ = compact;
    display();
}

QString TimelineBar::stateText() const {
    const RunStatus& status = run_.status();
    if (slider_->isSliderDown() || status.seeking) {
        return "Winding to " +
               momentText(slider_->isSliderDown() ? slider_->value() * grain() : status.seeking.value_or(0s));
    }
    if (run_.rewound()) {
        return (status.playing ? "Replaying at " : "Rewound to ") + momentText(status.position) +
               ". Move a slider to run differently from here.";
    }
    if (run_.earlier().history) {
        return run_.earlier().from > 0s ? "Faint lines: without your change at " + momentText(run_.earlier().from) + "."
                                        : "Faint lines: the run before this one.";
    }
    return status.canSeek ? "Click a chart or an event to rewind." : "A run on the wall clock cannot be rewound.";
}

void TimelineBar::display() {
    const RunStatus& status = run_.status();
    const bool live = workspace_.view() == Workspace::View::Live;
    slider_->setVisible(live && !compact_);
    slider_->setEnabled(status.canSeek);
    state_->setText(live ? stateText() : "");
    stop_->setVisible(live && status.seeking > status.furthest);
    forget_->setVisible(live && run_.earlier().history && !run_.rewound() && !status.seeking);
    if (!slider_->isSliderDown() && (run_.caughtUp() || status.playing)) {
        const QSignalBlocker quiet(slider_);
        slider_->setRange(0, static_cast<int>(end() / grain()));
        slider_->setSingleStep(std::max(1, slider_->maximum() / 400));
        slider_->setPageStep(std::max(1, slider_->maximum() / 10));
        slider_->setValue(static_cast<int>(status.position / grain()));
    }
}

} // namespace ttlscope
