#pragma once

#include <QString>

#include <vector>

namespace ttlscope {

/// Where a server is and how to log in.
struct ServerAddress {
    /// redis://[[user:]password@]host[:port], rediss:// for TLS, the same with valkey, unix:///path, or a connection
    /// string. Throws InputError, which never repeats the text. Without a password there, the environment gives it.
    static ServerAddress parse(const QString& text);
    /// Whether it is meant as host:port,password=...,ssl=True, the form in which Azure gives an address.
    static bool isConnectionString(const QString& text);

    /// Without the login.
    [[nodiscard]] QString name() const;

    /// A server's words made fit for a message. Some errors repeat the arguments of a command.
    [[nodiscard]] QString withoutLogin(const std::string& text) const;

    /// The AUTH command; empty if there is no login.
    [[nodiscard]] std::vector<std::string> login() const;
    /// What to say when the server refuses that.
    [[nodiscard]] std::string refusal() const;

    QString host;
    quint16 port = 6379;
    QString socketPath;
    bool tls = false;
    QString user;
    QString password;
    /// The password is all that stood before the @, as redis-cli takes it. Other clients take that word for a user's
    /// name, but it is never tried as one: a server logs the name of each failed login.
    bool hasLoneWord = false;
    QString serverName; ///< That the certificate must have, if it is not the host's.
    bool checksCertificate = true;
    QString caFile; ///< Trusted instead of the system's authorities.
    QString certificateFile;
    QString keyFile;
};

} // namespace ttlscope
