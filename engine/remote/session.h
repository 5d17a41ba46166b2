#pragma once

#include "engine/base/units.h"
#include "engine/remote/connection.h"

#include <QEventLoop>

#include <stdexcept>

namespace ttlscope {

/// A server could not be reached, refused, or stopped answering. The message never holds a password.
class ServerTrouble : public std::runtime_error {
public:
    explicit ServerTrouble(const std::string& why, bool lacksLogin = false)
        : std::runtime_error(why), wantsPassword(lacksLogin) {}

    bool wantsPassword;
};

/// Unwinds a wait that was told to stop.
class WaitStopped : public std::exception {};

/// Runs this thread's events until `isDone`. Throws WaitStopped if `goOn`, which is asked many times a second, says so.
void waitForEvents(const std::function<bool()>& isDone, const std::function<bool()>& goOn);

/// A connection whose calls block, on any thread. They throw ServerTrouble or WaitStopped.
class Session {
public:
    using Command = std::vector<std::string>;

    /// It starts to connect and to log in at once, so several sessions wait for their servers at the same time.
    Session(const ServerAddress& address, Millis patience, std::function<bool()> goOn);
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session() = default;

    /// An answer for each, of which some may be errors.
    std::vector<Reply> askAll(std::span<const Command> commands);
    /// The answer, which must be of this type.
    Reply ask(const Command& command, Reply::Type type);
    /// Throws unless the answer to the command of that name is of this type.
    void expect(const Reply& reply, Reply::Type type, std::string_view command) const;

    /// Sends a command whose answer is a stream. After it, only moreBytes() may be called.
    void startStream(const Command& command, Millis patience);
    /// At least one.
    std::string moreBytes();

private:
    void logIn();
    void post(std::span<const Command> commands);
    Reply take();
    void await(const std::function<bool()>& isDone);

    ServerAddress address_;
    std::function<bool()> goOn_;
    std::deque<Reply> replies_;
    std::string bytes_;
    std::optional<std::string> lost_;
    bool isLoggedIn_ = false;
    QObject owner_;
    Connection* connection_;
};

} // namespace ttlscope
