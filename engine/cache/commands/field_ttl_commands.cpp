// TTLs on the fields of a hash. Errors are worded as Redis 8.6 words them.
#include "engine/cache/commands/hash_call.h"

#include <limits>
#include <set>

namespace ttlscope {
namespace {

constexpr std::int64_t kNoSuchField = -2;
constexpr std::int64_t kFieldHasNoTtl = -1;
constexpr std::int64_t kConditionNotMet = 0;
constexpr std::int64_t kFieldChanged = 1;
constexpr std::int64_t kFieldDeleted = 2;

/// A field's deadline has 46 bits.
constexpr std::int64_t kLatestFieldMillis = (1LL << 46) - 1;

struct TimeForm {
    std::string_view option;
    std::int64_t unitMillis;
    bool relative;
};

constexpr auto kTimeForms =
    std::to_array<TimeForm>({{"ex", 1000, true}, {"px", 1, true}, {"exat", 1000, false}, {"pxat", 1, false}});

/// On the server's clock.
Millis fieldDeadline(const Call& call, std::size_t word, const TimeForm& form) {
    const std::int64_t amount = call.integer(word);
    const std::int64_t base = form.relative ? call.unixNow().count() : 0;
    if (amount < 0) {
        throw CommandError("ERR invalid expire time, must be >= 0");
    }
    if (amount > (kLatestFieldMillis - base) / form.unitMillis) {
        call.badExpireTime();
    }
    return Millis(base + amount * form.unitMillis) - call.epoch;
}

/// The words after FIELDS and its count.
struct FieldWords {
    std::size_t first = 0;
    std::size_t end = 0;

    /// `word` is FIELDS. Returns the last word that it took.
    std::size_t take(const Call& call, std::size_t word, std::size_t wordsEach, const char* badCount) {
        const auto count = strictInteger(call.words[word + 1]);
        if (count.value_or(0) < 1 || *count > std::numeric_limits<int>::max()) {
            throw CommandError(badCount);
        }
        first = word + 2;
        end = first + static_cast<std::size_t>(*count) * wordsEach;
        return end - 1;
    }
    void checkFirstTime() const {
        if (first > 0) {
            throw CommandError("ERR FIELDS keyword specified multiple times");
        }
    }
    void checkWithin(const Call& call) const {
        if (first == 0 || end > call.size()) {
            throw CommandError(first == 0 ? "ERR missing FIELDS argument" : "ERR wrong number of arguments");
        }
    }

    /// A reply with an item for each field.
    template <class Answer> [[nodiscard]] Reply each(Answer answer) const {
        std::vector<Reply> items;
        for (std::size_t word = first; word < end; ++word) {
            items.push_back(answer(word));
        }
        return Reply::array(std::move(items));
    }
};

/// For the commands that have nothing but a key and its fields.
FieldWords onlyFields(const Call& call) {
    if (!call.is(2, "fields")) {
        throw CommandError("ERR Mandatory argument FIELDS is missing or not at the right position");
    }
    if (strictInteger(call.words[3]).value_or(0) < 1) {
        throw CommandError("ERR Number of fields must be a positive integer");
    }
    if (std::cmp_not_equal(call.integer(3), call.size() - 4)) {
        throw CommandError("ERR The `numfields` parameter must match the number of arguments");
    }
    return {4, call.size()};
}

/// Gives a field this value and deadline, or deletes it if the deadline has come. The field must be there for that.
std::int64_t moveFieldDeadline(const Call& call, HashCall& hash, std::size_t word, std::string_view value,
                               Millis deadline) {
    if (deadline <= call.server.now()) {
        hash.erase(word);
        return kFieldDeleted;
    }
    hash.set(word, value, deadline);
    return kFieldChanged;
}

template <std::size_t Form> Reply expireFields(const Call& call) {
    HashCall hash(call, Access::Write);
    const Millis deadline = fieldDeadline(call, 2, kTimeForms[Form]);
    constexpr auto kConditions = std::to_array<std::string_view>({"nx", "xx", "gt", "lt"});
    std::set<std::string_view> conditions;
    FieldWords fields;
    for (std::size_t word = 3; word < call.size(); ++word) {
        const auto* condition = std::ranges::find_if(kConditions, [&](auto name) { return call.is(word, name); });
        if (call.is(word, "fields")) {
            fields.checkFirstTime();
            if (word + 2 >= call.size()) {
                throw CommandError("ERR FIELDS requires at least numfields and one field argument");
            }
            word = fields.take(call, word, 1, "ERR Parameter `numFields` should be greater than 0");
        } else if (condition != kConditions.end()) {
            conditions.insert(*condition);
        } else {
            throw CommandError("ERR unknown argument: " + call.words[word]);
        }
    }
    fields.checkWithin(call);
    if (conditions.size() > 1) {
        throw CommandError("ERR Multiple condition flags specified");
    }
    return fields.each([&](std::size_t word) {
        const HashFields::Named* field = hash.find(word);
        if (field == nullptr) {
            return Reply::integer(kNoSuchField);
        }
        const bool refused = conditions.contains(field->deadline == kNoDeadline ? "xx" : "nx") ||
                             (conditions.contains("gt") && deadline <= field->deadline) ||
                             (conditions.contains("lt") && deadline >= field->deadline);
        return Reply::integer(refused ? kConditionNotMet : moveFieldDeadline(call, hash, word, field->value, deadline));
    });
}

template <std::size_t Form> Reply readFieldDeadlines(const Call& call) {
    const HashFields* stored = HashCall(call, Access::Read).fields();
    return onlyFields(call).each([&](std::size_t word) {
        const HashFields::Named* field = stored != nullptr ? stored->find(call.words[word]) : nullptr;
        if (field == nullptr || call.server.hasPassed(field->deadline)) {
            return Reply::integer(kNoSuchField);
        }
        if (field->deadline == kNoDeadline) {
            return Reply::integer(kFieldHasNoTtl);
        }
        const TimeForm& form = kTimeForms[Form];
        const Millis millis = form.relative ? field->deadline - call.server.now() : field->deadline + call.epoch;
        return Reply::integer((millis.count() + form.unitMillis - 1) / form.unitMillis);
    });
}

Reply persistFields(const Call& call) {
    HashCall hash(call, Access::Write);
    return onlyFields(call).each([&](std::size_t word) {
        const HashFields::Named* field = hash.find(word);
        return Reply::integer(field == nullptr ? kNoSuchField
                              : field->deadline == kNoDeadline
                                  ? kFieldHasNoTtl
                                  : moveFieldDeadline(call, hash, word, field->value, kNoDeadline));
    });
}

/// The options of HSETEX and HGETEX.
struct FieldOptions {
    FieldWords fields;
    std::optional<Millis> deadline;
    bool keeps = false;
    bool persists = false;
    std::optional<bool> mustExist;

    FieldOptions(const Call& call, bool forSet) {
        for (std::size_t word = 2; word < call.size(); ++word) {
            if (call.is(word, "fields")) {
                fields.checkFirstTime();
                if (word + 1 >= call.size()) {
                    call.badArity();
                }
                word = fields.take(call, word, forSet ? 2 : 1, "ERR invalid number of fields");
            } else if (call.is(word, "fxx") || call.is(word, "fnx")) {
                if (std::exchange(mustExist, call.is(word, "fxx"))) {
                    throw CommandError("ERR Only one of FXX or FNX arguments can be specified");
                }
            } else {
                word = takeLifetime(call, word, forSet);
            }
        }
        fields.checkWithin(call);
        if (forSet ? persists : keeps || mustExist) {
            throw CommandError("ERR unknown argument");
        }
    }

private:
    std::size_t takeLifetime(const Call& call, std::size_t word, bool forSet) {
        const auto* form =
            std::ranges::find_if(kTimeForms, [&](const TimeForm& one) { return call.is(word, one.option); });
        const bool keep = call.is(word, "keepttl");
        const bool persist = call.is(word, "persist");
        if (form == kTimeForms.end() && !keep && !persist) {
            throw CommandError("ERR unknown argument: " + call.words[word]);
        }
        if (deadline || (keeps && !persist) || (persists && !keep)) {
            throw CommandError(std::string("ERR Only one of EX, PX, EXAT, PXAT or ") +
                               (forSet ? "KEEPTTL" : "PERSIST") + " arguments can be specified");
        }
        keeps = keeps || keep;
        persists = persists || persist;
        if (form == kTimeForms.end()) {
            return word;
        }
        if (word + 1 >= call.size()) {
            throw CommandError("ERR missing expire time");
        }
        deadline = fieldDeadline(call, word + 1, *form);
        return word + 1;
    }
};

Reply setFieldsWithTtl(const Call& call) {
    const FieldOptions options(call, true);
    HashCall hash(call, Access::Write);
    for (std::size_t word = options.fields.first; options.mustExist && word < options.fields.end; word += 2) {
        if ((hash.find(word) != nullptr) != *options.mustExist) {
            return Reply::integer(0);
        }
    }
    for (std::size_t word = options.fields.first; word < options.fields.end; word += 2) {
        const HashFields::Named* old = hash.find(word);
        const Millis deadline =
            options.deadline.value_or(options.keeps && old != nullptr ? old->deadline : kNoDeadline);
        if (!options.deadline || deadline > call.server.now()) {
            hash.set(word, call.words[word + 1], deadline);
        } else if (old != nullptr) {
            hash.erase(word);
        }
    }
    return Reply::integer(1);
}

Reply getFieldsWithTtl(const Call& call) {
    HashCall hash(call, Access::Write);
    const FieldOptions options(call, false);
    return options.fields.each([&](std::size_t word) {
        const HashFields::Named* field = hash.find(word);
        Reply value = field != nullptr ? Reply::bulk(field->value) : Reply::nil();
        if (field != nullptr && (options.deadline || (options.persists && field->deadline != kNoDeadline))) {
            moveFieldDeadline(call, hash, word, value.text, options.deadline.value_or(kNoDeadline));
        }
        return value;
    });
}

} // namespace

std::span<const Command> fieldTtlCommands() {
    using enum Command::Effect;
    constexpr double kFirst = versionNumber(7, 4);
    constexpr double kLater = versionNumber(8, 0);
    static constexpr auto kCommands = std::to_array<Command>({
        {"hexpire", -6, OnKeys, expireFields<0>, kFirst},
        {"hpexpire", -6, OnKeys, expireFields<1>, kFirst},
        {"hexpireat", -6, OnKeys, expireFields<2>, kFirst},
        {"hpexpireat", -6, OnKeys, expireFields<3>, kFirst},
        {"httl", -5, OnKeys, readFieldDeadlines<0>, kFirst},
        {"hpttl", -5, OnKeys, readFieldDeadlines<1>, kFirst},
        {"hexpiretime", -5, OnKeys, readFieldDeadlines<2>, kFirst},
        {"hpexpiretime", -5, OnKeys, readFieldDeadlines<3>, kFirst},
        {"hpersist", -5, OnKeys, persistFields, kFirst},
        {"hsetex", -6, MayGrow, setFieldsWithTtl, kLater},
        {"hgetex", -5, OnKeys, getFieldsWithTtl, kLater},
    });
    return kCommands;
}

} // namespace ttlscope
