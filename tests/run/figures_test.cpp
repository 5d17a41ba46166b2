#include "tests/support/files.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class FiguresTest : public QObject {
    Q_OBJECT

    static Scenario drop(std::string_view settings) { return caseNamed("lower-limit.toml", settings); }

private Q_SLOTS:
    /// Half the keys are dead from just after 2.25 s until the end at 4 s: 50% for 1.749 s of 4, and 10 keys of 200
    /// bytes.
    void meansAreOverEveryMillisecond() {
        const Scenario scenario = scenarioFrom("duration='4s'; [server]; strategy='lazy'; [[stream]]; preload=10; "
                                               "ttl='2250ms'; [[stream]]; preload=10; ttl='1h'");
        for (const Duration interval : {Duration(1s), Duration(7ms)}) {
            const Summary summary = play(scenario, interval).summary;
            QBETWEEN(summary.meanResiduePercent, 21.8624, 21.8626);
            QBETWEEN(summary.meanResidueBytes, 874.49, 874.51);
        }
    }

    /// Beside 250 live keys, the dead ones rise from 0 to 50 in each second. The mean of d / (250 + d) is 1 - 5 ln 1.2,
    /// or 8.84%, for 55 s of 60: 8.10%. Half a key more or less is 0.15 points.
    void aMeanAgreesWithFineSampling() {
        const Run run = play(caseNamed("slow-writes.toml", "strategy=sorted"), 7ms);
        QBETWEEN(run.summary.meanResiduePercent / run.mean(&Sample::residuePercent), 0.99, 1.01);
        QBETWEEN(run.summary.meanResiduePercent, 7.95, 8.25);
    }

    /// The ledger looks 17 minutes ahead. All keys are dead for 90 minutes of 120.
    void aMeanSpansManyLedgers() {
        QBETWEEN(play("duration='2h'; [server]; strategy='lazy'; [[stream]]; preload=50; ttl='30m'")
                     .summary.meanResiduePercent,
                 74.999, 75);
    }

    /// All keys with a TTL die just after 5 s, and the pass at 6 s removes them before that row is taken.
    void aPeakBetweenTwoSamplesIsStillThePeak() {
        const Run run = play(preset("midnight", "strategy=sorted"));
        QVERIFY(run.most(&Sample::residueKeys) == 0 && run.summary.peakResiduePercent == 100);
    }

    /// All have been dead from 10 s to 50 s. A percentile is known to one bin, or 0.4%.
    void lagCountsTheKeysThatAreStillWaiting() {
        const Summary summary =
            play("duration='50s'; [server]; strategy='lazy'; [[stream]]; preload=100; ttl='10s'").summary;
        QBETWEEN(summary.lagP50Millis, 39'840, 40'000);
        QCOMPARE(summary.oldestDeadMillis, 40'000.0);
    }

    /// 1,000 keys take 1.65 us each from 1.001 s on, and a request is due at that very instant.
    void aRequestWaitsForTheCycleBeforeIt() {
        const Run run = play("duration='3s'; [server]; strategy='timer'; [[stream]]; preload=1000; ttl='1s'; "
                             "[[stream]]; rate=1000; keyspace=1; reads=1");
        QCOMPARE(run.rows[2].latencyMaxMicros, 1651.0);
        QCOMPARE(run.rows[3].latencyMaxMicros, 1.0);
    }

    /// Each takes 1 us; in a queue the last would wait 5 ms.
    void rowsOfATraceWithOneStampDoNotQueue() {
        const Scratch scratch;
        const QString trace =
            scratch.write("t.csv", "time,key,op\n" + QByteArray("0,a,get\n").repeated(5000) + "2,a,get\n");
        QBETWEEN(play(traceScenario({trace.toStdString()})).summary.worstLatencyMillis, 0.001, 0.00101);
    }

    /// Real waits, while the event lasted: 26 to 27 ms at hz 10, 5.7 to 5.9 ms at hz 100, and 1,590 ms.
    void waitsAreThoseOfARealServer() {
        constexpr double kOutsideTheModel = 2; // the milliseconds of network and system that docs/accuracy.md names
        const auto p99 = [](Scenario scenario, Time from, Time to) {
            scenario.duration = to;
            Simulation simulation(scenario);
            simulation.runTo(from);
            simulation.meter().startStretch();
            simulation.runTo(to);
            return simulation.meter().stretch(1).latencyP99Millis;
        };
        QBETWEEN(p99(preset("midnight"), 5s, 9s) + kOutsideTheModel, 26.0, 27.0);
        QBETWEEN(p99(preset("midnight", "hz=100"), 5s, 9s) + kOutsideTheModel, 5.8 * 0.9, 5.8 * 1.1);
        QBETWEEN(p99(drop("maxmemory-eviction-tenacity=100"), 2s, 5s), 1590 * 0.9, 1590 * 1.1);
    }

    /// A request waits for a slice that is under way, its own, and the timer's before its reply is written.
    /// One that comes with the change of the limit also waits for that command's.
    void evictionIsCutIntoSlices() {
        for (const auto& [settings, slice] :
             {std::pair{"", 0.5}, {"maxmemory-eviction-tenacity=30", 0.5 * std::pow(1.15, 20)}}) {
            Scenario scenario = drop(settings);
            scenario.streams[1].arrivals.rate = 31;
            const Run run = play(scenario);
            QBETWEEN(run.summary.worstLatencyMillis, 2.5 * slice, 4.1 * slice);
            QVERIFY(run.last().usedBytes < 10.01 * 0x1p20 && run.last().rejectedWrites == 0);
        }
        // 6.0 has no slices. Beside the empty server and 2^20 buckets, 10 MB holds 6,600 keys of 176 bytes, so 994,000
        // go at 1.5 us each.
        QBETWEEN(play(drop("strategy=redis-7.0,server-version=6.0")).summary.worstLatencyMillis, 1489, 1493);
    }

    /// A write takes 1 us and evicts one key in 1.5 us. Its 1,000 elements take 125 us more to free.
    void lazyEvictionFreesCollectionsElsewhere() {
        const Scenario scenario = scenarioFrom("duration='3s'; [server]; maxmemory='8mb'; "
                                               "maxmemory-policy='allkeys-random'; [[stream]]; rate=97; elements=1000");
        QBETWEEN(play(scenario).summary.latencyP99Millis, 0.127, 0.128);
        QBETWEEN(play(with(scenario, "lazyfree-lazy-eviction=yes")).summary.latencyP99Millis, 0.00249, 0.00251);
    }

    /// At 65,536 keys the new table takes 1 MB, which is 5,958 keys of 176 bytes, less the 0.1 MB that was free: 5,390.
    void aTableThatDoublesAtTheLimitEvictsInABurstBeforeSixTwo() {
        const Scenario scenario = scenarioFrom("duration='3s'; [server]; strategy='redis-7.0'; maxmemory=13088624; "
                                               "maxmemory-policy='allkeys-lru'; [[stream]]; preload=65_000; rate=500");
        QBETWEEN(play(with(scenario, "server-version=6.0")).most(&Sample::mostEvictedAtOnce), 5388, 5392);
        QBETWEEN(play(with(scenario, "server-version=6.2")).most(&Sample::mostEvictedAtOnce), 1, 2);
    }
};
TTLSCOPE_SUITE(FiguresTest, "figures")

} // namespace ttlscope::test

#include "figures_test.moc"
