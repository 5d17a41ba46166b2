#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/wording.h"
#include "engine/base/quantities.h"
#include "tests/support/files.h"
#include "tests/support/imports.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class DiagnosisTest : public QObject {
    Q_OBJECT

    static std::vector<Finding> findingsOf(const Scenario& scenario) { return diagnose(scenario, play(scenario)); }

    static std::optional<Finding> found(const Scenario& scenario, std::string_view id, bool withRemedy = false) {
        const Run run = play(scenario);
        auto findings = diagnose(scenario, run);
        std::erase_if(findings, [&](const Finding& one) { return one.id != id; });
        if (withRemedy) {
            tryRemedies(scenario, run, findings);
        }
        return findings.empty() ? std::nullopt : std::optional(findings.front());
    }

    /// `id` is found in `sick` and not in `well`, and its fix brings `figure` under `share` of what it was.
    template <class Figure>
    static void check(std::string_view id, const Scenario& sick, const Scenario& well, Figure figure,
                      double share = 0.5) {
        const Run before = play(sick);
        const auto finding = found(sick, id, true);
        QVERIFY2(finding && !finding->fix().empty(), id.data());
        QVERIFY2(!found(well, id), id.data());
        QBETWEEN(figure(play(Lane{"", finding->fix()}.appliedTo(sick))) / figure(before), 0, share);
    }

    static double residue(const Run& run) { return run.last().residueKeys; }
    static double pause(const Run& run) { return run.summary.worstPauseMillis; }
    static Scenario calm() { return scenarioFrom("[[stream]]; rate=200; ttl='5s'"); }
    static Scenario mass(const QString& ttl) {
        return scenarioFrom("duration='3m'; [[stream]]; preload=100_000; ttl='" + ttl + "'");
    }

private Q_SLOTS:
    void residueHiddenBelowTheThreshold() { check("hidden-residue", preset("mixed-ttl"), calm(), residue); }

    void aMassThatIsStillBeingClearedIsNoGrowth() {
        const Scenario scenario = scenarioFrom(
            "duration='10s'; [[stream]]; rate=3000; ttl='3s'; [[burst]]; at='9s'; keys=300_000; ttl='600ms'");
        QVERIFY(found(scenario, "mass-expiry") && !found(scenario, "falling-behind"));
    }

    void fieldsThatPileUp() {
        check("field-backlog", preset("field-ttls"), preset("field-ttls", "strategy=redis-8.0"),
              [](const Run& run) { return run.last().residueFields; });
    }

    void aScanThatStarvesTheCursor() {
        check("scan-interference", preset("client-scans"), preset("client-scans", "strategy=redis-7.0"), residue);
        QVERIFY(!found(preset("steady"), "scan-interference"));
    }

    void cyclesCappedByTheirBudget() {
        check("capped-cycles", mass("5s"), mass("5s..170s"), pause);
        check("capped-cycles", preset("large-hashes"), calm(), pause);
    }

    void aMassExpiry() {
        const Run together = play(mass("5s"));
        const Run jittered = play(mass("5s..170s"));
        QHAS(evidenceOf(found(mass("5s"), "mass-expiry").value()), "100,000 keys expired in the second before 6 s");
        QVERIFY(!found(mass("5s..170s"), "mass-expiry"));
        QVERIFY(pause(jittered) < pause(together) / 2);
        QVERIFY(!found(scenarioFrom("duration='12s'; [[stream]]; rate=3000; ttl='11s'"), "mass-expiry"));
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
        QVERIFY(!found(with(scenarioFrom("duration='5m'; [[stream]]; rate=10; ttl='4s'"), "strategy=redisson"),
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
            QVERIFY2(found(scenario, "healthy"), name);
        }
    }

    void aBacklogThatHasCleared() {
        check("past-backlog", preset("redisson-wakes-slowly"), calm(),
              [](const Run& run) { return run.mean(&Sample::residueKeys); });
    }

    void anUnboundedPause() {
        QVERIFY(found(preset("timers-stall"), "long-pause"));
        QVERIFY(!found(preset("timers-stall", "strategy=wheel"), "long-pause"));
    }

    void keysThatAreRemovedLateHoweverFew() {
        const Scenario late = caseNamed("late-events.toml");
        QBETWEEN(play(late).summary.oldestDeadMillis, 178'000, 181'000);
        check("late-removal", late, calm(), [](const Run& run) { return run.summary.oldestDeadMillis; });
        QHAS(remedyOf(found(late, "late-removal", true).value()),
             "in a database of their own. That lowers the longest removal lag from");
    }

    void anEvictionBurstInEveryVersion() {
        const auto wait = [](const Run& run) { return run.summary.worstLatencyMillis; };
        check("eviction-burst", caseNamed("lower-limit.toml", "strategy=redis-5.0"), preset("memory-pressure"), wait);
        check("eviction-burst", caseNamed("lower-limit.toml", "maxmemory-eviction-tenacity=100"), calm(), wait);
        QVERIFY(found(caseNamed("lower-limit.toml"), "eviction-burst", true).value().fix().empty());
    }

    /// 1,300,000 requests a second take 1 us each.
    void moreRequestsThanCanBeServed() {
        QBETWEEN(figureIn(found(caseNamed("too-fast.toml"), "overloaded").value().evidence, "requests_per_s"), 1.29e6,
                 1.31e6);
        for (const char* name : {"timers-stall", "large-hashes"}) {
            QVERIFY2(!found(preset(name), "overloaded"), name);
        }
    }

    /// 2,000 requests a second take 0.2% of the time. One run holds them up for more than a second.
    void oneLongStallIsNoOverload() {
        const Scenario scenario = with(preset("midnight"), "strategy=sorted");
        QVERIFY(found(scenario, "long-pause"));
        QVERIFY(!found(scenario, "overloaded"));
    }

    void memoryThatFillsUpSaysWhen() {
        Scenario scenario = scenarioFrom("[server]; maxmemory='40mb'; [[stream]]; rate=1000; ttl='1h'");
        const double foretold = found(scenario, "filling-up").value().fullInSeconds;
        scenario.duration = 5min;
        const Run run = play(scenario);
        const auto full =
            std::find_if(run.rows.begin(), run.rows.end(), [](const Sample& row) { return row.rejectedWrites > 0; });
        QBETWEEN(foretold / inSeconds(full->time), 0.9, 1.1);
        QHAS(evidenceOf(found(scenarioFrom("[[stream]]; rate=100"), "filling-up").value()), "the growth does not stop");
        QVERIFY(!found(scenarioFrom("[server]; maxmemory='40mb'; [[stream]]; rate=1000; ttl='100s'"), "filling-up"));
    }

    void theWorstHarmComesFirst() {
        Scenario scenario = preset("midnight", "maxmemory=210mb");
        scenario.streams.push_back(scenarioFrom("[[stream]]; rate=5000; until='4s'; value-size=1000").streams[0]);
        const auto findings = findingsOf(scenario);
        QVERIFY(findings.size() > 2 && findings[0].id == "refused-writes");
        QVERIFY(std::is_sorted(findings.begin(), findings.end(), [](const auto& a, const auto& b) {
            return std::tie(b.severity, a.harm) < std::tie(a.severity, b.harm);
        }));
    }

    void aRemedyThatGainsNothingIsNotOffered() {
        const Scenario burst = caseNamed("redisson-burst.toml");
        QVERIFY(found(burst, "late-removal") && remedyOf(found(burst, "mass-expiry", true).value()).empty());
        const auto finding =
            found(caseNamed("redisson-rate.toml", "batch-size=10000,max-cleanup-delay=5s"), "lingering-residue", true);
        QVERIFY(finding && finding->fix().empty());
    }

    void aRemedyStatesItsGainAndItsPrice() {
        const Finding finding = found(preset("steady"), "hidden-residue", true).value();
        const Run after = play(Lane{"", finding.fix()}.appliedTo(preset("steady")));
        QHAS(remedyOf(finding), "It raises cycle CPU from " +
                                    roundedPercent(play(preset("steady")).summary.cpuPercent) + " to " +
                                    roundedPercent(after.summary.cpuPercent));
        QHAS(remedyOf(found(preset("midnight"), "mass-expiry", true).value()), "jitter");
    }

    void aRemedyKeepsToWhatTheProviderOffers() {
        const auto fix = found(preset("steady", "provider=elasticache"), "hidden-residue", true).value().fix();
        QVERIFY(fix.size() == 1 && fix[0].is("active-expire-effort"));
        const Finding onAzure = found(preset("mixed-ttl", "provider=azure"), "hidden-residue", true).value();
        QVERIFY(onAzure.fix().empty());
        QHAS(remedyOf(onAzure), "database of their own");
    }

    void anImportersGuessIsNoFinding() {
        const TextFile info = TextFile::of(
            "info", "redis_version:7.4.0\nuptime_in_seconds:9000000\nused_memory:27000000000\nexpired_keys:90000000\n"
                    "expired_stale_perc:5\n# Keyspace\ndb0:keys=25000000,expires=25000000,avg_ttl=1250000000\n");
        Scenario scenario = importFiles({&info, 1}).scenario;
        scenario.duration = 2h;
        QVERIFY(!found(scenario, "mass-expiry"));
        const auto tooSmall = findingsOf(with(scenario, "maxmemory=20gb,maxmemory-policy=noeviction"));
        QVERIFY(tooSmall.at(0).id == "refused-writes");
        QHAS(evidenceOf(tooSmall[0]), "already uses 25.");
        QHAS(evidenceOf(tooSmall[0]), "estimated from INFO");
        QVERIFY(found(scenarioFrom("[server]; maxmemory='2mb'; [[stream]]; preload=100_000"), "refused-writes"));
    }

    /// Results of 3,136 bytes fill the preset's 24 MB in 33 hours, and no policy or limit ends that.
    void aRunOfDaysNamesItsLeakAndOffersATtl() {
        const auto findings = findingsOf(preset("slow-leak"));
        QVERIFY(findings.at(0).id == "never-expire" && findings[0].severity == Severity::Critical);
        QCOMPARE(findings[0].family, "result:*");
        QHAS(remedyOf(findings[0]), "write result:* with a TTL");
        QVERIFY(findings.at(1).id == "refused-writes" && findings[1].ideas.empty());
    }

    void aRunOfDaysIsNotJudgedByLateRemoval() {
        for (const char* name : {"daily-wave", "ttl-cut"}) {
            const auto findings = findingsOf(preset(name));
            QVERIFY2(findings.at(0).id == "healthy", name);
            QVERIFY2(findings.at(1).id == "late-removal" && findings[1].severity == Severity::Note, name);
        }
    }

    /// A flood evicts every key that is read, so the model's hit ratio falls from near 100% to 0.
    void aFallThatTheRealServerDoesNotShowIsNoCollapse() {
        const auto collapses = [](const QString& reading) {
            return found(scenarioFrom("duration='40s'; [server]; maxmemory='4mb'; maxmemory-policy='allkeys-random'; "
                                      "[source]; hit-ratio={" +
                                      reading +
                                      "}; [[stream]]; rate=2000; estimated=true; "
                                      "[[stream]]; preload=1000; keyspace=1000; rate=500; reads=1"),
                         "hits-collapse")
                .has_value();
        };
        QVERIFY(collapses("server=99, model=99, agree=true"));
        QVERIFY(!collapses("server=99, model=5, agree=false"));
    }

    void healthNeedsEvidence() {
        for (const char* text :
             {"seed=1", "[[stream]]; preload=1000; ttl='1h'", "duration='3s'; [[stream]]; rate=10; ttl='1s'"}) {
            QVERIFY2(findingsOf(scenarioFrom(text)).at(0).id == "inconclusive", text);
        }
        const Scratch scratch;
        const QString trace = scratch.write("t.csv", "time,key,op\n0,a,set\n5,a,frobnicate\n9,a,get\n");
        const auto findings = findingsOf(traceScenario({trace.toStdString()}));
        QVERIFY(findings.size() == 2 && findings[0].id == "inconclusive" && findings[1].id == "not-modelled");
    }

    void aHealthyRunSaysSo() {
        for (const Scenario& scenario : {calm(), preset("mixed-ttl", "strategy=wheel"), preset("lfu-survives-scan")}) {
            const auto findings = findingsOf(scenario);
            QVERIFY2(findings.size() == 1 && findings[0].id == "healthy", evidenceOf(findings.at(0)).c_str());
        }
    }
};
TTLSCOPE_SUITE(DiagnosisTest, "diagnosis")

} // namespace ttlscope::test

#include "diagnosis_test.moc"
