#include "tests/support/driven_window.h"
#include "ui/files/columns_dialog.h"

#include <QClipboard>
#include <QDropEvent>
#include <QMenu>
#include <QMimeData>
#include <QSvgRenderer>
#include <QXmlStreamReader>

namespace ttlscope::test {

class FilesTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static QString svgText(const QByteArray& svg) {
        QString text;
        QXmlStreamReader reader(svg);
        while (!reader.atEnd()) {
            text += reader.readNext() == QXmlStreamReader::Characters ? reader.text().toString().trimmed() + "|" : "";
        }
        expect(!reader.hasError() && QSvgRenderer(svg).isValid(), "the SVG is not valid");
        return text;
    }

    static void drop(DrivenWindow& window, const QString& path) {
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(path)});
        QDragEnterEvent enter({400, 5}, Qt::CopyAction, &data, {}, {});
        QCoreApplication::sendEvent(&window, &enter);
        QDropEvent event({400, 5}, Qt::CopyAction, &data, {}, {});
        QCoreApplication::sendEvent(&window, &event);
        window.settle();
    }

private Q_SLOTS:
    void chartsAreExportedWithTheirTitleInEachFormat() {
        Scenario scenario = smallChurn();
        scenario.name = "<b>R&D</b> \x01";
        DrivenWindow window(scenario);
        window.playTo(10s);
        for (const char* name : {"all.svg", "all.png", "all.pdf"}) {
            window.trigger("export charts");
            window.enterFile(scratch_.path(name));
        }
        const std::string text = svgText(contentsOf(scratch_.path("all.svg"))).toStdString();
        for (const char* part :
             {"<b>R&D</b> \\x01", "redis-7.4, hz 10", "|Dead share of keys with a TTL|", "|Mode|", "simulated clock"}) {
            QHAS(text, part);
            QHAS(filtered("pdftotext", {scratch_.path("all.pdf"), "-"}).toStdString(),
                 QString(part).remove('|').toStdString());
        }
        const QImage image(scratch_.path("all.png"));
        QVERIFY(image.width() == 2000 && image.pixelColor(0, 0) == Qt::white && !image.allGray());
        window.trigger("copy charts");
        QCOMPARE(QGuiApplication::clipboard()->image().size(), image.size());
    }

    void oneChartCanBeExportedOverTheVisibleRange() {
        DrivenWindow window(smallChurn());
        window.playTo(20s);
        window.charts().view().zoom(0.25, 1);
        window.trigger("export charts");
        window.the<QComboBox>("export charts").setCurrentIndex(2);
        window.the<QLineEdit>("export title").setText("Monday & Tuesday");
        window.enterFile(scratch_.path("one.svg"));
        const QString text = svgText(contentsOf(scratch_.path("one.svg")));
        QVERIFY2(text.contains("|Monday & Tuesday|") && text.contains("|Dead share of") && text.contains("|16 s|") &&
                     !text.contains("|Keys|") && !text.contains("|10 s|"),
                 qPrintable(text));
    }

    void aSavedScenarioReproducesTheWindowsCsv() {
        DrivenWindow window(smallChurn());
        window.playTo(2300ms);
        window.press("hz slider", Qt::Key_PageUp);
        window.trigger("step");
        window.trigger("workload panel");
        window.click("inject");
        window.playTo(4450ms);
        window.choose("strategy editor", "wheel");
        window.playTo(7777ms);
        window.trigger("export csv");
        window.enterFile(scratch_.path("window.csv"));
        window.trigger("save");
        window.enterFile(scratch_.path("saved"));
        QVERIFY(!window.isWindowModified());
        QCOMPARE(filtered(TTLSCOPE_PROGRAM, {"run", scratch_.path("saved.toml"), "--duration", "7777ms", "--csv", "-"}),
                 contentsOf(scratch_.path("window.csv")));
        QCOMPARE(columnsOf(contentsOf(scratch_.path("window.csv")))["time_s"].back(), 7.777);
    }

    void badFilesAndPathsLeaveTheRunAlone() {
        DrivenWindow window(smallChurn());
        window.playTo(3s);
        drop(window, scratch_.write("bad.toml", "format = 1\n[[stream]]\nraet = 5\n"));
        QHAS(window.answer(), "bad.toml:3: unknown field");
        drop(window, scratch_.write("bad.csv", "time,key\nsoon,a\n"));
        QHAS(window.answer(), "bad.csv:2: time");
        window.exporter().writeCharts(scratch_.path("no/such.png"), nullptr, true);
        QHAS(window.answer(), "Cannot write");
        window.exporter().writeCharts(scratch_.write("kept.txt", "old"), nullptr, true);
        QHAS(window.answer(), ".png, .svg or .pdf");
        QCOMPARE(contentsOf(scratch_.path("kept.txt")), "old");
        QCOMPARE(window.playTo(4s).requests, 2000.0);
    }

    void unknownColumnsAreAssignedInADialog() {
        DrivenWindow window(smallChurn());
        drop(window, scratch_.write("blocks.csv", "version,time,op,lbn\n1,10,2a,7\n1,11,28,7\n1,12,28,8\n"));
        QCOMPARE(window.the<QComboBox>("column 2").currentText(), "time");
        window.the<QComboBox>("column 4").setCurrentText("key");
        window.the<ColumnsDialog>().accept();
        waitUntil([&] { return window.run().status().ended; });
        QVERIFY(window.run().history()->latest().hits == 1 && window.run().history()->latest().misses == 2);
        auto& recent = window.the<QMenu>("recent files");
        Q_EMIT recent.aboutToShow();
        QVERIFY(recent.actions().first()->text().endsWith("blocks.csv"));
    }

    void configInfoAndTracesCanBeDroppedOrPasted() {
        DrivenWindow window(smallChurn());
        drop(window, dataPath("samples/windows.conf"));
        QHAS(window.answer(), "refuses a comment");
        QCOMPARE(window.the<QLineEdit>("maxmemory editor").text(), "800 MB");
        QGuiApplication::clipboard()->setText(
            "$ redis-cli info\nredis_version:6.2.0\nhz:25\ndb0:keys=4321,expires=0,avg_ttl=0\n");
        window.trigger("paste");
        QVERIFY(window.playTo(1s).keys == 4321 && window.run().settings().count("hz") == 25);
        QGuiApplication::clipboard()->setText(contentsOf(dataPath("samples/monitor-noisy.log")));
        window.trigger("paste");
        QHAS(window.answer(QMessageBox::Discard), "has not been saved");
        waitUntil([&] { return window.run().status().ended; });
        QCOMPARE(window.run().history()->latest().hits, 2.0);
    }

    void aSavedScenarioKeepsItsBaseline() {
        DrivenWindow window(smallChurn());
        window.workspace().comparison().pin();
        window.settle();
        window.click("live page");
        window.playTo(2s);
        window.type("hz editor", "100");
        window.playTo(20s);
        window.exporter().writeScenario(scratch_.path("pinned.toml"));
        window.settle();
        window.trigger("preset steady");
        drop(window, scratch_.path("pinned.toml"));
        const auto& lanes = window.workspace().comparison().outcomes();
        QCOMPARE(lanes.size(), 2U);
        QCOMPARE(lanes[0].summary().meanResiduePercent, play(smallChurn()).summary.meanResiduePercent);
        QVERIFY(lanes[1].summary().meanResiduePercent < lanes[0].summary().meanResiduePercent);
    }

    void aLargeComparisonSaysHowLargeItsCsvIs() {
        DrivenWindow window(scenarioFrom("duration='10h'; [server]; hz=1"));
        window.workspace().comparison().pin();
        window.settle();
        window.trigger("export csv");
        QHAS(window.the<QComboBox>("export interval").currentText().toStdString(), "A row every 10s: about");
        window.enterFile(scratch_.path("lanes.csv"));
        QCOMPARE(contentsOf(scratch_.path("lanes.csv")).count('\n'), 1 + 2 * 3601);
    }

    void aDroppedSnapshotLeadsToAReport() {
        DrivenWindow window(smallChurn());
        drop(window, scratch_.write("cut.rdb", contentsOf(dataPath("snapshots/redis-7.4.rdb")).left(5000)));
        QHAS(window.answer(), "at byte 5000");
        drop(window, dataPath("forecasts/hidden-short/dump.rdb.zst"));
        QCOMPARE(window.workspace().page(), Workspace::Page::Server);
        waitUntil([&] { return window.workspace().server().answer() != nullptr; });
        QVERIFY(window.workspace().server().answer()->change.lines.empty());
        // Its 4 MB of dead keys are no reason to change a setting, but late events are.
        window.opener().openFiles({scratch_.write("events.conf", "notify-keyspace-events Ex\n")}, true);
        window.settle();
        waitUntil([&] { return window.workspace().server().answer() != nullptr; });
        window.settle();
        window.click("show 1");
        window.click("copy lines");
        QHAS(QGuiApplication::clipboard()->text().toStdString(), "\nhz 100\n");
        window.trigger("report");
        window.enterFile(scratch_.path("report.pdf"));
        const std::string first = filtered("pdftotext", {"-l", "1", scratch_.path("report.pdf"), "-"}).toStdString();
        for (const char* part : {"Where the memory is", "The coming days", "What to do", "Set hz to 100"}) {
            QHAS(first, part);
        }
        for (const char* part : {"CONFIG SET hz 100", "Before and after", "29,209 to 30,209"}) {
            QHAS(filtered("pdftotext", {scratch_.path("report.pdf"), "-"}).toStdString(), part);
        }
        window.opener().openFiles({dataPath("forecasts/hidden-short/info-2.txt")}, true);
        window.settle();
        QVERIFY(window.workspace().server().measured()->census &&
                window.run().document().facts->node().dumps.size() == 1);

        window.opener().openFiles({dataPath("snapshots/redis-7.4.rdb"), dataPath("snapshots/valkey-8.1.rdb")});
        window.settle();
        QCOMPARE(window.workspace().server().measured()->census->total().dead.keys, 45 + 56);
        QHAS(window.textOf("server verdict"), "Cannot tell how near the server is to a limit");
    }

    void anExperimentOnAServersModelIsNeverTakenForThatServer() {
        DrivenWindow window(smallChurn());
        window.opener().openFiles({dataPath("forecasts/hidden-short/dump.rdb.zst")});
        waitUntil([&] { return window.workspace().server().answer() != nullptr; });
        window.click("watch it run");
        window.run().change(Assignment::of("hz", 100));
        window.run().change(Assignment::of("stale-threshold", 0));
        window.run().restart();
        window.playTo(5s);
        window.trigger("save");
        window.enterFile(scratch_.path("tried.toml"));
        Scenario saved = readScenario(TextFile::read(scratch_.path("tried.toml").toStdString()));
        saved.duration = 5s;
        QCOMPARE(saved.settings.number("hz"), 10);
        QCOMPARE(play(saved).last().expired, window.run().history()->latest().expired);

        window.opener().openFiles({scratch_.path("tried.toml")});
        window.settle();
        waitUntil([&] { return window.workspace().server().answer() != nullptr; });
        window.trigger("report");
        window.enterFile(scratch_.path("tried.html"));
        const std::string report = contentsOf(scratch_.path("tried.html")).toStdString();
        for (const char* part :
             {"Your change", "CONFIG SET hz 100", "also has stale-threshold 0", "Modelled: redis-7.0, hz 10,"}) {
            QHAS(report, part);
        }
    }

    void unsavedEditsAreNotLostWithoutAsking() {
        DrivenWindow window(smallChurn());
        window.type("stream rate", "1");
        window.trigger("preset steady");
        QHAS(window.answer(QMessageBox::Cancel), "never changes a server");
        QVERIFY(!window.close());
        window.answer(QMessageBox::Save);
        window.enterFile(scratch_.path("edited.toml"));
        QVERIFY(contentsOf(scratch_.path("edited.toml")).contains("rate = 1\n"));
        waitUntil([&] { return !window.isVisible(); });
    }
};
TTLSCOPE_SUITE(FilesTest, "files")

} // namespace ttlscope::test

#include "files_test.moc"
