#include "app/commands/desktop.h"
#include "tests/support/files.h"
#include "ui/charts/chart_spec.h"

#include <QDirIterator>
#include <QRegularExpression>

#include <set>

namespace ttlscope::test {

/// Holds the source to the layers that docs/architecture.md lists, from the top down.
class LayersTest : public QObject {
    Q_OBJECT

    /// Each source file's text, by its path in the project.
    static std::map<QString, QString> sources() {
        std::map<QString, QString> all;
        const QDir root(TTLSCOPE_SOURCE);
        for (const char* top : {"app", "ui", "engine"}) {
            for (QDirIterator files(root.filePath(top), {"*.cpp", "*.h"}, QDir::Files, QDirIterator::Subdirectories);
                 files.hasNext();) {
                const QString file = files.next();
                all[root.relativeFilePath(file)] = contentsOf(file);
            }
        }
        expect(all.size() > 100, "the source was not found");
        return all;
    }

    static QStringList captures(const QString& pattern, const QString& text) {
        QStringList found;
        for (auto matches = QRegularExpression(pattern).globalMatch(text); matches.hasNext();) {
            found << matches.next().captured(1);
        }
        return found;
    }

private Q_SLOTS:
    void aFolderIncludesOnlyThoseBelowIt() {
        const QStringList layers =
            captures("\n\\| `((?:app|ui|engine)[a-z/]*)` \\|", contentsOf(TTLSCOPE_SOURCE "/docs/architecture.md"));
        for (const auto& [file, text] : sources()) {
            const qsizetype own = layers.indexOf(file.section('/', 0, -2));
            QVERIFY2(own >= 0, qPrintable(file + " is in no layer"));
            for (const QString& folder : captures("#include \"([a-z/]+)/\\w+\\.h\"", text)) {
                QVERIFY2(layers.indexOf(folder) >= own, qPrintable(file + " includes " + folder));
            }
        }
    }

    void aWingIncludesOnlyThoseBelowIt() {
        // Simulation and evidence stand on one floor, so neither may include the other.
        const std::map<QString, int> floors{{"include", 0},  {"base", 1},     {"cache", 2},  {"simulation", 3},
                                            {"evidence", 3}, {"forecast", 4}, {"advice", 5}, {"report", 6},
                                            {"api", 6},      {"remote", 6}};
        for (const auto& [file, text] : sources()) {
            if (!file.startsWith("engine/")) {
                continue;
            }
            const QString own = file.section('/', 1, 1);
            QVERIFY2(floors.contains(own), qPrintable(file + " is in no wing"));
            for (const QString& wing : captures("#include \"engine/([a-z]+)/", text)) {
                QVERIFY2(wing == own || floors.at(wing) < floors.at(own), qPrintable(file + " includes " + wing));
            }
        }
    }

    void theCommandLineLinksNoGuiLibrary() {
        const QString libraries = filtered("ldd", {TTLSCOPE_PROGRAM});
        QVERIFY(libraries.contains("Qt6Network"));
        QVERIFY2(!libraries.contains(QRegularExpression("Qt6Gui|libX11|libxcb|libE?GL")), qPrintable(libraries));
    }

    void theCommandLineKnowsEveryChart() {
        std::set<std::string_view> drawn;
        for (const ChartSpec& spec : chartsTable()) {
            drawn.emplace(spec.id);
        }
        QVERIFY(drawn == std::set(kChartNames.begin(), kChartNames.end()));
    }

    void someThingsStayInTheirOwnFolders() {
        for (const auto& [file, text] : sources()) {
            const auto has = [&text = text](const char* pattern) { return text.contains(QRegularExpression(pattern)); };
            QVERIFY2(!file.startsWith("engine") || file.startsWith("engine/remote") || !has("#include <Q"),
                     qPrintable(file));
            QVERIFY2(!file.startsWith("app") || file.startsWith("app/desktop") || !has("#include \"ui/"),
                     qPrintable(file));
            QVERIFY2(!file.startsWith("app") || !has("#include \"ui/model"), qPrintable(file));
            QVERIFY2(file.startsWith("engine/base/platform") || !has("mremap|madvise|O_TMPFILE|memfd|\"/proc|\"/sys"),
                     qPrintable(file));
            QVERIFY2(file.startsWith("engine/cache/store") || !has("\\bChains\\b"), qPrintable(file));
            QVERIFY2(file.startsWith("engine/cache/releases") || !has("\"(redis|valkey)-\\d"), qPrintable(file));
        }
    }
};
TTLSCOPE_SUITE(LayersTest, "layers")

} // namespace ttlscope::test

#include "layers_test.moc"
