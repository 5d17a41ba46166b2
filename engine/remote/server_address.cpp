#include "engine/remote/server_address.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <QRegularExpression>
#include <QUrl>
#include <QUrlQuery>

namespace ttlscope {
namespace {

/// The options that concern only .NET's client are passed over.
QUrl urlOfConnectionString(const QString& text) {
    const QStringList parts = text.split(',');
    QUrl url("redis://" + parts.front(), QUrl::StrictMode);
    if (!url.isValid() || !url.userInfo().isEmpty() || !url.path().isEmpty()) {
        return {};
    }
    for (const QString& option : parts.mid(1)) {
        const QString name = option.section('=', 0, 0).trimmed().toLower();
        const QString value = option.section('=', 1).trimmed();
        if (name == "password") {
            url.setPassword(value);
        } else if (name == "user") {
            url.setUserName(value);
            url.setPassword(url.password().isEmpty() ? "" : url.password());
        } else if (name == "ssl" && value.toLower() == "true") {
            url.setScheme("rediss");
            url.setPort(url.port(6380));
        }
    }
    return url;
}

} // namespace

bool ServerAddress::isConnectionString(const QString& text) {
    static const QRegularExpression kForm(R"(^[\w.-]+:\d+(,|$)|password=|,\s*ssl=)",
                                          QRegularExpression::CaseInsensitiveOption);
    return !text.section(',', 0, 0).contains("://") && text.contains(kForm);
}

ServerAddress ServerAddress::parse(const QString& text) {
    const QUrl parts = isConnectionString(text.trimmed()) ? urlOfConnectionString(text.trimmed())
                                                          : QUrl(text.trimmed(), QUrl::StrictMode);
    const QString scheme = parts.scheme();
    const bool local = scheme == "unix" || scheme == "redis+unix" || scheme == "valkey+unix";
    ServerAddress address;
    address.tls = scheme == "rediss" || scheme == "valkeys";
    const bool network = address.tls || scheme == "redis" || scheme == "valkey";
    // An unescaped / ? or # in a password would turn the user's name into the host.
    const bool strayLogin = network && (parts.path() + parts.query() + parts.fragment()).contains('@');
    if (!parts.isValid() || strayLogin ||
        (local ? parts.path().isEmpty() || !parts.host().isEmpty()
               : !network || parts.host().isEmpty() || parts.port() == 0)) {
        fail("the server's address is not understood; expected redis://host:port, rediss://host:port or unix:///path, "
             "with any special characters in a password percent-encoded");
    }
    address.host = parts.host();
    address.port = static_cast<quint16>(parts.port(address.port));
    address.socketPath = local ? parts.path() : "";
    address.hasLoneWord = !parts.userName().isEmpty() && !parts.userInfo(QUrl::FullyEncoded).contains(':');
    address.user = address.hasLoneWord ? "" : parts.userName();
    address.password = address.hasLoneWord ? parts.userName() : parts.password();
    if (const QUrlQuery query(parts); query.hasQueryItem("password")) { // as redis-py and Predis take it
        address.password = query.queryItemValue("password", QUrl::FullyDecoded);
        address.user = address.hasLoneWord ? parts.userName() : address.user;
    }
    const char* ownVariable = scheme.startsWith("valkey") ? "VALKEYCLI_AUTH" : "REDISCLI_AUTH";
    for (const char* variable : {"TTLSCOPE_PASSWORD", ownVariable, "VALKEYCLI_AUTH", "REDISCLI_AUTH"}) {
        address.password = address.password.isEmpty() ? qEnvironmentVariable(variable) : address.password;
    }
    return address;
}

std::vector<std::string> ServerAddress::login() const {
    return !user.isEmpty()       ? std::vector<std::string>{"AUTH", user.toStdString(), password.toStdString()}
           : !password.isEmpty() ? std::vector<std::string>{"AUTH", password.toStdString()}
                                 : std::vector<std::string>();
}

std::string ServerAddress::refusal() const {
    return std::string("it refused the user name or password") +
           (hasLoneWord && user.isEmpty()
                ? ". A word before the @ is a password; for a user's name, write redis://name:@host"
                : "");
}

QString ServerAddress::withoutLogin(const std::string& text) const {
    // A server that lacks a command repeats its arguments.
    QString words = QString::fromStdString(text.substr(0, text.find(", with args beginning")));
    if (!password.isEmpty()) {
        words.replace(password, "...");
    }
    return QString::fromStdString(printable(words.left(200).toStdString()));
}

QString ServerAddress::name() const {
    return !socketPath.isEmpty() ? socketPath
                                 : (host.contains(':') ? "[" + host + "]" : host) + ":" + QString::number(port);
}

} // namespace ttlscope
