#include "engine/advice/findings/wording.h"
#include "engine/base/quantities.h"
#include "tests/support/driven_window.h"

namespace ttlscope::test {

class InsideTest : public QObject {
    Q_OBJECT

    static std::string told(DrivenWindow& window) {
        return window.the<QWidget>("inside").accessibleDescription().toStdString();
    }

private Q_SLOTS:
    void aBatchIsExplainedInItsOwnFigures() {
        QCOMPARE(explain({0, 20, 7, BatchVerdict::goOn("x"), 10}),
                 "7 of 20 are dead. That is over 10%, so the cycle goes on.");
        QCOMPARE(explain({0, 20, 2, BatchVerdict::stop("x"), 10}), "Only 2 of 20 are dead, so the cycle stops.");
        QCOMPARE(explain({0, 21, 1, BatchVerdict::stop("x"), 10}), "Only 1 of 21 is dead, so the cycle stops.");
        QCOMPARE(explain({0, 65, 1, BatchVerdict::stop("x"), 1}), "Only 1 of 65 is dead, so the cycle stops.");
        QCOMPARE(explain({0, 20, 20, BatchVerdict::stop("the time budget is used up")}),
                 "20 of 20 are dead. The cycle stops: the time budget is used up.");
        QCOMPARE(explain({0, 4, 4, BatchVerdict::stop("too few were dead"), 25}),
                 "4 of 4 are dead. The cycle stops: too few were dead.");
    }

    void stepPlaysOneBatchAtATime() {
        DrivenWindow window(scenarioFrom("[server]; strategy='redis-5.0'; [[stream]]; preload=60; ttl='1ms'"));
        window.trigger("show inside");
        for (const char* batch : {"Batch 1 of 3", "Batch 2 of 3", "Batch 3 of 3"}) {
            window.trigger("step");
            QVERIFY(window.the<QWidget>("inside").isVisible());
            QHAS(told(window), batch);
            QHAS(told(window), "20 of 20 are dead");
            QVERIFY(window.run().status().position < 101ms);
        }
        QHAS(told(window), "The cycle stops: no key with a TTL is left");
        window.trigger("step");
        QVERIFY(window.run().status().position >= 200ms);
    }

    void theEndOfALongCycleIsOneClickAway() {
        DrivenWindow window(scenarioFrom("[[stream]]; preload=100_000; ttl='1ms'"));
        window.trigger("step");
        QHAS(told(window), "so the cycle goes on");
        window.click("last batch");
        QHAS(told(window), "time budget");
    }

    void theCellsAreAFairSampleOfALargeTable() {
        DrivenWindow window(scenarioFrom("[server]; strategy='lazy'; [[stream]]; preload=70_000; ttl='1h'; [[stream]]; "
                                         "name='late'; preload=30_000; ttl='1ms'"));
        window.playTo(1s);
        const auto& cells = window.workspace().stepper().inspection().map.cells;
        const auto dead =
            std::count_if(cells.begin(), cells.end(), [](const TableMap::Cell& cell) { return cell.dead; });
        QBETWEEN(100.0 * static_cast<double>(dead) / static_cast<double>(cells.size()), 26, 34);
    }

    void everyStrategyAndPolicyIsDrawnAndLookingChangesNothing() {
        std::vector<Lane> lanes = laneForEachChoice("strategy");
        const std::vector<Lane> policies = laneForEachChoice("maxmemory-policy");
        lanes.insert(lanes.end(), policies.begin(), policies.end());
        DrivenWindow window(smallChurn());
        for (const Lane& lane : lanes) {
            const Scenario scenario =
                lane.appliedTo(scenarioFrom("duration='12s'; [server]; max-keys=2500; maxmemory-policy='allkeys-lru'; "
                                            "[[stream]]; rate=1000; ttl='1s..5s'"));
            window.run().open({scenario});
            window.run().setPlaying(false);
            window.run().setSpeed(Worker::kFullSpeed);
            window.playTo(500ms);
            window.trigger("step");
            window.grab();
            const Sample shown = window.playTo(12s);
            const Sample alone = play(scenario).last();
            for (const auto metric :
                 {&Sample::keys, &Sample::residueKeys, &Sample::expired, &Sample::evicted, &Sample::cycleCpuMillis}) {
                QVERIFY2(shown.*metric == alone.*metric, lane.name.c_str());
            }

            const QImage image = window.the<QWidget>("inside").grab().toImage();
            QVERIFY2(!image.allGray() && !window.workspace().stepper().inspection().map.cells.empty(),
                     lane.name.c_str());
        }
    }

    void anEvictionShowsItsSamplesPoolAndVictim() {
        DrivenWindow window(
            scenarioFrom("[server]; max-keys=1000; maxmemory-policy='allkeys-lru'; [[stream]]; name='k'; rate=100"));
        window.playTo(30s);
        window.playTo(31s);
        const EvictionRecord eviction = window.workspace().stepper().eviction().value_or(EvictionRecord());
        QBETWEEN(eviction.samples.size(), 1, 5);
        QBETWEEN(eviction.pool.size(), 10, 16);
        QCOMPARE(eviction.pool.at(eviction.passedOver).score.back(), 's');
        QHAS(told(window), "a live key that was last used");
    }

    /// Ten keys fit, and one comes every 100 ms.
    void stepPlaysOneEvictionOrOneRefusal() {
        DrivenWindow window(
            scenarioFrom("[server]; max-keys=10; maxmemory-policy='exact-lru'; [[stream]]; name='k'; rate=10"));
        window.click("show eviction");
        QHAS(told(window), "evicted no key yet");
        for (const char* victim : {"\"k:0\"", "\"k:1\"", "\"k:2\""}) {
            window.trigger("step");
            QHAS(told(window), victim);
            QVERIFY(window.workspace().stepper().evictionIsFresh());
        }
        QVERIFY(window.run().status().position < 1400ms);
        window.run().change({"maxmemory-policy", "volatile-lru"});
        for (const double count : {1, 2}) {
            window.trigger("step");
            QCOMPARE(window.workspace().stepper().inspection().order.refusedWrites, count);
            QHAS(told(window), "only keys with a TTL");
            window.grab();
        }
    }

    /// The first eviction falls between two samples. The third figure counts evictions.
    void theFiguresAreOfTheMomentThatAStepEndsAt() {
        DrivenWindow window(scenarioFrom("charts='hits'; [server]; maxmemory='2mb'; maxmemory-policy='allkeys-lru'; "
                                         "[[stream]]; rate=10; value-size='10kb'"));
        window.run().step(StepTo::EvictionOrRefusal);
        window.settle();
        waitUntil([&] { return window.textOf("figure 3") == "1"; });
        QCOMPARE(window.textOf("figure 2"), roundedCount(window.workspace().stepper().inspection().order.storedKeys));
    }

    /// Each old key has been read dozens of times by 3 s. The new ones come after that, and are never read.
    void keysStandInThePolicysOrder() {
        const Scenario scenario =
            scenarioFrom("[server]; max-keys=9000; [[stream]]; name='old'; preload=100; keyspace=100; rate=2000; "
                         "reads=1.0; until='3s'; [[stream]]; name='new'; rate=100; from='5s'");
        DrivenWindow window(scenario);
        for (const auto& [policy, firstToGo] :
             {std::pair{"allkeys-lru", "old:*"}, {"allkeys-lfu", "new:*"}, {"exact-lfu", "new:*"}}) {
            window.run().restartWith(with(scenario, std::string("maxmemory-policy=") + policy).settings);
            window.playTo(6s);
            const EvictionOrder& order = window.workspace().stepper().inspection().order;
            QBETWEEN(order.keys.size(), 199, 201);
            for (const RankedKey& key : std::span(order.keys).last(99)) {
                QCOMPARE(order.sources.at(key.source).pattern, firstToGo);
            }
        }
    }

    /// Empty runs at 5, 10 and 15 s raise the delay by half, in whole seconds. Full ones would cut it to a quarter.
    void redissonSaysWhyItsDelayMoved() {
        DrivenWindow window(scenarioFrom("[server]; strategy='redisson'; [[stream]]; preload=1000; expire-at='60s'"));
        window.playTo(11s);
        QHAS(told(window), "stays at 5 s until");
        window.playTo(16s);
        QHAS(told(window), "0, 0 and 0 entries. There was no work, so the delay rose from 5 s to 7 s.");
        window.playTo(115s); // empty runs follow at 22, 32 and 47 s, and full ones at 69, 91 and 113 s
        QHAS(told(window), "100, 100 and 100 entries. All were full, so the delay fell from 22 s to 5 s.");
    }

    void aBaselineOfTheSameRunShowsNoChange() {
        DrivenWindow window(smallChurn());
        window.workspace().comparison().pin();
        window.settle();
        window.click("live page");
        for (const char* change : {"hz=10", "maxmemory-samples=7"}) {
            window.run().change(parseAssignment(change));
            window.settle();
            const Time end = window.run().status().position + 3333ms;
            window.playTo(end);
            const auto latest = [&] {
                return window.run().answer().before.value_or(Answer::Side()).record.summary.last;
            };
            waitUntil([&] { return latest().time == end; });
            const Sample now = latest();
            waitUntil([&] { return window.textOf("figure 2") == roundedCount(now.residueKeys); });
            for (const QString name : {"note 1", "note 2", "note 3", "note 4"}) {
                QVERIFY2(window.textOf(name).find(" from ") == std::string::npos, qPrintable(name));
            }
        }
    }

    void aPresetHasOneSuggestionWhichIsMeasuredFollowedAndUndone() {
        DrivenWindow window(preset("sorted-ceiling"));
        window.playTo(5s);
        waitUntil([&] { return window.the<QWidget>("verdict figures").isVisible(); });
        QCOMPARE(std::ranges::count_if(window.findChildren<QAbstractButton*>(),
                                       [](const QAbstractButton* one) {
                                           return one->isVisible() && one->property("look") == "primary" &&
                                                  one->objectName() != "play";
                                       }),
                 1);
        window.click("verdict action");
        QCOMPARE(window.run().settings().count("batch-size"), 500);
        window.click("verdict action");
        QCOMPARE(window.run().settings().count("batch-size"), 100);
        window.run().change({"period", "5s"});
        QVERIFY(window.workspace().hint().offered() == nullptr);
    }

    void theVerdictStatesTheProblemAndThenTwoFigures() {
        DrivenWindow window(scenarioFrom(
            "duration='10s'; [server]; max-keys=100; maxmemory-policy='volatile-lru'; [[stream]]; rate=100"));
        window.playTo(10s);
        waitUntil([&] { return window.the<QWidget>("verdict figures").isVisible(); });
        QVERIFY(window.textOf("verdict text")
                    .starts_with(evidenceOf(window.run().answer().findings.front()).substr(0, 20)));
        QHAS(window.the<QWidget>("verdict figures").accessibleDescription().toStdString(), "900 → 0");
    }

    void anIndexShowsItsEarliestDeadlines() {
        DrivenWindow window(scenarioFrom("[server]; strategy='redisson'; [[stream]]; preload=150; ttl='1s'; "
                                         "[[stream]]; name='b'; preload=50; ttl='1h'"));
        window.playTo(7s);
        const JobView& job = window.workspace().stepper().inspection().job;
        QCOMPARE(job.rows.at(0).size(), 100U); // one run has taken 100
        QVERIFY(job.rows[0][49].dead && !job.rows[0][50].dead);
        QBETWEEN(inSeconds(job.delay.value_or(JobView::Delay()).left), 2.9, 3.1);
    }

    void theGalleryOpensEveryPresetByAPlainTitle() {
        DrivenWindow window(smallChurn());
        window.click("choose scenario");
        for (const Scenario& one : presets()) {
            QVERIFY(!one.title.empty() &&
                    window.the<QAbstractButton>("card " + QString::fromStdString(one.name)).text().toStdString() ==
                        one.title);
        }
        window.click("card steady");
        QVERIFY(window.run().document().scenario.name == "steady" && window.run().status().playing);
        QCOMPARE(window.workspace().page(), Workspace::Page::Live);
    }
};

TTLSCOPE_SUITE(InsideTest, "inside")

} // namespace ttlscope::test

#include "inside_test.moc"
