#include "tests/support/driven_window.h"
#include "ui/common/text_table.h"
#include "ui/tabs/tradeoff_plot.h"

#include <QClipboard>
#include <QHeaderView>
#include <QTextBrowser>

namespace ttlscope::test {

class TabsTest : public QObject {
    Q_OBJECT

    static QString cell(DrivenWindow& window, const QString& table, int row, int column) {
        return window.the<QTableView>(table).model()->index(row, column).data().toString();
    }

private Q_SLOTS:
    void aPinnedBaselineStaysWhileTheCurrentLaneFollowsTheSliders() {
        DrivenWindow window(smallChurn());
        window.click("compare page");
        window.click("pin");
        QCOMPARE(window.charts().plot().tracks.size(), 1U); // and not the same settings twice
        window.type("hz editor", "100");
        const Plot plot = window.charts().plot();
        QVERIFY(plot.comparing && plot.tracks.size() == 2);
        QCOMPARE(cell(window, "lanes", 0, 0), "Baseline: hz 10");
        QCOMPARE(cell(window, "lanes", 1, 0), "Current: hz 100");
        QCOMPARE(window.workspace().comparison().outcomes()[1].summary().meanResiduePercent,
                 play(with(smallChurn(), "hz=100")).summary.meanResiduePercent);
        window.click("live page");
        QVERIFY(!window.charts().plot().comparing);
    }

    void releasesThatCannotPlayAreNamed() {
        DrivenWindow window(scenarioFrom("duration='2s'; [[stream]]; rate=100; field-ttl='1s'"));
        window.click("compare page");
        window.click("all releases");
        QCOMPARE(window.charts().plot().tracks.size(), 5U);
        QHAS(window.textOf("verdict text"), "redis-7.2, valkey-8.0");
    }

    void designsShareOnePageAndOneEffortAndTheTableFollowsTheCharts() {
        DrivenWindow window(smallChurn());
        window.click("compare page");
        const auto& outcomes = window.workspace().comparison().outcomes();
        QVERIFY(window.charts().plot().tracks.size() == 8 && outcomes.back().lane.name == "wheel");
        // These two check their whole batch in each run, whatever they find.
        for (const char* name : {"scan", "random-batch"}) {
            const auto lane = std::ranges::find(outcomes, name, [](const LaneResult& one) { return one.lane.name; });
            QBETWEEN(lane->summary().last.examined / outcomes.front().summary().last.examined, 0.9, 1.1);
        }
        QHAS(window.textOf("verdict"), "timer leaves the fewest dead keys");
        const QAbstractItemModel& table = *window.the<QTableView>("lanes").model();
        for (int column = 1; column < table.columnCount(); ++column) {
            QVERIFY(!table.headerData(column, Qt::Horizontal).toString().contains(QRegularExpression("Hit|Refused")));
        }
        window.the<QTableView>("lanes").selectRow(7);
        window.click("use lane");
        QCOMPARE(window.run().status().settings.text("strategy").c_str(), "wheel");
        window.click("all releases");
        window.click("next page");
        QVERIFY(table.rowCount() == 2 && cell(window, "lanes", 1, 0) == "valkey-9.1");
        window.click("all policies");
        QVERIFY(window.the<QLabel>("verdict").text().contains("memory limit"));
        window.type("maxmemory editor", "3mb");
        window.click("next page");
        QCOMPARE(cell(window, "lanes", 0, 0), "allkeys-lrm (from Redis 8.6)");
        QCOMPARE(cell(window, "lanes", 3, 0), "exact-lfu (on no real server)");
        window.click("next page");
        const auto& lanes = window.the<QTableView>("lanes");
        QVERIFY(lanes.horizontalHeader()->length() <= lanes.viewport()->width());
        window.choose("strategy editor", "redis-7.0");
        window.the<QTableView>("lanes").selectRow(1);
        window.click("copy lane");
        QCOMPARE(QGuiApplication::clipboard()->text(), "maxmemory 3mb\nmaxmemory-policy allkeys-lru\n");
    }

    void aFindingsRemedyCanBeTried() {
        DrivenWindow window(smallChurn());
        window.playTo(20s);
        window.trigger("findings panel");
        auto& diagnosis = window.the<QTextBrowser>("diagnosis");
        QHAS(diagnosis.toPlainText().toStdString(), "stop early");
        waitUntil([&] { return diagnosis.toPlainText().contains("That lowers"); });
        diagnosis.setFocus();
        QTest::keyClick(&diagnosis, Qt::Key_Tab);
        QTest::keyClick(&diagnosis, Qt::Key_Return);
        window.settle();
        QCOMPARE(window.run().status().settings.count("hz"), 100);
        const double before = window.run().history()->latest().residueKeys;
        QVERIFY(window.playTo(40s).residueKeys < before * 0.75);
    }

    void tuningGivesConfigAndPointsThatCanBeApplied() {
        DrivenWindow window(smallChurn());
        window.trigger("tune panel");
        window.click("start tuning");
        waitUntil([&] { return window.the<QWidget>("apply tuning").isEnabled(); });
        window.click("apply tuning");
        window.click("copy config");
        const Settings settings = window.run().status().settings;
        QCOMPARE(QGuiApplication::clipboard()->text().toStdString(), "hz " + settings.text("hz") +
                                                                         "\nactive-expire-effort " +
                                                                         settings.text("active-expire-effort") + "\n");
        QVERIFY(play(window.run().document().fromTheStart()).summary.meanResiduePercent <= 2);
        auto& plot = window.the<TradeoffPlot>("tradeoff");
        QTest::mouseClick(&plot, Qt::LeftButton, {}, plot.placeOf(0).toPoint());
        window.settle();
        QCOMPARE(window.run().status().settings.count("hz"), 10);
    }

    void aScaledScenarioIsShownAtFullSize() {
        DrivenWindow window(scenarioFrom("[server]; scale=8; maxmemory=2020000; [[stream]]; preload=1000"));
        QCOMPARE(window.playTo(1s).keys, 8000.0);
        QCOMPARE(window.the<QLineEdit>("maxmemory editor").text(), "9020000");
        window.type("maxmemory editor", "17020000");
        QCOMPARE(window.playTo(2s).maxMemory, 17'020'000.0);
    }

    void aComparisonSaysWhatItLeavesOffAndWhatRefusesWrites() {
        DrivenWindow window(scenarioFrom("duration='2s'; [server]; maxmemory='2mb'; [[stream]]; rate=9000"));
        window.workspace().comparison().compareChoices("maxmemory-policy");
        window.settle();
        const Plot plot = window.workspace().plot();
        QVERIFY(plot.subtitle.startsWith("Lanes 1 to 8 of 12") && plot.tracks[0].name == "noeviction (refuses writes)");
        QVERIFY(plot.tracks[0].figures.contains("writes refused") && !plot.tracks[1].figures.contains("refused"));
    }

    void aCycleCanBeInspectedBatchByBatch() {
        DrivenWindow window(scenarioFrom("[server]; strategy='redis-7.0'; [[stream]]; db=2; preload=60; ttl='1h'; "
                                         "[[stream]]; db=2; preload=40; ttl='150ms'"));
        window.trigger("cycles panel");
        window.trigger("step");
        QCOMPARE(cell(window, "batches", 0, 1), "2");
        QCOMPARE(cell(window, "batches", 0, 3), "0");
        QVERIFY(cell(window, "batches", 0, 4).trimmed().startsWith("The cycle stops: too few"));
        const TableMap& map = window.workspace().stepper().inspection().map;
        const auto cursor = map.cursor;
        window.playTo(190ms);
        QCOMPARE(std::count_if(map.cells.begin(), map.cells.end(), [](const TableMap::Cell& key) { return key.dead; }),
                 40);
        QCOMPARE(map.cells.size(), 100U);
        window.trigger("step");
        QVERIFY(cell(window, "batches", 0, 4).trimmed().startsWith("The cycle goes on") && map.cursor != cursor);
    }

    void theLanesSortAndTheSelectedOneIsStillUsed() {
        DrivenWindow window(smallChurn());
        window.type("hz editor", "100");
        window.click("compare page");
        window.the<QTableView>("lanes").sortByColumn(1, Qt::AscendingOrder);
        QCOMPARE(cell(window, "lanes", 0, 0), "Current: hz 100");
        waitUntil([&] { return window.textOf("note 1").starts_with("▼ from"); });
        window.the<QTableView>("lanes").selectRow(1);
        window.click("use lane");
        QCOMPARE(window.run().settings().count("hz"), 10);
    }

    void aWorkloadEditRestartsTheRunAndABadOneDoesNot() {
        DrivenWindow window(smallChurn());
        window.trigger("workload panel");
        window.choose("streams", "short");
        window.type("stream rate", "40");
        QCOMPARE(window.playTo(2s).requests, 80.0);
        window.type("stream ttl", "soon");
        QVERIFY(window.the<QLabel>("workload problem").text().startsWith("ttl: found \"soon\""));
        QVERIFY(window.run().status().position == 2s);
        window.type("burst keys", "5000");
        window.click("inject");
        QVERIFY(window.playTo(3s).liveKeys > 25'000);
        QVERIFY(window.playTo(5s).liveKeys < 20'100);
    }
};
TTLSCOPE_SUITE(TabsTest, "tabs")

} // namespace ttlscope::test

#include "tabs_test.moc"
