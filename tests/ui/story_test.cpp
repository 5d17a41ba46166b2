#include "engine/simulation/formats/presets.h"
#include "tests/support/driven_window.h"
#include "ui/charts/chart_export.h"

#include <QPlainTextEdit>
#include <QWheelEvent>

namespace ttlscope::test {

/// What Live tells of a run: its events, its thread, and the life of one key.
class StoryTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static std::string eventsOf(const Scenario& scenario) {
        Simulation simulation(scenario);
        History history;
        simulation.observe(chartInterval(scenario), [&](const Sample& sample) { history.append(sample); });
        simulation.run();
        std::string all;
        for (const Marker& event : history.events()) {
            all += fmt::format("{:.0f} s: {}. ", std::floor(inSeconds(event.at)), event.label);
        }
        return all;
    }

    static std::string lifeOn(DrivenWindow& window) {
        waitUntil([&] { return window.workspace().followed().life() && !window.workspace().followed().busy(); });
        return window.the<QWidget>("inside").accessibleDescription().toStdString();
    }

private Q_SLOTS:
    void init() { QSettings().clear(); }

    /// 100,000 keys at 1.65 µs each are 165 ms of work, which slow and fast cycles do in half a second.
    void eventsAreFoundWhereTheyAreAndNowhereElse() {
        QCOMPARE(
            eventsOf(scenarioFrom("duration='5s'; [[stream]]; preload=100_000; expire-at='2s'; [[stream]]; rate=2000")),
            "2 s: 100,000 keys expire at once. 2 s: Out of time: fast mode starts. 2 s: Fast mode ends. ");
        QCOMPARE(eventsOf(scenarioFrom("duration='5s'; [[stream]]; rate=20_000; ttl='200ms'")), "");
        const Scenario full =
            scenarioFrom("duration='9s'; [server]; max-keys=350; [[stream]]; rate=100; [[change]]; at='6500ms'; "
                         "maxmemory-policy='allkeys-lru'");
        QCOMPARE(eventsOf(full), "3 s: At the limit: writes are refused. 6 s: At the limit: keys are evicted. ");
    }

    void aClickOnAnEventShowsTheThreadAtThatMoment() {
        DrivenWindow window(presets().front());
        window.playTo(12s);
        ChartView& view = window.charts().view();
        view.grab();
        const PlotLayout::MarkerPlace fast = view.plotLayout().markers.at(1);
        QCOMPARE(fast.name, "Out of time: fast mode starts");
        QTest::mouseClick(&view, Qt::LeftButton, {}, fast.area.center().toPoint());
        window.settle();
        QVERIFY(window.run().status().position == fast.at && window.the<QWidget>("thread").isVisible());
        const ThreadStretch thread = window.workspace().stepper().inspection().thread.value_or(ThreadStretch());
        // A slow cycle has 25 ms and a fast one 1 ms. 8,000 requests a second are 2,400 in 300 ms.
        QBETWEEN(inMillis(thread.longestWait()), 24, 27.5);
        std::int64_t requests = 0;
        Time free{};
        for (const ThreadWork& work : thread.work) {
            QVERIFY(work.start >= std::exchange(free, work.end));
            QVERIFY(work.kind != ThreadWork::Kind::FastCycle || work.end - work.start < 2ms);
            requests += work.kind == ThreadWork::Kind::Requests ? work.count : 0;
        }
        QBETWEEN(requests, 2100, 2600);
        QHAS(window.the<QWidget>("thread").accessibleDescription().toStdString(),
             "A cycle ran out of time, so fast cycles");
        view.zoom(0.1);
        QVERIFY(view.plot().from < 8.2 && view.plot().to > 8.2);
        const std::string svg = renderChart(plotPicture(window.charts().plot()), ChartFormat::Svg);
        QHAS(svg, "300,000 keys expire at once");
    }

    /// With hz 1, cycles run at 1, 2 and 3 s, and each checks the one key.
    void aKeyIsFollowedFromItsWriteToItsRemoval() {
        const Scenario scenario = scenarioFrom("[server]; hz=1; [[stream]]; name='k'; preload=1; ttl='2500ms'");
        DrivenWindow window(scenario);
        window.playTo(1500ms);
        window.trigger("console panel");
        window.type("console input", "GET k:0");
        window.click("follow a key");
        QHAS(lifeOn(window),
             "The life of k:0. 0.00 s: Written, with a TTL of 2.5 s. 1.00 s: A cycle checks it. It is still live. "
             "1.50 s: Read: a hit. now: Live for another 1 s");
        window.playTo(2800ms);
        QHAS(lifeOn(window), "2.50 s: Expires. Nothing happens yet. now: Dead for 300 ms");
        window.playTo(4s);
        QHAS(lifeOn(window), "3.00 s: A cycle deletes it, 500 ms late.");
        window.run().seek(2800ms);
        window.settle();
        window.type("console input", "GET k:0");
        QHAS(lifeOn(window), "2.80 s: A request deletes it, 300 ms late.");
    }

    /// The first and the last key that the second batch checks are deleted in that batch, and no sooner.
    void aFollowedKeyIsDeletedInTheBatchThatIsOnShow() {
        for (const bool last : {false, true}) {
            DrivenWindow window(scenarioFrom("[server]; hz=1; [[stream]]; preload=200; ttl='1500ms'"));
            window.playTo(1800ms);
            Stepper& stepper = window.workspace().stepper();
            stepper.stepBatch();
            window.settle();
            const CycleRecord cycle = stepper.cycle().value_or(CycleRecord());
            const BatchRecord& second = cycle.batches.at(1);
            window.workspace().followed().follow(
                cycle.visits.at(last ? second.endOfVisits - 1 : second.firstVisit).hash);
            QHAS(lifeOn(window), "A cycle or a request will delete it");
            stepper.stepBatch();
            QHAS(lifeOn(window), "A cycle deletes it, 500 ms late");
        }
    }

    void aClickedKeyIsFollowedToItsEvictionAndTheRunIsUnchanged() {
        const Scenario scenario = scenarioFrom("duration='9s'; charts='hits'; [server]; max-keys=40; "
                                               "maxmemory-policy='allkeys-lru'; [[stream]]; name='k'; rate=20");
        DrivenWindow window(scenario);
        window.playTo(3s);
        auto& inside = window.the<QWidget>("inside");
        inside.grab();
        QTest::mouseClick(&inside, Qt::LeftButton, {}, {52, 48});
        QVERIFY(window.workspace().followed().hash());
        QCOMPARE(csvRow(window.playTo(9s)).substr(0, 60), csvRow(play(scenario).last()).substr(0, 60));
        QHAS(lifeOn(window), "Sampled for eviction");
        QHAS(lifeOn(window), "Evicted, to make room");
    }

    void aLimitLeavesTheMainChartsAndItsSliderSuitsTheScenario() {
        DrivenWindow window(presets().front());
        window.playTo(12s);
        window.click("set a limit");
        QVERIFY(window.playTo(13s).rejectedWrites > 0 && !window.the<QWidget>("set a limit").isVisible());
        for (const ChartSpec* chart : chartsNamed(defaultCharts())) {
            QCOMPARE(std::ranges::count(window.charts().plot().charts, chart), 1);
        }
        window.press("maxmemory slider", Qt::Key_End);
        window.press("maxmemory slider", Qt::Key_Left);
        QBETWEEN(window.run().settings().number("maxmemory") / window.run().history()->highest(&Sample::usedBytes), 2,
                 4);
    }

    void aFarLimitDoesNotSetTheAxis() {
        DrivenWindow window(scenarioFrom("[server]; maxmemory='56gb'; [[stream]]; preload=20_000"));
        window.playTo(2s);
        const std::string svg = renderChart(plotPicture(window.charts().plot()), ChartFormat::Svg);
        QHAS(svg, "limit 56 GB, above this chart");
        QHAS(svg, ">4 MB<");
    }

    void whatDoesNotApplyIsHidden() {
        for (const auto& [strategy, charts] : {std::pair{"timer", "keys residue cycles"}, {"lazy", "keys residue"}}) {
            DrivenWindow window(with(smallChurn(), std::string("strategy=") + strategy));
            window.playTo(3s);
            QVERIFY2(window.charts().plot().charts == chartsNamed(QString(charts).split(' ')), strategy);
            QVERIFY(renderChart(plotPicture(window.charts().plot()), ChartFormat::Svg).find(">slow") ==
                    std::string::npos);
        }
    }

    void theWheelNeverMovesASliderAndTabGoesDownThePanel() {
        DrivenWindow window(preset("lfu-survives-scan"));
        window.activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(&window));
        auto& slider = window.the<QSlider>("maxmemory slider");
        slider.setFocus();
        QWheelEvent wheel({5, 5}, {5, 5}, {}, {0, 120}, {}, {}, Qt::NoScrollPhase, false);
        QCoreApplication::sendEvent(&slider, &wheel);
        QVERIFY(window.run().document().moves.empty());
        const QWidget* panel = window.the<QWidget>("more settings").parentWidget();
        window.the<QWidget>("strategy editor").setFocus();
        int stops = 0;
        for (int top = 0; panel->isAncestorOf(window.focusWidget()); ++stops) {
            const int next = window.focusWidget()->mapTo(panel, QPoint()).y();
            QVERIFY2(next >= std::exchange(top, next) - 8, qPrintable(window.focusWidget()->objectName()));
            QTest::keyClick(window.focusWidget(), Qt::Key_Tab);
        }
        QVERIFY(stops > 10);
    }

    void theCsvCanCarryEventsAndSettingsAndASavedRunKeepsItsLength() {
        DrivenWindow window(smallChurn());
        window.playTo(1500ms);
        window.type("hz editor", "50");
        window.playTo(3s);
        window.exporter().writeCsv(scratch_.path("run.csv"), true, 1s, true);
        window.exporter().writeScenario(scratch_.path("run.toml"));
        window.settle();
        const QList<QByteArray> lines = contentsOf(scratch_.path("run.csv")).split('\n');
        const auto field = [&](int row, const char* name) {
            return lines.at(row).split(',').at(lines.at(0).split(',').indexOf(name));
        };
        QVERIFY(field(2, "setting hz") == "10" && field(3, "setting hz") == "50" && field(3, "events") == "hz 50" &&
                field(4, "events").isEmpty());
        QHAS(contentsOf(scratch_.path("run.toml")).toStdString(), "duration = \"20s\"");
    }

    void aLessonAndTheInsideAreExportedAndAPresentationCanBeLeft() {
        DrivenWindow window(smallChurn());
        window.playTo(3s);
        window.exporter().askForCharts();
        window.choose("export charts", "Inside the server");
        window.enterFile(scratch_.path("inside.svg"));
        QHAS(contentsOf(scratch_.path("inside.svg")).toStdString(), "so the cycle stops");
        window.click("lessons page");
        window.click("lesson 4");
        window.exporter().askForCharts();
        window.enterFile(scratch_.path("lesson.svg"));
        QHAS(contentsOf(scratch_.path("lesson.svg")).toStdString(), "Sorted by deadline");
        window.trigger("present");
        QVERIFY(window.isFullScreen() && window.the<QWidget>("presentation").isVisible());
        window.grab();
        QTest::keyClick(&window, Qt::Key_Escape);
        QVERIFY(!window.isFullScreen() && window.the<QWidget>("lesson picture").isVisible());
    }

    void theConsoleHasHelpAndKeys() {
        DrivenWindow window(smallChurn());
        window.trigger("console panel");
        for (const char* line : {"SET mine 1", "SET mind 1 PX 1", "help"}) {
            window.type("console input", line);
        }
        window.playTo(10ms);
        window.type("console input", "KEYS min?");
        const auto& output = window.the<QPlainTextEdit>("console output");
        QHAS(output.toPlainText().toStdString(), " EXPIRE ");
        QVERIFY(output.toPlainText().trimmed().endsWith("> KEYS min?\n1) \"mine\""));
        window.type("console input", "KEYS stream1:*");
        QHAS(output.toPlainText().toStdString(), "and 19,500 more lines");
    }
};
TTLSCOPE_SUITE(StoryTest, "story")

} // namespace ttlscope::test

#include "story_test.moc"
