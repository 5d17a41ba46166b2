#include "tests/support/driven_window.h"
#include "ui/pages/workload_dialog.h"

namespace ttlscope::test {

class WorkloadSlidersTest : public QObject {
    Q_OBJECT

    /// Moves a slider a stop at a time, until it shows `value`.
    static void slideTo(DrivenWindow& window, const QString& name, const std::string& value, Qt::Key key) {
        for (int stop = 0; stop < 30 && window.textOf(name + " value") != value; ++stop) {
            window.press(name + " slider", key);
        }
        QCOMPARE(window.textOf(name + " value"), value);
    }

private Q_SLOTS:
    void eachSliderActsOnOneFamilyOfTheRunningCache() {
        DrivenWindow window(smallChurn());
        QCOMPARE(window.the<QComboBox>("workload family").currentText(), "short:*");
        QBETWEEN(window.playTo(2s).liveKeys, 20'430, 20'570);
        slideTo(window, "traffic", "1,000", Qt::Key_Right);
        QBETWEEN(window.playTo(4s).liveKeys, 20'900, 21'100);
        slideTo(window, "ttl", "5 s", Qt::Key_Right);
        const Sample before = window.playTo(10s);
        QBETWEEN(before.liveKeys, 24'780, 25'220);
        slideTo(window, "value size", "1,000 B", Qt::Key_Right);
        // 5,000 live values grow by 900 bytes, and the allocator rounds that up a little.
        const Sample after = window.playTo(17s);
        QBETWEEN((after.usedBytes - after.residueBytes) - (before.usedBytes - before.residueBytes), 4.2e6, 5.1e6);
        slideTo(window, "jitter", "±50%", Qt::Key_Right);
        QCOMPARE(window.run().settings().assignmentLike({"ttl[short:*]", {}}).value, "2.5s..7.5s");
        QCOMPARE(window.textOf("ttl value"), "5 s");
        slideTo(window, "ttl", "1 s", Qt::Key_Left);
        QCOMPARE(window.run().settings().assignmentLike({"ttl[short:*]", {}}).value, "500ms..1.5s");
        slideTo(window, "jitter", "none", Qt::Key_Left);
        QCOMPARE(window.run().settings().whatIfs().size(), 2U);
        window.choose("workload family", "stream1:*");
        QVERIFY(!window.the<QSlider>("ttl slider").isEnabled() && window.textOf("ttl value") == "1 h");
    }

    void jitterSpreadsEachTtlOfAMix() {
        QVERIFY(withJitter(parseTtlMix("10s = 1, 1m..3m = 2, none = 3"), 0.1) ==
                parseTtlMix("9s..11s = 1, 108s..132s = 2, none = 3"));
        QVERIFY(withJitter(parseTtlMix("10s = 1, 5s..15s = 2, 1m = 1"), 0) == parseTtlMix("10s = 3, 1m = 1"));
    }

    void aWorkloadInPlainWordsPlaysAsItsPreviewSays() {
        // 500 x 1800 s at the mean. Over the half hour before 12:00 the cosine's mean is 0.997, so 1.798 times that.
        const PlainWorkload logins;
        QBETWEEN(logins.liveKeysAt(12h), 1.61e6, 1.625e6);
        QBETWEEN(logins.rateAt(0h), 99, 101);
        const PlainWorkload few{.perSecond = 2, .ttl = 2h, .busiestHour = 20};
        const Run run = play(few.scenario(), 1h);
        for (const int hour : {8, 14, 21}) {
            QBETWEEN(run.rows.at(static_cast<std::size_t>(hour)).liveKeys / few.liveKeysAt(hour * 1h), 0.94, 1.06);
        }
    }

    /// 20,000 things are read 100 times a second, so each 0.3 times in its minute, and 0.3 / 1.3 of them are cached.
    void readsAndASecondFamilyCanBeAdded() {
        DrivenWindow window(smallChurn());
        window.workspace().showPage(Workspace::Page::Gallery);
        window.click("card new workload");
        window.click("add reads");
        window.click("add second family");
        window.choose("busiest time", "the same all day");
        window.choose("unit of time", "seconds");
        window.choose("second family unit of time", "seconds");
        for (const auto& [name, text] : {std::pair{"how many", "10"},
                                         {"reads a second", "100"},
                                         {"cached things", "20000"},
                                         {"reads how long", "1"}}) {
            window.the<QLineEdit>(name).selectAll();
            QTest::keyClicks(&window.the<QLineEdit>(name), text);
        }
        QHAS(window.textOf("workload outcome"), "about 4,960 keys"); // 300 logins, 4,615 products and 40 carts
        window.click("play workload");
        window.run().setSpeed(Worker::kFullSpeed);
        const Sample last = window.playTo(180s);
        QBETWEEN(last.liveKeys, 4700, 5200);
        QVERIFY(last.hits > 2000);
    }

    void theGalleryAsksForAWorkloadAndExplainsABadOne() {
        DrivenWindow window(smallChurn());
        window.workspace().showPage(Workspace::Page::Gallery);
        window.click("card new workload");
        QHAS(window.textOf("workload outcome"), "about 1,620,000 keys");
        QVERIFY(!window.the<QLineEdit>("key size").isVisible());
        window.type("how many", "many");
        QHAS(window.textOf("workload outcome"), "how many: found \"many\", expected a number");
        window.choose("busiest time", "the same all day");
        window.choose("unit of time", "seconds");
        window.type("how many", "40");
        QCOMPARE(window.run().document().scenario.title, "40 logins a second");
        QVERIFY(window.run().document().unsaved && window.workspace().page() == Workspace::Page::Live);
        window.run().setSpeed(Worker::kFullSpeed);
        QBETWEEN(window.playTo(60s).liveKeys, 1090, 1310);
    }
};
TTLSCOPE_SUITE(WorkloadSlidersTest, "workload")

} // namespace ttlscope::test

#include "workload_test.moc"
