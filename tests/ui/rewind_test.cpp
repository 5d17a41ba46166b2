#include "tests/support/driven_window.h"
#include "ui/charts/crosshair.h"

namespace ttlscope::test {

class RewindTest : public QObject {
    Q_OBJECT

    static void clickChartAt(DrivenWindow& window, double seconds) {
        ChartView& view = window.charts().view();
        view.grab();
        const QRectF area = view.plotLayout().charts.front().area;
        const double share = (seconds - view.plot().from) / (view.plot().to - view.plot().from);
        QTest::mouseClick(&view, Qt::LeftButton, {},
                          QPointF(area.left() + share * area.width(), area.center().y()).toPoint());
        window.settle();
    }

private Q_SLOTS:
    void init() { QSettings().clear(); }

    void aClickOnAChartShowsThatMomentAndStepGoesOnFromIt() {
        DrivenWindow window(smallChurn());
        const std::string then = csvRow(window.playTo(5s));
        const auto cycleThen = window.workspace().stepper().inspection().cycle.value();
        const std::string later = csvRow(window.playTo(12s));
        clickChartAt(window, 5);
        QCOMPARE(csvRow(window.run().history()->latest()), then);
        const auto cycle = window.workspace().stepper().inspection().cycle.value();
        QVERIFY(cycle.number == cycleThen.number && cycle.dead == cycleThen.dead && cycle.start == cycleThen.start);
        QHAS(window.textOf("timeline state"), "Rewound to 5.0 s");
        QVERIFY(window.charts().view().plot().now == 5 && window.charts().view().plot().end() == 12);
        QCOMPARE(window.charts().plot().end(), 5.0);
        window.trigger("step to the end of a cycle");
        QCOMPARE(window.workspace().stepper().cycle().value().number, cycle.number + 1);
        window.click("follow");
        QCOMPARE(csvRow(window.run().history()->latest()), later);
        QVERIFY(!window.charts().view().plot().now && !window.run().status().playing);
    }

    void theTimelineReachesMomentsThatHaveNotBeenPlayed() {
        DrivenWindow window(smallChurn());
        window.press("timeline", Qt::Key_End);
        QCOMPARE(csvRow(window.run().history()->latest()).substr(0, 60),
                 csvRow(play(smallChurn()).last()).substr(0, 60));
        window.press("timeline", Qt::Key_PageDown);
        QVERIFY(window.run().status().position == 18s);
    }

    void theSlidersShowThatMomentAndAMoveBranchesTheRun() {
        DrivenWindow window(smallChurn());
        window.playTo(6s);
        window.type("hz editor", "50");
        window.playTo(10s);
        clickChartAt(window, 2);
        QCOMPARE(window.the<QLineEdit>("hz editor").text(), "10");
        QVERIFY(window.run().document().moves.empty());
        window.playTo(7s);
        QCOMPARE(window.the<QLineEdit>("hz editor").text(), "50");
        QCOMPARE(window.run().document().moves.size(), 1U);

        clickChartAt(window, 4);
        window.type("hz editor", "1");
        QBETWEEN(window.playTo(10s).slowCycles, 45, 47); // 4 s at hz 10, then 6 s at hz 1
        const Plot& plot = window.charts().view().plot();
        QVERIFY(plot.markers.size() == 1 && plot.earlierFrom == 4 && !plot.now);
        QBETWEEN(plot.earlier->latest().slowCycles, 255, 261); // 6 s at hz 10, then 4 s at hz 50
        window.click("forget earlier");
        QVERIFY(!window.charts().view().plot().earlier);
    }

    void aRestartWhilePausedKeepsTheLastRunInSightAndSaysWhatToDo() {
        DrivenWindow window(smallChurn());
        window.playTo(3s);
        window.trigger("restart");
        QCOMPARE(window.charts().view().plot().earlier->end(), 3.0);
        QVERIFY(window.charts().view().plot().notice.contains("Press Play"));
    }

    void theWallClockCannotBeRewound() {
        DrivenWindow window(smallChurn());
        window.playTo(2s);
        window.choose("clock editor", "wall");
        clickChartAt(window, 1);
        QVERIFY(window.run().status().position >= 2s && !window.the<QSlider>("timeline").isEnabled());
    }

    void keysAreChartedByFamilyAndByHowTheyLeave() {
        // All 1,000 short keys die at 1.1 s. The scenario's reads meet most of them before the next cycle does.
        DrivenWindow window(
            scenarioFrom("charts='families,leaving'; duration='4s'; [server]; hz=1; [[stream]]; name='long'; "
                         "preload=700; [[stream]]; name='short'; preload=1000; keyspace=1000; rate=2000; "
                         "reads=1.0; expire-at='1.1s'"));
        const Sample last = window.playTo(2s);
        const Plot& plot = window.charts().view().plot();
        QCOMPARE(readingsAt(plot, *plot.charts.front(), 1), (QStringList{"long:* 700", "short:* 1,000"}));
        // 1,800 reads of 1,000 keys meet 1 - exp(-1.8) of them, which is 83%.
        QBETWEEN(plot.tracks[0].history->at(StackEdge::ExpiredOnRead, 2).value().high, 790, 880);
        QCOMPARE(plot.tracks[0].history->at(StackEdge::ExpiredOrEvicted, 2).value().high, last.expired);
    }

    void aMarkerKeepsItsWholeNameAndItsNumberLiesOnItsLine() {
        DrivenWindow window(smallChurn());
        for (const auto& [time, name] :
             {std::pair{5s, "hz"}, {6s, "sample-size"}, {7s, "stale-threshold"}, {19s, "hz"}}) {
            window.playTo(time);
            window.type(QString(name) + " editor", QString::number(20 + time.count()));
        }
        ChartView& view = window.charts().view();
        view.grab();
        const QRectF area = view.plotLayout().charts.front().area;
        const std::span places = view.plotLayout().markers;
        QVERIFY(places.size() == 8 && places[2].name == "stale-threshold 27");
        for (const auto& [label, box, at] : places.last(4)) {
            QBETWEEN(area.left() + area.width() * (label.section(' ', 1).toDouble() - 20) / 20, box.left(),
                     box.right());
        }
    }
};
TTLSCOPE_SUITE(RewindTest, "rewind")

} // namespace ttlscope::test

#include "rewind_test.moc"
