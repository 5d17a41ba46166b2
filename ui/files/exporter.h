#pragma once

#include "engine/simulation/formats/csv_writer.h"
#include "ui/charts/days_plot.h"
#include "ui/controls/chart_area.h"

class QComboBox;

namespace ttlscope {

/// Writes charts, CSV and scenarios. A failure is reported, and leaves the run and any existing file as they were.
class Exporter : public QObject {
    Q_OBJECT

public:
    Exporter(Workspace& workspace, ChartArea& charts);

    /// While `plot` gives one, charts and CSV are of that.
    void setDaysPlot(std::function<const DaysPlot*()> plot) { days_ = std::move(plot); }

    /// `pictures` gives what else is in view. On a page without a run, that is all there is to export.
    void setPictures(std::function<std::vector<Picture>()> pictures) { pictures_ = std::move(pictures); }

    /// With no `chart`, all that are shown.
    void askForCharts(const ChartSpec* chart = nullptr);
    void askForCsv();
    void askForReport();
    /// `saved` is called once the file has been written.
    void askForScenario(const std::function<void()>& saved = {});

    void copyCharts(const ChartSpec* chart = nullptr);
    void writeCharts(const QString& file, const ChartSpec* chart, bool wholeRun);
    /// `laneRows` is the time between the rows of a comparison.
    void writeCsv(const QString& file, bool wholeRun = true, Duration laneRows = 1s, bool withSettings = false);
    /// Of the scenario as it was opened, and of the sliders as its change if they have been moved.
    void writeReport(const QString& file);

    BackgroundJob& job() { return job_; }
    void writeScenario(const QString& file, const std::function<void()>& saved = {});

Q_SIGNALS:
    void began(const QString& message);
    void done(const QString& message);
    void failed(const QString& why);
    void scenarioSaved(const QString& file);

private:
    [[nodiscard]] Plot plotOf(const ChartSpec* chart, bool wholeRun) const;
    /// Nothing on a page that has charts of a run.
    [[nodiscard]] std::optional<Picture> pagesOwnPicture() const;
    void writePicture(const QString& file, const Picture& picture);
    /// `write` returns what more there is to say.
    bool attempt(const QString& file, const std::function<QString()>& write);
    void writeRows(const QString& file, const std::deque<Sample>& rows, std::int64_t coarseness,
                   std::pair<double, double> range, std::optional<SettingsColumns> settings = {});
    void writeLanes(const QString& file, std::pair<double, double> range, Duration interval);
    [[nodiscard]] QComboBox* intervalChooser() const;

    Workspace& workspace_;
    ChartArea& charts_;
    std::function<const DaysPlot*()> days_ = [] { return nullptr; };
    std::function<std::vector<Picture>()> pictures_;
    BackgroundJob job_;
};

} // namespace ttlscope
