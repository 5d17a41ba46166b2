#include "engine/advice/remedies/config_text.h"
#include "engine/advice/tuning/tune.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class TuneTest : public QObject {
    Q_OBJECT

    static Scenario hidden() {
        return scenarioFrom("duration='30s'; [[stream]]; preload=20_000; ttl='1h'; [[stream]]; rate=500; ttl='2s'");
    }
    static Tuning tuned(const Scenario& scenario, const Goal::Texts& limits) {
        return tune({scenario, Goal::parse(limits)}).value();
    }
    static Scenario followed(const Tuning& tuning) {
        return tuning.trials[tuning.best].lane.appliedTo(tuning.scenario);
    }
    static std::string adviceOf(const Tuning& tuning) {
        return std::accumulate(tuning.advice.begin(), tuning.advice.end(), std::string());
    }

private Q_SLOTS:
    void theWinnerMeetsTheGoalOnBothSeedsAndNothingIsMuchCheaper() {
        const Tuning tuning = tuned(hidden(), {"2%", "1ms"});
        const Trial& best = tuning.trials[tuning.best];
        QVERIFY(tuning.met() && !tuning.trials[0].meets);
        QVERIFY(best.secondSeed.value().meanResiduePercent <= 2);
        QCOMPARE(play(followed(tuning)).summary.meanResiduePercent, best.record.summary.meanResiduePercent);
        for (const int hz : {10, 20, 40, 50, 75, 100, 200, 500}) {
            for (int effort = 1; effort <= 10; effort += 2) {
                const Run other = play(
                    with(hidden(), "hz=" + std::to_string(hz) + ",active-expire-effort=" + std::to_string(effort)));
                QVERIFY(other.mean(&Sample::residuePercent, 15) > 1.9 ||
                        other.summary.cpuPercent > best.record.summary.cpuPercent * 0.95);
            }
        }
        QCOMPARE(configLines(tuning, best),
                 "hz " + best.lane.settings[0].value + "\nactive-expire-effort " + best.lane.settings[1].value + "\n");
        QHAS(configCommands(tuning, best), "CONFIG SET hz " + best.lane.settings[0].value + "\n");
    }

    void theLimitsHoldOnceTheRunHasSettled() {
        Scenario scenario = followed(tuned(caseNamed("warm-up.toml"), {"2%"}));
        scenario.duration = 20min;
        QBETWEEN(play(scenario).mean(&Sample::residuePercent, 600), 1, 2.1);
    }

    void aLimitOnLagCountsTheKeysThatAreStillWaiting() {
        const Run run = play(followed(tuned(caseNamed("late-events.toml"), {"", "", "", "60s"})));
        QVERIFY(run.last().residueKeys <= 10 && run.summary.lagP99Millis <= 60'000);
    }

    void aLimitOnWaitsFindsTheTenacity() {
        Scenario scenario = caseNamed("lower-limit.toml", "maxmemory-eviction-tenacity=100");
        scenario.streams[0].start.preload = 100'000;
        const Tuning tuning = tuned(scenario, {"", "", "", "", "5ms"});
        QVERIFY(tuning.met() && play(followed(tuning)).summary.worstLatencyMillis <= 5);
        QHAS(configLines(tuning, tuning.trials[tuning.best]), "maxmemory-eviction-tenacity 10\n");
    }

    void refusedWritesFailAnyLimits() {
        const Tuning tuning = tuned(caseNamed("permanent-keys-fill.toml"), {"", "1s"});
        QVERIFY(!tuning.met());
        QHAS(adviceOf(tuning), "writes refused");
        QHAS(adviceOf(tuning), "allkeys-lru: with these settings, that gives worst pause");
    }

    void beforeIsTheScenarioAsItWasGiven() {
        Scenario scenario = with(hidden(), "sample-size=50");
        scenario.changes.push_back({10s, {"hz", "30"}});
        const Tuning tuning = tune({scenario, Goal::usual(), {{"hz", "200"}}}).value();
        QCOMPARE(tuning.before.value().record.summary.meanResiduePercent, play(scenario).summary.meanResiduePercent);
    }

    void whatTheDiagnosisStillFindsIsSaid() {
        const Tuning tuning = tuned(hidden(), {"50%"});
        QVERIFY(tuning.met() && tuning.best == 0);
        QHAS(adviceOf(tuning), "hidden-residue");
    }

    void onlyTheRealServersSettingsAreSearched() {
        const Tuning old = tuned(with(hidden(), "strategy=redis-5.0,sample-size=5000"), {"5"});
        QVERIFY(old.trials[old.best].lane.settings.size() == 1 && !old.scenario.settings.isGiven("sample-size"));
        const Tuning redisson = tuned(preset("redisson-falls-behind"), {"30"});
        QVERIFY(redisson.met() && configCommands(redisson, redisson.trials[0]).empty());
        QCOMPARE(configLines(redisson, redisson.trials[0]).c_str(),
                 "cleanUpKeysAmount: 100\nminCleanUpDelay: 5\nmaxCleanUpDelay: 1800\n");
        QHAS(errorOf<InputError>([] { tuned(with(hidden(), "strategy=wheel"), {"5"}); }), "not a real server");
    }

    void aManagedServiceGetsItsOwnForm() {
        QCOMPARE(caseNamed("elasticache-info.txt").settings.text("provider"), "elasticache");
        const Tuning tuning = tuned(with(hidden(), "provider=elasticache"), {"8%"});
        const Trial& best = tuning.trials[tuning.best];
        QVERIFY(tuning.met() && best.lane.settings.size() == 1);
        QHAS(configCommands(tuning, best),
             "--parameter-name-values ParameterName=active-expire-effort,ParameterValue=");
        const Tuning helpless = tuned(with(hidden(), "provider=memorystore"), {"2%"});
        QVERIFY(helpless.trials.size() == 1 && !helpless.met());
        QHAS(adviceOf(helpless), "database of their own");
    }

    void nothingIsPrintedThatTheVersionLacks() {
        const std::vector<Assignment> all{{"hz", "20"},
                                          {"lazyfree-lazy-expire", "yes"},
                                          {"maxmemory-policy", "allkeys-lfu"},
                                          {"batch-size", "500"},
                                          {"remove-empty-task", "yes"}};
        const auto lines = [&](std::string_view settings) { return configLines(with({}, settings).settings, all); };
        QCOMPARE(lines("strategy=redis-5.0,server-version=3.2"), "hz 20\n");
        QCOMPARE(lines("strategy=redis-5.0"), "hz 20\nlazyfree-lazy-expire yes\nmaxmemory-policy allkeys-lfu\n");
        QCOMPARE(lines("strategy=redisson"), "cleanUpKeysAmount: 500\n");
    }

    void aLimitIsSetAfterItsPolicy() {
        const std::vector<Assignment> changes{{"maxmemory", "8mb"}, {"maxmemory-policy", "allkeys-lru"}};
        QCOMPARE(configCommands(Settings(), changes),
                 "CONFIG SET maxmemory-policy allkeys-lru\nCONFIG SET maxmemory 8mb\n");
    }

    /// A batch of 1,000 takes less CPU here, and leaves 7.9% dead where the start leaves 4.7%.
    void settingsThatMeetTheLimitsAreKept() {
        const Tuning tuning =
            tuned(scenarioFrom(
                      "duration='2h'; [server]; strategy='redisson'; [[stream]]; rate=10; ttl='10m'; max-idle='10m'"),
                  {"10%", "10ms", "5%"});
        QVERIFY(tuning.met());
        QCOMPARE(tuning.trials[tuning.best].judged().meanResiduePercent, tuning.before->judged().meanResiduePercent);
    }

    void noBatchIsAdvisedThatOlderRedissonsFailOn() {
        const Tuning tuning = tuned(
            scenarioFrom("duration='20s'; [server]; strategy='redisson'; [[stream]]; rate=6000; ttl='1s'"), {"1%"});
        for (const Trial& trial : tuning.trials) {
            QVERIFY(trial.scenario.settings.number("batch-size") <= 5000);
        }
    }

    void aServerWithAQueueIsSizedUnderAPolicyThatSparesIt() {
        const Tuning tuning =
            tuned(scenarioFrom(
                      "duration='20s'; [[stream]]; name='page'; rate=500; keyspace=2000; reads=1; fill-on-miss=true; "
                      "ttl='1h'; [[stream]]; name='queue'; preload=5"),
                  {"", "", "", "", "", "50%"});
        QHAS(tuning.memory.value().policy, "volatile-");
        QCOMPARE(tuning.loses, Loses::Cache);
    }

    void anImpossibleGoalGetsTheNearestResultAndWhatElseHelps() {
        const Tuning tuning = tuned(hidden(), {"0.001"});
        QVERIFY(!tuning.met());
        QCOMPARE(tuning.trials[tuning.best].lane.name.c_str(), "hz=500, active-expire-effort=10");
        QHAS(adviceOf(tuning), "in a database of their own: with these settings, that gives mean dead share");
    }

    void itStreamsItsTrialsAndStopsWithTheBestSoFar() {
        std::size_t seen = 0;
        const auto tuning = tune({hidden(),
                                  Goal::parse({"1%"}),
                                  {},
                                  [&](double /*done*/) { return seen < 4; },
                                  [&](const Tuning& soFar) { seen = soFar.trials.size(); }});
        QVERIFY(tuning && tuning->stopped && tuning->trials.size() == seen && seen < 10 && tuning->best > 0);
        QVERIFY(!tune({hidden(), Goal::usual(), {}, [](double /*done*/) { return false; }}));
    }
};
TTLSCOPE_SUITE(TuneTest, "tune")

} // namespace ttlscope::test

#include "tune_test.moc"
