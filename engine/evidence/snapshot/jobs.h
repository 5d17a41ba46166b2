#pragma once

#include "engine/base/sentence.h"
#include "engine/evidence/snapshot/frameworks.h"

#include <array>
#include <cmath>

namespace ttlscope {

/// A framework's jobs that are in one state.
struct JobCount {
    // A job may be in a list, have a record and have a result, so these three count the same jobs.
    double listed = 0;
    double records = 0;
    double results = 0;
    double bytes = 0;
    double oldestSeconds = std::nan(""); ///< The age of the oldest, where its job says when it was made.

    [[nodiscard]] double jobs() const { return std::max({listed, records, results}); }
};

/// The jobs of one framework in one database.
struct Jobs {
    static constexpr std::array kStates{Holds::Waiting, Holds::Scheduled, Holds::Running, Holds::Finished,
                                        Holds::Failed};

    std::int64_t database = 0;
    const JobSystem* system = nullptr;
    std::array<JobCount, kStates.size()> counts{};
    double overdue = 0;    ///< Scheduled jobs that should have started ten minutes ago or earlier.
    double heartbeats = 0; ///< Keys that only a running worker keeps alive.

    [[nodiscard]] JobCount& in(Holds state) { return counts.at(placeOf(state)); }
    [[nodiscard]] const JobCount& in(Holds state) const { return counts.at(placeOf(state)); }
    /// For records whose states were not read: each state gets of their memory as much as it has of the listed jobs.
    void shareOutRecords(double bytes);
    Jobs& operator+=(const Jobs& other);

private:
    static std::size_t placeOf(Holds state) {
        return static_cast<std::size_t>(state) - static_cast<std::size_t>(kStates.front());
    }
};

/// "waiting", "scheduled", "running", "finished" or "failed".
std::string_view nameOfState(Holds state);
/// Adds them to the list if it lacks them.
Jobs& jobsOf(std::vector<Jobs>& all, std::int64_t database, const JobSystem& system);
void dropEmpty(std::vector<Jobs>& all);
/// How many are in each state, with their memory and the age of the oldest.
Paragraph jobsInWords(const Jobs& jobs);

} // namespace ttlscope
