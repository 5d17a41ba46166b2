#include "engine/remote/session.h"

#include <fmt/format.h>

namespace ttlscope {

void waitForEvents(const std::function<bool()>& isDone, const std::function<bool()>& goOn) {
    QEventLoop loop;
    QTimer wakeUp;
    wakeUp.start(10ms);
    while (!isDone()) {
        if (!goOn()) {
            throw WaitStopped();
        }
        loop.processEvents(QEventLoop::WaitForMoreEvents);
    }
}

Session::Session(const ServerAddress& address, Millis patience, std::function<bool()> goOn)
    : address_(address), goOn_(std::move(goOn)),
      connection_(new Connection(address, tlsConfiguration(address), patience, &owner_)) {
    const QEventLoop dispatcher; // a thread that Qt did not start has no events until it has had a loop
    QObject::connect(connection_, &Connection::opened, &owner_, [this] {
        const Command login = address_.login();
        post(std::array{login.empty() ? Command{"INFO", "server"} : login});
    });
    QObject::connect(connection_, &Connection::turnedAway, &owner_, [this](const Reply& reply) {
        lost_ = "it turned the connection away: " + address_.withoutLogin(reply.text).toStdString();
    });
    QObject::connect(connection_, &Connection::cutOff, &owner_, [this] {
        lost_ = "it hung up at once. It may want TLS (rediss://), or have as many clients as maxclients allows";
    });
    QObject::connect(connection_, &Connection::lost, &owner_,
                     [this](const QString& why) { lost_ = lost_.value_or(why.toStdString()); });
    connection_->open();
}

void Session::logIn() {
    if (std::exchange(isLoggedIn_, true)) {
        return;
    }
    // The error is not passed on, as a server that has no AUTH repeats the command's arguments.
    const Reply reply = take();
    if (reply.type == Reply::Type::Error && !address_.login().empty() && !needsNoLogin(reply)) {
        const char* why = passingTrouble(reply);
        throw ServerTrouble(why != nullptr ? why : address_.refusal(), why == nullptr);
    }
}

void Session::post(std::span<const Command> commands) {
    if (!lost_) {
        connection_->sendAll(commands, [this](const Reply& reply) { replies_.push_back(reply); });
    }
}

void Session::await(const std::function<bool()>& isDone) {
    if (!isDone()) {
        waitForEvents([&] { return isDone() || lost_; }, goOn_);
    }
    if (!isDone()) {
        throw ServerTrouble(lost_.value_or(""));
    }
}

Reply Session::take() {
    await([this] { return !replies_.empty(); });
    Reply reply = std::move(replies_.front());
    replies_.pop_front();
    return reply;
}

std::vector<Reply> Session::askAll(std::span<const Command> commands) {
    logIn();
    post(commands);
    std::vector<Reply> replies;
    while (replies.size() < commands.size()) {
        replies.push_back(take());
    }
    // What follows an answer may show that it was garbled. A refusal is worth more than the hang-up after it.
    if (lost_ && replies.back().type != Reply::Type::Error) {
        throw ServerTrouble(*lost_);
    }
    return replies;
}

Reply Session::ask(const Command& command, Reply::Type type) {
    Reply reply = askAll({&command, 1}).front();
    expect(reply, type, command.front());
    return reply;
}

void Session::expect(const Reply& reply, Reply::Type type, std::string_view command) const {
    if (reply.type == type) {
        return;
    }
    if (reply.type != Reply::Type::Error) {
        throw ServerTrouble(fmt::format("its answer to {} is not a Redis server's", command));
    }
    if (reply.text.starts_with("NOAUTH")) {
        throw ServerTrouble("it wants a password", true);
    }
    const char* why = passingTrouble(reply);
    throw ServerTrouble(
        why != nullptr ? why
                       : fmt::format("it refused {}: {}", command, address_.withoutLogin(reply.text).toStdString()));
}

void Session::startStream(const Command& command, Millis patience) {
    logIn();
    if (!lost_) {
        connection_->stream(command, [this](const QByteArray& bytes) { bytes_ += bytes.toStdString(); }, patience);
    }
}

std::string Session::moreBytes() {
    await([this] { return !bytes_.empty(); });
    return std::exchange(bytes_, {});
}

} // namespace ttlscope
