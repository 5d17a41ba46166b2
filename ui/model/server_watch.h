#pragma once

#include "engine/remote/watcher.h"
#include "engine/simulation/run/row_log.h"
#include "ui/charts/plot.h"

namespace ttlscope {

/// A watched server's curves and rows.
class ServerWatch : public QObject {
    Q_OBJECT

public:
    /// It becomes active with the server's first answer. Throws InputError for a bad certificate file.
    void start(const ServerAddress& address, Millis interval = 1s);
    void stop();

    [[nodiscard]] bool active() const { return watcher_ && !history_->empty(); }
    /// The rest is for an active watch.
    [[nodiscard]] const Watcher& watcher() const { return *watcher_; }
    [[nodiscard]] std::shared_ptr<const History> history() const { return history_; }
    [[nodiscard]] const RowLog& rows() const { return rows_; }
    [[nodiscard]] const QString& note() const { return note_; }
    /// Which server it is, and whether it answers, in a sentence.
    [[nodiscard]] QString state() const;
    [[nodiscard]] Plot plot() const;

    /// Whether the user has nothing of the recording in a file or a scenario.
    [[nodiscard]] bool unsaved() const { return active() && !kept_; }
    void markKept() { kept_ = true; }

Q_SIGNALS:
    void began();
    void changed();
    void failed(const QString& why);

private:
    static constexpr std::size_t kMostRows = 1U << 17;
    struct DeleteLater {
        void operator()(Watcher* watcher) const {
            watcher->disconnect();
            watcher->deleteLater();
        }
    };

    std::unique_ptr<Watcher, DeleteLater> watcher_;
    std::shared_ptr<History> history_ = std::make_shared<History>();
    RowLog rows_{kMostRows};
    QString note_;
    bool kept_ = false;
};

} // namespace ttlscope
