#include "engine/base/failure.h"
#include "engine/simulation/live/worker.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

/// The threads do the same under every strategy, so one is enough for their sanitizer.
#ifdef __SANITIZE_THREAD__
constexpr bool kOneStrategy = true;
#else
constexpr bool kOneStrategy = false;
#endif

class WorkerTest : public QObject {
    Q_OBJECT

    static Scenario churn() {
        return scenarioFrom("duration='3s'; [[stream]]; preload=30_000; expire-at='150ms'; [[stream]]; name='k'; "
                            "rate=3000; keyspace=900; reads=0.5; ttl='20ms..1s'");
    }

    /// All the news until the worker has carried out every command and come to rest.
    static Update rest(Worker& worker) {
        Update all;
        while (all.status.commandsDone < worker.commandsGiven() || all.status.playing) {
            auto news = worker.take(5min);
            expect(news.has_value(), "the worker has gone silent");
            all.append(std::move(*news));
        }
        return all;
    }

    static Snapshot snapshotOf(Worker& worker) {
        const std::uint64_t number = worker.requestSnapshot();
        return rest(worker).snapshots.at(number);
    }

    static std::string csvOf(const Snapshot& snapshot) {
        return Run{{}, {snapshot.rows.begin(), snapshot.rows.end()}}.csv();
    }

private Q_SLOTS:
    void theSpeedDoesNotChangeTheRun() {
        for (const auto& [speed, end] : {std::pair{0.1, 30ms}, {10.0, 3000ms}, {Worker::kFullSpeed, 3000ms}}) {
            Scenario scenario = churn();
            scenario.duration = end;
            Worker worker;
            worker.load(scenario);
            worker.setSpeed(speed);
            worker.play(end);
            QVERIFY(rest(worker).status.position == end);
            QCOMPARE(csvOf(snapshotOf(worker)), play(scenario).csv());
        }
    }

    void aStepRunsOneCycle() {
        Worker worker;
        worker.load(churn());
        worker.setInspected(0);
        for (int step = 1; step <= 5; ++step) {
            worker.step();
            const auto cycles = rest(worker).cycles.value();
            QCOMPARE(std::ssize(cycles), step);
            QCOMPARE(cycles.back().kind, step < 3 ? CycleKind::Slow : CycleKind::Fast);
            QCOMPARE(cycles.back().batches.back().verdict.course, BatchVerdict::Course::Stops);
        }
        worker.setInspected(std::nullopt);
        worker.step();
        QVERIFY(!rest(worker).inspection);
    }

    void aSteeredRunReplaysFromItsSavedScenario() {
        for (const Strategy& strategy : std::span(strategies()).first(kOneStrategy ? 1 : strategies().size())) {
            Worker worker;
            worker.load(churn(), Worker::kFullSpeed);
            worker.change({"strategy", std::string(strategy.name)});
            worker.setInspected(0);
            worker.setReportsRemovals(true);
            for (int round = 1; round <= 12; ++round) {
                worker.step();
                worker.change({"hz", std::to_string(round * 13)});
                worker.play(round * 377ms);
                worker.take(5min);
                worker.inject({.keys = 3000, .ttl = 90ms});
                worker.execute("CONFIG SET active-expire-effort " + std::to_string(round % 10 + 1));
            }
            rest(worker);
            const Snapshot snapshot = snapshotOf(worker);
            QVERIFY(snapshot.scenario.changes.size() == 25 && snapshot.scenario.bursts.size() == 12 &&
                    !snapshot.touchedByHand);
            QCOMPARE(play(readScenario(TextFile::of("saved", writeScenario(snapshot.scenario)))).csv(),
                     csvOf(snapshot));
        }
    }

    void rewindingAndPlayingOnGivesTheSameCsvAsNeverRewinding() {
        constexpr std::array kStrategies{"redis-7.4", "redis-5.0", "wheel"};
        for (const char* strategy : std::span(kStrategies).first(kOneStrategy ? 1 : kStrategies.size())) {
            Worker worker;
            worker.load(with(churn(), std::string("maxmemory=5mb,maxmemory-policy=allkeys-lru,strategy=") + strategy));
            worker.setSpeed(Worker::kFullSpeed);
            worker.setInspected(0);
            std::map<Time, std::string> csvAt;
            for (const Time time : {400ms, 1100ms, 1700ms, 3000ms}) {
                worker.play(time);
                rest(worker);
                csvAt[time] = csvOf(snapshotOf(worker));
                if (time < 3s) {
                    worker.step();
                    rest(worker);
                    worker.change({"hz", std::to_string(time / 20ms)});
                    worker.inject({.keys = 2000, .ttl = 90ms});
                    worker.change({"traffic[k:*]", time < 1s ? "2x" : "0.5x"});
                    worker.execute("SET by-hand 1 PX 700");
                    worker.execute("CONFIG SET active-expire-effort " + std::to_string(time / 300ms));
                    rest(worker);
                }
            }
            for (const Time time : {1100ms, 400ms, 1700ms, 3000ms, 400ms}) {
                worker.seek(time);
                const Update news = rest(worker);
                QVERIFY(news.status.position == time && news.status.furthest == 3s && news.errors.empty());
                QCOMPARE(news.jumped.value().end(), inSeconds(time));
                QCOMPARE(csvOf(snapshotOf(worker)), csvAt[time]);
            }
            for (int step = 0; step < 30; ++step) {
                worker.step();
            }
            rest(worker);
            worker.play(3s);
            QVERIFY(!rest(worker).branchedAt);
            QCOMPARE(csvOf(snapshotOf(worker)), csvAt[3s]);
        }
    }

    void aChangeInThePastTakesThePlaceOfThoseAfterIt() {
        Worker worker;
        worker.load(churn());
        worker.setSpeed(Worker::kFullSpeed);
        worker.play(2s);
        rest(worker);
        worker.change({"hz", "200"});
        worker.play(3s);
        rest(worker);
        worker.seek(1s);
        worker.change({"active-expire-effort", "9"});
        const Update news = rest(worker);
        QVERIFY(news.branchedAt == 1s && news.status.furthest == 1'000'001us);
        Scenario expected = churn();
        expected.changes = {{1'000'001us, {"active-expire-effort", "9"}}};
        worker.seek(3s);
        QCOMPARE(csvOf(snapshotOf(worker)), play(expected).csv());
    }

    void spareRunsAreFewAndGiveTheSameRun() {
        Update news;
        RewindableRun reel(churn(), news, 0s);
        const auto csvAfterSeek = [&](Time moment) {
            reel.seek(moment);
            while (reel.seeking()) {
                reel.goOnSeeking();
            }
            return csvOf(reel.run().snapshot());
        };
        for (Time time = 0s; time <= 3s; time += 300ms) {
            while (!reel.advance(time)) {
            }
        }
        for (const Time moment : {2500ms, 700ms, 650ms, 2900ms, 100ms}) {
            while (reel.prepare()) {
            }
            QBETWEEN(reel.spareRuns(), 4, 9);
            Scenario shorter = churn();
            shorter.duration = moment;
            QCOMPARE(csvAfterSeek(moment), play(shorter).csv());
        }
        reel.steer([](LiveRun& run) { run.change({"hz", "77"}); });
        Scenario changed = churn();
        changed.changes = {{100'001us, {"hz", "77"}}};
        QCOMPARE(csvAfterSeek(3s), play(changed).csv());
    }

    void aPauseEndsASeekThatWouldTakeForEver() {
        Worker worker;
        worker.load(churn());
        worker.seek(24h * 20);
        worker.change({"hz", "20"});
        worker.pause();
        const Update news = rest(worker);
        QVERIFY(news.status.position < 24h && news.status.settings.count("hz") == 20);
    }

    void aBadCommandLeavesTheRunAsItWas() {
        Worker worker;
        worker.load(churn());
        worker.setSpeed(Worker::kFullSpeed);
        worker.play(1s);
        rest(worker);
        const std::string before = csvOf(snapshotOf(worker));
        worker.change({"hz", "0"});
        worker.load(scenarioFrom("[trace]; file='no such file'"));
        const Update news = rest(worker);
        QVERIFY(news.errors.size() == 2 && !news.loaded);
        QCOMPARE(csvOf(snapshotOf(worker)), before);
    }

    void aRunThatFailsKeepsItsRows() {
        const Scratch scratch;
        QByteArray rows = "time,key\n";
        for (int row = 0; row < 3000; ++row) {
            rows += QByteArray::number(row) + ",k\n";
        }
        Worker worker;
        worker.load(scenarioFrom("[trace]; file='" + scratch.write("t.csv", rows + "oops,k\n") + "'"),
                    Worker::kFullSpeed);
        const Update news = rest(worker);
        QHAS(describeFailure(news.errors.at(0)), "t.csv:3002");
        QVERIFY(news.status.ended && snapshotOf(worker).rows.size() > 2000);
    }

    void removalsAreShownAtABoundedRate() {
        Update news;
        LiveRun run(churn(), news);
        run.setReportsRemovals(true);
        while (!run.advance(1s)) {
        }
        QCOMPARE(news.console.size(), 20U);
        QHAS(news.console.front(), "db0 \"k:");
    }

    void itClosesInTheMiddleOfEndlessWork() {
        Worker worker;
        worker.load(scenarioFrom("[[stream]]; preload=150_000_000"), Worker::kFullSpeed);
        std::optional<double> progress;
        while (!progress) {
            progress = worker.take(5min).value().status.loadProgress;
        }
        QVERIFY(*progress > 0 && *progress < 1);
    }

    void aLanesFiguresEqualThoseOfTheSameRunAlone() {
        const std::vector<Lane> lanes = laneForEachChoice("strategy");
        const auto results = runLanes(churn(), lanes).value();
        for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
            const Summary alone = play(lanes[lane].appliedTo(churn())).summary;
            for (const Figure& figure : figuresTable()) {
                QCOMPARE(figure.value(results[lane].summary), figure.value(alone));
            }
        }
        QVERIFY(!runLanes(churn(), lanes, [](double) { return false; }));
    }
};
TTLSCOPE_SUITE(WorkerTest, "worker")

} // namespace ttlscope::test

#include "worker_test.moc"
