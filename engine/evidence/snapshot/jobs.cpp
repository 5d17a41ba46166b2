#include "engine/evidence/snapshot/jobs.h"

#include <algorithm>

namespace ttlscope {

Jobs& Jobs::operator+=(const Jobs& other) {
    for (const Holds state : kStates) {
        JobCount& own = in(state);
        const JobCount& more = other.in(state);
        own = {own.listed + more.listed, own.records + more.records, own.results + more.results, own.bytes + more.bytes,
               std::fmax(own.oldestSeconds, more.oldestSeconds)};
    }
    overdue += other.overdue;
    heartbeats += other.heartbeats;
    return *this;
}

void Jobs::shareOutRecords(double bytes) {
    double listed = 0;
    for (const JobCount& count : counts) {
        listed += count.listed;
    }
    for (JobCount& count : counts) {
        count.records = count.listed;
        count.bytes += listed > 0 ? std::round(bytes * count.listed / listed) : 0;
    }
}

void dropEmpty(std::vector<Jobs>& all) {
    std::erase_if(all, [](const Jobs& jobs) {
        return std::ranges::none_of(jobs.counts, [](const JobCount& count) { return count.jobs() > 0; });
    });
}

std::string_view nameOfState(Holds state) {
    constexpr auto kNames = std::to_array<std::string_view>({"waiting", "scheduled", "running", "finished", "failed"});
    return kNames.at(static_cast<std::size_t>(std::ranges::find(Jobs::kStates, state) - Jobs::kStates.begin()));
}

Jobs& jobsOf(std::vector<Jobs>& all, std::int64_t database, const JobSystem& system) {
    const auto found =
        std::ranges::find_if(all, [&](const Jobs& one) { return one.database == database && one.system == &system; });
    return found != all.end() ? *found : all.emplace_back(Jobs{.database = database, .system = &system});
}

Paragraph jobsInWords(const Jobs& jobs) {
    std::string states;
    for (const Holds state : Jobs::kStates) {
        if (const JobCount& count = jobs.in(state); count.jobs() > 0 || state == Holds::Waiting) {
            states += fmt::format("{}{} {}{}", states.empty() ? "" : ", ", roundedCount(count.jobs()),
                                  nameOfState(state), count.bytes > 0 ? " (" + roundedBytes(count.bytes) + ")" : "");
        }
    }
    Paragraph words;
    words.say("{}'s jobs{}: {}.", jobs.system->framework,
              jobs.database == 0 ? "" : fmt::format(" in db{}", jobs.database), states);
    if (const double age = jobs.in(Holds::Waiting).oldestSeconds; age >= 0) {
        words.say("The oldest has waited for {}.", fact::wait("oldest_s", age));
    }
    if (jobs.overdue > 0) {
        words.say("{} of the scheduled jobs are overdue.", fact::count("overdue", jobs.overdue));
    }
    return words;
}

} // namespace ttlscope
