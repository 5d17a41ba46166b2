#include "engine/base/quantities.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class ScenarioFileTest : public QObject {
    Q_OBJECT

    static Scenario read(const QString& path) { return readScenario(TextFile::read(path.toStdString())); }

private Q_SLOTS:
    void unitsAreRedisUnits() {
        QCOMPARE(parseBytes("1k", {0}, {1 << 30}).count, 1000);
        QCOMPARE(parseBytes("1.5KB", {0}, {1 << 30}).count, 1536);
        QVERIFY(parseDuration("1.5m", 0s, 1h) == 90s && parseDuration("0.15us", 0s, 1h) == 150ns);
    }

    /// This file stands for every file that format 1 has saved. It must never be edited. It has scale = 2,
    /// so its counts double, and so does its limit above the memory of an empty server.
    void aFormat1FileWithEveryFieldOpensWhole() {
        const Scenario scenario = read(dataPath("format-1/every-field.toml"));
        QVERIFY(scenario.name == "every \"field\"" && scenario.description == "Two\nlines." &&
                scenario.group == "Tests" && scenario.charts == "memory,lag");
        QVERIFY(scenario.duration == 4500ms && scenario.speed == 2.5 && scenario.seed == 9'007'199'254'740'993U);
        QCOMPARE(scenario.settings.given().size(), 32U);
        QVERIFY(scenario.settings.count("maxmemory") == (128 << 20) - scenario.settings.atRest().count &&
                scenario.settings.duration("sample-cost") == 200ns && scenario.settings.flag("scan-resume"));
        const Stream expected{
            .name = "all",
            .database = 3,
            .arrivals = {.rate = 101, .reads = 0.75, .fillOnMiss = true, .from = 500ms, .until = 1500ms, .every = 2s},
            .choice = {800, 0.9, 2},
            .lifetime = {.ttl = {{5s, 5s, 0.5}, {10s, 60s, 0.25}, {kNoDeadline, kNoDeadline, 0.25}}, .maxIdle = 2s},
            .shape = {30, 64, 4},
            .start = {.preload = 200}};
        QVERIFY(scenario.streams.size() == 2 && scenario.streams[0] == expected &&
                scenario.streams[1].lifetime.expireAt == 1s);
        QVERIFY(
            (scenario.changes == std::vector<Change>{{1'000'001us, {"hz", "100"}}, {2s, {"sample-size", "default"}}}));
        QVERIFY((scenario.bursts == std::vector<Burst>{{3s, 1000, 1s, 1, 8}}));
        QVERIFY(scenario.trace->fillOnMiss && scenario.trace->columns.text() == "time=at,key=\"name, full\"");
        QCOMPARE(play(scenario).last().requests, 2 * (51.0 + 51 + 3));
        const Scenario again = readScenario(TextFile::of("saved", writeScenario(scenario)));
        QVERIFY(again.streams == scenario.streams && again.settings == scenario.settings && again.trace->oneIn == 2);
    }

    /// Releases 0.2 and 0.3 wrote these files. Nothing in them may be lost when they are saved again.
    void whatAnEarlierReleaseImportedOpensWhole() {
        for (const char* name : {"format-1/imported-by-0.2-cache.toml", "format-1/imported-by-0.2-expiry.toml",
                                 "format-1/imported-by-0.3-days.toml", "format-1/watched-by-0.3.toml"}) {
            const std::string saved = writeScenario(read(dataPath(name)));
            for (const QByteArray& line : contentsOf(dataPath(name)).split('\n')) {
                QHAS(saved, line.toStdString() + "\n");
            }
        }
    }

    void whatIsSavedReadsBackEqual() {
        const Scratch scratch;
        std::vector<Scenario> all(presets().begin(), presets().end());
        all.push_back(read(dataPath("format-1/every-field.toml")));
        all.back().name = "tab\t \\ \x01 \xc2\x85 \xe4\xb8\xad '''";
        for (Scenario& scenario : all) {
            scenario.settings.set("strategy", scenario.settings.text("strategy"));
            QVERIFY2(read(scratch.write("saved.toml", writeScenario(scenario, scratch.path().toStdString()).c_str())) ==
                         scenario,
                     scenario.name.c_str());
        }
    }

    void anErrorNamesTheLineAndTheCause_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("message");
        for (const auto& [text, message] : std::initializer_list<std::pair<const char*, const char*>>{
                 {"[[stream]]; raet=1", ":2: unknown field \"raet\"; did you mean \"rate\"?"},
                 {"[server]; hz=0", ":2: hz: found \"0\", expected a whole number from 1 to 500"},
                 {"[[stream]]; rate=nan", ":2: rate: found \"nan\""},
                 {"[[stream]]; rate=-1", ":2: rate"},
                 {"[[stream]]; rate=1e300", ":2: rate"},
                 {"[[stream]]; preload=9_000_000_000", ": preload adds up to 9000000000 keys"},
                 {"[[stream]]; preload=9_000_000_000_000", ":2: preload"},
                 {"[server]; strategy='redis-5.0'; cluster-slots=100",
                  "cluster-slots is 100, but redis-5.0 has no cluster"},
                 {"[server]; strategy='wheel'; cluster-slots=100", "cluster-slots is 100, but wheel has no cluster"},
                 {"[server]; strategy='valkey-8.1'; [[stream]]; rate=1; field-ttl='1s'", "field-ttl"},
                 {"[server]; strategy='redis-7.2'; [[stream]]; rate=1; field-ttl='1s'", "redis-7.2"},
                 {"[[stream]]; ttl='0s'", ":2: ttl"},
                 {"[[stream]]; ttl='9s..1s'", "shorter TTL first"},
                 {"[[stream]]; every='0s'", ":2: every"},
                 {"[[stream]]; preload=1_000_000; every='1ms'", ":1: preload and every"},
                 {"duration=60", ":1: duration: found \"60\", expected a duration"},
                 {"duration='99999999999999d'", ":1: duration"},
                 {"seed=1; [[stream]]; db=16", ":2: db is 16, but databases is 16"},
                 {"[[stream]]; ttl='1s'; expire-at='1s'", ":1: ttl and expire-at"},
                 {"format=2; novelty=1", ":1: format: found 2, which needs a newer ttlscope"},
                 {"[stream]; rate=1", ":1: expected [[stream]]"},
                 {"[[change]]; hz=1", ":1: this table has no \"at\""},
                 {"[[change]]; at='1s'; databases=2", ":3: databases: cannot change"},
                 {"[[stream]]; zipf=0,9", ":2: found a comma in a number"},
                 {"name='a'; name='b'", ":2:"},
                 {"# nothing", "it is empty"}}) {
            QTest::newRow(text) << QString(text) << QString(message);
        }
        QTest::newRow("deep keys") << QString("a.").repeated(50'000) + "a=1" << "nested deeper";
        QTest::newRow("deep lists") << "a=" + QString("[").repeated(50'000) << "nested deeper";
    }

    void anErrorNamesTheLineAndTheCause() {
        QFETCH(QString, text);
        QFETCH(QString, message);
        const std::string error = errorOf<InputError>([&] { scenarioFrom(text); });
        QVERIFY(error.starts_with("test.toml"));
        QHAS(error, message.toStdString());
    }

    void filesAsPeopleSaveThemReadAlike() {
        const Scratch scratch;
        const QByteArray clean = "name = 'a # b'\n[[stream]]\nrate = 5\nttl = '2s'\n";
        const Scenario expected = read(scratch.write("s.toml", clean));
        for (const QByteArray& variant :
             {"\xef\xbb\xbf" + clean, QByteArray(clean).replace("\n", "\r\n"), QByteArray(clean).replace('\n', '\r'),
              clean.trimmed(), "# caf\xe9 \xbb\xba\xb4\xe6\n" + clean, "me@box:~$ cat s.toml\n" + clean + "me@box:~$ ",
              QByteArray(clean).replace("rate", "RATE").replace("2s", "2S"),
              filtered("iconv", {"-f", "UTF-8", "-t", "UTF-16"}, clean),
              filtered("iconv", {"-f", "UTF-8", "-t", "UTF-16BE"}, "\xef\xbb\xbf" + clean)}) {
            QVERIFY2(read(scratch.write("s.toml", variant)) == expected, variant);
        }
        QHAS(errorOf<InputError>([&] { read(scratch.write("s.toml", "name = 'caf\xe9'")); }),
             ":1: found text that is not UTF-8");
    }
};
TTLSCOPE_SUITE(ScenarioFileTest, "scenario_file")

} // namespace ttlscope::test

#include "scenario_file_test.moc"
