#include "engine/base/random.h"
#include "engine/forecast/course/course_fit.h"
#include "engine/forecast/course/seasons.h"
#include "engine/simulation/coarse/forecast.h"
#include "engine/simulation/workload/zipf.h"
#include "tests/support/runs.h"

#include <numbers>

namespace ttlscope::test {

/// The fit over days, on evidence that a few lines here make from a known load.
class CourseTest : public QObject {
    Q_OBJECT

    static constexpr double kMidnight = 1'793'750'400; // a Wednesday
    static constexpr double kNow = kMidnight + 10 * 3600;
    using Series = std::map<MetricHistory::Metric, std::function<double(double)>>;

    /// 1 on average, and highest at 20:00.
    static double wave(double time) { return 1 + 0.6 * std::cos(2 * std::numbers::pi * (time / 86'400 - 20.0 / 24)); }
    /// Its integral since some time.
    static double waveUntil(double time) {
        return time - kMidnight + 30 * 86'400 +
               0.6 * 86'400 / (2 * std::numbers::pi) * std::sin(2 * std::numbers::pi * (time / 86'400 - 20.0 / 24));
    }

    /// The keys that are alive after two days of writes. `keyAt` is given a count and names the key.
    template <class Rate, class KeyAt, class DeadlineAt>
    static ObservedFamily familyOf(Rate rateAt, KeyAt keyAt, DeadlineAt deadlineAt) {
        std::map<std::uint64_t, double> deadlines;
        double due = 0;
        std::uint64_t sent = 0;
        for (int second = -2 * 86'400; second < 0; ++second) {
            due += rateAt(kNow + second);
            while (due >= 1) {
                --due;
                deadlines[keyAt(sent++)] = deadlineAt(kNow + second);
            }
        }
        Family family{.pattern = "k:*"};
        for (const auto& [key, deadline] : deadlines) {
            if (deadline > kNow) {
                family.live += {1, 200};
                family.untilDeadline.add(static_cast<std::uint64_t>(8 * (deadline - kNow)));
                family.coming.add(static_cast<std::int64_t>(deadline - kNow));
                family.sample.add({hashOfKeyName(std::to_string(key)), 200, 1, Millis(std::llround(1000 * deadline))});
            }
        }
        return {family, DeadlineShape({})};
    }

    static std::uint64_t fresh(std::uint64_t count) { return count; }

    static MetricHistory historyOf(int hours, const Series& series) {
        MetricHistory history;
        for (const auto& [metric, valueAt] : series) {
            for (int step = -2 * hours; step <= 0; ++step) {
                history.series.at(metric).push_back({kNow + 1800 * step, valueAt(kNow + 1800 * step)});
            }
        }
        return history;
    }

    /// With `knowsDemand`, a history of commands shows the wave.
    static CourseFit fitOf(const ObservedFamily& cohort, bool knowsDemand) {
        CourseEvidence evidence{.now = kNow, .usedBytes = 1e7, .uptime = 10 * 86'400};
        if (knowsDemand) {
            evidence.history = HourlyHistory(historyOf(72, {{MetricHistory::Commands, waveUntil}}), kNow);
        }
        return {{{cohort.family.live.keys, 200, true, &cohort, {0}, mergedInto(deadlinesOf(cohort.family), 48)}},
                evidence,
                {}};
    }

    static Imported importOf(MetricHistory history) {
        Evidence facts;
        facts.node().history = std::move(history);
        return importFacts(facts);
    }

    /// Two keys a second of 1,000 bytes live for six hours, and `leak` a second of 300 bytes for ever.
    static Series serverWith(double leak, double scale = 1) {
        using enum MetricHistory::Metric;
        const auto withTtl = [=](double time) { return scale * 2 * (waveUntil(time) - waveUntil(time - 6 * 3600)); };
        const auto permanent = [=](double time) { return scale * (200'000 + leak * (time - kNow)); };
        return {{VolatileKeys, withTtl},
                {Keys, [=](double time) { return withTtl(time) + permanent(time); }},
                {Expired, [=](double time) { return scale * 2 * waveUntil(time - 6 * 3600); }},
                {UsedBytes, [=](double time) { return 1e6 + 1000 * withTtl(time) + 300 * permanent(time); }}};
    }

private Q_SLOTS:
    void oneLargeStreamIsNotPooledWithOtherKeys() {
        Census census{.files = {{}}};
        census.families = {{.pattern = "events", .type = "stream", .permanent = {1, 6e7, 6, 50'000}},
                           {.pattern = "flag", .type = "string", .permanent = {1, 1e6, 4, 1}}};
        const std::vector<ObservedFamily> cohorts = cohortsOf(census);
        QCOMPARE(cohorts.size(), 2);
        QVERIFY(cohorts[0].family.pattern == "events" && cohorts[1].family.pattern == kPooledFamilies);
    }

    void aSmallFamilyThatGrowsIsNotPooled() {
        Census census{.files = {{}}};
        for (int i = 0; i < 12; ++i) {
            census.families.push_back({.pattern = fmt::format("f{}:*", i), .permanent = {1000, 1e7, 6, 1000}});
        }
        census.families.push_back({.pattern = "leak:*", .permanent = {30, 3e5, 6, 30}, .bytesPerDay = 3e5});
        QCOMPARE(std::ranges::count(cohortsOf(census), "leak:*",
                                    [](const ObservedFamily& one) { return one.family.pattern; }),
                 1);
    }

    void deadlinesShowTheWaveAndTheTtl() {
        const ObservedFamily cohort =
            familyOf([](double time) { return 0.5 * wave(time); }, fresh, [](double time) { return time + 12 * 3600; });
        const CourseFit fit = fitOf(cohort, false);
        QCOMPARE(fit.courseOf(0).shortest, 12 * 3600.0);
        QBETWEEN(fit.courseOf(0).usualWeek()[20], 0.72, 0.88); // an hour that the deadlines do not show
        QBETWEEN(fit.courseOf(0).usualWeek()[8], 0.18, 0.22);
    }

    void aSteadyFamilyStaysSteadyOnAServerWithAWave() {
        const ObservedFamily cohort =
            familyOf([](double) { return 0.4; }, fresh, [](double time) { return time + 86'400; });
        const CourseFit fit = fitOf(cohort, true);
        QCOMPARE(fit.courseOf(0).shortest, 86'400.0);
        QBETWEEN(std::ranges::max(fit.courseOf(0).usualWeek()), 0.39, 0.43);
    }

    void aRangeOfTtlsIsToldFromAFallingLoad() {
        Random random(1, Drawer::Requests);
        const ObservedFamily cohort =
            familyOf(wave, fresh, [&](double time) { return time + 3600 * (2 + 4 * random.unit()); });
        const CourseFit fit = fitOf(cohort, true);
        QBETWEEN(fit.courseOf(0).shortest / 3600, 1.5, 3); // the shortest TTLs leave few keys to tell by
        QBETWEEN(meanOfKnown(fit.courseOf(0).usualWeek()), 0.85, 1.15);
        QBETWEEN(fit.courseOf(0).longest / 3600, 5.7, 6.3);
    }

    void renewedKeysGetAKeyspace() {
        Random random(1, Drawer::Requests);
        const Zipf picks(100'000, 0.8);
        const ObservedFamily cohort = familyOf(
            wave, [&](std::uint64_t /*count*/) { return picks.draw(random); },
            [](double time) { return time + 86'400; });
        const CourseFit fit = fitOf(cohort, true);
        QBETWEEN(meanOfKnown(fit.courseOf(0).usualWeek()), 0.8, 1.2);
        QBETWEEN(fit.courseOf(0).keyspace, 60'000, 200'000);
    }

    void oneDeadlineAtMidnightRecursButABulkLoadDoesNot() {
        const auto steady = [](double /*time*/) { return 0.1; };
        const ObservedFamily daily =
            familyOf(steady, fresh, [](double time) { return 86'400 * (std::floor(time / 86'400) + 1); });
        QVERIFY(fitOf(daily, false).found[0].value_or(Explanation()).ending == Explanation::Ending::TimeOfDay);
        QVERIFY(!fitOf(familyOf(steady, fresh, [](double /*time*/) { return kNow + 4321; }), false).found[0]);
    }

    void aWeekendIsNoBreakAndNoTrend() {
        for (int days = 9; days <= 16; ++days) {
            const double end = kMidnight + days * 86'400;
            const Seasons seasons(
                Hours::of(kMidnight, end, [](double hour) { return hourOfWeek(hour) >= 120 ? 0.6 : 1.0; }), 0.01, 0);
            QCOMPARE(seasons.slope, 0.0);
            QBETWEEN(seasons.level + seasons.week[60], 0.95, 1.05);
        }
    }

    /// 0.1 keys of 300 bytes a second are 2.59 MB a day.
    void aLeakUnderAWaveIsFoundAndScales() {
        for (const double scale : {1.0, 100.0}) {
            const auto forecast = forecastOf(importOf(historyOf(14 * 24, serverWith(0.1, scale))).scenario);
            QBETWEEN(forecast->growthPerDay / scale, 2.2e6, 3.0e6);
            const double inAWeek = serverWith(0.1, scale).at(MetricHistory::UsedBytes)(kNow + 7 * 86'400 + 12 * 3600);
            QBETWEEN(forecast->usedAt(7 * 86'400 + 12 * 3600) / inAWeek, 0.94, 1.06);
        }
        QCOMPARE(forecastOf(importOf(historyOf(14 * 24, serverWith(0))).scenario)->growthPerDay, 0.0);
    }

    /// 20 KB a second are 1,728 MB a day.
    void aShortHistoryShowsARiseButNoStep() {
        const auto growthOf = [](double seconds, const auto& bytesAt) {
            MetricHistory history;
            for (int point = 0; point <= 100; ++point) {
                const double time = seconds * point / 100;
                history.series[MetricHistory::UsedBytes].push_back({kNow + time, 1e8 + bytesAt(time)});
            }
            return forecastOf(importOf(history).scenario)->growthPerDay;
        };
        for (const double seconds : {1200.0, 5400.0, 43'200.0}) {
            QBETWEEN(growthOf(seconds, [](double time) { return 2e4 * time; }) / 1728e6, 0.9, 1.1);
            QVERIFY(growthOf(seconds, [&](double time) { return 4e4 * std::max(0.0, time - 0.7 * seconds); }) > 3e9);
            QCOMPARE(growthOf(seconds, [&](double time) { return time > 0.45 * seconds ? 3e7 : 0; }), 0.0);
        }
    }

    void theBacktestSeesOnlyTheEarlierHours() {
        Series series = serverWith(0);
        const Origin::Backtest calm = importOf(historyOf(21 * 24, series))
                                          .scenario.origin.value_or(Origin())
                                          .backtest.value_or(Origin::Backtest());
        QBETWEEN(calm.hours, 167, 168);
        QVERIFY(calm.error < 4 && calm.inRange > 90 && calm.repeatsWeek);
        // Memory doubles for the held-back week, so a forecast that has not seen it is off by half.
        series[MetricHistory::UsedBytes] = [usual = series[MetricHistory::UsedBytes]](double time) {
            return usual(time) * (time > kNow - 7 * 86'400 ? 2 : 1);
        };
        const Origin::Backtest surprised = importOf(historyOf(21 * 24, series))
                                               .scenario.origin.value_or(Origin())
                                               .backtest.value_or(Origin::Backtest());
        QBETWEEN(surprised.error, 46, 54);
        QCOMPARE(surprised.inRange, 0.0);
    }

    /// Keys that live for a day are 86.4 MB. A level that is in doubt by 10% gives a range of exp(+-1.28 * 0.1).
    void theRangeFollowsTheDoubt() {
        Scenario scenario = scenarioFrom(
            "[server]; strategy='redis-7.0'; [[stream]]; rate=1; ttl='1d'; value-size=900; estimated=true");
        scenario.origin = Origin{.doubt = {0, 0.1, 0, 0, 0}};
        const Forecast::Hour hour = forecastOf(scenario)->hours.at(100);
        QBETWEEN(hour.highBytes / hour.usedBytes, 1.10, 1.16);
        QBETWEEN(hour.lowBytes / hour.usedBytes, 0.86, 0.91);
        scenario.settings.set("maxmemory", std::to_string(std::llround(hour.highBytes)));
        QBETWEEN(forecastOf(scenario)->fullChance, 0.07, 0.14);
        QVERIFY(readScenario(TextFile::of("saved.toml", writeScenario(scenario))).origin == scenario.origin);
    }

    void aRedis88ThatTheLastReleaseSavedPlaysAsUnderItsOwnStrategy() {
        const auto rowsUnder = [](const QString& server) {
            return play(scenarioFrom("duration='2s'; [server]; cluster-slots=5461; " + server +
                                     "; [[stream]]; rate=500"))
                .csv();
        };
        QCOMPARE(rowsUnder("strategy='redis-8.6'; server-version='8.8'"), rowsUnder("strategy='redis-8.8'"));
        QVERIFY(rowsUnder("strategy='redis-8.6'") != rowsUnder("strategy='redis-8.8'"));
    }

    void aForecastCanBeStoppedAndFollowsTheStrategy() {
        const Scenario scenario = scenarioFrom("[[stream]]; rate=1; ttl='1h'");
        int calls = 0;
        QVERIFY(forecastOf(scenario, {.goOn = [&](double /*done*/) { return ++calls < 5; }}) == nullptr);
        QVERIFY(calls < 10);
        QVERIFY(forecastOf(with(scenario, "strategy=lazy")) == nullptr);
    }

    /// The first day has 86,400 requests at the factor 1, and the next two 172,800 each.
    void aTrendMultipliesEachDay() {
        const Scenario scenario =
            scenarioFrom("start='2026-11-02T00:00:00Z'; duration='3d'; [[stream]]; rate=1; trend='1, 2'");
        QCOMPARE(scenario.streamUnder(0, scenario.settings).requestsBetween(0, 3 * 86'400), 432'000.0);
        QBETWEEN(play(scenario, 24h).last().keys, 431'990, 432'010);
    }
};

TTLSCOPE_SUITE(CourseTest, "course")

} // namespace ttlscope::test

#include "course_test.moc"
