#include "engine/cache/commands/interpreter.h"

#include "engine/base/text.h"
#include "engine/cache/commands/command.h"

#include <fmt/format.h>

#include <set>
#include <unordered_map>

namespace ttlscope {
namespace {

constexpr std::size_t kLongestEcho = 128;

/// Every command, for the shell and for a replay alike.
const std::unordered_map<std::string_view, const Command*>& commandTable() {
    static const auto byName = [] {
        std::unordered_map<std::string_view, const Command*> all;
        for (const auto family :
             {stringCommands(), editCommands(), keyCommands(), moveCommands(), hashCommands(), fieldTtlCommands(),
              listCommands(), setCommands(), sortedSetCommands(), streamCommands(), readCommands(), serverCommands()}) {
            for (const Command& command : family) {
                all.emplace(command.name, &command);
            }
        }
        return all;
    }();
    return byName;
}

/// `name` is in lower case.
const Command* findCommand(std::string_view name, bool replaying) {
    const auto found = commandTable().find(name);
    return found == commandTable().end() || (found->second->onlyInCaptures && !replaying) ? nullptr : found->second;
}

bool worksOnKeys(std::string_view name, bool replaying) {
    const Command* command = findCommand(lowered(name), replaying);
    return command != nullptr && command->effect != Command::Effect::None;
}

bool has(const Settings& server, const Command& command) {
    return command.fieldsSince == 0 ||
           (server.strategy().expiry.fields && server.number("server-version") >= command.fieldsSince);
}

std::string inCapitals(std::string_view name) {
    std::string capitals(name);
    std::ranges::transform(name, capitals.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
    return capitals;
}

const Command& commandFor(const Settings& server, std::span<const std::string> words, bool replaying) {
    const std::string name = lowered(words[0]);
    if (const Command* plain = findCommand(name, replaying);
        plain != nullptr && has(server, *plain) && !contains(name, '|')) {
        return *plain;
    }
    const std::string prefix = name + "|";
    if (findCommand(prefix + "help", replaying) == nullptr) { // which all that have subcommands have
        std::string echo;
        for (std::size_t i = 1; i < words.size() && echo.size() < kLongestEcho; ++i) {
            echo += fmt::format("'{}' ", words[i].substr(0, kLongestEcho - echo.size()));
        }
        throw CommandError(fmt::format("ERR unknown command '{}', with args beginning with: {}",
                                       words[0].substr(0, kLongestEcho), echo));
    }
    if (words.size() < 2) {
        throw CommandError(fmt::format("ERR wrong number of arguments for '{}' command", name));
    }
    if (const Command* sub = findCommand(prefix + lowered(words[1]), replaying)) {
        return *sub;
    }
    throw CommandError(
        fmt::format("ERR unknown subcommand '{}'. Try {} HELP.", words[1].substr(0, kLongestEcho), inCapitals(name)));
}

/// HELP is a command of the client, as it is in redis-cli.
std::string helpFor(const Settings& server) {
    constexpr std::size_t kLineWidth = 100;
    std::set<std::string> names;
    for (const auto& [name, command] : commandTable()) {
        if (!command->onlyInCaptures && has(server, *command)) {
            names.insert(inCapitals(name.substr(0, name.find('|'))));
        }
    }
    std::string text = "These commands work as in Redis, on the simulated cache:";
    std::size_t width = kLineWidth;
    for (const std::string& name : names) {
        const bool breaks = width + name.size() >= kLineWidth;
        width = (breaks ? 0 : width + 1) + name.size();
        text.append(breaks ? "\n" : " ").append(name);
    }
    return text;
}

} // namespace

Millis Interpreter::presentEpoch() {
    return std::chrono::floor<Seconds>(std::chrono::system_clock::now().time_since_epoch());
}

bool Interpreter::replays(std::string_view name) { return worksOnKeys(name, true); }

Reply Interpreter::dispatch(std::span<const std::string> words, bool replaying) {
    try {
        const Command& command = commandFor(server_.settings(), words, replaying);
        const Call call{server_, database_, epoch_, command.name, words, onConfigSet, replaying};
        if (command.arity > 0 ? std::ssize(words) != command.arity : std::ssize(words) < -command.arity) {
            call.badArity();
        }
        if (!server_.beginCommand() && command.effect == Command::Effect::MayGrow) {
            ++server_.totals().rejectedWrites;
            return Reply::error(kOutOfMemory);
        }
        return command.run(call);
    } catch (const CommandError& error) {
        std::string text = error.what();
        std::ranges::replace_if(text, [](char c) { return c == '\r' || c == '\n'; }, ' ');
        return Reply::error(text);
    }
}

Reply Interpreter::execute(std::span<const std::string> words) {
    Reply reply = dispatch(words, false);
    if (worksOnKeys(words[0], false)) {
        ++server_.totals().requests;
        server_.endCommand();
    }
    server_.listeners().deliver();
    return reply;
}

std::optional<std::string> Interpreter::executeLine(std::string_view line) {
    const auto words = splitWords(line);
    if (!words) {
        return "Invalid argument(s)";
    }
    if (!words->empty() && sameWord(words->front(), "help")) {
        return helpFor(server_.settings());
    }
    return words->empty() ? std::nullopt : std::optional(execute(*words).format());
}

Reply Interpreter::replay(int database, Millis epoch, std::span<const std::string> words) {
    database_ = database;
    epoch_ = epoch;
    return dispatch(words, true);
}

} // namespace ttlscope
