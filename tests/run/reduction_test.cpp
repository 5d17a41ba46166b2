#include "engine/simulation/run/reduction.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class ReductionTest : public QObject {
    Q_OBJECT

    static QString level(int keys, int seconds) {
        return QString("[[stream]]; preload=%1; ttl='1ms..%2s'; [[stream]]; rate=%3; ttl='%2s'")
            .arg(keys)
            .arg(seconds)
            .arg(keys / seconds);
    }

private Q_SLOTS:
    /// The factor is the largest power of two that leaves 150,000 keys, 2,000 ticks and 300,000 keys of a mass. In turn
    /// that is 1,300,000 / 150,000; 4,200 / 2,000; 9,000 / 2,000; and 1,300,000 / 300,000.
    void autoStaysNearTheFullRun_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("settings");
        QTest::addColumn<int>("factor");
        const std::map<QString, int> factors{{"an hour", 8}, {"three minutes", 2}, {"mixed", 4}, {"mass expiry", 4}};
        for (const auto& [name, text] : std::map<QString, QString>{
                 {"an hour", "duration='1h'; " + level(1'300'000, 3600)},
                 {"three minutes", "duration='7m'; " + level(700'000, 180)},
                 {"mixed", "duration='15m'; [[stream]]; preload=700_000; ttl='1d'; [[stream]]; rate=800; ttl='5s'"},
                 {"mass expiry", "duration='15m'; [[stream]]; preload=1_300_000; expire-at='1m'; [[stream]]; "
                                 "preload=50_000; ttl='1d'"}}) {
            for (const QString settings : {"hz=10", "hz=60,active-expire-effort=4", "strategy=redis-5.0"}) {
                QTest::newRow(qPrintable(name + ", " + settings)) << text << settings << factors.at(name);
            }
        }
    }

    /// The reference is the full run, which `fidelity` holds to real servers, and the bands are those that
    /// docs/accuracy.md promises. Dead keys are up to 30% of memory, so 10% of them is 3% of it.
    void autoStaysNearTheFullRun() {
#ifdef __SANITIZE_ADDRESS__
        QSKIP("The full runs take minutes under AddressSanitizer");
#endif
        QFETCH(QString, text);
        QFETCH(QString, settings);
        const Scenario scenario = with(scenarioFrom(text), settings.toStdString());
        const Summary full = play(scenario).summary;
        const Run reduced = play(with(scenario, "reduce=auto"));
        QFETCH(int, factor);
        QCOMPARE(reduced.reduction, factor);
        QVERIFY(reduced.notes.empty());
        QBETWEEN(reduced.summary.meanResiduePercent / full.meanResiduePercent, 0.9, 1.1);
        QBETWEEN(reduced.summary.cpuPercent / full.cpuPercent, 0.85, 1.15);
        QBETWEEN(reduced.summary.worstPauseMillis / full.worstPauseMillis, 0.8, 1.2);
        QBETWEEN(reduced.summary.meanUsedBytes / full.meanUsedBytes, 0.97, 1.03);
    }

    /// 20 MB less the empty server's 1,020,000 bytes and two tables of 2^17 buckets holds 89,270 keys of 200 bytes. A
    /// minute has 480,000 requests and 600 ticks. Hits and evictions are those of the full run, as far as a sample of
    /// one in 8 can tell.
    void everyOutputIsFullSize() {
        const Scenario scenario =
            scenarioFrom("duration='1m'; [server]; maxmemory='20mb'; maxmemory-policy='allkeys-lru'; [[stream]]; "
                         "rate=8000; keyspace=400_000; zipf=0.9; reads=1; fill-on-miss=true; ttl='1h'");
        const Run full = play(scenario);
        const Run reduced = play(with(scenario, "reduce=8"));
        for (const Curve figure : {&Sample::keys, &Sample::usedBytes, &Sample::maxMemory, &Sample::requests,
                                   &Sample::hits, &Sample::slowCycles}) {
            QBETWEEN(reduced.last().*figure / (full.last().*figure), 0.97, 1.03);
        }
        QBETWEEN(reduced.last().keys, 89'200, 89'340);
        QBETWEEN(reduced.last().requests, 479'990, 480'010);
        QBETWEEN(reduced.last().slowCycles, 592, 600);
        QBETWEEN(reduced.last().evicted / full.last().evicted, 0.9, 1.1);
        QHAS(reduced.notes.at(0), "one key in 8");
    }

    /// 20 million keys are 133 times 150,000. Of keys that live 20 s, 0.5% die in a tick already, which is the most.
    void whatCannotBeReducedTrulyIsNot() {
        const Scenario large = scenarioFrom("duration='1d'; [server]; reduce='auto'; " + level(20'000'000, 86'400));
        QCOMPARE(reductionOf(large), 128);
        QCOMPARE(reductionOf(with(large, "hz=500,active-expire-effort=10")), 128);
        QCOMPARE(reductionOf(with(large, "strategy=wheel")), 1);
        QCOMPARE(reductionOf(scenarioFrom("duration='1d'; [server]; reduce='auto'; " + level(5'000'000, 20))), 1);
        QHAS(errorOf<InputError>([&] { scenarioFrom("[server]; reduce=4; scale=4"); }), "already scaled down");
    }

    /// An empty server takes 1,020,000 bytes, and each key 176 and a bucket of 8.
    void aScaledFileBecomesAFullSizeOne() {
        const Scenario scenario =
            scenarioFrom("duration='1s'; [server]; scale=8; maxmemory=2020000; [[stream]]; preload=1024");
        const Run run = play(scenario);
        QCOMPARE(run.last().usedBytes, 1'020'000.0 + 8192 * (176 + 8));
        QCOMPARE(run.settings.count("maxmemory"), 9'020'000);
        for (const char* line : {"\nreduce = 8\n", "\nmaxmemory = 9020000\n", "\npreload = 8192\n"}) {
            QHAS(writeScenario(scenario), line);
        }
    }
};
TTLSCOPE_SUITE(ReductionTest, "reduction")

} // namespace ttlscope::test

#include "reduction_test.moc"
