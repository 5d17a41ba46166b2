#pragma once

#include "engine/evidence/snapshot/aof_keys.h"

namespace ttlscope {

/// What the commands of an AOF came to.
struct AofLog {
    std::int64_t commands = 0;
    std::optional<Seconds> lastStamp{}; ///< With aof-timestamp-enabled, the Unix time of the last.
    std::uint64_t cutBytes = 0;         ///< At the end: part of a command, or a MULTI without its EXEC.
};

/// Runs the commands up to the end of `input`. Throws InputError, with the offset, for anything else.
void replayCommands(RdbInput& input, AofKeys& keys, AofLog& log);

/// Stands between a snapshot's reader and its listener. If the snapshot says that it is the base of an AOF, its keys
/// are kept back for the commands that follow.
class AofBase final : public RdbListener {
public:
    AofBase(RdbInput& input, RdbListener& next, std::optional<AofKeys>& keys, bool mayKeep)
        : input_(input), next_(next), keys_(keys), mayKeep_(mayKeep) {}

    void property(std::string_view name, std::string_view text) override;
    void slot(std::uint64_t number) override { next_.slot(number); }
    [[nodiscard]] std::size_t longestName() const override { return keys_ ? limits::kStringBytes : kLongestName; }
    void key(const RdbKey& key) override;
    Glimpse* glimpse() override { return keys_ ? nullptr : next_.glimpse(); }
    void fieldDeadline(Millis deadline) override;
    void value(const RdbKey& key, const RdbValue& value) override;

private:
    RdbInput& input_;
    RdbListener& next_;
    std::optional<AofKeys>& keys_;
    bool mayKeep_;
    std::vector<Millis> fieldDeadlines_;
};

} // namespace ttlscope
