#pragma once

#include <chrono>
#include <compare>
#include <cstdint>

namespace ttlscope {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;
using Micros = std::chrono::microseconds;
using Millis = std::chrono::milliseconds;
using Seconds = std::chrono::seconds;

/// An instant on a run's clock, counted from its start.
using Time = Duration;

constexpr Time kNever = Time::max();
constexpr Millis kNoDeadline = Millis::max();

constexpr double inSeconds(Duration duration) { return static_cast<double>(duration.count()) / 1e9; }
constexpr double inMillis(Duration duration) { return static_cast<double>(duration.count()) / 1e6; }
constexpr double inMicros(Duration duration) { return static_cast<double>(duration.count()) / 1e3; }
constexpr Millis wholeMillis(Duration duration) { return std::chrono::duration_cast<Millis>(duration); }

constexpr Duration fromSeconds(double seconds) {
    return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

constexpr Duration shareOf(Duration whole, double percent) { return fromSeconds(inSeconds(whole) * percent / 100); }

/// The first instant at which a key with this deadline is dead. Deadlines reach further than Time does.
constexpr Time timeAfter(Millis deadline) { return deadline < wholeMillis(kNever) ? deadline + 1ms : kNever; }

struct Bytes {
    std::int64_t count = 0;

    constexpr Bytes& operator+=(Bytes other) {
        count += other.count;
        return *this;
    }
    constexpr Bytes& operator-=(Bytes other) {
        count -= other.count;
        return *this;
    }
    friend constexpr Bytes operator+(Bytes a, Bytes b) { return a += b; }
    friend constexpr Bytes operator-(Bytes a, Bytes b) { return a -= b; }
    friend constexpr Bytes operator*(Bytes a, std::int64_t times) { return {a.count * times}; }
    friend constexpr auto operator<=>(Bytes, Bytes) = default; // NOLINT(modernize-use-nullptr): a false alarm
};

} // namespace ttlscope
