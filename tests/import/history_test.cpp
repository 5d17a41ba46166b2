#include "engine/evidence/history/cells.h"
#include "engine/evidence/readers/info_series.h"
#include "engine/forecast/importer.h"
#include "tests/support/files.h"

namespace ttlscope::test {

class HistoryTest : public QObject {
    Q_OBJECT

    using M = MetricHistory;
    using Values = std::vector<double>;
    using Files = std::vector<std::pair<std::string, std::string>>;
    static constexpr double kMidnight = 1'793'577'600; // 2026-11-02

    static Evidence read(const Files& files) {
        Evidence facts;
        for (const auto& [name, text] : files) {
            readInto(TextFile::of(name, text), facts);
        }
        return facts;
    }
    static Evidence sample(const QString& name) {
        return readFacts(std::array{dataPath("histories/" + name).toStdString()});
    }
    static std::string refusal(const std::string& text) {
        return errorOf<InputError>([&] { read({{"h", text}}); });
    }
    static Values values(const Evidence& facts, M::Metric metric) {
        Values all;
        for (const M::Point& point : facts.node().history.value().series.at(metric)) {
            all.push_back(std::round(point.value * 1000) / 1000);
        }
        return all;
    }
    /// A row every ten minutes, from midnight.
    static std::string table(const std::string& headings, const std::vector<std::string>& rows, double start = 0) {
        std::string text = "Time," + headings + "\n";
        for (std::size_t i = 0; i < rows.size(); ++i) {
            text += fmt::format("{:.0f},{}\n", 1000 * (kMidnight + start + 600 * static_cast<double>(i)), rows[i]);
        }
        return text;
    }
    static std::string info(double time, double used, const std::string& more = "") {
        return fmt::format("# Server\nredis_version:7.2.0\nserver_time_usec:{:.0f}\nused_memory:{:.0f}\n{}",
                           1e6 * (kMidnight + time), used, more);
    }

private Q_SLOTS:
    void prometheusAddsDatabasesAndRunsOnAcrossAReset() {
        const Evidence facts = sample("prometheus.json");
        QCOMPARE(values(facts, M::Keys), (Values{100, 207, 308}));
        QCOMPARE(values(facts, M::Evicted), (Values{900, 1000, 1030}));
        QCOMPARE(facts.node().history->restarts, (Values{kMidnight + 1200}));
        QVERIFY(!facts.node().history->has(M::Refused) && !facts.node().history->zoneIsGuessed);
        QHAS(facts.files.front().contents, "not used: \"redis_errors_total\", a series without a name");
    }

    void aSeriesWithoutANameIsToldOnlyByItsFile() {
        const std::string rates = R"({"data":{"resultType":"matrix","result":[{"metric":{"instance":"a"},
            "values":[[1793577600,"9"],[1793578200,"0.5"],[1793578800,"0.25"]]}]}})";
        QCOMPARE(values(read({{"rate-redis_evicted_keys_total.json", rates}}), M::Evicted), (Values{0, 300, 450}));
        QHAS(errorOf<InputError>([&] { read({{"redis_evicted_keys_total.json", rates}}); }),
             "it is not a running total");
        QHAS(refusal(rates), "a function drops the name");
    }

    void grafanasFormattedFiguresAreRead() {
        const Evidence facts = sample("grafana-formatted.csv");
        QCOMPARE(values(facts, M::UsedBytes), (Values{33'554'432, 36'175'872, 41'943'040}));
        QCOMPARE(values(facts, M::MaxMemory).back(), 1'073'741'824);
        QCOMPARE(values(facts, M::Keys), (Values{1500, 1'250'400, 2000, 2600}));
        QCOMPARE(values(facts, M::Evicted), (Values{0, 1200, 1500, 2100}));
        QVERIFY(facts.node().history->zoneIsGuessed && facts.node().history->start() == kMidnight);
        QHAS(facts.files.front().contents, "not used: \"cpu\"");
        const Evidence german =
            read({{"h", "\xef\xbb\xbfsep=;\r\nTime;used;max\r\n02.11.2026 00:00;1,5 kB;2.000.000\r\n"
                        "02.11.2026 00:10;1,250 MB;2.000.000\r\n"}});
        QCOMPARE(values(german, M::UsedBytes), (Values{1500, 1'250'000}));
        QCOMPARE(values(read({{"h", table("redis_db_keys", {"\"36,613\"", "999", "1\u00a0000"})}}), M::Keys),
                 (Values{36'613, 999, 1000}));
    }

    void aLongTableKeepsItsZone() {
        const Evidence facts = sample("grafana-long.csv");
        QCOMPARE(values(facts, M::UsedBytes), (Values{1'721'992.5, 2e6}));
        QCOMPARE(values(facts, M::Hits), (Values{1000, 1600, 1900}));
        QVERIFY(!facts.node().history->zoneIsGuessed && facts.node().history->start() == kMidnight);
    }

    void aQueryTellsItsForm() {
        const Evidence facts =
            read({{"h", table("rate(redis_keyspace_hits_total[5m]),increase(redis_expired_keys_total[1h]),evicted,"
                              "redis_memory_used_bytes / redis_memory_max_bytes,delta(redis_db_keys[1h]),used_memory "
                              "(MB),maxmemory GB",
                              {"1,60,5,0.5,1,7,7", "2,120,3,0.5,1,7,7", "3,6,4,0.5,1,7,7"})}});
        QCOMPARE(values(facts, M::Hits), (Values{0, 1200, 3000}));
        QCOMPARE(values(facts, M::Expired), (Values{0, 20, 21}));
        for (const M::Metric metric : {M::Evicted, M::UsedBytes, M::MaxMemory, M::Keys}) {
            QVERIFY(!facts.node().history->has(metric));
        }
    }

    void cloudWatchCountsSumsAndEndsEachPeriod() {
        const Evidence facts = sample("cloudwatch.json");
        QCOMPARE(values(facts, M::UsedBytes), (Values{1e7, 2e7, 3e7}));
        QCOMPARE(values(facts, M::Evicted), (Values{0, 20, 70}));
        QCOMPARE(values(facts, M::MaxMemory), (Values{4e7, 4e7}));
        QCOMPARE(facts.node().history->end(), kMidnight + 900);
        QHAS(facts.files.front().contents, "not used: \"CPUUtilization\"");
        const Evidence means = read({{"h", R"({"Label": "Reclaimed", "Datapoints": [
            {"Timestamp": "2026-11-02T00:05:00Z", "Average": 10}, {"Timestamp": "2026-11-02T00:00:00Z", "Average": 1}]})"}});
        QCOMPARE(values(means, M::Expired), (Values{0, 50}));
    }

    void filesOfOneServerMerge() {
        const Evidence facts = read({{"b", table("used_memory", {"30", "40"}, 1200)},
                                     {"a", table("used_memory", {"10", "20", "30"})},
                                     {"c", table("\"redis_db_keys{instance=\"\"a\"\"}\"", {"1", "2"})}});
        QCOMPARE(values(facts, M::UsedBytes), (Values{10, 20, 30, 40}));
        QVERIFY(facts.nodes.size() == 1 && facts.node().history->has(M::Keys));
        QHAS(errorOf<InputError>(
                 [&] { read({{"a", table("used_memory", {"10", "20"})}, {"b", table("used_memory", {"50", "60"})}}); }),
             "differs from another series");
    }

    void theInstanceThatAgreesWithTheDumpIsTheFirstNode() {
        const std::pair<std::string, std::string> two{"h",
                                                      table("\"used, a:1\",\"used, b:1\"", {"9e6,1e6", "9e6,2e6"})};
        QCOMPARE(read({two}).node().instance, "a:1");
        for (const Evidence& facts : {read({two, {"i", info(660, 2.02e6)}}), read({{"i", info(660, 2.02e6)}, two})}) {
            QVERIFY(facts.nodes.size() == 2 && facts.nodes.back().instance == "a:1");
            QCOMPARE(values(facts, M::UsedBytes), (Values{1e6, 2e6}));
            QHAS(facts.conclusions().at(0), "only \"b:1\" is used");
        }
        const Evidence neither = read({two, {"i", info(600, 5e6)}});
        QVERIFY(!neither.node().history && neither.nodes.size() == 3);
        QHAS(neither.conclusions().at(0), "none is used");
    }

    void aDumpTellsTheZone() {
        std::string local = "Time,used_memory\n";
        for (int hour = 0; hour <= 12; ++hour) {
            local += fmt::format("2026-11-02 {:02}:00:00,{}000000\n", hour, hour + 1);
        }
        const Evidence east = read({{"h", local}, {"i", info((3 * 3600) + 120, 13e6)}});
        QCOMPARE(east.node().history->end(), kMidnight + (3 * 3600));
        QHAS(east.conclusions().at(0), "UTC+9");
        QCOMPARE(read({{"h", local}, {"i", info(3 * 3600, 4e6)}}).node().history->end(), kMidnight + (12 * 3600));
    }

    void watchesOwnCsvEndsWithItsFile() {
        const Scratch scratch;
        const std::string headings = "time_s,keys,residue_keys,used_bytes,expired,mode\n";
        QFile file(scratch.write("w.csv", (headings + "0,5,,1000,0,\n60,6,,2000,4,\n").c_str()));
        QVERIFY(file.open(QIODevice::Append) &&
                file.setFileTime(QDateTime::fromSecsSinceEpoch(1'793'577'600), QFile::FileModificationTime));
        const Evidence facts = readFacts(std::array{file.fileName().toStdString()});
        QCOMPARE(values(facts, M::Expired), (Values{0, 4}));
        QCOMPARE(facts.node().history->start(), kMidnight - 60);
        QVERIFY(readerFor(TextFile::of("run.csv", headings + "0,5,0,1000,0,idle\n")) == nullptr);
    }

    void aRecordingOfTheLastReleaseOpens() {
        const Evidence facts = readFacts(std::array{dataPath("format-1/watched-by-0.3.csv").toStdString()});
        QCOMPARE(values(facts, M::Keys), (Values{5100, 5200, 5200, 5300, 5400, 5500, 5600, 5700, 5800, 5900, 6000}));
        QCOMPARE(values(facts, M::UsedBytes).back(), 2'612'488.0);
    }

    void aLogOfDumpsIsAHistoryOfItsLastServer() {
        std::string log;
        for (int hour = 0; hour < 8; ++hour) {
            const int run = hour < 5 ? hour + 1 : hour - 5; // restarts just before 05:00
            log += info((3600 * hour) - 1, 9e9, "run_id:other\nuptime_in_seconds:999999\n");
            log += info(3600 * hour, 1e6,
                        fmt::format("run_id:{}\nuptime_in_seconds:{}\nexpired_keys:{}\n", hour < 5 ? "a" : "b",
                                    (3600 * run) + 60, (100 * run) + 1));
        }
        const Evidence facts = read({{"log", log}});
        QCOMPARE(values(facts, M::UsedBytes), Values(8, 1e6));
        QCOMPARE(values(facts, M::Expired), (Values{101, 201, 301, 401, 501, 502, 602, 702}));
        QCOMPARE(facts.node().history->restarts, (Values{kMidnight + (5 * 3600)}));
        QVERIFY(!read({{"two", info(0, 1) + info(7200, 2)}}).node().history);
        // 1,793,577,600 = 106 * 2^24 + 15,192,704
        const auto old = InfoDump::read(TextFile::of("old", "lru_clock:15192704\nrdb_last_save_time:1790000000\n"));
        QCOMPARE(dateOf(old.front()), kMidnight);
    }

    /// Berlin is an hour ahead of UTC in January, and two in July.
    void aZoneFollowsSummerTime() {
        QCOMPARE(fromZone(1'767'268'800, "Europe/Berlin"), 1'767'268'800.0 - 3600);
        QCOMPARE(fromZone(1'782'907'200, "Europe/Berlin"), 1'782'907'200.0 - 7200);
        QHAS(errorOf<InputError>([] { fromZone(0, "Berlin"); }), "expected the name of a time zone");
    }

    void aRecordOfVersionOneOpensWhole() {
        const Evidence facts = readFacts(std::array{dataPath("records-1").toStdString()});
        QCOMPARE(facts.name, "cache-1:6379");
        QCOMPARE(facts.node().records, 3);
        QCOMPARE(facts.latestDump()->number("maxmemory"), 40.0 * (1 << 20));
        // Its application wrote 60 receipts an hour for two days.
        const Family& receipts = facts.latestSnapshot()->families.front();
        QVERIFY(receipts.pattern == "receipt:*" && receipts.permanent.keys == 2880 && receipts.keysPerDay == 1440);
        const std::array one{dataPath("records-1/record-20261112T000000Z-36fb62b1.txt").toStdString()};
        QHAS(errorOf<InputError>([&] { readFacts(one); }), "give its folder");
    }

    void badInputIsRefusedWithItsPlace() {
        QHAS(refusal(table("used_memory", {"1", "lots"})), "h:3: found \"lots\"");
        QHAS(refusal(table("used_memory,maxmemory", {"1,2", "3"})), "h:3: found 2 fields");
        QHAS(refusal("Time,used_memory\n01/02/2026 10:00,5\n"), "day and month");
        QHAS(refusal("Time,used_memory\n1.79E+12,5\n"), "a whole Unix time");
        QHAS(refusal("Time;rate(redis_keyspace_hits_total[5m])\n1793577600;1,234\n"), "ambiguous");
        QHAS(refusal("{\"data\":{\"resultType\":\"matrix\",\n\"result\":[{"), "h:2: this is not valid JSON");
        QHAS(refusal(R"({"data":{"resultType":"vector","result":[{"metric":{},"value":[1,"2"]}]}})"), "instant query");
        QHAS(refusal(table("used_memory", {"1"}) + std::string(5'000'000, '\n')), "larger than the limit");
        QHAS(refusal("\"Time\",\"Latency\"\n2026-11-02 10:00:00,45\n2026-11-02 11:00:00,46\n"),
             "none of its series can be used: \"Latency\"");
    }

    void otherTablesAreNotTakenForHistories() {
        for (const char* text : {"time,key,op,hits,misses\n1,a,get,1,0\n", "time,used,free\n1793577600,1,2\n",
                                 "timestamp,size\n1793577600,5\n"}) {
            QVERIFY2(readerFor(TextFile::of("t.csv", text)) == nullptr, text);
        }
    }
};
TTLSCOPE_SUITE(HistoryTest, "history")

} // namespace ttlscope::test

#include "history_test.moc"
