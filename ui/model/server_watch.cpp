#include "ui/model/server_watch.h"

#include "ui/common/qt_text.h"

namespace ttlscope {

void ServerWatch::start(const ServerAddress& address, Millis interval) {
    auto* watcher = new Watcher(address, interval);
    watcher->setParent(this);
    stop();
    watcher_.reset(watcher);
    connect(watcher, &Watcher::sampled, this, [this](const Sample& sample) {
        history_->append(sample);
        rows_.add(sample);
        Q_EMIT changed();
    });
    connect(watcher, &Watcher::noted, this, [this](const QString& note) {
        note_ = clockText(history_->end(), 0) + ": " + note;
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
    Q_EMIT changed();
}

Plot ServerWatch::plot() const { return watchPlot(*watcher_, history_); }

Plot watchPlot(const Watcher& watcher, std::shared_ptr<const History> history) {
    Plot plot;
    const Settings& settings = watcher.log().settings();
    plot.title = qt(watcher.log().product()) + " at " + shown(watcher.name().toStdString());
    plot.subtitle =
        QString("A real server, which cannot report its true residue; hz %1, maxmemory %2, %3")
            .arg(qt(settings.text("hz")), qt(settings.text("maxmemory")), qt(settings.text("maxmemory-policy")));
    plot.clock = "wall clock";
    plot.tracks = {{plot.title, std::move(history)}};
    plot.charts = chartsNamed(watchCharts());
    plot.showWholeRun();
    return plot;
}

} // namespace ttlscope
