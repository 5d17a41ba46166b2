#pragma once

#include "engine/evidence/history/metric_history.h"

#include <optional>
#include <span>

namespace ttlscope {

/// One curve of a file, as it was read.
struct MetricSeries {
    /// What else a curve may show than a Metric. The history is worked out from these.
    enum Extra : std::size_t { PermanentKeys = MetricHistory::Count, FillPercent, Uptime, Description };
    enum class Form {
        Level,
        Total,
        Rate,      ///< In a second, over the time before each point.
        PerPeriod, ///< CloudWatch's counts, until a reader has made them rates.
        Unsure     ///< Its name does not tell a total from a rate.
    };
    enum class Dating { Exact, WithoutZone, ByFileTime };

    std::size_t shows = 0; ///< A MetricHistory::Metric or an Extra.
    Form form = Form::Level;
    double factor = 1;      ///< From the file's figures to `points`.
    std::string instance{}; ///< Empty if the file does not say.
    std::string database{}; ///< If it counts the keys of only one.
    std::string pod{};      ///< It stays the same when the instance gets a new address.
    std::string name{};     ///< As the file has it.
    std::string file{};
    Dating dating = Dating::Exact;
    std::vector<MetricHistory::Point> points{};
    Labels labels{}; ///< Of a Description, whose points say only when it held.
};

/// What a curve shows, without its points. `name` is a metric, a query or a legend, and may hold labels itself. The
/// name of the file speaks for a curve that has none. Nothing without positive evidence.
std::optional<MetricSeries> seriesNamed(std::string_view name, Labels labels, std::string_view file);

/// The curves of one file.
class SeriesList {
public:
    explicit SeriesList(std::string file) : file_(std::move(file)) {}

    /// Puts its points in order. One whose form cannot be told is left out. Throws InputError past the limits.
    void add(MetricSeries series);
    void leaveOut(std::string_view name, std::string_view why = "");

    /// In words for the user. Throws InputError if it has nothing of ours.
    [[nodiscard]] std::string contents() const;
    [[nodiscard]] const std::vector<MetricSeries>& all() const { return known_; }
    [[nodiscard]] const std::string& file() const { return file_; }

private:
    void count();

    std::string file_;
    std::vector<MetricSeries> known_;
    std::vector<std::string> unknown_;
    std::size_t seen_ = 0;
};

/// The median time between points that are in order. 0 if there is only one.
double usualStep(std::span<const MetricHistory::Point> points);

/// The history of one server, from any number of files. Throws InputError if they contradict each other.
MetricHistory historyFrom(std::span<const MetricSeries> curves);

} // namespace ttlscope
