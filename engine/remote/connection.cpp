#include "engine/remote/connection.h"

#include "engine/base/fail.h"
#include "engine/base/files/text_file.h"
#include "engine/base/text.h"

#include <QFileInfo>
#include <QLocalSocket>
#include <QNetworkProxy>
#include <QSslKey>
#include <QSslSocket>

namespace ttlscope {
namespace {

QByteArray pemOf(const QString& file) {
    return QByteArray::fromStdString(TextFile::read(QFile::encodeName(file).toStdString()).text());
}

QList<QSslCertificate> certificatesIn(const QString& file) {
    auto certificates = QSslCertificate::fromData(pemOf(file));
    if (certificates.empty()) {
        fail("{}: expected a certificate in PEM format", printable(file.toStdString()));
    }
    return certificates;
}

} // namespace

QSslConfiguration tlsConfiguration(const ServerAddress& address) {
    if (!address.tls) {
        if (!(address.caFile + address.certificateFile + address.keyFile + address.serverName).isEmpty() ||
            !address.checksCertificate) {
            fail("options for certificates are given, but the address does not ask for TLS; start it with rediss://");
        }
        return {};
    }
    QSslConfiguration tls = QSslConfiguration::defaultConfiguration();
    tls.setPeerVerifyMode(address.checksCertificate ? QSslSocket::VerifyPeer : QSslSocket::VerifyNone);
    if (!address.caFile.isEmpty()) {
        tls.setCaCertificates(certificatesIn(address.caFile));
    }
    if (!address.certificateFile.isEmpty()) {
        tls.setLocalCertificateChain(certificatesIn(address.certificateFile));
        const QString& file = address.keyFile.isEmpty() ? address.certificateFile : address.keyFile;
        const QSslKey rsa(pemOf(file), QSsl::Rsa);
        tls.setPrivateKey(rsa.isNull() ? QSslKey(pemOf(file), QSsl::Ec) : rsa);
        if (tls.privateKey().isNull()) {
            fail("{}: expected an RSA or EC private key in PEM format, without a passphrase",
                 printable(file.toStdString()));
        }
    }
    return tls;
}

const char* passingTrouble(const Reply& reply) {
    constexpr auto kErrors = std::to_array<std::pair<std::string_view, const char*>>(
        {{"BUSY", "it is busy with a script or a module's command"},
         {"ERR max number of clients", "it has as many clients as maxclients allows"},
         {"LOADING", "it is loading its data"},
         {"MASTERDOWN", "it is a replica that has lost its primary"},
         {"TRYAGAIN", "it asks to try again"}});
    const auto* found =
        std::ranges::find_if(kErrors, [&](const auto& error) { return reply.text.starts_with(error.first); });
    return reply.type == Reply::Type::Error && found != kErrors.end() ? found->second : nullptr;
}

bool needsNoLogin(const Reply& reply) {
    return contains(reply.text, "without any password") || contains(reply.text, "no password is set");
}

Connection::Connection(ServerAddress address, const QSslConfiguration& tls, std::chrono::milliseconds patience,
                       QObject* parent)
    : QObject(parent), address_(std::move(address)), tls_(tls) {
    deadline_.setSingleShot(true);
    deadline_.setInterval(patience);
    connect(&deadline_, &QTimer::timeout, this,
            [this] { lose(QString("no answer within %1 s").arg(deadline_.interval() / 1000.0)); });
}

void Connection::open() {
    deadline_.start();
    const auto failed = [this] {
        if (socket_->isReadable()) {
            receive(); // a server that hangs up may have said why
        }
        if (!heard_ && !waiting_.empty()) {
            Q_EMIT cutOff();
        }
        lose(
            socket_->errorString().remove("QLocalSocket::connectToServer: ").replace("Invalid name", "no such socket"));
    };
    if (!address_.socketPath.isEmpty()) {
        auto* local = new QLocalSocket(this);
        socket_ = local;
        connect(local, &QLocalSocket::connected, this, &Connection::opened);
        connect(local, &QLocalSocket::errorOccurred, this, failed, Qt::QueuedConnection);
        local->connectToServer(QFileInfo(address_.socketPath).absoluteFilePath());
    } else {
        auto* secure = address_.tls ? new QSslSocket(this) : nullptr;
        QTcpSocket* remote = address_.tls ? secure : new QTcpSocket(this);
        socket_ = remote;
        remote->setProxy(QNetworkProxy::NoProxy);
        connect(remote, &QTcpSocket::errorOccurred, this, failed, Qt::QueuedConnection);
        if (secure != nullptr) {
            secure->setSslConfiguration(tls_);
            connect(secure, &QSslSocket::encrypted, this, &Connection::opened);
            secure->connectToHostEncrypted(address_.host, address_.port,
                                           address_.serverName.isEmpty() ? address_.host : address_.serverName);
        } else {
            connect(remote, &QTcpSocket::connected, this, &Connection::opened);
            remote->connectToHost(address_.host, address_.port);
        }
    }
    connect(socket_, &QIODevice::readyRead, this, &Connection::receive);
}

void Connection::sendAll(std::span<const std::vector<std::string>> commands, const Handler& handler) {
    std::string bytes;
    for (const std::vector<std::string>& words : commands) {
        waiting_.push_back(handler);
        bytes += respCommand(words);
    }
    socket_->write(QByteArray::fromStdString(bytes));
    deadline_.start();
}

void Connection::stream(const std::vector<std::string>& words, std::function<void(const QByteArray&)> sink,
                        std::chrono::milliseconds patience) {
    sink_ = std::move(sink);
    socket_->write(QByteArray::fromStdString(respCommand(words)));
    deadline_.start(patience);
}

void Connection::receive() {
    const QByteArray bytes = socket_->readAll();
    heard_ = heard_ || !bytes.isEmpty();
    if (sink_ && !abandoned_) {
        deadline_.start();
        sink_(bytes);
        return;
    }
    try {
        reader_.feed(abandoned_ ? "" : std::string_view(bytes.constData(), static_cast<std::size_t>(bytes.size())));
        while (const auto reply = abandoned_ ? std::nullopt : reader_.next()) {
            if (waiting_.empty() && reply->type == Reply::Type::Error) {
                Q_EMIT turnedAway(*reply);
                return;
            }
            if (waiting_.empty()) {
                fail("it sent an answer that nothing had asked for");
            }
            const Handler handler = std::move(waiting_.front());
            waiting_.pop_front();
            if (waiting_.empty()) {
                deadline_.stop();
            }
            handler(*reply);
        }
    } catch (const InputError& error) {
        lose(QString::fromStdString(error.what()));
    }
}

void Connection::lose(const QString& why) {
    if (!abandoned_) {
        Q_EMIT lost(why);
        abandon();
    }
}

void Connection::abandon() {
    abandoned_ = true;
    deadline_.stop();
    disconnect();
    deleteLater();
}

} // namespace ttlscope
