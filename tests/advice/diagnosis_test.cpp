#include "engine/advice/diagnosis.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class DiagnosisTest : public QObject {
    Q_OBJECT

    static std::optional<Finding> found(const Run& run, std::string_view id) {
        const auto findings = diagnose(run.summary, run.settings);
        const auto finding =
            std::find_if(findings.begin(), findings.end(), [&](const Finding& one) { return one.id == id; });
        return finding == findings.end() ? std::nullopt : std::optional(*finding);
    }

    /// `id` is found in `sick` and not in `well`, and its fix brings `figure` under `share` of what it was.
    template <class Figure>
    static void check(std::string_view id, const Scenario& sick, const Scenario& well, Figure figure,
                      double share = 0.5) {
        const Run before = play(sick);
        const auto finding = found(before, id);
        QVERIFY2(finding && !finding->fix.empty(), id.data());
        QVERIFY2(!found(play(well), id), id.data());
        QBETWEEN(figure(play(Lane{"", finding->fix}.appliedTo(sick))) / figure(before), 0, share);
    }

    static double residue(const Run& run) { return run.last().residueKeys; }
    static double pause(const Run& run) { return run.summary.worstPauseMillis; }
    static Scenario calm() { return scenarioFrom("[[stream]]; rate=200; ttl='5s'"); }
    static Scenario mass(const QString& ttl) {
        return scenarioFrom("duration='3m'; [[stream]]; preload=100_000; ttl='" + ttl + "'");
    }

private Q_SLOTS:
    void residueHiddenBelowTheThreshold() { check("hidden-residue", preset("mixed-ttl"), calm(), residue); }

    void cyclesCappedByTheirBudget() {
        check("capped-cycles", mass("5s"), mass("5s..170s"), pause);
        check("capped-cycles", preset("large-hashes"), calm(), pause);
    }

    void aMassExpiry() {
        const Run together = play(mass("5s"));
        const Run jittered = play(mass("5s..170s"));
        QHAS(found(together, "mass-expiry").value().evidence, "100,000 keys died in the second before 6 s");
        QVERIFY(!found(jittered, "mass-expiry"));
        QVERIFY(pause(jittered) < pause(together) / 2);
        QVERIFY(!found(play("duration='12s'; [[stream]]; rate=3000; ttl='11s'"), "mass-expiry"));
    }

    void liveKeysEvictedWhileDeadOnesStay() {
        const QString text = "[server]; maxmemory='6mb'; maxmemory-policy='allkeys-lru'; [[stream]]; preload=20_000; "
                             "keyspace=20_000; rate=500; reads=1; fill-on-miss=true; ttl='1h'; "
                             "[[stream]]; rate=2000; ttl='%1'";
        check("live-evicted", scenarioFrom(text.arg("1s")), scenarioFrom(text.arg("1h")),
              [](const Run& run) { return run.last().evictedLive; });
    }

    void writesRefused() {
        const auto refused = [](const Run& run) { return run.last().rejectedWrites; };
        check("no-volatile-keys", preset("refused-writes"), preset("refused-writes", "maxmemory-policy=noeviction"),
              refused, 0);
        check("refused-writes", preset("refused-writes", "maxmemory-policy=noeviction"), preset("refused-writes"),
              refused, 0);
    }

    void cleanUpSlowerThanWrites() {
        for (const char* name : {"redisson-falls-behind", "sorted-ceiling", "lazy-leaks", "scan-starves"}) {
            check("falling-behind", preset(name), preset(name, "strategy=wheel"), residue);
        }
        QVERIFY(!found(play(with(scenarioFrom("duration='5m'; [[stream]]; rate=10; ttl='4s'"), "strategy=redisson")),
                       "falling-behind"));
    }

    void aSparseTableThatIsSkipped() {
        const auto deadKeySeconds = [](const Run& run) { return run.mean(&Sample::residueKeys, 8); };
        check("sparse-table", preset("midnight"), calm(), deadKeySeconds);
    }

    void whatAChangeHasMendedIsLeftOut() {
        for (const auto& [name, fix] : {std::pair{"refused-writes", Assignment{"maxmemory-policy", "allkeys-lru"}},
                                        {"mixed-ttl", {"strategy", "wheel"}}}) {
            Scenario scenario = preset(name);
            scenario.changes.push_back({scenario.end() * 3 / 4, fix});
            QVERIFY2(found(play(scenario), "healthy"), name);
        }
    }

    void aBacklogThatHasCleared() {
        check("past-backlog", preset("redisson-wakes-slowly"), calm(),
              [](const Run& run) { return run.mean(&Sample::residueKeys); });
    }

    void anUnboundedPause() {
        QVERIFY(found(play(preset("timers-stall")), "long-pause"));
        QVERIFY(!found(play(preset("timers-stall", "strategy=wheel")), "long-pause"));
    }

    void aHealthyRunSaysSo() {
        for (const Scenario& scenario :
             {calm(), preset("mixed-ttl", "strategy=wheel"), preset("lfu-survives-scan"), Scenario()}) {
            const Run run = play(scenario);
            const auto findings = diagnose(run.summary, run.settings);
            QVERIFY2(findings.size() == 1 && findings[0].id == "healthy", findings.at(0).evidence.c_str());
        }
    }
};
TTLSCOPE_SUITE(DiagnosisTest, "diagnosis")

} // namespace ttlscope::test

#include "diagnosis_test.moc"
