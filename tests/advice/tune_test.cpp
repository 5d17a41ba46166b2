#include "engine/advice/tune.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class TuneTest : public QObject {
    Q_OBJECT

    static Scenario hidden() {
        return scenarioFrom("duration='30s'; [[stream]]; preload=20_000; ttl='1h'; [[stream]]; rate=500; ttl='2s'");
    }

private Q_SLOTS:
    void theWinnerMeetsTheGoalOnBothSeedsAndNothingIsMuchCheaper() {
        const Tuning tuning = tune(hidden(), Goal::parse("2%", "1ms", "")).value();
        const Trial& best = tuning.trials[tuning.best];
        QVERIFY(tuning.met() && !tuning.trials[0].meets);
        QVERIFY(best.secondSeed.value().meanResiduePercent <= 2);
        QCOMPARE(play(best.lane.appliedTo(hidden())).summary.meanResiduePercent, best.summary.meanResiduePercent);
        for (const int hz : {10, 20, 40, 50, 75, 100, 200, 500}) {
            for (int effort = 1; effort <= 10; effort += 2) {
                const Summary other =
                    play(with(hidden(), "hz=" + std::to_string(hz) + ",active-expire-effort=" + std::to_string(effort)))
                        .summary;
                QVERIFY(other.meanResiduePercent > 2 || other.cpuPercent > best.summary.cpuPercent * 0.95);
            }
        }
        QCOMPARE(configLines(tuning, best),
                 "hz " + best.lane.settings[0].value + "\nactive-expire-effort " + best.lane.settings[1].value + "\n");
        QHAS(configCommands(tuning, best), "CONFIG SET hz " + best.lane.settings[0].value + "\n");
    }

    void onlyTheRealServersSettingsAreSearched() {
        const Tuning old =
            tune(with(hidden(), "strategy=redis-5.0,sample-size=5000"), Goal::parse("5", "", "")).value();
        QVERIFY(old.trials[old.best].lane.settings.size() == 1 && !old.scenario.settings.isGiven("sample-size"));
        const Tuning redisson = tune(preset("redisson-falls-behind"), Goal::parse("30", "", "")).value();
        QVERIFY(redisson.met() && configCommands(redisson, redisson.trials[0]).empty());
        QCOMPARE(configLines(redisson, redisson.trials[0]).c_str(),
                 "cleanUpKeysAmount: 100\nminCleanUpDelay: 5\nmaxCleanUpDelay: 1800\n");
        QHAS(errorOf<InputError>([] { tune(with(hidden(), "strategy=wheel"), Goal::usual()); }), "no real server");
    }

    void anImpossibleGoalGetsTheNearestResultAndAdvice() {
        const Tuning tuning = tune(hidden(), Goal::parse("0.001", "", "")).value();
        QVERIFY(!tuning.met());
        QCOMPARE(tuning.trials[tuning.best].lane.name.c_str(), "hz=500, active-expire-effort=10");
        QHAS(tuning.advice.at(0), "Separate short-lived keys");
    }

    void itReportsProgressAndCanBeCancelled() {
        double reached = 0;
        QVERIFY(!tune(hidden(), Goal::usual(), [&](double done) { return (reached = done) < 0.2; }));
        QBETWEEN(reached, 0.2, 0.3);
    }
};
TTLSCOPE_SUITE(TuneTest, "tune")

} // namespace ttlscope::test

#include "tune_test.moc"
