#include "engine/evidence/snapshot/aof_keys.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/cache/commands/command.h"
#include "engine/cache/releases/strategy.h"
#include "engine/evidence/snapshot/rdb_packed.h"

namespace ttlscope {
namespace {

constexpr std::string_view kParkedMark = "\xff\xfettlscope parked ";

/// The newest release has all commands.
Settings settingsForReplay() {
    Settings settings;
    settings.set("strategy", std::string(strategyFor(kRedis, {INT64_MAX, 0}).first.name));
    settings.set("databases", std::to_string(limits::kDatabases));
    return settings;
}

bool changesNoKey(std::string_view command) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"ping", "publish", "spublish", "script", "function", "replconf", "xsetid", "xack", "xclaim", "xautoclaim",
         "xreadgroup", "xnack", "xcfgset", "xidmprecord", "pfcount"});
    return std::ranges::count(kNames, command) > 0;
}

int databaseNumber(std::string_view word) {
    const auto number = toInteger(word).value_or(-1);
    if (number < 0 || number >= limits::kDatabases) {
        fail("found a database that is no number from 0 to {}", limits::kDatabases - 1);
    }
    return static_cast<int>(number);
}

/// From 8.2, Redis can say what becomes of the consumer groups' references to a stream's entries, which the model
/// does not have.
void dropReferenceOptions(CommandWords& words) {
    const auto isOption = [](const std::string& word) { return sameWord(word, "keepref") || sameWord(word, "delref"); };
    if (words[0] == "xdelex" && words.size() > 2) {
        const auto ids = std::ranges::find_if(words.begin() + 2, words.end(),
                                              [](const auto& word) { return sameWord(word, "ids"); });
        words.erase(words.begin() + 2, words.end() - ids > 2 ? ids + 2 : words.end());
        words[0] = "xdel";
    } else if ((words[0] == "xadd" || words[0] == "xtrim") && words.size() > 2) {
        const auto options = words.begin() + std::min<std::ptrdiff_t>(std::ssize(words), 8);
        const auto option = std::find_if(words.begin() + 2, options, isOption);
        words.erase(option, option == options ? option : option + 1);
    }
}

} // namespace

AofKeys::AofKeys() : server_(clock_, settingsForReplay(), 1) {}

RdbInput& AofKeys::inputOver(std::string_view bytes) {
    spool_.rest = {};
    input_.skipRest();
    spool_.rest = bytes;
    return input_;
}

int AofKeys::placeOf(int database) const {
    const auto found = swapped_.find(database);
    return found == swapped_.end() ? database : found->second;
}

bool AofKeys::apply(int database, const CommandWords& words) {
    const Reply reply = interpreter_.replay(database, 0ms, words);
    server_.endCommand();
    return reply.type != Reply::Type::Error;
}

void AofKeys::store(int database, const std::string& name, Parked value, Millis deadline) {
    if (value.type == RdbType::PlainString) {
        apply(database, {"set", name, readStrings(inputOver(value.bytes), 1).front()});
    } else {
        apply(database, {"set", name, fmt::format("{}{}", kParkedMark, parked_.size())});
        parked_.push_back(std::move(value));
    }
    if (deadline != kNoDeadline) {
        apply(database, {"pexpireat", name, std::to_string(std::max(deadline, 1ms).count())});
    }
}

void AofKeys::add(const RdbKey& key, std::string bytes, const RdbValue& value, std::vector<Millis> fieldDeadlines) {
    store(databaseNumber(std::to_string(key.database)), std::string(key.name),
          {key.type, 0, std::move(bytes), value, std::move(fieldDeadlines)}, key.deadline);
}

/// The payload is a type, a value, a version and a checksum. From Redis 6.2, the TTL is logged as a Unix time.
void AofKeys::restore(const CommandWords& words) {
    constexpr std::size_t kFooter = 10;
    const std::string_view payload = words[3];
    const RdbFormat format{static_cast<int>(numberIn(payload, payload.size() - kFooter, 2))};
    const RdbType type = rdbTypeOf(static_cast<std::uint8_t>(payload.front()), format);
    Parked parked{type, format.version, std::string(payload.substr(1)), {}, {}};
    parked.value = readRdbValue(inputOver(parked.bytes), type, format,
                                [&](Millis deadline) { parked.fieldDeadlines.push_back(deadline); });
    const std::int64_t ttl = toInteger(words[2]).value_or(0);
    const bool isAbsolute =
        std::any_of(words.begin() + 4, words.end(), [](const auto& word) { return sameWord(word, "absttl"); });
    store(placeOf(database_), words[1], std::move(parked),
          ttl > 0 && isAbsolute ? rdbDeadline(static_cast<std::uint64_t>(ttl)) : kNoDeadline);
    if (ttl > 0 && !isAbsolute) {
        ++skipped_["the TTL of restore"];
    }
}

const AofKeys::Parked* AofKeys::parkedAt(EntryId id) const {
    const Keyspace& keys = server_.keyspace();
    const std::string_view text = keys[id].hasBytes && keys[id].isString() ? keys.valueBytes(id) : "";
    const auto index = text.starts_with(kParkedMark) ? toInteger(text.substr(kParkedMark.size())).value_or(-1) : -1;
    return index >= 0 && index < std::ssize(parked_) ? &parked_[static_cast<std::size_t>(index)] : nullptr;
}

bool AofKeys::unpark(const std::string& name) {
    const int database = placeOf(database_);
    const EntryId id = server_.keyspace().find(database, server_.names().resolve(name));
    const Parked* parked = id == kNoEntry ? nullptr : parkedAt(id);
    if (parked == nullptr) {
        return false;
    }
    const Millis deadline = server_.keyspace()[id].deadline;
    const RdbFormat own{parked->version};
    const auto commands =
        commandsToBuild(name, inputOver(parked->bytes), parked->type, own.version > 0 ? own : format_);
    if (commands.empty()) {
        return false;
    }
    apply(database, {"del", name});
    for (const CommandWords& command : commands) {
        apply(database, command);
    }
    if (deadline != kNoDeadline) {
        apply(database, {"pexpireat", name, std::to_string(deadline.count())});
    }
    return true;
}

void AofKeys::run(CommandWords words) {
    const std::string name = words[0] = lowered(words[0]);
    if (name == "select" && words.size() == 2) {
        database_ = databaseNumber(words[1]);
        return;
    }
    if (name == "swapdb" && words.size() == 3) {
        const int first = placeOf(databaseNumber(words[1]));
        const int second = placeOf(databaseNumber(words[2]));
        swapped_[databaseNumber(words[1])] = second;
        swapped_[databaseNumber(words[2])] = first;
        return;
    }
    if (name.starts_with("restore") && words.size() >= 4) {
        restore(words);
        return;
    }
    if (changesNoKey(name)) {
        return;
    }
    for (std::size_t i = 2; i < words.size(); ++i) {
        if (name == "move" || (name == "copy" && i > 3 && sameWord(words[i - 1], "db"))) {
            words[i] = std::to_string(placeOf(databaseNumber(words[i])));
        }
    }
    dropReferenceOptions(words);
    const bool isKnown = Interpreter::replays(words[0]) || name.starts_with("flush");
    if (isKnown && apply(placeOf(database_), words)) {
        return;
    }
    bool isNew = false;
    for (std::size_t i = 1; isKnown && i < words.size(); ++i) {
        isNew = unpark(words[i]) || isNew;
    }
    if (!isNew || !apply(placeOf(database_), words)) {
        constexpr std::size_t kMostNames = 8;
        constexpr std::size_t kLongestShown = 30;
        const std::string shown = printable(name.substr(0, kLongestShown));
        ++skipped_[skipped_.size() < kMostNames || skipped_.contains(shown) ? shown : "others"];
    }
}

std::vector<Millis> AofKeys::fieldDeadlinesOf(EntryId id) const {
    if (const Parked* parked = parkedAt(id)) {
        return parked->fieldDeadlines;
    }
    std::vector<Millis> deadlines;
    if (server_.keyspace()[id].hasFields) {
        for (const auto& [name, field] : server_.keyspace().fields().of(id).named()) {
            if (field.deadline != kNoDeadline) {
                deadlines.push_back(field.deadline);
            }
        }
    }
    return deadlines;
}

Millis AofKeys::earliestDeadline() const {
    Millis earliest = kNoDeadline;
    server_.keyspace().forEach([&](EntryId id) {
        earliest = std::min(earliest, server_.keyspace()[id].deadline);
        for (const Millis deadline : fieldDeadlinesOf(id)) {
            earliest = std::min(earliest, deadline);
        }
    });
    return earliest;
}

void AofKeys::tell(RdbListener& listener) const {
    std::map<int, int> numberAt;
    for (const auto& [number, place] : swapped_) {
        numberAt[place] = number;
    }
    const Keyspace& keys = server_.keyspace();
    keys.forEach([&](EntryId id) {
        const Entry& entry = keys[id];
        const std::string_view name = keys.keyText(id);
        const RdbKey key{.database = static_cast<std::uint64_t>(
                             numberAt.contains(entry.database) ? numberAt.at(entry.database) : entry.database),
                         .name = name.substr(0, listener.longestName()),
                         .nameSize = name.size(),
                         .deadline = entry.deadline == kNoDeadline
                                         ? kNoDeadline
                                         : rdbDeadline(static_cast<std::uint64_t>(entry.deadline.count()))};
        listener.key(key);
        for (const Millis deadline : fieldDeadlinesOf(id)) {
            listener.fieldDeadline(deadline);
        }
        const Parked* parked = parkedAt(id);
        const bool isInteger = entry.hasBytes && entry.isString() && strictInteger(keys.valueBytes(id));
        listener.value(key, parked != nullptr ? parked->value
                            : entry.hasFields ? rdbValueOf(keys.fields().of(id).shape())
                            : entry.hasCollection
                                ? rdbValueOf(keys.collection(id).shape())
                                : RdbValue{.size = isInteger ? 0U : entry.valueSize,
                                           .integer = isInteger ? toInteger(keys.valueBytes(id)) : std::nullopt});
    });
}

} // namespace ttlscope
