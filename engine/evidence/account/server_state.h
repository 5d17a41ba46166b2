#pragma once

#include "engine/evidence/account/memory_account.h"

namespace ttlscope {

/// A real server at the time of its evidence, as the checks see it. A figure that is not known is NaN.
class ServerState {
public:
    /// `snapshot` may be null. The settings are the server's own, with any that the user asks about.
    ServerState(const ServerNode& server, const Census* snapshot, const Settings& asked);
    /// The server as it was at one of its earlier dumps.
    ServerState(const ServerNode& server, const InfoDump& dump, const Settings& asked);

    const ServerNode& node;
    const InfoDump* info; ///< Null without INFO.
    const Census* census;
    /// For remedies. A setting that no file gives has its default here, so facts must come from the next two.
    Settings settings;
    std::optional<double> maxmemory; ///< 0 if there is no limit, and nothing if no file tells.
    const PolicyInfo* policy;        ///< Null if no file tells.
    MemoryAccount memory;

    /// A field of INFO. Without INFO, a history gives evicted_keys, errorstat_oom and used_memory_peak for its time.
    [[nodiscard]] double field(std::string_view name) const;
    [[nodiscard]] std::string text(std::string_view name) const { return info != nullptr ? info->text(name) : ""; }
    [[nodiscard]] bool hasSection(std::string_view name) const { return info != nullptr && info->hasSection(name); }
    /// The first dump that `info` can be compared with; null if there is none.
    [[nodiscard]] const InfoDump* earlier() const { return earlier_; }
    /// What a counter has gained since that dump, or else since the server started, or in a history's last hour; and
    /// over how long.
    [[nodiscard]] double gain(std::string_view counter) const;
    [[nodiscard]] double seconds() const;
    /// For how long its memory was watched, by dumps, snapshots or a history. 0 if it was seen only once.
    [[nodiscard]] double watchedSeconds() const;

    /// maxmemory; NaN if there is no limit, or none is known.
    [[nodiscard]] double limit() const { return maxmemory > 0.0 ? *maxmemory : std::nan(""); }
    /// The share of that limit which is in use.
    [[nodiscard]] double fill() const;
    [[nodiscard]] bool isFull() const;
    /// It is full, and either has refused writes or must refuse the next.
    [[nodiscard]] bool refusesWrites() const;
    [[nodiscard]] bool evictsKeys() const;
    /// It has reached its limit, and is not only near it.
    [[nodiscard]] bool isAtLimit() const { return fill() >= 1 || evictsKeys() || refusesWrites(); }
    /// It is so far over its limit that eviction, if there is any, does not work. A model would get that wrong.
    [[nodiscard]] bool isFarOverLimit() const;
    /// Whether its policy is known to evict keys that have no TTL too; or to spare those.
    [[nodiscard]] bool evictsAnyKey() const;
    [[nodiscard]] bool sparesPermanentKeys() const { return policy != nullptr && !evictsAnyKey(); }
    /// The memory of its container, or else of its machine.
    [[nodiscard]] double machine() const;
    /// Whether it sends `expired` events, and has subscribers.
    [[nodiscard]] bool hasExpiryListeners() const;
    [[nodiscard]] bool isReplica() const { return info != nullptr && info->isReplica(); }
    [[nodiscard]] bool isAtLeast(int major, int minor) const;

private:
    ServerState(const ServerNode& server, const InfoDump* dump, const Census* snapshot, const Settings& asked);

    const InfoDump* earlier_ = nullptr;
};

} // namespace ttlscope
