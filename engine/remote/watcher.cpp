#include "engine/remote/watcher.h"

#include "engine/base/text.h"

namespace ttlscope {

Watcher::Watcher(ServerAddress address, Millis interval, Millis patience)
    : address_(std::move(address)), tls_(tlsConfiguration(address_)), interval_(interval), patience_(patience),
      log_(printable(name().toStdString())) {
    timer_.setTimerType(Qt::PreciseTimer);
    timer_.setInterval(interval);
    connect(&timer_, &QTimer::timeout, this, &Watcher::poll);
}

void Watcher::start() {
    sinceStart_.start();
    reconnect();
}

void Watcher::poll() {
    leaveGapUntil(presentPoll());
    constexpr std::int64_t kPollsPerConfig = 30;
    if (connection_ == nullptr) {
        reconnect();
    } else if (!busy_ && !configRefused_ && (configOwed_ || nextPoll_ % kPollsPerConfig == 0)) {
        askConfig();
    } else if (!busy_) {
        askInfo();
    }
}

void Watcher::reconnect() {
    busy_ = true;
    connection_ = new Connection(address_, tls_, patience_, this);
    connect(connection_, &Connection::opened, this, &Watcher::logIn);
    connect(connection_, &Connection::turnedAway, this, [this](const Reply& reply) {
        if (!waitsOut(reply)) {
            trouble("it turned the connection away: " + address_.withoutLogin(reply.text));
        }
    });
    connect(connection_, &Connection::cutOff, this, [this] {
        constexpr int kTriesToHearWhy = 8;
        if (++cutOffs_ < kTriesToHearWhy) {
            std::exchange(connection_, nullptr)->abandon();
            reconnect();
        }
    });
    connect(connection_, &Connection::lost, this, [this](const QString& why) { trouble(why); });
    connection_->open();
}

void Watcher::logIn() {
    if (address_.login().empty()) {
        askConfig();
        return;
    }
    connection_->send(address_.login(), [this](const Reply& reply) {
        if (waitsOut(reply)) {
            return;
        }
        // The error is not passed on, as a server that has no AUTH repeats the command's arguments.
        if (reply.type == Reply::Type::Error && !needsNoLogin(reply)) {
            trouble(QString::fromStdString(address_.refusal()), true);
        } else {
            ++ownCommands_;
            askConfig();
        }
    });
}

/// INFO shows the other settings. Before 7.0, CONFIG GET takes one pattern.
void Watcher::askConfig() {
    busy_ = true;
    configOwed_ = false;
    for (const char* pattern : {"active-expire-effort", "lazyfree-lazy-expire", "maxmemory-samples", "lfu-*",
                                "databases", "lazyfree-lazy-eviction", "maxmemory-eviction-tenacity"}) {
        if (configRefused_) {
            break;
        }
        connection_->send({"CONFIG", "GET", pattern}, [this](const Reply& reply) {
            // A server that loads its data still answers INFO, which is worth plotting.
            if (reply.text.starts_with("LOADING") || waitsOut(reply)) {
                configOwed_ = true;
                return;
            }
            ownCommands_ += reply.type == Reply::Type::Error ? 0 : 1;
            for (std::size_t i = 0; i + 1 < reply.items.size(); i += 2) {
                log_.addConfig(reply.items[i].text, reply.items[i + 1].text);
            }
            const bool refused = reply.type == Reply::Type::Error && !reply.text.starts_with("NOAUTH");
            if (refused && !std::exchange(configRefused_, true)) {
                Q_EMIT noted("CONFIG GET is not allowed here, so active-expire-effort and the threshold are unknown");
            }
        });
    }
    askInfo();
}

void Watcher::askInfo() {
    busy_ = true;
    connection_->send({"INFO"}, [this](const Reply& reply) { takeInfo(reply); });
}

void Watcher::takeInfo(const Reply& reply) {
    if (waitsOut(reply)) {
        return;
    }
    if (reply.type == Reply::Type::Error) {
        const bool wantsPassword = reply.text.starts_with("NOAUTH");
        trouble(wantsPassword ? "it wants a password" : "it refused INFO: " + address_.withoutLogin(reply.text),
                wantsPassword);
        return;
    }
    const bool first = log_.empty();
    const std::int64_t poll = first ? 0 : presentPoll();
    const Sample sample = log_.addInfo(poll * interval_, reply.text, std::exchange(ownCommands_, 0) + 1);
    busy_ = lockedOut_ = false;
    if (first) {
        sinceFirst_.start();
        timer_.start();
    }
    if (std::exchange(down_, false)) {
        Q_EMIT noted("connected again");
    }
    if (log_.wasReset()) {
        Q_EMIT noted("the server has restarted, or its counters were reset; the totals here run on");
    }
    if (!std::exchange(wasReplica_, log_.isReplica()) && log_.isReplica()) {
        Q_EMIT noted("this is a replica, which expires and evicts no keys itself; watch its primary to see that");
    }
    leaveGapUntil(poll);
    if (poll == nextPoll_) {
        ++nextPoll_;
        Q_EMIT sampled(sample);
    }
}

void Watcher::leaveGapUntil(std::int64_t poll) {
    while (nextPoll_ < poll) {
        Q_EMIT sampled(Sample{.time = nextPoll_++ * interval_});
    }
}

bool Watcher::waitsOut(const Reply& reply) {
    cutOffs_ = 0;
    const char* why = passingTrouble(reply);
    if (why == nullptr) {
        return false;
    }
    if (log_.empty() && sinceStart_.hasExpired(patience_.count())) {
        trouble(why);
        return true;
    }
    std::exchange(connection_, nullptr)->abandon();
    if (log_.empty()) {
        constexpr Millis kLongestWait = 250ms;
        QTimer::singleShot(std::min(interval_, kLongestWait), this, &Watcher::reconnect);
    }
    if (!std::exchange(down_, true)) {
        Q_EMIT noted(QString("the server cannot answer now (%1); trying again").arg(why));
    }
    return true;
}

void Watcher::trouble(const QString& why, bool wantsPassword) {
    std::exchange(connection_, nullptr)->abandon();
    if (log_.empty()) {
        Q_EMIT failed("cannot watch " + QString::fromStdString(printable(name().toStdString())) + ": " + why,
                      wantsPassword);
    } else if (wantsPassword) {
        down_ = true;
        if (!std::exchange(lockedOut_, true)) {
            Q_EMIT noted("the server answers, but " + why + "; trying again");
        }
    } else if (!std::exchange(down_, true)) {
        Q_EMIT noted("connection lost (" + why + "); trying again");
    }
}

} // namespace ttlscope
