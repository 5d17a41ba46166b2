#include "ui/files/exporter.h"

#include "engine/base/failure.h"
#include "engine/base/files/atomic_file.h"
#include "engine/base/quantities.h"
#include "engine/simulation/formats/scenario_file.h"
#include "ui/charts/chart_export.h"
#include "ui/charts/days_picture.h"
#include "ui/charts/picture_view.h"
#include "ui/common/check_box.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/files/file_chooser.h"
#include "ui/report/report_file.h"

#include <QClipboard>
#include <QComboBox>
#include <QGuiApplication>
#include <fmt/format.h>

namespace ttlscope {
namespace {

QComboBox* rangeChooser(bool wholeRun) {
    auto* range = new QComboBox;
    range->setObjectName("export range");
    range->setAccessibleName("Time to export");
    range->addItems({"The whole run", "The visible range"});
    range->setCurrentIndex(wholeRun ? 0 : 1);
    return range;
}

bool inRange(const Sample& sample, std::pair<double, double> range) {
    return inSeconds(sample.time) >= range.first && inSeconds(sample.time) <= range.second;
}

/// What was tried on a server's model becomes changes at time zero, so that the file still says how that server is.
void keepServersSettings(Scenario& scenario, const Settings& server) {
    for (const Assignment& tried : server.changesTo(scenario.settings)) {
        if (tried.canChange()) {
            scenario.settings.set(server.assignmentLike(tried));
            scenario.changes.insert(scenario.changes.begin(), {0s, tried});
        }
    }
}

constexpr double kExportedDaysHeight = 420;

QStringList chartFilters() { return {"PNG image (*.png)", "SVG drawing (*.svg)", "PDF document (*.pdf)"}; }

} // namespace

Exporter::Exporter(Workspace& workspace, ChartArea& charts) : workspace_(workspace), charts_(charts) {
    connect(&job_, &BackgroundJob::failed, this, &Exporter::failed);
}

std::optional<Picture> Exporter::pagesOwnPicture() const {
    if (const DaysPlot* days = days_(); days != nullptr) {
        return daysPicture(*days, kExportedDaysHeight);
    }
    return workspace_.page() == Workspace::Page::Lessons ? std::optional(pictures_().front()) : std::nullopt;
}

void Exporter::askForCharts(const ChartSpec* chart) {
    if (const auto own = pagesOwnPicture()) {
        chooseFileToWrite(charts_.window(), "Export the picture", fileStem(own->title), chartFilters(),
                          [this, picture = *own](const QString& file) { writePicture(file, picture); });
        return;
    }
    const Plot plot = charts_.plot();
    const std::vector<Picture> others = pictures_();
    auto* which = new QComboBox;
    which->setObjectName("export charts");
    which->addItem("All charts shown");
    for (const ChartSpec* one : plot.charts) {
        which->addItem(one->title);
        which->setCurrentIndex(one == chart ? which->count() - 1 : which->currentIndex());
    }
    for (const Picture& other : others) {
        which->addItem(other.title.section(',', 0, 0));
    }
    QComboBox* range = rangeChooser(charts_.view().following());
    QLineEdit* title = editor("export title", "The title over the picture");
    title->setPlaceholderText("Its own title");
    title->setMinimumWidth(220);
    which->setAccessibleName("What to export");
    const auto chosen = [=, this, charts = plot.charts] {
        const auto place = static_cast<std::size_t>(which->currentIndex());
        range->setEnabled(place <= charts.size());
        Picture picture =
            place > charts.size()
                ? others.at(place - charts.size() - 1)
                : plotPicture(plotOf(place > 0 ? charts[place - 1] : nullptr, range->currentIndex() == 0));
        picture.title = title->text().isEmpty() ? picture.title : shown(title->text().toStdString());
        return picture;
    };
    auto* preview = new PictureView;
    preview->setObjectName("export preview");
    preview->setMinimumSize(420, 320);
    const auto showPreview = [=] { preview->setPicture(previewOf(chosen())); };
    connect(which, &QComboBox::currentIndexChanged, preview, showPreview);
    connect(range, &QComboBox::currentIndexChanged, preview, showPreview);
    connect(title, &QLineEdit::textEdited, preview, showPreview);
    showPreview();
    chooseFileToWrite(
        charts_.window(), "Export a picture", fileStem(plot.title), chartFilters(),
        [=, this](const QString& file) { writePicture(file, chosen()); },
        row({plainLabel("Title:"), title, which, range}), preview);
}

/// Each choice says how large the file will be, and the first that makes a handy one is chosen.
QComboBox* Exporter::intervalChooser() const {
    constexpr double kHandyBytes = 5 << 20;
    auto* chooser = new QComboBox;
    chooser->setObjectName("export interval");
    for (const Seconds interval : {1s, 10s, 60s, 600s, 3600s}) {
        double bytes = 0;
        for (const Comparison::Outcome& lane : workspace_.comparison().outcomes()) {
            const Sample& last = lane.summary().last;
            bytes += (inSeconds(last.time) / inSeconds(interval) + 1) *
                     static_cast<double>(csvRow(last).size() + lane.lane.name.size());
        }
        chooser->addItem(qt("A row every " + exactDuration(interval) + ": about " + roundedBytes(bytes)),
                         static_cast<int>(interval.count()));
        chooser->setCurrentIndex(chooser->count() - 1);
        if (bytes <= kHandyBytes) {
            break;
        }
    }
    return chooser;
}

void Exporter::askForCsv() {
    if (const DaysPlot* days = days_(); days != nullptr) {
        chooseFileToWrite(charts_.window(), "Export CSV", "memory-over-the-days", {"CSV table (*.csv)"},
                          [this, rows = days->csv()](const QString& file) {
                              attempt(file, [&] {
                                  AtomicFile::save(pathOf(file), rows);
                                  return QString();
                              });
                          });
        return;
    }
    QComboBox* range = rangeChooser(true);
    QComboBox* interval = workspace_.view() == Workspace::View::Comparison ? intervalChooser() : nullptr;
    CheckBox* settings = workspace_.view() == Workspace::View::Live
                             ? new CheckBox("Add the events, and the settings in force")
                             : nullptr;
    chooseFileToWrite(
        charts_.window(), "Export CSV", fileStem(charts_.plot().title), {"CSV table (*.csv)"},
        [this, range, interval, settings](const QString& file) {
            writeCsv(file, range->currentIndex() == 0,
                     Seconds(interval != nullptr ? interval->currentData().toInt() : 1),
                     settings != nullptr && settings->isChecked());
        },
        row({plainLabel("Time:"), range, interval, settings, nullptr}));
}

void Exporter::askForReport() {
    if (workspace_.view() == Workspace::View::Watch) {
        Q_EMIT failed(
            "A report rests on a model of the server. Press \"Make a scenario\" first, or open its snapshot.");
        return;
    }
    chooseFileToWrite(
        charts_.window(), "Write a report", fileStem(qt(workspace_.run().document().scenario.name)) + "-report",
        {"Web page (*.html)", "PDF document (*.pdf)"}, [this](const QString& file) { writeReport(file); });
}

void Exporter::writeReport(const QString& file) {
    const auto write = [this, file](const Answer& answer) {
        attempt(file, [&] {
            AtomicFile::save(pathOf(file), renderReport(fullReportOf(answer), reportFormatOf(pathOf(file))));
            return QString();
        });
    };
    if (workspace_.server().measured() && !workspace_.server().hasScenario()) {
        write(*workspace_.server().measured());
        return;
    }
    const Document& document = workspace_.run().document();
    AnswerRequest request{.scenario = document.workload(), .evidence = document.facts, .change = document.moves};
    Q_EMIT began("Running the model for the report");
    job_.start([write, file, request](const Progress& goOn) mutable -> std::function<void()> {
        reportFormatOf(pathOf(file));
        request.goOn = goOn;
        return [write, answer = assess(request)] {
            if (answer) {
                write(*answer);
            }
        };
    });
}

void Exporter::askForScenario(const std::function<void()>& saved) {
    const Document& document = workspace_.run().document();
    const QString name = document.file.empty()
                             ? fileStem(qt(document.scenario.name))
                             : QFile::decodeName(std::filesystem::path(document.file).replace_extension().c_str());
    chooseFileToWrite(charts_.window(), "Save scenario", name, {"Scenario (*.toml)"},
                      [this, saved](const QString& file) { writeScenario(file, saved); });
}

Plot Exporter::plotOf(const ChartSpec* chart, bool wholeRun) const {
    Plot plot = charts_.plot();
    if (chart != nullptr) {
        plot.charts = {chart};
    }
    if (wholeRun) {
        plot.showWholeRun();
    }
    return plot;
}

bool Exporter::attempt(const QString& file, const std::function<QString()>& write) {
    try {
        const QString remark = write();
        Q_EMIT done(shown(fmt::format("Wrote {}, {}. ", pathOf(file).native(),
                                      roundedBytes(static_cast<double>(QFile(file).size())))) +
                    remark);
        return true;
    } catch (const std::exception&) {
        Q_EMIT failed(qt(describeFailure(std::current_exception())));
        return false;
    }
}

void Exporter::copyCharts(const ChartSpec* chart) {
    QGuiApplication::clipboard()->setImage(chartImage(pagesOwnPicture().value_or(plotPicture(plotOf(chart, false)))));
    Q_EMIT done(chart != nullptr ? "Copied the chart." : "Copied the picture.");
}

void Exporter::writePicture(const QString& file, const Picture& picture) {
    attempt(file, [&] {
        AtomicFile::save(pathOf(file), renderChart(picture, chartFormatOf(pathOf(file))));
        return QString();
    });
}

void Exporter::writeCharts(const QString& file, const ChartSpec* chart, bool wholeRun) {
    writePicture(file, plotPicture(plotOf(chart, wholeRun)));
}

void Exporter::writeCsv(const QString& file, bool wholeRun, Duration laneRows, bool withSettings) {
    const Plot plot = charts_.plot();
    const auto range = wholeRun ? std::pair(0.0, HUGE_VAL) : std::pair(plot.from, plot.to);
    if (workspace_.view() == Workspace::View::Watch) {
        writeRows(file, workspace_.watch().rows().rows(), workspace_.watch().rows().coarseness(), range);
    } else if (workspace_.view() == Workspace::View::Comparison) {
        writeLanes(file, range, laneRows);
    } else {
        workspace_.run().withSnapshot([this, file, range, withSettings](const Snapshot& snapshot) {
            std::vector<Marker> events = workspace_.run().markers();
            std::ranges::copy(workspace_.run().history()->events(), std::back_inserter(events));
            writeRows(file, snapshot.rows, snapshot.coarseness, range,
                      withSettings ? std::optional(SettingsColumns(snapshot.scenario, events)) : std::nullopt);
        });
    }
}

void Exporter::writeRows(const QString& file, const std::deque<Sample>& rows, std::int64_t coarseness,
                         std::pair<double, double> range, std::optional<SettingsColumns> settings) {
    attempt(file, [&] {
        AtomicFile csv(pathOf(file));
        csv.write(settings ? settings->header() : csvHeader());
        for (const Sample& sample : rows) {
            const std::string line = settings ? settings->row(sample) : csvRow(sample);
            csv.write(inRange(sample, range) ? line : "");
        }
        csv.commit();
        if (workspace_.view() == Workspace::View::Watch) {
            workspace_.watch().markKept();
        }
        return coarseness > 1 ? QString("The run is so long that each row covers %1 s. For a row each second, save the "
                                        "scenario and use ttlscope run.")
                                    .arg(coarseness)
                              : "";
    });
}

/// Lanes keep only what the charts need, so they are run again for their rows.
void Exporter::writeLanes(const QString& file, std::pair<double, double> range, Duration interval) {
    std::vector<std::pair<std::string, Scenario>> lanes;
    for (const Comparison::Outcome& outcome : workspace_.comparison().outcomes()) {
        lanes.emplace_back(csvText(outcome.lane.name) + ",", outcome.scenario);
    }
    Q_EMIT began("Writing the lanes");
    job_.start([this, file, range, lanes, interval](const Progress& goOn) -> std::function<void()> {
        AtomicFile csv(pathOf(file));
        csv.write("lane," + csvHeader());
        for (const auto& lane : lanes) {
            const auto playback = playbackOf(lane.second);
            Playback& simulation = *playback;
            simulation.observe(interval, [&](const Sample& sample) {
                csv.write(inRange(sample, range) ? lane.first + csvRow(sample) : "");
            });
            if (!simulation.run([&] {
                    return goOn((static_cast<double>(&lane - lanes.data()) + simulation.progress().value_or(0)) /
                                static_cast<double>(lanes.size()));
                })) {
                return [] {};
            }
        }
        csv.commit();
        return [this, file] { attempt(file, [] { return QString(); }); };
    });
}

void Exporter::writeScenario(const QString& file, const std::function<void()>& saved) {
    workspace_.run().withSnapshot([this, file, saved](const Snapshot& snapshot) {
        // Moves made while the run was out of sight, or over, are no part of it: they were meant for a whole run.
        const bool live = workspace_.view() == Workspace::View::Live && !workspace_.run().status().ended;
        const Document& document = workspace_.run().document();
        Scenario scenario = live ? snapshot.scenario : Lane{{}, document.moves}.appliedTo(document.workload());
        if (scenario.origin) {
            keepServersSettings(scenario, document.scenario.settings);
        }
        scenario.pinned = workspace_.comparison().pinnedForSaving();
        const bool written = attempt(file, [&] {
            AtomicFile::save(pathOf(file),
                             ttlscope::writeScenario(scenario, std::filesystem::absolute(pathOf(file)).parent_path()));
            const QString census = workspace_.server().measured() && workspace_.server().measured()->census
                                       ? " The snapshot's tables are not in it, but are in a report."
                                       : "";
            return (!live ? "It has the sliders' present values from time zero."
                    : snapshot.touchedByHand
                        ? "Commands typed in the console are not part of it, so a replay will differ."
                        : "It replays this run, with your changes at their times.") +
                   census;
        });
        if (written) {
            workspace_.run().markSaved(pathOf(file));
            Q_EMIT scenarioSaved(file);
        }
        if (written && saved) {
            saved();
        }
    });
}

} // namespace ttlscope
