#include "engine/simulation/run/thread_log.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>

#include <algorithm>

namespace ttlscope {

Duration ThreadStretch::longestWait() const {
    Duration longest{};
    for (const ThreadWork& one : work) {
        longest = std::max(longest, one.kind == ThreadWork::Kind::Requests ? one.start - one.due : Duration());
    }
    return longest;
}

bool ThreadStretch::has(ThreadWork::Kind kind) const { return std::ranges::count(work, kind, &ThreadWork::kind) > 0; }

std::string ThreadStretch::inWords(bool hasFastMode) const {
    using enum ThreadWork::Kind;
    const auto longestOf = [&](ThreadWork::Kind kind) {
        Duration longest{};
        for (const ThreadWork& one : work) {
            longest = std::max(longest, one.kind == kind ? one.end - one.start : Duration());
        }
        return roundedSeconds(inSeconds(longest));
    };
    // Those who wait for a cycle that has only just ended have not been served yet.
    const bool endsInAStall = !work.empty() && work.back().kind != Requests &&
                              work.back().end - work.back().start >= std::max<Duration>(1ms, longestWait());
    const std::string waits = endsInAStall && has(Requests) ? "Clients are waiting for it."
                              : has(Requests) ? "Clients wait up to " + roundedSeconds(inSeconds(longestWait())) + "."
                                              : "No request is served.";
    if (has(FastCycle)) {
        return fmt::format("{}, so fast cycles of {} run between requests. {}",
                           std::ranges::any_of(work, &ThreadWork::ranOutOfTime) ? "A cycle ran out of time"
                                                                                : "Many keys are dead",
                           longestOf(FastCycle), waits);
    }
    if (has(Eviction)) {
        return fmt::format("The server evicts keys between requests, for {} at a time. {}", longestOf(Eviction), waits);
    }
    if (!has(SlowCycle)) {
        return "No cycle runs in this time.";
    }
    return fmt::format(
        "The longest {}cycle takes {}. {}", hasFastMode ? "slow " : "", longestOf(SlowCycle),
        has(Requests) && !endsInAStall && longestWait() < 1ms ? "No client waits as long as a millisecond." : waits);
}

void ThreadLog::add(const ThreadWork& work) {
    constexpr std::size_t kMostKept = 4096;
    while (!work_.empty() && (work_.size() >= kMostKept || work_.front().end < work.start - kLongestSpan)) {
        work_.pop_front();
    }
    work_.push_back(work);
}

ThreadStretch ThreadLog::until(Time to, Duration span) const {
    to = std::max({to, work_.empty() ? to : work_.back().end, Time(span)});
    ThreadStretch stretch{to - span, to};
    std::ranges::copy_if(work_, std::back_inserter(stretch.work),
                         [&](const ThreadWork& one) { return one.end >= stretch.from; });
    return stretch;
}

} // namespace ttlscope
