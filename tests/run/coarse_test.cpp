#include "engine/simulation/coarse/forecast.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

/// The exact run, which is held to real servers, is the reference for the coarse one.
class CoarseTest : public QObject {
    Q_OBJECT

    /// The area between two curves over the area under the exact one, in percent.
    static double errorOf(const Run& coarse, const Run& exact, double Sample::* figure, double floor = 1) {
        double between = 0;
        double under = 0;
        for (std::size_t row = 1; row < exact.rows.size(); ++row) {
            between += std::abs(coarse.rows.at(row).*figure - exact.rows[row].*figure);
            under += std::max(exact.rows[row].*figure, floor);
        }
        return 100 * between / under;
    }

private Q_SLOTS:
    void twoHoursStayNearTheExactRun_data() {
        QTest::addColumn<QString>("text");
        const QString mixed =
            "[[stream]]; preload=60000; ttl='3h..30h'; [[stream]]; rate=40; ttl={'5s'=0.6, '20m'=0.4}; value-size=300; "
            "[[stream]]; rate=3; value-size=900; ";
        const QString cache =
            "[[stream]]; rate=60; keyspace=200000; zipf=0.9; reads=1; fill-on-miss=true; value-size=400; ";
        const QString logins = "[[stream]]; rate=4; ttl='30m'; ";
        for (const char* strategy : {"redis-5.0", "redis-7.0", "redis-8.6", "valkey-9.1"}) {
            QTest::newRow(strategy) << QString("strategy='%1'; ").arg(strategy) + mixed;
        }
        QTest::newRow("effort") << "active-expire-effort=6; hz=20; " + mixed;
        QTest::newRow("cluster") << "cluster-slots=5461; " + mixed;
        QTest::newRow("databases") << mixed + "[[stream]]; db=3; rate=30; ttl='1m'";
        QTest::newRow("wave") << "[[stream]]; rate=30; ttl='20m..50m'; daily='0.2, 1.8, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, "
                                 "1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1'";
        QTest::newRow("sessions")
            << "[[stream]]; rate=50; keyspace=300000; zipf=0.7; ttl='40m'; [[change]]; at='1h'; 'ttl[*]'='5m'";
        QTest::newRow("cache") << cache + "ttl='15m'";
        QTest::newRow("refused") << "maxmemory='12mb'; [[stream]]; rate=10; value-size=200; " + logins;
        for (const char* policy : {"allkeys-lru", "allkeys-lfu", "allkeys-random", "volatile-lru", "volatile-ttl"}) {
            QTest::newRow(policy) << QString("maxmemory='10mb'; maxmemory-policy='%1'; ").arg(policy) + cache +
                                         "ttl='1h'; " + logins + "[[stream]]; rate=1";
        }
        QTest::newRow("churn") << "maxmemory='2mb'; maxmemory-policy='allkeys-lru'; " + cache;
    }
    void twoHoursStayNearTheExactRun() {
        QFETCH(const QString, text);
        const Scenario scenario = scenarioFrom("duration='2h'; [server]; " + text);
        const Run exact = play(with(scenario, "detail=exact"), 2min);
        const Run coarse = play(with(scenario, "detail=coarse"), 2min);
        QVERIFY(coarse.coarse && !exact.coarse);
        const auto gap = [&](double Sample::* total) {
            return 100 * (coarse.last().*total - exact.last().*total) /
                   std::max(exact.last().*total, 0.02 * exact.last().requests);
        };
        const bool hasReads = scenario.hasReads();
        QCOMPARE(std::isnan(coarse.summary.hitPercent), !hasReads);
        const double hitPoints = hasReads ? std::abs(coarse.summary.hitPercent - exact.summary.hitPercent) : 0;
        qInfo("keys %.1f%%, memory %.1f%%, dead keys %.1f%%, evicted %+.1f%%, refused %+.1f%%, hit ratio %.1f",
              errorOf(coarse, exact, &Sample::keys), errorOf(coarse, exact, &Sample::usedBytes),
              errorOf(coarse, exact, &Sample::residueKeys, 100), gap(&Sample::evicted), gap(&Sample::rejectedWrites),
              hitPoints);
        QBETWEEN(errorOf(coarse, exact, &Sample::keys), 0, 5);
        QBETWEEN(errorOf(coarse, exact, &Sample::usedBytes), 0, 5);
        QBETWEEN(errorOf(coarse, exact, &Sample::residueKeys, 100), 0, 25);
        QBETWEEN(gap(&Sample::evicted), -15, 15);
        QBETWEEN(gap(&Sample::rejectedWrites), -10, 10);
        QBETWEEN(hitPoints, 0, 3);
    }

    void samplingChangesNothing() {
        const Scenario scenario =
            scenarioFrom("duration='3d'; [server]; detail='coarse'; [[stream]]; rate=500; ttl='2h'; daily='1, 3'");
        QCOMPARE(csvRow(play(scenario, 7min).last()).substr(0, 80), csvRow(play(scenario, 24h).last()).substr(0, 80));
    }

    void onlyLongRunsAreCoarseUnasked() {
        const auto isCoarse = [](const QString& duration, std::string_view settings) {
            return playsCoarsely(
                with(scenarioFrom("duration='" + duration + "'; [[stream]]; rate=2000; ttl='10s'"), settings));
        };
        QVERIFY(isCoarse("7d", "") && isCoarse("2h", "reduce=auto") && isCoarse("1s", "detail=coarse"));
        QVERIFY(!isCoarse("2h", "") && !isCoarse("30m", "reduce=auto") && !isCoarse("7d", "reduce=1"));
        QVERIFY(!isCoarse("7d", "detail=exact") && !isCoarse("7d", "strategy=redisson"));
        QHAS(test::errorOf<InputError>([] { playbackOf(preset("tour", "detail=coarse,strategy=redisson")); }),
             "detail is coarse, but");
    }

    void theForecastTellsWhenItIsFull() {
        // On Redis 7.0 each key takes 176 bytes. 100 MB, less 1 MB at rest and 2^19 buckets of 8 bytes, hold 566,000.
        // The table has no room to double.
        const auto forecast =
            forecastOf(scenarioFrom("[server]; strategy='redis-7.0'; maxmemory='100mb'; [[stream]]; rate=2"));
        QBETWEEN(forecast->fullAt, 0.99 * 283'000, 1.01 * 283'000);
        QBETWEEN(forecast->growthPerDay, 0.999 * 172'800 * 176, 1.001 * 172'800 * 176);
        QCOMPARE(forecast->refusesAt, forecast->fullAt);
    }

    void aWaveIsNoGrowth() {
        // 3 keys a second from noon on, and 1 before, each of 200 bytes for an hour.
        const auto forecast =
            forecastOf(scenarioFrom("[server]; strategy='redis-7.0'; [[stream]]; rate=1; ttl='1h'; daily='1, 3'"));
        QCOMPARE(forecast->growthPerDay, 0.0);
        QVERIFY(std::isnan(forecast->fullAt));
        QBETWEEN(forecast->settledPeak - forecast->settledLow, 7200 * 200, 1.06 * 7200 * 200);
        QBETWEEN(forecast->peakAt, 13 * 3600, 24 * 3600);
    }
};

TTLSCOPE_SUITE(CoarseTest, "coarse")

} // namespace ttlscope::test

#include "coarse_test.moc"
