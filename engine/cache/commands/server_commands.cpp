#include "engine/base/glob.h"
#include "engine/cache/commands/command.h"

#include <limits>

namespace ttlscope {
namespace {

Reply selectDatabase(const Call& call) {
    const std::int64_t index = call.integer(1);
    if (index < std::numeric_limits<int>::min() || index > std::numeric_limits<int>::max()) {
        throw CommandError("ERR value is out of range, value must between -2147483648 and 2147483647");
    }
    if (index < 0 || index >= call.server.keyspace().databases()) {
        throw CommandError("ERR DB index is out of range");
    }
    call.database = static_cast<int>(index);
    return Reply::ok();
}

Reply databaseSize(const Call& call) {
    return Reply::integer(std::ssize(call.server.keyspace().database(call.database).keys) * call.server.reduction());
}

template <bool All> Reply flushKeys(const Call& call) {
    if (call.size() > 2 || (call.size() == 2 && !call.is(1, "sync") && !call.is(1, "async"))) {
        throw CommandError(kSyntaxError);
    }
    for (int db = 0; db < call.server.keyspace().databases(); ++db) {
        if (All || db == call.database) {
            call.server.flush(db);
        }
    }
    return Reply::ok();
}

Reply answerPing(const Call& call) {
    if (call.size() > 2) {
        call.badArity();
    }
    return call.size() == 2 ? Reply::bulk(call.words[1]) : Reply{Reply::Type::Status, "PONG"};
}

Reply tellTime(const Call& call) {
    const Millis now = call.unixNow();
    return Reply::array({Reply::bulk(std::to_string(now / 1s)), Reply::bulk(std::to_string(now % 1s / 1us))});
}

/// Like Redis, it hides dead keys and leaves them in place.
Reply listKeys(const Call& call) {
    const Table& table = call.server.keyspace().database(call.database).keys;
    std::vector<Reply> names;
    for (std::size_t step = 0; step < table.steps(); ++step) {
        table.peek(step, Order::Index, [&](EntryId id) {
            if (std::string name = call.server.keyName(id);
                !call.server.isDead(id) && matchesGlob(call.words[1], name)) {
                names.push_back(Reply::bulk(std::move(name)));
            }
        });
    }
    return Reply::array(std::move(names));
}

Reply configHelp(const Call& /*call*/) {
    return Reply::array({{Reply::Type::Status, "CONFIG GET <pattern> [<pattern> ...]"},
                         {Reply::Type::Status, "CONFIG SET <setting> <value> [<setting> <value> ...]"}});
}

} // namespace

std::span<const Command> serverCommands() {
    using enum Command::Effect;
    static constexpr auto kCommands = std::to_array<Command>({
        {"select", 2, None, selectDatabase},
        {"dbsize", 1, None, databaseSize},
        {"keys", 2, None, listKeys},
        {"flushdb", -1, OnKeys, flushKeys<false>},
        {"flushall", -1, OnKeys, flushKeys<true>},
        {"ping", -1, None, answerPing},
        {"time", 1, None, tellTime},
        {"info", -1, None, infoReply},
        {"config|get", -3, None, configGet},
        {"config|set", -4, None, configSet},
        {"config|help", 2, None, configHelp},
    });
    return kCommands;
}

} // namespace ttlscope
