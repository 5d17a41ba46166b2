#pragma once

#include <QString>

namespace ttlscope {

/// Where a server is and how to log in.
struct ServerAddress {
    /// redis://[user[:password]@]host[:port], rediss:// for TLS, or unix:///path. Throws InputError, which
    /// never repeats the text. Without a password there, TTLSCOPE_PASSWORD or REDISCLI_AUTH gives it.
    static ServerAddress parse(const QString& url);

    /// Without the login.
    [[nodiscard]] QString name() const;

    QString host;
    quint16 port = 6379;
    QString socketPath;
    bool tls = false;
    QString user;
    QString password;
    QString caFile; ///< Trusted instead of the system's authorities.
    QString certificateFile;
    QString keyFile;
};

} // namespace ttlscope
