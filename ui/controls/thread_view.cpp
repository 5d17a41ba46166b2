#include "ui/controls/thread_view.h"

#include "ui/charts/thread_picture.h"
#include "ui/common/qt_text.h"

#include <QPainter>

namespace ttlscope {

ThreadView::ThreadView(RunController& run) : run_(run) {
    setObjectName("thread");
    setAccessibleName("The server's thread");
    setToolTip(
        tip("Redis does one thing at a time, so requests wait while a cycle runs. Click a chart or an event to see the "
            "thread at that moment."));
    held_.setSingleShot(true);
    connect(&run, &RunController::started, this, [this] {
        held_.stop();
        picture_ = {};
    });
    connect(&run, &RunController::inspected, this, [this](const Inspection& inspection) {
        if (inspection.thread) {
            take(*inspection.thread);
        }
    });
}

void ThreadView::take(const ThreadStretch& stretch) {
    const Duration wait = stretch.longestWait();
    const bool hasFastCycles = stretch.has(ThreadWork::Kind::FastCycle);
    const bool isNews = (wait >= 1ms && wait > 2 * longestWait_) || (hasFastCycles && !showsFastCycles_);
    const bool isIdle =
        !hasFastCycles && !stretch.has(ThreadWork::Kind::SlowCycle) && !stretch.has(ThreadWork::Kind::Eviction);
    if (run_.status().playing && (held_.isActive() || (isIdle && picture_.paint)) && !isNews) {
        return;
    }
    longestWait_ = wait;
    showsFastCycles_ = hasFastCycles;
    held_.start(wait >= 1ms ? 4s : 1s);
    picture_ = threadPicture(stretch, run_.status().settings.applies("fast-budget"));
    setAccessibleDescription(picture_.title + ". " + picture_.subtitle);
    update();
}

void ThreadView::paintEvent(QPaintEvent* /*event*/) {
    const Theme theme = Theme::current();
    QPainter painter(this);
    writeText(painter, QRectF(0, 2, width(), 18), Qt::AlignLeft, picture_.title, theme.text, theme.font(true, 1));
    writeText(painter, QRectF(0, height() - 18, width(), 16), Qt::AlignLeft, picture_.subtitle, theme.text,
              theme.font(false, -1));
    if (picture_.paint) {
        picture_.paint(painter, QRectF(0, 22, width(), height() - 41), theme);
    }
}

} // namespace ttlscope
