#include "tests/support/files.h"
#include "tests/support/runs.h"

#include <QDirIterator>

namespace ttlscope::test {

/// Holds the model to recordings of real servers. docs/accuracy.md explains the measures.
class FidelityTest : public QObject {
    Q_OBJECT

    using Columns = std::map<QString, std::vector<double>>;
    struct Error {
        QString name;
        double value;
        double tolerance;
    };
    std::map<QString, std::vector<Error>> played_;

    static double total(const std::vector<double>& column) {
        return std::accumulate(column.begin(), column.end(), 0.0);
    }

    /// The area between two curves over the area under the real one, in percent.
    static double curveError(const std::vector<double>& model, const std::vector<double>& real,
                             std::size_t window = 1) {
        double gap = 0;
        for (std::size_t start = 0; start + window <= real.size(); start += window) {
            double difference = 0;
            for (std::size_t row = start; row < start + window; ++row) {
                difference += model[row] - real[row];
            }
            gap += std::abs(difference);
        }
        return 100 * gap / std::max(total(real), 1.0);
    }

    static double hitRatio(Columns& run) {
        return 100 * run["hits"].back() / std::max(run["hits"].back() + run["misses"].back(), 1.0);
    }

    static double secondsToDrain(Columns& run) {
        const auto& residue = run["residue_keys"];
        return 1 + static_cast<double>(
                       std::count_if(residue.begin() + 6, residue.end(), [](double keys) { return keys > 20'000; }));
    }

    static std::vector<Error> measure(const QFileInfo& recording) {
        Scenario scenario = readScenario(TextFile::read(recording.dir().filePath("scenario.toml").toStdString()));
        const QString build = recording.completeBaseName();
        const QString release = build.section("-debian", 0, 0);
        scenario.settings.set("strategy", release.section('@', 0, 0).toStdString());
        if (release.contains('@')) {
            scenario.settings.set("server-version", release.section('@', 1).toStdString());
        }
        if (build.endsWith("-debian")) {
            scenario.settings.set("jemalloc", "system");
        }
        const Columns model = columnsOf(play(scenario).csv().c_str());
        std::vector<Error> nearest = compare(scenario, model, columnsOf(contentsOf(recording.filePath())));
        // Where real runs of a scenario part ways by chance, the model must follow one of them.
        for (const QFileInfo& rerun : QDir(recording.dir().filePath("reruns")).entryInfoList({build + ".*.csv"})) {
            const auto errors = compare(scenario, model, columnsOf(contentsOf(rerun.filePath())));
            nearest = errors.front().value < nearest.front().value ? errors : nearest;
        }
        return nearest;
    }

    static std::vector<Error> compare(const Scenario& scenario, Columns model, Columns real) {
        expect(model["time_s"] == real["time_s"], "the rows are at other times");
        std::vector<Error> figures;
        if (scenario.name.starts_with("midnight")) {
            figures = {{"seconds to drain", 100 * std::abs(secondsToDrain(model) / secondsToDrain(real) - 1), 50},
                       {"capped cycles",
                        100 * std::abs(model["capped_cycles"].back() / real["capped_cycles"].back() - 1), 50}};
        } else if (real.contains("volatile_fields")) {
            const double deadShare = std::max(total(real["residue_fields"]), 1.0) / total(real["volatile_fields"]);
            figures = {{"keys", curveError(model["keys"], real["keys"]), 5},
                       {"memory", curveError(model["used_bytes"], real["used_bytes"]), 10},
                       {"fields", curveError(model["volatile_fields"], real["volatile_fields"]), 5},
                       {"dead fields", curveError(model["residue_fields"], real["residue_fields"], 10) * deadShare, 2}};
        } else {
            figures = {{"keys", curveError(model["keys"], real["keys"]), 5},
                       {"memory", curveError(model["used_bytes"], real["used_bytes"]), 10},
                       {"hit ratio", std::abs(hitRatio(model) - hitRatio(real)), 1.5}};
            if (!std::isnan(real["residue_keys"].back())) {
                figures.push_back({"residue", curveError(model["residue_keys"], real["residue_keys"], 10), 10});
            }
            for (const QString counter : {"evicted", "rejected_writes"}) {
                if (real.contains(counter)) {
                    figures.push_back({counter,
                                       100 * std::abs(model[counter].back() - real[counter].back()) /
                                           std::max(real[counter].back(), 1000.0),
                                       10});
                }
            }
        }
        return figures;
    }

    /// A recording is played once, by whichever test asks first.
    const std::vector<Error>& errorsOf(const QFileInfo& recording) {
        auto& errors = played_[recording.filePath()];
        if (errors.empty()) {
            errors = measure(recording);
        }
        return errors;
    }

    static QFileInfoList recordings() {
        QFileInfoList all;
        for (QDirIterator files(dataPath("recordings"), {"*.csv"}, QDir::Files, QDirIterator::Subdirectories);
             files.hasNext();) {
            if (const QFileInfo file(files.next()); file.dir().exists("scenario.toml")) {
                all << file;
            }
        }
        return all;
    }

private Q_SLOTS:
    void theModelFollowsTheRecording_data() {
        QTest::addColumn<QFileInfo>("recording");
        for (const QFileInfo& file : recordings()) {
            QTest::newRow(qPrintable(file.dir().dirName() + "/" + file.completeBaseName())) << file;
        }
    }

    void theModelFollowsTheRecording() {
        QFETCH(QFileInfo, recording);
        for (const auto& [name, error, tolerance] : errorsOf(recording)) {
            QVERIFY2(error <= tolerance, qPrintable(name + " is off by " + QString::number(error)));
        }
    }

    void theMedianResidueErrorIsSmall() {
        std::map<QString, std::vector<double>> byFigure;
        for (const QFileInfo& recording : recordings()) {
            for (const Error& error : errorsOf(recording)) {
                byFigure[recording.completeBaseName() + " " + error.name].push_back(error.value);
                byFigure["all " + error.name].push_back(error.value);
            }
        }
        for (auto& [name, errors] : byFigure) {
            std::sort(errors.begin(), errors.end());
            qInfo("%s: %zu recordings, median %.1f, worst %.1f", qPrintable(name), errors.size(),
                  (errors[errors.size() / 2] + errors[(errors.size() - 1) / 2]) / 2, errors.back());
        }
        const auto& residue = byFigure["all residue"];
        QVERIFY(residue.size() >= 60);
        QVERIFY(residue[residue.size() / 2] <= 3.5);
    }
};
TTLSCOPE_SUITE(FidelityTest, "fidelity")

} // namespace ttlscope::test

#include "fidelity_test.moc"
