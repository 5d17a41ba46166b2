#pragma once

#include "engine/cache/metrics/sample.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// Something that happened to the run at an instant, for a marker on the charts.
struct Marker {
    /// The first two are the user's or the scenario's doing. The others are what the server made of its load.
    enum class Kind { Change, Burst, MassExpiry, FastMode, Eviction, Refusal };

    Time at{};
    Kind kind = Kind::Change;
    std::string label;
    std::string setting{}; ///< Of a change.
};

/// Finds the events of a run in its samples: a mass expiry, fast mode's start and end, and reaching the limit.
class EventWatch {
public:
    /// The events that this sample shows. The end of fast mode is only sure some samples later, and is dated back.
    std::vector<Marker> see(const Sample& sample);

private:
    /// Something that goes on for a while, with gaps. So that a server on the edge does not give hundreds of events,
    /// the gap that ends an episode doubles with each one.
    struct Episode {
        enum class Turn { None, Starts, Ends };
        Turn see(bool goesOn, Time time);

        Time last{};
        std::int64_t quietSamples = 0;
        std::int64_t gap = 10;
        bool isOn = false;
    };

    std::optional<Sample> before_;
    double usualDeaths_ = 0; ///< From one sample to the next, lately.
    Episode mass_;
    Episode fast_;
    Episode evicting_;
    Episode refusing_;
};

Marker markerOf(const Change& change);
Marker markerOf(const Burst& burst);
/// A marker for each change and burst of a scenario.
std::vector<Marker> markersOf(const Scenario& scenario);

/// The time between the samples that are drawn, which is longer for a long scenario.
Duration chartInterval(const Scenario& scenario);
/// For a lane, which is drawn whole: an interval that gives a few thousand samples.
Duration laneInterval(const Scenario& scenario);

} // namespace ttlscope
