#pragma once

#include "engine/evidence/watch/resp_reader.h"
#include "engine/remote/server_address.h"

#include <QIODevice>
#include <QSslConfiguration>
#include <QTimer>

#include <deque>
#include <functional>

namespace ttlscope {

/// Throws InputError if a certificate or key file cannot be used.
QSslConfiguration tlsConfiguration(const ServerAddress& address);

/// What is wrong, for an error that says nothing about the command that met it and will pass; else null.
const char* passingTrouble(const Reply& reply);
/// Whether an answer to AUTH says that the server wants no password.
bool needsNoLogin(const Reply& reply);

/// One connection to a server. It uses no proxy and follows no redirection.
class Connection : public QObject {
    Q_OBJECT

public:
    using Handler = std::function<void(const Reply&)>;

    /// It is lost if connecting, or any answer, takes longer than `patience`.
    Connection(ServerAddress address, const QSslConfiguration& tls, std::chrono::milliseconds patience,
               QObject* parent);

    void open();
    void send(const std::vector<std::string>& words, const Handler& handler) { sendAll({&words, 1}, handler); }
    /// In one write. The handler hears each answer.
    void sendAll(std::span<const std::vector<std::string>> commands, const Handler& handler);
    /// All that the server sends from now on goes to `sink` as it is. Each arrival allows another `patience`.
    void stream(const std::vector<std::string>& words, std::function<void(const QByteArray&)> sink,
                std::chrono::milliseconds patience);
    /// Nothing is heard from it afterwards.
    void abandon();

Q_SIGNALS:
    void opened();
    /// An error that came before any command, as from a server that is full.
    void turnedAway(const ttlscope::Reply& error);
    /// Comes before lost(), if the server hung up on the first command. Qt then drops whatever it had said.
    void cutOff();
    void lost(const QString& why);

private:
    void receive();
    void lose(const QString& why);

    ServerAddress address_;
    QSslConfiguration tls_;
    QIODevice* socket_ = nullptr;
    QTimer deadline_;
    RespReader reader_;
    std::deque<Handler> waiting_;
    std::function<void(const QByteArray&)> sink_;
    bool heard_ = false;
    bool abandoned_ = false;
};

} // namespace ttlscope
