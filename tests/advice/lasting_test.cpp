#include "engine/advice/answer/answer.h"
#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/wording.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

/// Remedies for the application, checked by following them.
class LastingTest : public QObject {
    Q_OBJECT

    static Answer assessed(const QString& text) {
        const Scenario scenario =
            scenarioFrom("duration='10s'; start='2026-12-21T00:00:00Z'; [server]; strategy='redis-7.0'; " + text);
        Answer answer = assessRun(scenario, play(scenario));
        findRemedies(answer, Effort::Least);
        return answer;
    }
    static bool isEverFull(const Answer& answer, const Remedy& remedy) {
        Scenario scenario = remedy.appliedTo(answer.scenario);
        scenario.duration = 40 * kDay;
        scenario.settings.set("detail", "coarse");
        const Sample last = play(scenario, kDay).last();
        return last.rejectedWrites + last.evicted > 0;
    }

private Q_SLOTS:
    void aLeakGetsTheLongestTtlThatFits() {
        // A day brings 86,400 keys of 200 bytes, or 16.5 MB, so three days' worth fit into 85% of 80 MB, and a week's
        // do not.
        const Answer answer = assessed("maxmemory='80mb'; [[stream]]; name='cart'; rate=1");
        const Finding& verdict = answer.findings.at(0);
        QCOMPARE(verdict.id, "filling-up");
        QHAS(evidenceOf(verdict), "on Sat 2026-12-26 at about");
        QCOMPARE(inWords(verdict.fix()), "ttl[cart:*] 3d, backfill[cart:*] 3d..90h");
        QVERIFY(!isEverFull(answer, verdict.remedies.at(0)));
    }

    /// 200 keys of 200 bytes a second are 137 MB an hour, and 34 MB in 15 minutes.
    void aFastLeakGetsATtlOfMinutes() {
        const Answer answer = assessed("maxmemory='80mb'; [[stream]]; name='cart'; rate=200");
        QCOMPARE(inWords(answer.findings.at(0).fix()), "ttl[cart:*] 15m, backfill[cart:*] 15m..1125s");
        QVERIFY(!isEverFull(answer, answer.findings.at(0).remedies.at(0)));
    }

    /// 53 MB are stored. Under a TTL of 2 days, 33 MB more come before the first of them go. Under one day, 16 MB do.
    void aTtlMustAlsoFitWhileTheStoredKeysWait() {
        const Answer answer =
            assessed("maxmemory='80mb'; [[stream]]; name='cart'; rate=1; preload=280_000; estimated=true; "
                     "[source]; grows=true");
        const Remedy& remedy = answer.findings.at(0).remedies.at(0);
        QCOMPARE(remedy.settings.at(0).value, "1d");
        QHAS(remedy.caveat.words(), "near the limit");
        QVERIFY(!isEverFull(answer, remedy));
    }

    /// Other keys take about 70 of the 80 MB. A week of carts is 11.5 MB, three days are 4.9 MB, and one day is 1.6 MB.
    void aTtlIsNotCutToMinutesForRoomThatOthersTake() {
        const Answer answer = assessed("maxmemory='80mb'; [[stream]]; name='cart'; rate=0.1; [[stream]]; "
                                       "name='user'; preload=17_500; value-size=4000");
        QCOMPARE(answer.findings.at(0).fix().at(0).value, "1d");
    }

    /// Even five minutes of 2,000 keys a second are 114 MB.
    void aRemedyThatIsNotEnoughSaysSo() {
        const Answer answer = assessed("maxmemory='80mb'; [[stream]]; name='cart'; rate=2000");
        QHAS(remedyOf(answer.findings.at(0)), "not enough by itself, as it must come down to 80 MB");
    }

    /// The server has room now. What its model meets within two days is a forecast, and there is one verdict on it.
    void theEndOfALongRunIsNotThePresent() {
        const Scenario scenario = scenarioFrom(
            "duration='2d'; start='2026-12-21T00:00:00Z'; [server]; maxmemory='20mb'; detail='coarse'; [[stream]]; "
            "name='cart'; rate=2; preload=1000; estimated=true; ttl='1d'; [source]; grows=true");
        const Answer answer = assessRun(scenario, play(scenario, 1h));
        QCOMPARE(answer.findings.at(0).id, "filling-up");
        QCOMPARE(std::ranges::count(answer.findings, "refused-writes", &Finding::id), 0);
    }

    void keysWithoutATtlNeverShrinkInAForecast() {
        const Answer answer = assessed("maxmemory='80mb'; [[stream]]; name='cart'; rate=2; daily='0.5, 1.5'; "
                                       "[[stream]]; name='page'; rate=2; ttl='12h'; daily='0.5, 1.5'");
        const Forecast& forecast = *answer.forecast;
        const auto cart = static_cast<std::size_t>(
            std::ranges::find(forecast.families, "cart:*", &FamilyResult::pattern) - forecast.families.begin());
        for (int hour = 1; hour < 30 * 24; ++hour) {
            QVERIFY(forecast.familyBytesAt(3600.0 * hour).at(cart) >=
                    forecast.familyBytesAt(3600.0 * (hour - 1)).at(cart));
        }
    }

    void aWaitIsSaidAsAPersonWould() {
        QCOMPARE(roundedWait(31.1 * 60), "31 min");
        QCOMPARE(roundedWait(26.2 * 3600), "26 h");
        QCOMPARE(roundedWait(2.24 * 86'400), "2 days 6 h");
        QCOMPARE(roundedWait(2.99 * 86'400), "3 days");
        QCOMPARE(roundedWait(12.4 * 86'400), "12 days");
    }

    void aGrowingStreamIsTrimmed() {
        const Answer answer = assessed("maxmemory='80mb'; [[stream]]; name='log'; rate=1; keyspace=1; "
                                       "preload=1; elements=30000; collection='stream'");
        const Remedy& remedy = answer.findings.at(0).remedies.at(0);
        QHAS(remedy.words, "10,000 elements, using MAXLEN");
        QVERIFY(!isEverFull(answer, remedy));
    }

    void aPeakGetsRoomOrAShorterTtlWithItsPrice() {
        const Answer answer =
            assessed("maxmemory='40mb'; [[stream]]; name='page'; rate=20; daily='0.2, 1.8'; keyspace=500000; zipf=0.7; "
                     "reads=1; fill-on-miss=true; ttl='2h'; value-size=400");
        const std::vector<Remedy>& remedies = answer.findings.at(0).remedies;
        QCOMPARE(remedies.size(), 2);
        QHAS(remedies[0].words, "raise maxmemory");
        QHAS(effectOf(remedies[1]), "It raises missed reads from");
        QVERIFY(!isEverFull(answer, remedies[0]) && !isEverFull(answer, remedies[1]));
    }
};

TTLSCOPE_SUITE(LastingTest, "lasting")

} // namespace ttlscope::test

#include "lasting_test.moc"
