#pragma once

#include "engine/cache/commands/interpreter.h"
#include "engine/evidence/snapshot/rdb_commands.h"
#include "engine/evidence/snapshot/rdb_reader.h"

namespace ttlscope {

/// The keys of an AOF, as its base and its commands leave them.
///
/// The model's own server runs the commands. Its clock stands at 1970, so nothing expires unless the AOF deletes it.
/// A collection of the base is parked: the server holds a string that refers to it, which can be renamed, copied,
/// given a TTL or deleted like any key. Only when a command finds that of the wrong type is the collection built.
class AofKeys {
public:
    AofKeys();

    /// `bytes` are its value in a snapshot's form.
    void add(const RdbKey& key, std::string bytes, const RdbValue& value, std::vector<Millis> fieldDeadlines);
    /// Of the base, once it has been read.
    void setFormat(RdbFormat format) { format_ = std::move(format); }
    void run(CommandWords words);
    void select(int database) { database_ = database; }

    /// Tells all keys, as a snapshot's reader would.
    void tell(RdbListener& listener) const;
    /// Of any key or field; kNoDeadline if none has one.
    [[nodiscard]] Millis earliestDeadline() const;
    /// How often each command could not be replayed, by its name.
    [[nodiscard]] const std::map<std::string, std::int64_t>& skipped() const { return skipped_; }

private:
    struct Parked {
        RdbType type{};
        int version = 0; ///< Of RESTORE's payload, or 0 if it is of the base.
        std::string bytes;
        RdbValue value;
        std::vector<Millis> fieldDeadlines;
    };
    RdbInput& inputOver(std::string_view bytes);
    bool apply(int database, const CommandWords& words);
    void store(int database, const std::string& name, Parked value, Millis deadline);
    void restore(const CommandWords& words);
    [[nodiscard]] const Parked* parkedAt(EntryId id) const;
    bool unpark(const std::string& name);
    /// Where the server keeps a database that SWAPDB may have moved.
    [[nodiscard]] int placeOf(int database) const;
    [[nodiscard]] std::vector<Millis> fieldDeadlinesOf(EntryId id) const;

    Clock clock_{Clock::Kind::Manual};
    Server server_;
    Interpreter interpreter_{server_, 0ms};
    RdbFormat format_;
    std::vector<Parked> parked_;
    HeldBytes spool_; ///< Lets one RdbInput, whose buffer is large, read many values.
    RdbInput input_{spool_, [] {}};
    int database_ = 0;
    std::map<int, int> swapped_;
    std::map<std::string, std::int64_t> skipped_;
};

} // namespace ttlscope
