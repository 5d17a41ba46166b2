#pragma once

#include "engine/forecast/course/demand.h"
#include "engine/forecast/course/priors.h"
#include "engine/simulation/workload/popularity.h"

#include <algorithm>
#include <memory>

namespace ttlscope {

/// One way in which a family's keys might come and go.
struct Explanation {
    /// What a request does: nothing ever; makes a new key; writes one of a set; reads one and fills it on a miss; or
    /// adds an element to a collection.
    enum class Requests { None, NewKeys, Rewrites, Cache, Appends };
    enum class Ending { Ttl, TimeOfDay, Deletion, Never };

    Requests requests = Requests::None;
    Ending ending = Ending::Never;
    double life = 0;        ///< The first guess of its longest life, or the time of day. These three are in seconds.
    double age = HUGE_VAL;  ///< The same of the time since its first write.
    double stay = HUGE_VAL; ///< The same of the idle time at which it is evicted.
    std::vector<double> jobWeek{}; ///< If a job writes it, its hours from Monday, and `job` is made of those.
    std::shared_ptr<const HourlyRate> job{};
    std::vector<Knob> free{};
    std::array<double, kKnobs> knobs = startingKnobs();
    double price = 0;

    [[nodiscard]] bool turns(Knob knob) const { return std::ranges::count(free, knob) > 0; }
    [[nodiscard]] bool hasTtl() const { return ending == Ending::Ttl || ending == Ending::TimeOfDay; }
    [[nodiscard]] bool picksKeys() const { return requests == Requests::Rewrites || requests == Requests::Cache; }
    static std::array<double, kKnobs> startingKnobs();
};

/// A family's keys over time, under one explanation. Its rate is the one that leaves it with the keys that it has now.
class FamilyCourse {
public:
    /// With no keys now, its job gives the rate.
    FamilyCourse(const Explanation& how, const ServerDemand& demand, double keysNow, double meanBytes);

    double bytesEach = 0;
    double movingKeys = 0; ///< Those that it has now by its requests.
    double stillKeys = 0;  ///< Those that its requests do not account for.
    double shortest = HUGE_VAL;
    double longest = HUGE_VAL;
    double keyspace = 0;
    double skew = 0;
    double rate = 1;

    [[nodiscard]] double requests(double from, double to) const;
    /// For collections that grow, it is their bytes over `bytesEach`.
    [[nodiscard]] double keysAt(double time) const;
    /// The share of its requests that find no key.
    [[nodiscard]] double missShareAt(double time) const;
    /// Of the keys that it has now: those that were last used within so many seconds, and those that end between two
    /// times from now.
    [[nodiscard]] double usedWithin(double seconds) const;
    [[nodiscard]] double endingWithin(double from, double to) const;
    /// Its requests a second in each hour from Monday, before the trend; and that trend for each day from today.
    [[nodiscard]] std::vector<double> usualWeek() const;
    [[nodiscard]] std::vector<double> trend() const;

private:
    /// The requests that can have left a key at this time, if it lives so long.
    [[nodiscard]] double requestsBehind(double time, double life) const;
    [[nodiscard]] double chanceOf(double share, double recent, double inLife) const;
    [[nodiscard]] double keysFrom(double recent, double inLife) const;
    [[nodiscard]] double movingKeysAt(double time) const;
    template <class Figure> double overLives(Figure figure, int steps) const;

    const Explanation& how_;
    const ServerDemand& demand_;
    double keysNow_;
    double since_;
    double stay_;
    double waveHeight_; ///< Of its own daily wave.
    double wavePhase_;
    std::vector<Popularity::Ranks> ranks_;
};

} // namespace ttlscope
