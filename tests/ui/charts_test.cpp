#include "tests/support/driven_window.h"
#include "ui/charts/crosshair.h"

#include <QWheelEvent>

namespace ttlscope::test {

class ChartsTest : public QObject {
    Q_OBJECT

    static QString labels(const Axis& axis) {
        QStringList texts;
        for (const Axis::Tick& tick : axis.ticks) {
            texts << tick.label;
        }
        return texts.join('|');
    }

    static int pixelsOf(const QImage& image, const QRectF& area, const QColor& colour) {
        int count = 0;
        for (int y = qRound(area.top()); y < area.bottom(); ++y) {
            for (int x = qRound(area.left()); x < area.right(); ++x) {
                count += image.pixelColor(x, y) == colour ? 1 : 0;
            }
        }
        return count;
    }

private Q_SLOTS:
    void init() { QSettings().clear(); }

    void ticksAreRoundAndHaveUnits() {
        QCOMPARE(labels(Axis::forValues(AxisUnit::Count, 0, 283'000, 4)), "0|100k|200k|300k");
        QCOMPARE(labels(Axis::forValues(AxisUnit::Count, 0, 1'400'000, 3)), "0|500k|1M|1.5M");
        QCOMPARE(labels(Axis::forValues(AxisUnit::Bytes, 0, 12 << 20, 3)), "0|5 MB|10 MB|15 MB");
        QCOMPARE(labels(Axis::forValues(AxisUnit::Percent, 0, 0.27, 3)), "0%|0.1%|0.2%|0.3%");
        QCOMPARE(labels(Axis::forValues(AxisUnit::LogSeconds, 2e-4, 0.025, 5)),
                 QString::fromUtf8("100 µs|1 ms|10 ms|100 ms"));
        QCOMPARE(labels(Axis::forTime(7, 50, 4)), "15 s|30 s|45 s");
        QCOMPARE(labels(Axis::forTime(0, 86'400, 4)), "0 h|6 h|12 h|18 h|24 h");
        QCOMPARE(Axis::forValues(AxisUnit::LogSeconds, 0, 0.025, 5).share(0), 0.0);
    }

    void theFourChartsDrawTheOpeningPreset() {
        DrivenWindow window(presets().front());
        window.playTo(15s);
        ChartView& view = window.charts().view();
        const QImage image = view.grab().toImage();
        QCOMPARE(view.plotLayout().charts.size(), 4U);
        for (const PlotLayout::Chart& chart : view.plotLayout().charts) {
            const Theme theme = Theme::light();
            const std::map<std::string, QColor> drawn{{"keys", theme.tint(Hue::Dead, 0.55)},
                                                      {"residue", theme.tint(Hue::Dead, 0.2)},
                                                      {"cycles", theme[Hue::Slow]},
                                                      {"mode", theme[Hue::Fast]}};
            QVERIFY2(pixelsOf(image, chart.area, drawn.at(chart.spec->id)) > 100, chart.spec->id);
            QVERIFY(chart.area.left() == view.plotLayout().charts[0].area.left() &&
                    view.visibleRegion().contains(chart.area.bottomRight().toPoint()));
        }
        for (const auto& [time, mode] : {std::pair{5.0, "slow"}, {8.4, "fast"}, {14.0, "slow"}}) {
            QCOMPARE(readingsAt(view.plot(), *view.plot().charts.back(), time), QStringList{mode});
        }
    }

    void aGuideThatStepsIsALineAndNotAnArea() {
        DrivenWindow window(scenarioFrom(
            "duration='4s'; [[stream]]; preload=90_000; ttl='1ms'; [[change]]; at='2s'; stale-threshold=80"));
        window.playTo(4s);
        const QImage image = window.charts().view().grab().toImage();
        const QRectF area = window.charts().view().plotLayout().charts[1].area;
        QVERIFY(pixelsOf(image, area, Qt::white) > area.width() * area.height() / 2);
    }

    void zoomAndPanHoldWhileDataArrivesUntilLive() {
        DrivenWindow window(smallChurn());
        window.playTo(10s);
        ChartView& view = window.charts().view();
        view.grab();
        const QPointF start = view.plotLayout().charts[1].area.topLeft() + QPointF(0, 10);
        QWheelEvent wheel(start, start, {}, {0, 240}, {}, {}, Qt::NoScrollPhase, false);
        QCoreApplication::sendEvent(&view, &wheel);
        QCOMPARE(view.plot().to, 20 * 0.64);
        QTest::mousePress(&view, Qt::LeftButton, {}, start.toPoint() + QPoint(300, 0));
        QTest::mouseMove(&view, start.toPoint() + QPoint(100, 0));
        QTest::mouseRelease(&view, Qt::LeftButton);
        const double from = view.plot().from;
        QCOMPARE(from, 12.8 * 200 / view.plotLayout().charts[1].area.width());
        window.playTo(50s);
        QCOMPARE(view.plot().from, from);
        window.trigger("back to live");
        QVERIFY(view.plot().from == 30 && view.plot().to == 50);
    }

    void theLegendTogglesSeriesAndTheMenuCharts() {
        DrivenWindow window(scenarioFrom("[[stream]]; preload=1234; ttl='1h'"), {1280, 900});
        window.playTo(2s);
        ChartView& view = window.charts().view();
        view.grab();
        QCOMPARE(readingsAt(view.plot(), *view.plot().charts[0], 1), (QStringList{"live 1,234", "dead 0"}));
        QTest::mouseClick(&view, Qt::LeftButton, {}, view.plotLayout().legend[0].area.center().toPoint());
        QCOMPARE(readingsAt(view.plot(), *view.plot().charts[0], 1), QStringList{"live 1,234"});
        window.run().open({smallChurn()});
        window.settle();
        QVERIFY(view.plot().hidden.empty());
        window.trigger("lag chart");
        window.trigger("keys chart");
        QVERIFY(view.plot().charts == chartsNamed({"residue", "cycles", "lag", "mode"}));
    }

    void aChangeLeavesAMarkerAndTheClockIsNamed() {
        DrivenWindow window(smallChurn());
        window.playTo(2s);
        window.type("hz editor", "50");
        const Plot plot = window.charts().plot();
        QVERIFY(plot.markers.size() == 1 && plot.markers[0].label == "hz 50" && plot.markers[0].at == 2'000'001us);
        QVERIFY(plot.clock == "simulated clock" && plot.subtitle.contains("hz 50"));
        window.choose("clock editor", "wall");
        QVERIFY(window.charts().plot().clock.startsWith("wall clock"));
    }

    void theHoverReadsTheSampleThatItPointsAtAndEveryCycleHasAMark() {
        DrivenWindow window(presets().front());
        const double fast = window.playTo(10s).fastCycles;
        Plot plot = window.charts().plot();
        plot.from = 7.5;
        plot.to = 9.5;
        QCOMPARE(nearestSample(plot, 8.02), 8.0);
        QVERIFY(readingsAt(plot, *plot.charts[1], 8.02) == readingsAt(plot, *plot.charts[1], 8.0));
        const auto cycles =
            plot.tracks[0].history->cyclesIn(plot.from, plot.to, 1500).value_or(std::vector<CycleMark>{});
        QVERIFY(fast > 100);
        QCOMPARE(static_cast<double>(std::count_if(cycles.begin(), cycles.end(),
                                                   [](const CycleMark& one) { return one.kind == CycleKind::Fast; })),
                 fast);
    }

    void chartsStayTallAndTheWindowFitsSmallScreens() {
        for (const QSize size : {QSize(1280, 690), QSize(956, 504)}) {
            DrivenWindow window(preset("memory-pressure"), size);
            window.playTo(1s);
            window.charts().view().grab();
            QCOMPARE(window.size(), size);
            for (const PlotLayout::Chart& chart : window.charts().view().plotLayout().charts) {
                QVERIFY(chart.area.height() >= ChartView::kLeastChartHeight &&
                        window.charts().view().visibleRegion().contains(chart.area.bottomLeft().toPoint()));
            }
            QVERIFY(std::ranges::count(window.charts().plot().charts, chartsNamed({"hits"}).front()) == 1);
            QVERIFY(size.height() > 600 || window.the<QAbstractButton>("charts left out").isVisible());
        }
    }

    void theLayoutIsRemembered() {
        {
            DrivenWindow window(smallChurn());
            window.trigger("memory chart");
            window.close();
        }
        DrivenWindow again(smallChurn());
        QCOMPARE(again.charts().chosenCharts().size(), 5);
    }
};
TTLSCOPE_SUITE(ChartsTest, "charts")

} // namespace ttlscope::test

#include "charts_test.moc"
