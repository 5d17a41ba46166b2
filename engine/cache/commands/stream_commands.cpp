#include "engine/base/text.h"
#include "engine/cache/commands/collection_call.h"
#include "engine/cache/commands/collections.h"

#include <fmt/format.h>

#include <limits>

namespace ttlscope {
namespace {

using StreamCall = CollectionCall<StreamValue>;

/// A missing or starred sequence number is 0.
StreamValue::Id streamId(std::string_view text) {
    const std::size_t dash = text.find('-');
    const auto millis = toInteger(text.substr(0, dash));
    const auto sequence = dash == std::string_view::npos || text.ends_with("-*") ? 0 : toInteger(text.substr(dash + 1));
    if (!millis || sequence.value_or(-1) < 0) {
        throw CommandError("ERR Invalid stream ID specified as stream command argument");
    }
    return {*millis, *sequence};
}

/// The options of XADD and XTRIM.
struct StreamOptions {
    std::size_t most = std::numeric_limits<std::size_t>::max();
    StreamValue::Id oldest{};
    bool approximate = false;
    bool creates = true;
    bool hasLimit = false; ///< Which is not followed.
    std::size_t end = 2;

    explicit StreamOptions(const Call& call) {
        for (; end + 1 < call.size(); ++end) {
            if (call.is(end, "maxlen") || call.is(end, "minid")) {
                takeThreshold(call);
            } else if (call.is(end, "limit")) {
                hasLimit = true;
                ++end;
            } else if (call.is(end, "nomkstream")) {
                creates = false;
            } else if (!call.is(end, "keepref") && !call.is(end, "delref") && !call.is(end, "acked")) {
                break;
            }
        }
        if (hasLimit && !call.replays) {
            throw CommandError("ERR ttlscope does not model the LIMIT of a trim");
        }
    }

private:
    void takeThreshold(const Call& call) {
        const bool byLength = call.is(end++, "maxlen");
        approximate = call.is(end, "~");
        if ((approximate || call.is(end, "=")) && end + 1 < call.size()) {
            ++end;
        }
        if (byLength) {
            most = call.count(end, call.integer(end) < 0 ? "ERR The MAXLEN argument must be >= 0." : kNotAnInteger);
        } else {
            oldest = streamId(call.words[end]);
        }
    }
};

Reply addEntry(const Call& call) {
    const StreamOptions options(call);
    const std::string& wanted = call.words[std::min(options.end, call.size() - 1)];
    StreamValue::Id id = wanted == "*" ? StreamValue::Id(call.unixNow().count(), 0) : streamId(wanted);
    if (call.size() < options.end + 3 || (call.size() - options.end) % 2 == 0) {
        call.badArity();
    }
    if (id == StreamValue::Id() && !wanted.ends_with('*')) {
        throw CommandError("ERR The ID specified in XADD must be greater than 0-0");
    }
    StreamCall key(call, 1);
    if (!key.exists() && !options.creates) {
        return Reply::nil();
    }
    const StreamValue::Id last = key.held().lastId();
    if (id <= last && (wanted == "*" || (wanted.ends_with('*') && id.first == last.first))) {
        id = {last.first, last.second + 1};
    } else if (id <= last) {
        throw CommandError("ERR The ID specified in XADD is equal or smaller than the target stream top item");
    }
    key.edit([&](StreamValue& stream) {
        stream.add(id, call.words.subspan(options.end + 1), wanted == "*");
        stream.trim(options.most, options.oldest, options.approximate);
    });
    return Reply::bulk(fmt::format("{}-{}", id.first, id.second));
}

Reply trimStream(const Call& call) {
    const StreamOptions options(call);
    if (options.end != call.size()) {
        throw CommandError(kSyntaxError);
    }
    StreamCall key(call, 1);
    const auto trim = [&](StreamValue& stream) { stream.trim(options.most, options.oldest, options.approximate); };
    const std::size_t removed = key.exists() ? key.edit(trim) : 0;
    return options.approximate ? call.unanswered() : Reply::count(removed); // the nodes' bounds are only estimated
}

/// MONITOR does not show the ID that a server gave an entry, and ours may be a millisecond or two later.
Reply deleteEntries(const Call& call) {
    constexpr std::uint64_t kSlackMillis = 2;
    StreamCall key(call, 1);
    if (!key.exists()) {
        return Reply::integer(0);
    }
    std::vector<StreamValue::Id> ids;
    std::transform(call.words.begin() + 2, call.words.end(), std::back_inserter(ids), streamId);
    return Reply::count(key.edit([&](StreamValue& stream) {
        for (const StreamValue::Id& id : ids) {
            if (!stream.eraseOne(id, id) && stream.makesIds() && call.replays) {
                stream.eraseOne({id.first - std::min<std::uint64_t>(id.first, 1), 0}, {id.first + kSlackMillis + 1, 0});
            }
        }
    }));
}

/// All that a group does to the keys is that its creation may make an empty stream.
Reply manageGroup(const Call& call) {
    if (call.size() < 4) {
        return call.unanswered();
    }
    StreamCall key(call, 2);
    const auto options = call.words.subspan(4);
    if (!key.exists() && std::ranges::none_of(options, [](const auto& word) { return sameWord(word, "mkstream"); })) {
        throw CommandError("ERR The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to "
                           "use the MKSTREAM option to create an empty stream automatically.");
    }
    key.edit([](StreamValue& /*stream*/) {});
    return call.unanswered();
}

} // namespace

std::span<const Command> streamCommands() {
    using enum Command::Effect;
    static constexpr auto kCommands = std::to_array<Command>({
        {"xadd", -5, MayGrow, addEntry},
        {"xtrim", -4, OnKeys, trimStream},
        {"xdel", -3, OnKeys, deleteEntries},
        {"xgroup", -2, OnKeys, manageGroup},
    });
    return kCommands;
}

} // namespace ttlscope
