#include "engine/remote/key_reader.h"

#include "engine/base/text.h"

#include <charconv>

namespace ttlscope {
namespace {

/// Other clients wait for one batch at most, which takes the server well under a millisecond.
constexpr std::size_t kKeysInBatch = 100;
/// The server rests for this many times as long as it has worked.
constexpr double kRestPerWork = 2;
constexpr double kShortestRest = 0.005;
/// SCAN frees the dead keys that it meets, and they may be large. It asks for fewer after a call that took this long.
constexpr double kSlowScan = 0.001;

/// MEMORY USAGE weighs five elements unless it is told otherwise. With this many, it is exact for ordinary
/// collections, and takes under a millisecond for any.
constexpr std::int64_t kElementsWeighed = 1000;
constexpr std::int64_t kElementsInBatch = 4000;
/// An element that is not packed takes at least this, so a key's first size bounds the work of weighing it.
constexpr std::int64_t kLeastElementBytes = 32;

} // namespace

KeyReader::KeyReader(Session& session, const InfoDump& info, std::function<bool()> goOn)
    : session_(session), goOn_(std::move(goOn)), policy_(info.text("maxmemory_policy")) {
    if (info.isReplica() && info.isInCluster()) {
        session.ask({"READONLY"}, Reply::Type::Status);
    }
}

void KeyReader::select(std::int64_t database) {
    if (std::exchange(database_, database) != database) {
        session_.ask({"SELECT", std::to_string(database)}, Reply::Type::Status);
    }
}

std::vector<Reply> KeyReader::ask(std::span<const Session::Command> commands) {
    if (commands.empty()) {
        return {};
    }
    const auto seconds = [&] { return static_cast<double>(timer_.nsecsElapsed()) / 1e9; };
    // The time that was spent on the last answers is rest for the server too. A timer wakes late, so it may be owed
    // some.
    if (timer_.isValid()) {
        if (restOwed_ - seconds() >= kShortestRest) {
            waitForEvents([&] { return seconds() >= restOwed_; }, goOn_);
        }
        restOwed_ = std::max(restOwed_ - seconds(), -2 * kShortestRest);
    }
    timer_.start();
    std::vector<Reply> replies = session_.askAll(commands);
    quickest_ = std::min(quickest_, seconds());
    lastWork_ = seconds() - quickest_;
    // On a near server, the shortest wait is itself mostly work.
    restOwed_ += kRestPerWork * (lastWork_ + std::min(quickest_, 50e-6));
    timer_.start();
    return replies;
}

/// A server's error may repeat the command's key, so only its first word is passed on.
void KeyReader::expect(const Reply& reply, Reply::Type type, std::string_view command) const {
    session_.expect(reply.type != Reply::Type::Error || passingTrouble(reply) != nullptr
                        ? reply
                        : Reply::error(reply.text.substr(0, reply.text.find(' ')) +
                                       ". The manual's page on addresses lists the rights that this needs"),
                    type, command);
}

std::vector<std::string> KeyReader::scan(std::uint64_t& cursor, std::size_t most) {
    const Session::Command command{"SCAN", std::to_string(cursor), "COUNT", std::to_string(std::min(count_, most))};
    Reply reply = std::move(ask({&command, 1}).front());
    count_ =
        lastWork_ > kSlowScan ? std::max<std::size_t>(1, count_ / 4) : std::min(kKeysInBatch, count_ + 1 + count_ / 4);
    expect(reply, Reply::Type::Array, "SCAN");
    const std::string_view next = reply.items.size() == 2 ? std::string_view(reply.items[0].text) : "";
    if (std::from_chars(next.begin(), next.end(), cursor).ec != std::errc()) {
        throw ServerTrouble("its answer to SCAN is not a Redis server's");
    }
    std::vector<std::string> names;
    for (Reply& name : reply.items[1].items) {
        names.push_back(std::move(name.text));
    }
    return names;
}

std::vector<WalkedKey> KeyReader::describe(std::span<const std::string> names) {
    if (!hasMemory_ && !names.empty()) {
        const Session::Command trial{"MEMORY", "USAGE", names.front()};
        const Reply reply = ask({&trial, 1}).front();
        hasMemory_ = !reply.text.starts_with("ERR") && !reply.text.starts_with("NOPERM");
    }
    const bool weighs = hasMemory_.value_or(false);
    const bool byFrequency = policy_.ends_with("lfu");
    const bool tellsUse = byFrequency || policy_.ends_with("lru");
    std::vector<Session::Command> commands;
    for (const std::string& name : names) {
        commands.insert(commands.end(), {{"TYPE", name}, {"PTTL", name}});
        if (weighs) {
            commands.push_back({"MEMORY", "USAGE", name});
        }
        if (tellsUse) {
            commands.push_back({"OBJECT", byFrequency ? "FREQ" : "IDLETIME", name});
        }
    }
    const std::vector<Reply> replies = ask(commands);
    std::vector<WalkedKey> keys;
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::size_t each = replies.size() / names.size();
        const auto about = std::span(replies).subspan(each * i, each);
        // A key may expire between two commands, and its slot may be another node's.
        if (about[0].text == "none" || about[1].number == -2 || (weighs && about[2].type == Reply::Type::Nil) ||
            std::ranges::any_of(about, [](const Reply& one) {
                return one.text.starts_with("ASK ") || one.text.starts_with("MOVED ");
            })) {
            continue;
        }
        expect(about[0], Reply::Type::Status, "TYPE");
        expect(about[1], Reply::Type::Integer, "PTTL");
        WalkedKey& key = keys.emplace_back(WalkedKey{database_, names[i], about[0].text, about[1].number});
        if (weighs) {
            expect(about[2], Reply::Type::Integer, "MEMORY USAGE");
            key.bytes = std::max<std::int64_t>(1, about[2].number);
        }
        if (tellsUse && about.back().type == Reply::Type::Integer) {
            (byFrequency ? key.frequency : key.idleSeconds) = about.back().number;
        }
    }
    weighInFull(keys);
    return keys;
}

void KeyReader::weighInFull(std::vector<WalkedKey>& keys) {
    for (auto next = keys.begin(); next != keys.end();) {
        std::vector<WalkedKey*> batch;
        std::vector<Session::Command> commands;
        for (std::int64_t elements = 0; next != keys.end() && elements < kElementsInBatch; ++next) {
            // A module decides for itself what weighing its value costs.
            const bool isCollection = next->type != "string" && constantTypeName(next->type) != "module";
            if (const std::int64_t most = next->bytes / kLeastElementBytes; isCollection && most > 5) {
                elements += std::min(most, kElementsWeighed);
                batch.push_back(&*next);
                commands.push_back({"MEMORY", "USAGE", next->name, "SAMPLES", std::to_string(kElementsWeighed)});
            }
        }
        const std::vector<Reply> replies = ask(commands);
        for (std::size_t i = 0; i < batch.size(); ++i) {
            batch[i]->bytes = replies[i].number > 0 ? replies[i].number : batch[i]->bytes;
        }
    }
}

} // namespace ttlscope
