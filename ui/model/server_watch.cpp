#include "ui/model/server_watch.h"

#include "ui/charts/watch_plot.h"

namespace ttlscope {

void ServerWatch::start(const ServerAddress& address, Millis interval) {
    auto* watcher = new Watcher(address, interval);
    watcher->setParent(this);
    stop();
    watcher_.reset(watcher);
    connect(watcher, &Watcher::sampled, this, [this](const Sample& sample) {
        const bool isFirst = history_->empty();
        history_->append(sample);
        rows_.add(sample);
        if (isFirst) {
            Q_EMIT began();
        }
        Q_EMIT changed();
    });
    connect(watcher, &Watcher::noted, this, [this](const QString& note) {
        note_ = clockText(history_->end(), 0) + ": " + note + ".";
        Q_EMIT changed();
    });
    connect(watcher, &Watcher::failed, this, [this](const QString& why) {
        stop();
        Q_EMIT failed(why);
    });
    watcher->start();
}

void ServerWatch::stop() {
    watcher_.reset();
    history_ = std::make_shared<History>();
    rows_ = RowLog(kMostRows);
    note_.clear();
    kept_ = false;
    Q_EMIT changed();
}

QString ServerWatch::state() const {
    return (watcher_->isDown() ? "No answer from " : "Watching ") + plot().title + ".";
}

Plot ServerWatch::plot() const { return watchPlot(*watcher_, history_); }

} // namespace ttlscope
