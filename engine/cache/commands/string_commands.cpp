#include "engine/cache/commands/command.h"

#include <limits>

namespace ttlscope {
namespace {

struct ExpiryOption {
    std::string_view name;
    std::int64_t unitMillis;
    bool relative;
};

constexpr auto kExpiryOptions =
    std::to_array<ExpiryOption>({{"ex", 1000, true}, {"px", 1, true}, {"exat", 1000, false}, {"pxat", 1, false}});

/// The options of SET and GETEX.
struct StringOptions {
    bool onlyIfAbsent = false;
    bool onlyIfPresent = false;
    bool returnOld = false;
    bool keepOrPersist = false; ///< SET's KEEPTTL, or GETEX's PERSIST.
    const ExpiryOption* expiry = nullptr;
    std::size_t expiryWord = 0;
    std::size_t conditionWord = 0; ///< Of IFEQ and its like.
};

/// The shell is Redis 7.0's, which has none of these.
bool isCondition(const Call& call, std::size_t word) {
    return call.replays && word + 1 < call.size() &&
           (call.is(word, "ifeq") || call.is(word, "ifne") || call.is(word, "ifdeq") || call.is(word, "ifdne"));
}

/// An option may be repeated, and the last value counts, but it may not be joined by a rival.
StringOptions parseStringOptions(const Call& call, bool forSet) {
    StringOptions options;
    for (std::size_t word = forSet ? 3 : 2; word < call.size(); ++word) {
        const auto* expiry = std::ranges::find_if(kExpiryOptions, [&](const auto& o) { return call.is(word, o.name); });
        if (forSet && call.is(word, "nx") && !options.onlyIfPresent) {
            options.onlyIfAbsent = true;
        } else if (forSet && call.is(word, "xx") && !options.onlyIfAbsent) {
            options.onlyIfPresent = true;
        } else if (forSet && call.is(word, "get")) {
            options.returnOld = true;
        } else if (forSet && isCondition(call, word)) {
            options.conditionWord = word++;
        } else if (call.is(word, forSet ? "keepttl" : "persist") && options.expiry == nullptr) {
            options.keepOrPersist = true;
        } else if (expiry != kExpiryOptions.end() && !options.keepOrPersist && word + 1 < call.size() &&
                   (options.expiry == nullptr || options.expiry == expiry)) {
            options.expiry = expiry;
            options.expiryWord = ++word;
        } else {
            throw CommandError(kSyntaxError);
        }
    }
    return options;
}

Millis unixDeadline(const Call& call, const StringOptions& options) {
    const std::int64_t amount = call.integer(options.expiryWord);
    std::int64_t millis = 0;
    if (amount <= 0 || __builtin_mul_overflow(amount, options.expiry->unitMillis, &millis) ||
        __builtin_add_overflow(millis, options.expiry->relative ? call.unixNow().count() : 0, &millis)) {
        call.badExpireTime();
    }
    return Millis(millis);
}

Reply setString(const Call& call, std::string_view value, const StringOptions& options) {
    std::optional<Lifetime> lifetime;
    if (options.expiry != nullptr) {
        // A deadline in the past is stored all the same; the key is then dead on arrival.
        lifetime = Lifetime{std::max(unixDeadline(call, options) - call.epoch, call.server.now() - 1ms)};
    } else if (!options.keepOrPersist) {
        lifetime = Lifetime{};
    }
    const Reply old = options.returnOld ? call.valueOf(call.find(1, Access::Read)) : Reply::nil();
    const EntryId found = call.find(1, Access::Write);
    const bool wanted = options.conditionWord > 0 ? meetsCondition(call, found, options.conditionWord)
                        : options.onlyIfAbsent    ? !call.isTaken(found)
                                                  : found != kNoEntry || !options.onlyIfPresent;
    if (wanted) {
        call.store(1, found, value, lifetime);
    }
    return wanted && !options.returnOld ? Reply::ok() : old;
}

Reply setCommand(const Call& call) { return setString(call, call.words[2], parseStringOptions(call, true)); }

template <std::size_t Option> Reply setWithTtl(const Call& call) {
    return setString(call, call.words[3], {.expiry = &kExpiryOptions[Option], .expiryWord = 2});
}

Reply setIfAbsent(const Call& call) {
    return Reply::integer(setString(call, call.words[2], {.onlyIfAbsent = true}).type == Reply::Type::Nil ? 0 : 1);
}

Reply getAndSet(const Call& call) { return setString(call, call.words[2], {.returnOld = true}); }

Reply getCommand(const Call& call) { return call.valueOf(call.find(1, Access::Read)); }

Reply getMany(const Call& call) {
    std::vector<Reply> values;
    for (std::size_t word = 1; word < call.size(); ++word) {
        const EntryId id = call.find(word, Access::Read);
        values.push_back(id != kNoEntry && call.server.keyspace().typeOf(id) != ValueType::String ? Reply::nil()
                                                                                                  : call.valueOf(id));
    }
    return Reply::array(std::move(values));
}

Reply getAndExpire(const Call& call) {
    const StringOptions options = parseStringOptions(call, false);
    const EntryId id = call.find(1, Access::Read);
    Reply value = call.valueOf(id);
    if (id != kNoEntry && options.expiry != nullptr) {
        call.expireAt(id, unixDeadline(call, options));
    } else if (id != kNoEntry && options.keepOrPersist && call.server.keyspace()[id].hasDeadline()) {
        call.server.setDeadline(id, kNoDeadline);
    }
    return value;
}

Reply getAndDelete(const Call& call) {
    const EntryId id = call.find(1, Access::Read);
    Reply value = call.valueOf(id);
    if (id != kNoEntry) {
        call.server.remove(id, RemovalCause::Deleted);
    }
    return value;
}

template <int Sign> Reply addToInteger(const Call& call) {
    const std::int64_t step = call.size() > 2 ? call.integer(2) : 1;
    if (Sign < 0 && step == std::numeric_limits<std::int64_t>::min()) {
        throw CommandError("ERR decrement would overflow");
    }
    const EntryId id = call.find(1, Access::Write);
    const std::int64_t sum = integerSum(call.isTaken(id) ? call.valueOf(id).text : "0", Sign * step, kNotAnInteger);
    call.store(1, id, std::to_string(sum), std::nullopt);
    return Reply::integer(sum);
}

} // namespace

std::int64_t integerSum(std::string_view stored, std::int64_t step, const char* error) {
    auto value = strictInteger(stored);
    if (!value || __builtin_add_overflow(*value, step, &*value)) {
        throw CommandError(value ? "ERR increment or decrement would overflow" : error);
    }
    return *value;
}

std::span<const Command> stringCommands() {
    using enum Command::Effect;
    static constexpr auto kCommands = std::to_array<Command>({
        {"get", 2, OnKeys, getCommand},
        {"set", -3, MayGrow, setCommand},
        {"setex", 4, MayGrow, setWithTtl<0>},
        {"psetex", 4, MayGrow, setWithTtl<1>},
        {"setnx", 3, MayGrow, setIfAbsent},
        {"getset", 3, MayGrow, getAndSet},
        {"mget", -2, OnKeys, getMany},
        {"getex", -2, OnKeys, getAndExpire},
        {"getdel", 2, OnKeys, getAndDelete},
        {"incr", 2, MayGrow, addToInteger<1>},
        {"incrby", 3, MayGrow, addToInteger<1>},
        {"decr", 2, MayGrow, addToInteger<-1>},
        {"decrby", 3, MayGrow, addToInteger<-1>},
    });
    return kCommands;
}

} // namespace ttlscope
