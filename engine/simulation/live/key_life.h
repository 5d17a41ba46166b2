#pragma once

#include "engine/simulation/live/update.h"

namespace ttlscope {

/// All that happens to one key, from its write to its removal.
struct KeyLife {
    struct Event {
        Time at{};
        Touch touch = Touch::Added;
        RemovalCause cause{};
        Millis deadline = kNoDeadline; ///< From then on.
        std::int64_t bytes = 0;
    };
    /// A line of its story.
    struct Line {
        enum class State { Live, Dead, Gone, Evicted, ToCome };
        std::string when;
        std::string what;
        State state = State::Live;
    };

    std::string name{};
    std::vector<Event> events{};
    Time knownUntil{}; ///< kNever once it has been removed.

    /// As far as `now`. Many events of one kind in a row share a line.
    [[nodiscard]] std::vector<Line> storyAt(Time now, const Settings& settings) const;
};

/// A run keeps no key's past, but it can be repeated. This plays it again up to `until`, or to the removal of the key
/// that had this hash at `at`. Nothing if `goOn` stopped it.
std::optional<KeyLife> lifeOfKey(const Replay& replay, std::uint64_t hash, Time at, Time until,
                                 const std::function<bool()>& goOn);

} // namespace ttlscope
