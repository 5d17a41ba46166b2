#pragma once

#include "engine/evidence/watch/server_log.h"
#include "engine/remote/connection.h"

#include <QElapsedTimer>

namespace ttlscope {

/// Polls a real server. It sends AUTH, INFO and CONFIG GET, and nothing else.
///
/// Until the first sample, any fault ends it, but it waits for `patience` on a server that is busy or full. After that
/// it reconnects, and each poll that it missed is a sample without values.
class Watcher : public QObject {
    Q_OBJECT

public:
    /// Throws InputError for a certificate file that cannot be used.
    Watcher(ServerAddress address, Millis interval, Millis patience = 5s);

    void start();
    [[nodiscard]] const ServerLog& log() const { return log_; }
    [[nodiscard]] bool isDown() const { return down_; }
    [[nodiscard]] QString name() const { return address_.name(); }

Q_SIGNALS:
    void sampled(const ttlscope::Sample& sample);
    /// An outage, its end, a restart, or something that the server will not tell.
    void noted(const QString& note);
    void failed(const QString& why, bool wantsPassword);

private:
    void poll();
    void reconnect();
    void logIn();
    void askConfig();
    void askInfo();
    void takeInfo(const Reply& reply);
    void trouble(const QString& why, bool wantsPassword = false);
    /// Whether the reply is an error that will pass by itself, which it then deals with.
    bool waitsOut(const Reply& reply);
    void leaveGapUntil(std::int64_t poll);
    [[nodiscard]] std::int64_t presentPoll() const {
        return (sinceFirst_.elapsed() + interval_.count() / 2) / interval_.count();
    }

    ServerAddress address_;
    QSslConfiguration tls_;
    Millis interval_;
    Millis patience_;
    ServerLog log_;
    Connection* connection_ = nullptr;
    QTimer timer_;
    QElapsedTimer sinceStart_;
    QElapsedTimer sinceFirst_;
    std::int64_t nextPoll_ = 0;
    int ownCommands_ = 0;
    int cutOffs_ = 0; ///< Since the last reply.
    bool busy_ = false;
    bool down_ = false;
    bool lockedOut_ = false;
    bool configRefused_ = false;
    bool configOwed_ = false;
    bool wasReplica_ = false;
};

} // namespace ttlscope
