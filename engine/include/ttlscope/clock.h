#pragma once

#include <chrono>

namespace ttlscope {

/// The time source of a cache. It starts at zero and never goes back.
class Clock {
public:
    using Duration = std::chrono::nanoseconds;

    enum class Kind {
        Simulated, ///< Moves on advanceTo(), and by the modelled cost of the cache's work.
        Manual,    ///< Moves on advanceTo() alone. Work uses up budgets but takes no time.
        Wall,      ///< Real time.
    };

    explicit Clock(Kind kind);

    [[nodiscard]] Kind kind() const { return kind_; }
    [[nodiscard]] Duration now() const { return ticking_ ? wallTime() : now_; }

    /// Differences between two readings are how long the work between them took.
    [[nodiscard]] Duration stopwatch() const { return now() + untimedWork_; }

    /// Moves on to `time`, if it lies ahead. The wall clock sleeps until then.
    void advanceTo(Duration time) {
        if (ticking_) {
            sleepUntil(time);
        } else if (time > now_) {
            now_ = time;
        }
    }

    /// Accounts for modelled work. The wall clock ignores it: there, work takes the time that it takes.
    void spend(Duration cost) {
        if (kind_ == Kind::Simulated) {
            now_ += cost;
        } else if (kind_ == Kind::Manual) {
            untimedWork_ += cost;
        }
    }

    /// Changes the kind and keeps the reading.
    void setKind(Kind kind);

    /// A held wall clock stands still, and goes on from the same reading when it is released.
    void setHeld(bool held);
    [[nodiscard]] bool held() const { return held_; }

private:
    [[nodiscard]] Duration wallTime() const;
    void sleepUntil(Duration time) const;
    void rebase();

    Kind kind_;
    bool held_ = false;
    bool ticking_ = false;
    Duration now_{};
    Duration untimedWork_{};
    std::chrono::steady_clock::time_point origin_;
};

} // namespace ttlscope
