// All that a read does to a server is to look its keys up, so a replay does not even parse its other arguments. The
// shell answers the common ones, and says of the rest that it cannot.
#include "engine/cache/commands/collection_call.h"
#include "engine/cache/commands/collections.h"
#include "engine/cache/commands/hash_call.h"

#include <cmath>

namespace ttlscope {
namespace {

template <ValueType Type, std::size_t Word = 1> Reply readKey(const Call& call) {
    if (Word < call.size()) {
        std::ignore = call.find(Word, Access::Read, Type);
    }
    return call.unanswered();
}

template <ValueType Type> Reply readEach(const Call& call) {
    for (std::size_t word = 1; word < call.size(); ++word) {
        std::ignore = call.find(word, Access::Read, Type);
    }
    return call.unanswered();
}

Reply readRange(const Call& call, std::size_t first, std::size_t end, Access access) {
    for (std::size_t word = first; word < end; ++word) {
        std::ignore = call.find(word, access);
    }
    return call.unanswered();
}

template <Access How, std::size_t First> Reply readAnyType(const Call& call) {
    return readRange(call, First, call.size(), How);
}

/// Sets, whose number comes first. The commands of sorted sets take plain ones too.
Reply readCounted(const Call& call) {
    for (std::size_t word = 2, end = call.endOfKeys(1); word < end; ++word) {
        const EntryId id = call.find(word, Access::Read);
        const ValueType type = call.isTaken(id) ? call.server.keyspace().typeOf(id) : ValueType::Set;
        if (type != ValueType::Set && (type != ValueType::SortedSet || !call.name.starts_with('z'))) {
            throw CommandError(kWrongType);
        }
    }
    return call.unanswered();
}

/// A server looks each stream up twice: once to resolve its ID, and once to read it.
Reply readStreams(const Call& call) {
    std::size_t first = call.is(1, "group") ? 4 : 1;
    while (first < call.size() && !call.is(first, "streams")) {
        ++first;
    }
    first = std::min(first + 1, call.size());
    const std::size_t end = first + (call.size() - first) / 2;
    if (end == first) {
        throw CommandError(kSyntaxError);
    }
    for (std::size_t word = first; word < end; ++word) {
        std::ignore = call.find(word, Access::Read, ValueType::Stream);
    }
    return readRange(call, first, end, Access::Read);
}

template <ValueType Type, Reply (*Answer)(const Call&)> Reply answered(const Call& call) {
    return call.replays ? readKey<Type>(call) : Answer(call);
}

/// The key holds a `Kind`, or nothing.
template <class Kind> const Kind& heldBy(const Call& call) {
    return CollectionCall<Kind>(call, 1, Access::Read).held();
}

/// One answer for each word after the key: an array if the command takes many, as SMISMEMBER does.
template <bool Many, class Answer> Reply forEachWord(const Call& call, Answer answer) {
    std::vector<Reply> items;
    for (std::size_t word = 2; word < call.size(); ++word) {
        items.push_back(answer(word));
    }
    return Many ? Reply::array(std::move(items)) : items.front();
}

Reply stringLength(const Call& call) { return lengthOfString(call, Access::Read); }

template <class Kind> Reply countMembers(const Call& call) { return Reply::count(heldBy<Kind>(call).size()); }

Reply fieldValues(const Call& call) {
    HashCall hash(call, Access::Read);
    return forEachWord<true>(call, [&](std::size_t word) {
        const HashFields::Named* field = hash.find(word);
        return field != nullptr ? Reply::bulk(field->value) : Reply::nil();
    });
}

template <bool Length> Reply fieldFact(const Call& call) {
    const HashFields::Named* field = HashCall(call, Access::Read).find(2);
    return Reply::count(field == nullptr ? 0 : Length ? field->value.size() : 1);
}

Reply listRange(const Call& call) {
    const auto& items = heldBy<ListValue>(call).items();
    const IndexRange range(call, 2, items.size());
    Reply reply = Reply::array({});
    for (std::size_t place = range.first; place < range.end; ++place) {
        reply.items.push_back(Reply::bulk(items[place]));
    }
    return reply;
}

Reply listItem(const Call& call) {
    const auto& items = heldBy<ListValue>(call).items();
    const std::int64_t index = items.empty() ? 0 : call.integer(2);
    const auto place = static_cast<std::size_t>(index < 0 ? index + std::ssize(items) : index);
    return place < items.size() ? Reply::bulk(items[place]) : Reply::nil();
}

Reply allMembers(const Call& call) {
    const auto& members = heldBy<SetValue>(call).members();
    Reply reply = Reply::array({});
    std::transform(members.begin(), members.end(), std::back_inserter(reply.items), Reply::bulk);
    return reply;
}

template <bool Many> Reply areMembers(const Call& call) {
    const auto& members = heldBy<SetValue>(call).members();
    return forEachWord<Many>(call, [&](std::size_t word) { return Reply::count(members.count(call.words[word])); });
}

template <bool Many> Reply scoresOf(const Call& call) {
    const auto& set = heldBy<SortedSetValue>(call);
    return forEachWord<Many>(call, [&](std::size_t word) {
        const auto score = set.score(call.words[word]);
        return score ? scoreReply(call, *score) : Reply::nil();
    });
}

Reply countByScore(const Call& call) {
    const double least = scoreBound(call, 2, HUGE_VAL);
    const double most = scoreBound(call, 3, -HUGE_VAL);
    const auto& order = heldBy<SortedSetValue>(call).order();
    return Reply::integer(std::ranges::count_if(
        order, [&](const auto& member) { return member.first >= least && member.first <= most; }));
}

/// By rank, with no option but WITHSCORES.
template <bool Reversed> Reply rankRange(const Call& call) {
    const auto& order = heldBy<SortedSetValue>(call).order();
    const bool withScores = call.size() == 5 && call.is(4, "withscores");
    if (call.size() > 4 && !withScores) {
        return call.unanswered();
    }
    const IndexRange range(call, 2, order.size());
    const std::vector<SortedSetValue::Order::value_type> ranked(order.begin(), order.end());
    Reply reply = Reply::array({});
    for (std::size_t rank = range.first; rank < range.end; ++rank) {
        const auto& [score, member] = ranked[Reversed ? ranked.size() - 1 - rank : rank];
        reply.items.push_back(Reply::bulk(member));
        if (withScores) {
            reply.items.push_back(scoreReply(call, score));
        }
    }
    return reply;
}

Reply typeOfKey(const Call& call) {
    const EntryId id = call.find(1, Access::Peek);
    return {Reply::Type::Status, std::string(id == kNoEntry ? "none" : typeName(call.server.keyspace().typeOf(id)))};
}

} // namespace

std::span<const Command> readCommands() {
    using enum Command::Effect;
    static constexpr auto kCommands = std::to_array<Command>({
        {"strlen", 2, OnKeys, answered<ValueType::String, stringLength>},
        {"getrange", 4, OnKeys, readKey<ValueType::String>},
        {"substr", 4, OnKeys, readKey<ValueType::String>},
        {"getbit", 3, OnKeys, readKey<ValueType::String>},
        {"bitcount", -2, OnKeys, readKey<ValueType::String>},
        {"bitpos", -3, OnKeys, readKey<ValueType::String>},
        {"bitfield_ro", -2, OnKeys, readKey<ValueType::String>},
        {"digest", 2, OnKeys, readKey<ValueType::String>, 0, true},
        {"hmget", -3, OnKeys, answered<ValueType::Hash, fieldValues>},
        {"hexists", 3, OnKeys, answered<ValueType::Hash, fieldFact<false>>},
        {"hstrlen", 3, OnKeys, answered<ValueType::Hash, fieldFact<true>>},
        {"hrandfield", -2, OnKeys, readKey<ValueType::Hash>},
        {"hscan", -3, OnKeys, readKey<ValueType::Hash>},
        {"llen", 2, OnKeys, answered<ValueType::List, countMembers<ListValue>>},
        {"lrange", 4, OnKeys, answered<ValueType::List, listRange>},
        {"lindex", 3, OnKeys, answered<ValueType::List, listItem>},
        {"lpos", -3, OnKeys, readKey<ValueType::List>},
        {"scard", 2, OnKeys, answered<ValueType::Set, countMembers<SetValue>>},
        {"smembers", 2, OnKeys, answered<ValueType::Set, allMembers>},
        {"sismember", 3, OnKeys, answered<ValueType::Set, areMembers<false>>},
        {"smismember", -3, OnKeys, answered<ValueType::Set, areMembers<true>>},
        {"srandmember", -2, OnKeys, readKey<ValueType::Set>},
        {"sscan", -3, OnKeys, readKey<ValueType::Set>},
        {"zcard", 2, OnKeys, answered<ValueType::SortedSet, countMembers<SortedSetValue>>},
        {"zscore", 3, OnKeys, answered<ValueType::SortedSet, scoresOf<false>>},
        {"zmscore", -3, OnKeys, answered<ValueType::SortedSet, scoresOf<true>>},
        {"zrank", -3, OnKeys, readKey<ValueType::SortedSet>},
        {"zrevrank", -3, OnKeys, readKey<ValueType::SortedSet>},
        {"zcount", 4, OnKeys, answered<ValueType::SortedSet, countByScore>},
        {"zlexcount", 4, OnKeys, readKey<ValueType::SortedSet>},
        {"zrange", -4, OnKeys, answered<ValueType::SortedSet, rankRange<false>>},
        {"zrevrange", -4, OnKeys, answered<ValueType::SortedSet, rankRange<true>>},
        {"zrangebyscore", -4, OnKeys, readKey<ValueType::SortedSet>},
        {"zrevrangebyscore", -4, OnKeys, readKey<ValueType::SortedSet>},
        {"zrangebylex", -4, OnKeys, readKey<ValueType::SortedSet>},
        {"zrevrangebylex", -4, OnKeys, readKey<ValueType::SortedSet>},
        {"zrandmember", -2, OnKeys, readKey<ValueType::SortedSet>},
        {"zscan", -3, OnKeys, readKey<ValueType::SortedSet>},
        {"geopos", -2, OnKeys, readKey<ValueType::SortedSet>},
        {"geodist", -4, OnKeys, readKey<ValueType::SortedSet>},
        {"geohash", -2, OnKeys, readKey<ValueType::SortedSet>},
        {"geosearch", -7, OnKeys, readKey<ValueType::SortedSet>},
        {"georadius_ro", -6, OnKeys, readKey<ValueType::SortedSet>},
        {"georadiusbymember_ro", -5, OnKeys, readKey<ValueType::SortedSet>},
        {"xlen", 2, OnKeys, answered<ValueType::Stream, countMembers<StreamValue>>},
        {"xrange", -4, OnKeys, readKey<ValueType::Stream>},
        {"xrevrange", -4, OnKeys, readKey<ValueType::Stream>},
        {"xack", -4, OnKeys, readKey<ValueType::Stream>},
        {"xpending", -3, OnKeys, readKey<ValueType::Stream>},
        {"xclaim", -6, OnKeys, readKey<ValueType::Stream>},
        {"xautoclaim", -6, OnKeys, readKey<ValueType::Stream>},
        {"xinfo", -2, OnKeys, readKey<ValueType::Stream, 2>},
        {"xread", -4, OnKeys, readStreams},
        {"xreadgroup", -7, OnKeys, readStreams},
        {"sinter", -2, OnKeys, readEach<ValueType::Set>},
        {"sunion", -2, OnKeys, readEach<ValueType::Set>},
        {"sdiff", -2, OnKeys, readEach<ValueType::Set>},
        {"pfcount", -2, OnKeys, readEach<ValueType::String>},
        {"sintercard", -3, OnKeys, readCounted},
        {"zinter", -3, OnKeys, readCounted},
        {"zunion", -3, OnKeys, readCounted},
        {"zdiff", -3, OnKeys, readCounted},
        {"zintercard", -3, OnKeys, readCounted},
        {"type", 2, OnKeys, typeOfKey},
        {"object", -2, OnKeys, readAnyType<Access::Peek, 2>, 0, true}, // whatever its subcommand
        {"object|encoding", 3, OnKeys, readAnyType<Access::Peek, 2>},
        {"object|refcount", 3, OnKeys, readAnyType<Access::Peek, 2>},
        {"dump", 2, OnKeys, readAnyType<Access::Read, 1>},
    });
    return kCommands;
}

} // namespace ttlscope
