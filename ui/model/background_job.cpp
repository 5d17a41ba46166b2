#include "ui/model/background_job.h"

#include "engine/base/failure.h"
#include "ui/common/qt_text.h"

namespace ttlscope {

void BackgroundJob::start(Work work) {
    thread_ = std::jthread();
    thread_ = std::jthread([this, job = ++job_, work = std::move(work)](const std::stop_token& stop) {
        int reported = -1;
        std::function<void()> finish;
        try {
            finish = work([&](double done) {
                if (const auto percent = static_cast<int>(done * 100); std::exchange(reported, percent) != percent) {
                    deliver(job, [this, percent] { Q_EMIT progressed(percent); });
                }
                return !stop.stop_requested();
            });
        } catch (const std::exception&) {
            finish = [this, why = qt(describeFailure(std::current_exception()))] { Q_EMIT failed(why); };
        }
        deliver(job, [this, finish] {
            setRunning(false);
            finish();
        });
    });
    setRunning(true);
    Q_EMIT progressed(0);
}

void BackgroundJob::cancel() {
    ++job_;
    thread_.request_stop();
    setRunning(false);
}

void BackgroundJob::deliver(std::uint64_t job, std::function<void()> act) {
    QMetaObject::invokeMethod(
        this,
        [this, job, act = std::move(act)] {
            if (job == job_) {
                act();
            }
        },
        Qt::QueuedConnection);
}

void BackgroundJob::setRunning(bool running) {
    if (std::exchange(running_, running) != running) {
        Q_EMIT runningChanged(running);
    }
}

} // namespace ttlscope
