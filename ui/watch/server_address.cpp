#include "ui/watch/server_address.h"

#include "engine/base/fail.h"

#include <QUrl>

namespace ttlscope {

ServerAddress ServerAddress::parse(const QString& url) {
    const QUrl parts(url.trimmed(), QUrl::StrictMode);
    const QString scheme = parts.scheme();
    const bool local = scheme == "unix" || scheme == "redis+unix";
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
    address.user = parts.userName();
    address.password = parts.password();
    for (const char* variable : {"TTLSCOPE_PASSWORD", "REDISCLI_AUTH"}) {
        address.password = address.password.isEmpty() ? qEnvironmentVariable(variable) : address.password;
    }

    return address;
}

QString ServerAddress::name() const {
    return !socketPath.isEmpty() ? socketPath
                                 : (host.contains(':') ? "[" + host + "]" : host) + ":" + QString::number(port);
}

} // namespace ttlscope
