#pragma once

#include "engine/cache/metrics/sample.h"
#include "engine/evidence/readers/reader.h"

namespace ttlscope {

/// Turns a watched server's answers into samples. What a server cannot report stays NaN.
class ServerLog {
public:
    explicit ServerLog(std::string name) : name_(std::move(name)) {}

    /// A name and a value from CONFIG GET. One that we cannot use is ignored.
    void addConfig(std::string_view name, std::string_view value);
    /// Totals count from the first sample, and run on across a restart or a reset of the counters.
    /// `ownCommands` is how many the watcher itself has sent since the last INFO, that one included.
    /// Throws InputError if the text is not INFO's.
    Sample addInfo(Time time, std::string_view text, int ownCommands);

    /// Whether the last addInfo() found the counters reset.
    [[nodiscard]] bool wasReset() const { return wasReset_; }
    [[nodiscard]] bool empty() const { return !latest_; }
    [[nodiscard]] bool isReplica() const { return latest_ && latest_->isReplica(); }
    /// These two need a sample.
    [[nodiscard]] std::string product() const { return latest_->product(); }
    /// With rates measured since the first sample, or since the last reset.
    [[nodiscard]] Evidence facts() const;
    [[nodiscard]] const Settings& settings() const { return settings_; }

private:
    std::string name_;
    FoundSettings configured_;
    Settings settings_;
    std::optional<InfoDump> latest_;
    std::vector<TextFile> firstAndLast_;
    Sample totals_;
    bool wasReset_ = false;
};

} // namespace ttlscope
