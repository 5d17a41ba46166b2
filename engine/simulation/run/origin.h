#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ttlscope {

/// A figure that both a real server and the model have.
struct OriginFigure {
    enum Id : std::size_t { Keys, Memory, DeadKeys, Expired, Evicted, Refused, HitRatio, StaleEstimate, CycleCpu };

    std::string_view name;
    std::string_view label;
    std::string (*format)(double);
};

/// In the order of their ids.
std::span<const OriginFigure> originFigures();

/// The real server that a scenario was imported from, and how well the model reproduced it then.
struct Origin {
    static constexpr double kLargest = 1e18;
    /// The family that stands for growth which a history shows, and whose cause it does not.
    static constexpr std::string_view kUnknownGrowth = "unexplained-growth";

    /// What told how often keys are used again.
    enum class Popularity { Unknown, Counters, IdleTimes };
    static constexpr std::array<std::string_view, 3> kPopularityNames{"guessed", "counters", "idle-times"};

    /// One figure, as the server had it and as the model did.
    struct Reading {
        std::size_t figure = 0;
        double server = 0;
        double model = 0;
        bool agrees = true;

        bool operator==(const Reading&) const = default;
    };

    /// How far the future may be from the model. Each is a standard deviation, as a share. The defaults are those of a
    /// model that rests on one moment.
    struct Doubt {
        double days = 0.25;   ///< Of the demand, from one day to another.
        double level = 0.25;  ///< Of the usual demand.
        double trend = 0;     ///< Of its change in a day.
        double growth = 0.6;  ///< Of the pace at which keys that never go are added.
        double memory = 0.05; ///< Of the memory that demand does not explain.

        bool operator==(const Doubt&) const = default;
    };

    /// How a forecast from the history without its last hours did on those hours. Errors are in percent.
    struct Backtest {
        double hours = 0;
        double error = 0;
        double inRange = 0;
        double errorOfRepeating = 0; ///< The week before, or in a shorter history the day before.
        bool repeatsWeek = false;

        bool operator==(const Backtest&) const = default;
    };

    bool hasSnapshot = false; ///< Or a sample of keys.
    bool grows = false;       ///< Its growth was measured, so the model's is no artefact of the fit.
    Popularity popularity = Popularity::Unknown;
    /// How much of the past the evidence shows the load of. Under a day, the daily peak is unknown.
    double coveredHours = 0;
    /// For how long dumps, snapshots or a history watched its memory. 0 if they saw it once, or that is not known.
    double watchedSeconds = 0;
    /// The mean error, in percent, of the model's memory over the last day of a history. Below zero without one.
    double lastDayError = -1;
    std::vector<Reading> checks{};
    Doubt doubt{};
    std::optional<Backtest> backtest{};

    [[nodiscard]] bool agrees() const;
    /// Whether the model misses its history by so much that it says little about the future.
    [[nodiscard]] bool missesHistory() const { return lastDayError > 25 || doubt.memory > 0.25; }
    /// NaN if it was not checked.
    [[nodiscard]] double serverFigure(OriginFigure::Id figure) const;
    [[nodiscard]] std::string_view source() const {
        return hasSnapshot ? "the server's keys" : coveredHours > 0 ? "a history of metrics" : "INFO";
    }

    bool operator==(const Origin&) const = default;
};

} // namespace ttlscope
