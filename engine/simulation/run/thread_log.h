#pragma once

#include "engine/base/units.h"

#include <deque>
#include <string>
#include <vector>

namespace ttlscope {

/// What the server's one thread did over a stretch of time.
struct ThreadWork {
    enum class Kind { Requests, SlowCycle, FastCycle, Eviction };

    Kind kind = Kind::Requests;
    Time start{};
    Time end{};
    Time due{};             ///< Of the first of the requests, which waited from then until `start`.
    std::int64_t count = 1; ///< Of requests.
    bool ranOutOfTime = false;
};

/// The last moments of the thread.
struct ThreadStretch {
    Time from{};
    Time to{};
    std::vector<ThreadWork> work{};

    [[nodiscard]] Duration longestWait() const;
    [[nodiscard]] bool has(ThreadWork::Kind kind) const;
    /// One sentence on what clients notice.
    [[nodiscard]] std::string inWords(bool hasFastMode) const;
};

/// Keeps the thread's latest work. Requests that follow closely on one another become one entry.
class ThreadLog {
public:
    static constexpr Duration kLongestSpan = 300ms;

    void addRequest(Time due, Time start, Time end) {
        if (!work_.empty() && work_.back().kind == ThreadWork::Kind::Requests && start - work_.back().end < kGrain &&
            start - work_.back().start < kLongestSpan / 30) {
            work_.back().end = end;
            ++work_.back().count;
        } else {
            add({ThreadWork::Kind::Requests, start, end, due});
        }
    }
    void add(const ThreadWork& work);

    /// `span` up to `to`, or up to the end of the work that was under way then.
    [[nodiscard]] ThreadStretch until(Time to, Duration span) const;

private:
    static constexpr Duration kGrain = 200us;

    std::deque<ThreadWork> work_;
};

} // namespace ttlscope
