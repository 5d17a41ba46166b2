#pragma once

#include <span>
#include <string_view>

namespace ttlscope {

/// What a framework's keys hold. That decides what advice may do to them.
enum class Holds {
    Cache,      ///< It is made again when it is missing, or is of no further use.
    Results,    ///< What finished jobs returned.
    Logins,     ///< Logins and locks.
    Structure,  ///< What the framework needs to find its other keys.
    Heartbeats, ///< They expire soon after a worker has stopped.
    Records,    ///< One key for each job, in any state.
    Waiting,    ///< These five list the jobs that are in one state.
    Scheduled,
    Running,
    Finished,
    Failed,
};

/// What a common framework keeps under some key names.
struct KnownFamily {
    std::string_view framework{};
    /// Globs over a family's pattern, with a space between them. See frameworks.cpp.
    std::string_view patterns{};
    std::string_view types{}; ///< That its keys may have, with a space between them. Empty for any.
    std::string_view what{};  ///< A short phrase for brackets, such as "Sidekiq's job queues".
    Holds holds = Holds::Cache;
    /// The framework's own clean-up, if such keys are known to pile up. It is one instruction without a full stop.
    std::string_view cure{};
    bool lastsForYears = false; ///< The framework gives them such a TTL on purpose.

    [[nodiscard]] bool lossMatters() const { return holds > Holds::Results; }
    /// Whether they list jobs that have yet to run, or to end.
    [[nodiscard]] bool listsWork() const { return holds >= Holds::Waiting && holds <= Holds::Running; }
};

/// What is known of a framework that runs jobs, besides its keys.
struct JobSystem {
    std::string_view framework{};
    std::string_view takesWith{};    ///< The commands with which a worker takes a job, with a space between them.
    std::string_view checkWorkers{}; ///< How to see the workers, as a phrase that follows "Check the workers".
};

/// The whole table. The first row that fits a family is its row.
std::span<const KnownFamily> knownFamilies();
/// Null if no framework is known to write such keys. An empty type matches any.
const KnownFamily* knownFamily(std::string_view pattern, std::string_view type = {});
/// Null for a framework that runs no jobs.
const JobSystem* jobSystemOf(std::string_view framework);
/// Whether its workers keep keys alive that show them.
bool hasHeartbeats(const JobSystem& system);

// Keys that their names do not give away. A census knows them by their contents, or by other keys.
inline constexpr KnownFamily kNamedCeleryQueue{"Celery", "", "list", "Celery's task queue", Holds::Waiting};
inline constexpr KnownFamily kSidekiqProcess{"Sidekiq", "", "hash", "Sidekiq's processes", Holds::Heartbeats};
inline constexpr KnownFamily kRedissonMap{"Redisson", "", "hash", "a Redisson map cache", Holds::Structure};
inline constexpr KnownFamily kOldDjangoVersion{
    "Django",     "",
    "string",     "an old version of Django's cache, which it no longer reads",
    Holds::Cache, "Give Django's cache a TIMEOUT other than None, because a new VERSION leaves the old keys behind"};

} // namespace ttlscope
