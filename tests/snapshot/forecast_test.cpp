#include "engine/advice/tuning/tune.h"
#include "engine/forecast/model/deadline_shape.h"
#include "tests/support/files.h"
#include "tests/support/origins.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

/// Holds forecasts from a snapshot to what real servers then did. docs/accuracy.md explains the measures.
class ForecastTest : public QObject {
    Q_OBJECT

    static Scenario imported(const QString& name,
                             const QStringList& files = {"info-1.txt", "info-2.txt", "config.txt", "dump.rdb.zst"}) {
        std::vector<std::string> paths;
        for (const QString& file : files) {
            paths.push_back(dataPath("forecasts/" + name + "/" + file).toStdString());
        }
        return readScenario(TextFile::of("saved", writeScenario(openScenario(paths, {}).scenario)));
    }

    static DeadlineShape shapeOf(const std::function<double(int)>& keysInSecond) {
        DeadlinePieces bins;
        for (int second = 0; second < 200; ++second) {
            bins.push_back({1.0 * second, second + 1.0, keysInSecond(second)});
        }
        return DeadlineShape(bins);
    }

    static MemoryNeed needOf(const Scenario& scenario, const char* percent) {
        Goal::Texts texts;
        texts.back() = percent;
        return findMemoryNeed(scenario, Goal::parse(texts), true, {}).value_or(MemoryNeed());
    }

private Q_SLOTS:
    void itHoldsOnRealServers_data() {
        QTest::addColumn<QString>("name");
        for (const QString& name : QDir(dataPath("forecasts")).entryList(QDir::Dirs | QDir::NoDotAndDotDot)) {
            QTest::newRow(qPrintable(name)) << name;
        }
    }
    void itHoldsOnRealServers() {
        QFETCH(const QString, name);
        Scenario scenario = imported(name);
        expectAgreement(scenario, {OriginFigure::Keys, OriginFigure::Memory, OriginFigure::DeadKeys,
                                   OriginFigure::Expired, OriginFigure::Evicted});
        // The streams of each large family hold that family's keys.
        const Census census = takeCensus(dataPath("forecasts/" + name + "/dump.rdb.zst").toStdString());
        QVERIFY(!census.families.empty());
        for (const Family& family : census.families) {
            double keys = 0;
            for (const Stream& stream : scenario.streams) {
                keys += stream.family == family.pattern ? static_cast<double>(stream.start.preload) : 0;
            }
            if (family.all().keys > census.total().all().keys / 100) {
                QBETWEEN(keys / family.all().keys, 0.99, 1.01);
            }
        }
        scenario.settings.set(
            readScenario(TextFile::read(dataPath("forecasts/" + name + "/scenario.toml").toStdString()))
                .changes.front()
                .assignment);
        scenario.duration = 120s;
        auto model = columnsOf(play(scenario).csv().c_str());
        auto real = columnsOf(contentsOf(dataPath("forecasts/" + name + "/recording.csv")));
        const auto lastMinute = [](const std::vector<double>& column, std::size_t end) {
            return std::span(column).subspan(end - 60, 60);
        };
        const auto both = [&](const char* column, const auto& figure) {
            return std::pair(figure(lastMinute(model[column], 121)), figure(lastMinute(real[column], 240)));
        };

        const auto level = [](std::span<const double> rows) { return std::accumulate(rows.begin(), rows.end(), 0.0); };
        const auto gain = [](std::span<const double> rows) { return rows.back() - rows.front(); };
        const auto error = [](std::pair<double, double> pair, double floor) {
            return 100 * (pair.first - pair.second) / std::max(pair.second, floor);
        };
        QBETWEEN(error(both("used_bytes", level), 1), -5, 5);
        const auto hits = both("hits", gain);
        const auto misses = both("misses", gain);
        QBETWEEN(100 * (hits.first / std::max(hits.first + misses.first, 1.0) -
                        hits.second / std::max(hits.second + misses.second, 1.0)),
                 -2, 2);
        if (!std::isnan(real["residue_keys"].back())) {
            QBETWEEN(error(both("residue_keys", level), 1), -8, 8);
        }
        QBETWEEN(error(both("evicted", gain), 20'000), -20, 20);
        QBETWEEN(error(both("rejected_writes", gain), 20'000), -20, 20);
    }

    void aRunSaysWhenItsHitRatioRestsOnAGuess() {
        const auto notesOf = [](Scenario scenario) {
            scenario.duration = 1s;
            Simulation simulation(scenario);
            simulation.run();
            return simulation.record().notes;
        };
        QHAS(notesOf(imported("smaller-node", {"info-1.txt", "info-2.txt"})).at(0), "which keys are read is a guess");
        QVERIFY(notesOf(imported("smaller-node")).empty());
    }

    void everyStrategyCanStartFromDeadKeys() {
        Scenario scenario = imported("hidden-short", {"dump.rdb.zst"});
        scenario.duration = 2s;
        const double dead = scenario.origin.value_or(Origin()).serverFigure(OriginFigure::DeadKeys);
        for (const Lane& lane : laneForEachChoice("strategy")) {
            const Run run = play(lane.appliedTo(scenario));
            // An index of deadlines may have removed them at time zero.
            QBETWEEN(run.rows.front().residueKeys + run.rows.front().expired, dead - 1, dead + 1);
        }
    }

    /// Ahead of the cursor, the dead share falls from twice its mean to none, so the first quarter of a lap has 7/16 of
    /// them.
    void deadKeysLieAheadOfTheCursorEvenIfTheyMakeTheTableGrow() {
        // The table grows at 32,768 keys. With two families, that is after the first one's dead keys are in.
        const QString dead = "; [[stream]]; preload=%1; estimated=true; dead-for='1m'";
        const QString live =
            "duration='1s'; [server]; hz=25; stale-threshold=100; sample-size=360; [[stream]]; ttl='1h'; preload=%1";
        for (const char* strategy : {"strategy=redis-7.0", "strategy=redis-7.4"}) {
            for (const QString& text :
                 QStringList{live.arg(32'000) + dead.arg(4000), live.arg(32'000) + dead.arg(700) + dead.arg(3300)}) {
                QBETWEEN(play(with(scenarioFrom(text), strategy)).last().expired / 4000, 0.37, 0.47);
            }
        }
    }

    /// 1.8 million keys with a TTL of 14,400 eighths of a second are 1,000 a second. Of 3,000 random ones, each stands
    /// for 600.
    void theScatterOfASampleIsNoStepInItsDeadlines() {
        for (std::uint64_t seed = 1; seed <= 30; ++seed) {
            Random random(seed, Drawer::Requests);
            LogHistogram deadlines;
            for (int key = 0; key < 3000; ++key) {
                deadlines.add(random.below(14'400), 600);
            }
            const DeadlineShape shape(piecesOf(deadlines), 600);
            QBETWEEN(shape.deathRate, 950, 1050);
            QCOMPARE(shape.renewedKeys + keysIn(shape.waiting), 0);
        }
    }

    void deadlinesTellRatesAndTtls() {
        const DeadlineShape mixed = shapeOf([](int second) { return second < 10 ? 500 : second < 100 ? 100 : 0; });
        QCOMPARE(mixed.deathRate, 500);
        QCOMPARE(mixed.steadyTtls(), (std::vector<TtlShare>{{9500ms, 9500ms, 0.8}, {99500ms, 99500ms, 0.2}}));
        const DeadlineShape sessions = shapeOf([](int second) { return second < 50 ? 100 : second < 60 ? 900 : 0; });
        QCOMPARE(sessions.deathRate, 100);
        QCOMPARE(sessions.renewedKeys, 8000);
        const DeadlineShape young = shapeOf([](int second) { return second >= 150 ? 40 : 0; });
        QCOMPARE(young.deathRate, 0);
        QCOMPARE(young.waitingRate(), 40);
    }

    /// The real server was given 10 MB after this snapshot of its 24.
    void theMemoryForAHitRatioIsWhatTheServerNeeded() {
        auto real = columnsOf(contentsOf(dataPath("forecasts/smaller-node/recording.csv")));
        const double hits = real["hits"][239] - real["hits"][179];
        const QByteArray percent =
            QByteArray::number(100 * hits / (hits + real["misses"][239] - real["misses"][179])) + "%";
        const MemoryNeed need = needOf(imported("smaller-node"), percent);
        QCOMPARE(need.policy, "allkeys-lfu");
        QCOMPARE(need.leastBytes, need.bytes);
        QCOMPARE(need.kindAt(10 << 20), "measured");
        QCOMPARE(need.kindAt(30 << 20), "extrapolated");
        QCOMPARE(need.curves.at(1).name, "allkeys-lru");
        const auto& lru = need.curves.at(1).points;
        const auto enough = std::find_if(lru.begin(), lru.end(),
                                         [&](const auto& point) { return point.hitPercent >= need.targetPercent; });
        QBETWEEN(enough->bytes / (1 << 20), 9, 11.5);

        const MemoryNeed guessed = needOf(imported("smaller-node", {"info-1.txt", "info-2.txt"}), percent);
        QVERIFY(guessed.leastBytes < need.bytes && need.bytes < guessed.bytes);
        QHAS(guessed.verdict(), "between");
    }

    /// With even picks, the hit ratio is the share of the keys that fit.
    void followingTheAdviceGivesTheHitRatio() {
        const Scenario scenario = scenarioFrom("duration='60s'; [[stream]]; preload=10_000; keyspace=10_000; "
                                               "rate=3000; reads=1; fill-on-miss=true; value-size=1000");
        Goal::Texts texts;
        texts.back() = "60%";
        const Tuning tuning = tune({scenario, Goal::parse(texts)}).value_or(Tuning());
        const Run run = play(tuning.trials.at(tuning.best).lane.appliedTo(scenario));
        QVERIFY(tuning.met());
        QBETWEEN(run.summary.hitPercent, 60, 62);
        QBETWEEN(run.last().keys, 5900, 6300);
        QHAS(configLines(tuning, tuning.trials[tuning.best]), "maxmemory-policy allkeys-");
        QHAS(tuning.advice.at(0), "stream1:* loses");
        QHAS(tuning.advice.at(0), "deletes any key, even one that has no TTL");
        QHAS(errorOf<InputError>([] { needOf(scenarioFrom("[[stream]]; rate=10"), "50%"); }), "needs reads");
    }
};

TTLSCOPE_SUITE(ForecastTest, "forecast")

} // namespace ttlscope::test

#include "forecast_test.moc"
