#pragma once

#include <array>
#include <cstddef>

namespace ttlscope {

/// What the solver turns in a family's model. Each is on a scale on which any value makes sense.
enum Knob : std::size_t {
    Follows,
    Cosine,
    Sine,
    Tilt,
    Spare,
    Skew,
    Life,
    LifeEdge,
    Shortest,
    Age,
    Moving,
    Stay,
    Size,
    Now,
    kKnobs
};

struct Prior {
    double mean;
    double doubt; ///< A standard deviation.
};

/// All that the fit believes before it sees the evidence.
namespace prior {

// clang-format off
constexpr std::array<Prior, kKnobs> kOfKnobs{{
    {1, 0.35},   // Follows: 1 if its requests follow the server's demand, and 0 if they are steady
    {0, 0.12},   // Cosine and Sine: a daily wave of its own, as shares of its mean
    {0, 0.12},
    {0, 0.07},   // Tilt: its own trend, as a share a week
    {1.5, 1.2},  // Spare: the log of the keys that could be asked for and are missing, over those that are there
    {0.85, 0.2}, // Skew: of Zipf's law, as studies of web caches find it
    {0, 1.5},    // Life: the log of a life that nothing shows, over its first guess
    {0.02, 0.04},// LifeEdge: the same for the end of a range of TTLs, which lies a little past the last deadline
    {0, 1.5},    // Shortest: the logit of the start of that range, over its end
    {0, 1},      // Age: the log of the time since its first write, over its first guess
    {2, 2.5},    // Moving: the logit of the share of its keys that these writes account for
    {0, 1},      // Stay: the log of the idle time after which its keys are evicted, over its first guess
    {0, 1},      // Size: the log of its keys' size, over the server's mean
    {0, 0.1},    // Now: the log of the keys that it should have now, over those that chance and the last minutes gave it
}};
// clang-format on
/// Cosine and Sine, where nothing else shows the server's day.
constexpr double kDoubtOfAnUnseenWave = 0.5;

// How far evidence may be from a right model, as shares. Counts are also off by chance.
constexpr double kDoubtOfLevels = 0.02;
constexpr double kDoubtOfRates = 0.06;
constexpr double kDoubtOfDeadlines = 0.04;
constexpr double kDoubtOfDeadlinesAlone = 0.1; ///< Without a history, the demand's own roughness adds to that.
constexpr double kDoubtOfIdleTimes = 0.03;
constexpr double kDoubtOfWrites = 0.05;
constexpr double kDoubtOfAHitRatio = 0.1; ///< Of one cache, from the server's.
/// The hours of a series are far from independent, so they count as this many.
constexpr double kPointsOfASeries = 30;
/// Beyond this many doubts, a residual counts ever less, so that a spike does not bend the fit.
constexpr double kOutlier = 2.5;

// What an explanation must gain in chi squared over the simplest.
constexpr double kPriceOfARange = 30;
constexpr double kPriceOfRewrites = 12;
constexpr double kPriceOfAJob = 12;
constexpr double kPriceOfALeak = 1;
constexpr double kPriceOfDeletion = 3;
/// A family whose best fit puts this share of its deadlines in the wrong place was loaded once.
constexpr double kMostMisplaced = 0.25;

// How one day's demand differs from what is expected, as a share.
constexpr double kLeastScatter = 0.04;
constexpr double kScatterOfDays = 0.08; ///< Where the history lacks a whole week.
/// The fit has seen the days whose scatter it measures, so new ones differ by this many times as much.
constexpr double kScatterOfNewDays = 1.4;
constexpr double kDoubtOfTheLevel =
    0.07; ///< What the model's simplifications add, and the weeks that no history shows.
constexpr double kScatterOfAMoment = 0.25;
constexpr double kDoubtOfOneDaysGrowth = 0.5; ///< As a share of it. It falls with the number of days.
/// A day that is busier than usual is followed by others, less so by a factor of e in this many hours.
constexpr double kHoursOfAMood = 100;
/// A trend counts from this many times its doubt, and a break if it leaves only this share of the squared error.
constexpr double kLeastClearTrend = 1.5;
constexpr double kLeftByABreak = 0.2;
/// In less time, a trend in demand cannot be told from a weekend.
constexpr double kLeastDaysOfATrend = 9;

} // namespace prior

} // namespace ttlscope
