#pragma once

#include "engine/advice/remedies/remedy.h"
#include "engine/evidence/snapshot/census.h"

namespace ttlscope {

class InfoDump;

/// One family, and what its owner would lose with it.
struct Stake {
    std::string pattern{};
    std::int64_t database = 0;
    const KnownFamily* known = nullptr;
    const Family* family = nullptr; ///< Null without a snapshot or a sample.
    const Jobs* jobs = nullptr;     ///< Those of its framework, if a snapshot counted them.
    bool hasPermanentKeys = true;
    bool hasVolatileKeys = false;
    bool isCache = false;
    bool mayHaveGroups = false; ///< A stream that was scanned, which does not show its consumer groups.

    /// Whether it holds jobs or stream entries that are still to be done; with `withTtl`, in keys that have a TTL.
    [[nodiscard]] bool holdsWork(bool withTtl = false) const;
    /// Whether only its own framework may remove its keys.
    [[nodiscard]] bool isProtected() const;
    /// Whether nearly all its memory is known to be in jobs that are over.
    [[nodiscard]] bool isMostlyFinished() const;
    /// Its framework's own clean-up, which never touches a job that is still to run.
    [[nodiscard]] std::optional<Remedy> cleanUp() const;
    /// What can be done about a protected family that takes too much memory.
    [[nodiscard]] std::vector<Remedy> cures() const;
    [[nodiscard]] std::string inWords() const;
};

/// What a server holds, as far as the evidence shows. It refers to the census.
class Stakes {
public:
    /// From the census, or else from the scenario's streams. Either pointer may be null.
    Stakes(const Scenario& scenario, const Census* census, const InfoDump* info = nullptr);

    [[nodiscard]] const std::vector<Stake>& all() const { return all_; }
    /// A family that the evidence does not show is judged by its pattern.
    [[nodiscard]] Stake of(std::string_view pattern, std::int64_t database) const;
    /// Whether there are keys without a TTL that are known not to be a cache, such as a job queue.
    [[nodiscard]] bool hasLastingKeys() const;

private:
    std::vector<Stake> all_;
    bool hasConsumers_ = false;
};

/// The remedy for jobs that wait.
Remedy findWorkers(const JobSystem& system);

} // namespace ttlscope
