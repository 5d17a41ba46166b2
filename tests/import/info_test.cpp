#include "engine/advice/findings/diagnosis.h"
#include "engine/forecast/importer.h"
#include "tests/support/imports.h"
#include "tests/support/origins.h"
#include "tests/support/real_redis.h"
#include "tests/support/runs.h"

namespace ttlscope::test {

class InfoTest : public QObject {
    Q_OBJECT

    static QString dump(const QString& version, double uptime, double expired, const QString& keyspace,
                        double memory = 50e6) {
        const auto whole = [](double value) { return QString::number(value, 'f', 0); };
        return "# Server\r\nredis_version:" + version + "\r\nuptime_in_seconds:" + whole(uptime) +
               "\r\nhz:20\r\n# Memory\r\nused_memory:" + whole(memory) +
               "\r\n# Stats\r\nexpired_keys:" + whole(expired) + "\r\nkeyspace_hits:" + whole(uptime * 300) +
               "\r\nkeyspace_misses:" + whole(uptime * 100) + "\r\n# Keyspace\r\n" + keyspace;
    }
    static Imported importDumps(const QStringList& texts) {
        std::vector<TextFile> files;
        for (const QString& text : texts) {
            files.push_back(TextFile::of("info", text.toStdString()));
        }
        return importFiles(files);
    }

private Q_SLOTS:
    void oneDumpGivesAServerThatStaysAsItWas() {
        const Imported imported =
            importDumps({dump("7.0.1", 10'000, 1e7,
                              "db2:keys=50000,expires=20000,avg_ttl=10000\r\ndb20:keys=7,expires=0,avg_ttl=0\r\n")});
        QVERIFY(imported.warnings.empty());
        QVERIFY(imported.scenario.settings.text("strategy") == "redis-7.0" &&
                imported.scenario.settings.count("hz") == 20);
        QHAS(writeScenario(imported.scenario), "# Guessed:");
        std::map<std::string, std::int64_t> keys;
        for (const Stream& stream : imported.scenario.streams) {
            keys[fmt::format("db{} {}", stream.database, stream.family)] += stream.start.preload;
        }
        QCOMPARE(keys,
                 (decltype(keys){
                     {"db2 keys-with-ttl", 20'000}, {"db2 keys-without-ttl", 30'000}, {"db20 keys-without-ttl", 7}}));
        const Run run = play(imported.scenario);
        QVERIFY(run.rows[0].keys == 50'007 && run.rows[0].volatileKeys == 20'000);
        QBETWEEN(run.rows[0].usedBytes, 49e6, 51e6);
        QBETWEEN(run.last().keys, 49'000, 51'000);
        QBETWEEN((run.last().deaths - run.rows[0].deaths) / inSeconds(run.last().time), 970, 1030);
        QBETWEEN(run.summary.hitPercent, 74, 76);
    }

    void twoDumpsGiveMeasuredRatesInEitherOrder() {
        const QString keyspace = "db0:keys=100000,expires=100000,avg_ttl=3000000\r\n";
        const QString earlier = dump("7.4.0", 10'000, 5000, keyspace);
        const QString later = dump("7.4.0", 10'060, 5000 + 60 * 2000, keyspace);
        for (const QStringList& texts : {QStringList{earlier, later}, {later, earlier}, {earlier + later}}) {
            const Run run = play(importDumps(texts).scenario);
            QBETWEEN((run.last().deaths - run.rows[0].deaths) / inSeconds(run.last().time), 1950, 2050);
        }
        QHAS(importDumps({later, dump("7.4.0", 10'070, 3, keyspace)}).warnings.at(0), "a restart or a reset");
    }

    void aVersionGetsItsNearestStrategy() {
        for (const auto& [version, strategy, warned] : {std::tuple{"2.8.24", "redis-5.0", true},
                                                        {"3.2.5", "redis-5.0", false},
                                                        {"6.2.14", "redis-7.0", false},
                                                        {"7.2.4", "redis-7.2", false},
                                                        {"7.4.9", "redis-7.4", false},
                                                        {"8.0.2", "redis-8.0", false},
                                                        {"8.2.2", "redis-8.6", true},
                                                        {"8.6.3", "redis-8.6", false},
                                                        {"8.8.0", "redis-8.8", false},
                                                        {"8.10.0", "redis-8.8", true},
                                                        {"7.2.4\nvalkey_version:7.2.7", "redis-7.2", false},
                                                        {"7.2.4\nvalkey_version:8.1.1", "valkey-8.1", false},
                                                        {"7.2.4\nvalkey_version:9.0.0", "valkey-9.1", true},
                                                        {"7.2.4\nvalkey_version:8.0.1", "valkey-8.0", false}}) {
            const Imported imported = importDumps({dump(version, 1, 0, "")});
            QCOMPARE(imported.scenario.settings.text("strategy").c_str(), strategy);
            QCOMPARE(!imported.warnings.empty(), warned);
            QCOMPARE(imported.scenario.settings.flag("fast-on-stale"), version == std::string("8.10.0"));
        }
    }

    void theVersionDecidesWhatSlotsCost() {
        const auto ofAllSlots = [](const char* version) {
            const MemoryLayout memory = importDumps({dump(version, 1, 0, "")}).scenario.settings.storeRules().memory;
            const SlotHeaders headers = memory.cluster.value_or(ClusterLayout{}).slots.value_or(SlotHeaders{});
            return 16384.0 * static_cast<double>(headers.keys.count);
        };
        QBETWEEN(ofAllSlots("8.6.3"), 38e6, 44e6);
        QBETWEEN(ofAllSlots("8.8.0"), 1e6, 2e6);
    }

    void aFilesNameDoesNotChangeItsWarnings() {
        Census snapshot;
        snapshot.files.push_back({.name = "dump.rdb", .version = "7.4.0", .time = 1s, .slots = 4000});
        for (const std::string name : {"info.txt", "slots-2.txt", "node: a.txt"}) {
            Evidence evidence;
            readInto(TextFile::of(name, (dump("7.4.0", 1, 0, "") + "role:slave\ncluster_enabled:1\n").toStdString()),
                     evidence);
            QCOMPARE(importFacts(evidence).warnings.size(), 2U);
            // The snapshot counts the slots, so only the warning that they were guessed goes.
            readInto(snapshot, evidence);
            const Imported imported = importFacts(evidence);
            QCOMPARE(imported.warnings.size(), 1U);
            QVERIFY(imported.warnings[0].starts_with(name + ": this is a replica"));
            QVERIFY(imported.scenario.remarks.back().starts_with("Warning: this is a replica"));
        }
    }

    void evidenceIsInOrderOfTimeAndKnowsItsFiles() {
        Evidence evidence;
        for (const int time : {20, 30, 10}) {
            const std::string name = std::to_string(time);
            readInto(TextFile::of(name, dump("7.4.0", time, 0, "").toStdString()), evidence);
            readInto(Census{{{.name = name, .time = Seconds(time)}}, {}, {}}, evidence);
        }
        readInto(TextFile::of("redis.conf", "port 1\nhz 50\n"), evidence);
        QVERIFY(evidence.node().dumps.front().name() == "10" && evidence.latestDump()->name() == "30");
        QCOMPARE(evidence.latestSnapshot()->files.front().name, "30");
        QCOMPARE(evidence.snapshotsAddedUp().value_or(Census()).files.size(), 3U);
        QCOMPARE(evidence.node().configured.places.at("hz"), "redis.conf:2");
    }

    void aServerThatIsLoadingIsRefused() {
        QHAS(errorOf<InputError>([] { importDumps({dump("7.0.15", 1, 0, "loading:1\r\n")}); }), "still loading");
        QVERIFY(importDumps({dump("7.0.15", 1, 0, "loading:0\r\n")}).hasWorkload);
    }

    void aServerThatOnlyAnswersLikeRedisIsNotModelled() {
        const Imported imported =
            importDumps({dump("6.2.11\ndragonfly_version:df-v1.23.0\nmaxmemory_policy:eviction", 1, 0, "")});
        QHAS(imported.scenario.notModelled, "Dragonfly");
        QHAS(importDumps({dump("7.4.2\nrlec_version:7.8.4-18", 1, 0, "")}).scenario.notModelled, "Redis Enterprise");
    }

    void aLargeServerIsReducedAndStaysFullSize() {
        const Scenario scenario =
            importDumps({dump("7.4.0", 1e7, 1e8, "db0:keys=25600000,expires=25600000,avg_ttl=600000000\r\n", 27e9)})
                .scenario;
        QCOMPARE(scenario.settings.text("reduce"), "auto");
        Scenario brief = scenario;
        brief.settings.set("reduce", "128");
        brief.duration = 1s;
        const Sample start = play(brief).rows[0];
        QBETWEEN(start.keys, 25'590'000, 25'610'000);
        QBETWEEN(start.usedBytes, 27e9 * 0.98, 27e9 * 1.02);
    }

    void aScaledRunHasTheFullOnesResidue() {
        const QString text =
            "duration='20m'; [server]; scale=%1; [[stream]]; preload=%2; ttl='1d'; [[stream]]; rate=%3; ttl='30s'";
        const Summary full = play(text.arg(1).arg(400'000).arg(800)).summary;
        const Summary scaled = play(text.arg(8).arg(50'000).arg(100)).summary;
        QBETWEEN(scaled.meanResiduePercent / full.meanResiduePercent, 0.93, 1.07);
        QBETWEEN(scaled.cpuPercent / full.cpuPercent, 0.93, 1.07);
        QBETWEEN(scaled.lagP50Millis / full.lagP50Millis, 0.9, 1.1);
    }

    void infoIsTheSameInOtherClothes() {
        const auto workloadOf = [](const QString& text) { return importDumps({text}).scenario.streams; };
        const auto plain = workloadOf("redis_version:7.2.4\nuptime_in_seconds:1000\nused_memory:6000000\nexpired_keys:"
                                      "50000\ndb0:keys=20000,expires=10000,avg_ttl=100000\n");
        for (
            const char* text :
            {R"({"redis_version":"7.2.4","uptime_in_seconds":1000,"used_memory":6000000,"expired_keys":50000,"db0":{"keys":20000,"expires":10000,"avg_ttl":100000}})",
             R"({"Server":{"redis_version":"7.2.4","uptime_in_seconds":"1000"},"Memory":{"used_memory":"6000000"},"Stats":{"expired_keys":"50000"},"Keyspace":{"db0":"keys=20000,expires=10000,avg_ttl=100000"}})",
             "{'db0': {'avg_ttl': 100000, 'expires': 10000, 'keys': 20000},\n 'expired_keys': 50000,\n 'modules': "
             "[],\n 'redis_version': '7.2.4',\n 'uptime_in_seconds': 1000,\n 'used_memory': 6000000}",
             "# HELP redis_up x\nredis_db_avg_ttl_seconds{db=\"db0\"} 100\nredis_db_keys{db=\"db0\"} "
             "20000\nredis_db_keys_expiring{db=\"db0\"} 10000\nredis_expired_keys_total 50000\n"
             "redis_instance_info{os=\"Linux 5, x\",redis_version=\"7.2.4\"} 1\nredis_memory_used_bytes "
             "6e+06\nredis_uptime_in_seconds 1000\n"}) {
            QVERIFY2(workloadOf(text) == plain, text);
        }
    }

    void evictionsAreNotExpiries() {
        const auto at = [](double uptime) {
            return dump("7.4.1", uptime, 0, "db0:keys=100000,expires=100000,avg_ttl=86000000\r\n") +
                   QString("maxmemory:50000000\nmaxmemory_policy:allkeys-lru\nevicted_keys:%1\n")
                       .arg(static_cast<qint64>(uptime * 2000));
        };
        Scenario scenario = importDumps({at(1000), at(1060)}).scenario;
        expectAgreement(scenario,
                        {OriginFigure::Keys, OriginFigure::Memory, OriginFigure::Evicted, OriginFigure::HitRatio});
        scenario.duration = 60s;
        const Run run = play(scenario);
        QBETWEEN(run.last().evicted, 114'000, 126'000);
        QBETWEEN(run.last().deaths, 0, 10);
        QBETWEEN(run.summary.hitPercent, 72, 78);
    }

    void refusedWritesAreReproduced() {
        const Run run =
            play(importDumps({dump("7.0.1", 1000, 0, "db0:keys=100000,expires=0,avg_ttl=0\r\n") +
                              "maxmemory:50000000\nmaxmemory_policy:noeviction\nerrorstat_OOM:count=40000\n"})
                     .scenario);
        QBETWEEN(run.last().rejectedWrites / inSeconds(run.last().time), 38, 41);
    }

    void growthBetweenTwoDumpsGoesOn() {
        Scenario scenario = importDumps({dump("7.0.1", 1000, 0, "db0:keys=94000,expires=0,avg_ttl=0\r\n"),
                                         dump("7.0.1", 1060, 0, "db0:keys=100000,expires=0,avg_ttl=0\r\n")})
                                .scenario;
        scenario.duration = 100s;
        const Run run = play(scenario);
        QBETWEEN(run.last().keys, 109'900, 110'100);
        QCOMPARE(diagnose(scenario, run).at(0).id, "filling-up");
    }

    void fieldsExpireAtTheServersRate() {
        const Run run =
            play(importDumps({dump("7.4.1", 1000, 0, "db0:keys=10000,expires=0,avg_ttl=0,subexpiry=10000\r\n", 8e6) +
                              "expired_subkeys:500000\n"})
                     .scenario);
        QBETWEEN(run.last().expiredFields / inSeconds(run.last().time), 470, 530);
        QBETWEEN(run.last().keys, 9800, 10'200);
    }

    void buffersAreNotKeys() {
        const Scenario scenario = importDumps({dump("7.0.1", 1000, 0, "db0:keys=10000,expires=0,avg_ttl=0\r\n") +
                                               "mem_replication_backlog:30000000\nmem_clients_normal:9000000\n"})
                                      .scenario;
        QCOMPARE(scenario.settings.count("other-memory"), 39'000'000);
        QBETWEEN(meanBytesOfOne(scenario.streams.at(0), scenario.settings), 980, 1010); // (50 - 39 - 0.93 - 0.13) MB
        QBETWEEN(play(scenario).rows[0].usedBytes, 49.99e6, 50.01e6);
    }

    void keysizesAndCommandstatsAreUsed() {
        const Scenario scenario = importDumps({dump("8.0.2", 1000, 0, "db0:keys=1000,expires=0,avg_ttl=0\r\n") +
                                               "db0_distrib_hashes_items:256=1000\ncmdstat_scan:calls=50000,usec=1\n"})
                                      .scenario;
        QCOMPARE(scenario.streams.at(0).shape.elements, 384); // the middle of the bin from 256 to 511
        QVERIFY(scenario.streams.back().arrivals.scanCount > 0 && scenario.streams.back().arrivals.rate == 50);
    }

    void dynamicHzRaisesTheRateAndNotTheSetting() {
        const QString info = dump("7.0.1", 1, 0, "") + "configured_hz:10\nconnected_clients:2101\n";
        Settings settings = importDumps({info}).scenario.settings;
        QVERIFY(settings.count("hz") == 10 && settings.runningHz() == 20);
        QCOMPARE(importDumps({info, "hz 4"}).scenario.settings.runningHz(), 16);
        QCOMPARE(importDumps({info, "hz 10\ndynamic-hz no"}).scenario.settings.runningHz(), 10);
        settings.set("connected-clients", "4500");
        for (const auto& [hz, running] : {std::pair{"10", 40}, {"15", 30}, {"25", 25}}) {
            settings.set("hz", hz);
            QCOMPARE(settings.runningHz(), running);
        }
        settings.set("hz", "10");
        settings.set("strategy", "valkey-8.1");
        QCOMPARE(settings.runningHz(), 10);
    }

    void everyDatabaseThatAServerCanHaveIsImported() {
        QString keyspace;
        for (int db = 0; db < 65'535; db += 50) {
            keyspace += QString("db%1:keys=30,expires=20,avg_ttl=100000\r\n").arg(db);
        }
        const Scenario scenario = importDumps({dump("7.0.1", 1e4, 1e6, keyspace)}).scenario;
        std::int64_t keys = 0;
        for (const Stream& stream : scenario.streams) {
            keys += stream.start.preload;
        }
        QCOMPARE(keys, 1311 * 30);
        QHAS(writeScenario(scenario), "1,311 databases hold keys");
    }

    void aMismatchIsNeverHealthyAndIsSaved() {
        // No cycle that removes one key a second sees 60% of its samples dead.
        const Scenario imported =
            importDumps(
                {dump("7.0.1", 1e6, 1e6, "db0:keys=2000,expires=2000,avg_ttl=1000000\r\n") + "expired_stale_perc:60\n"})
                .scenario;
        const Scenario saved = readScenario(TextFile::of("saved", writeScenario(imported)));
        QVERIFY(saved == imported);
        const Findings findings = diagnose(saved, play(saved));
        QCOMPARE(findings.at(0).id, "inconclusive");
        const Finding& first = findings.back();
        QCOMPARE(first.id, "source-mismatch");
        QCOMPARE(figureIn(first.evidence, "stale-estimate"), 60.0);
    }

    void aCutOrDamagedDumpIsAnError() {
        const QString whole = dump("7.0.1", 1, 0, "db0:keys=5,expires=1,avg_ttl=0");
        QHAS(errorOf<InputError>([&] { importDumps({whole.left(whole.indexOf("# Keyspace"))}); }),
             "no Keyspace section");
        QHAS(errorOf<InputError>([&] { importDumps({whole.chopped(20)}); }), "info:12: db0");
        QHAS(errorOf<InputError>([&] { importDumps({dump("7.0.1", 1, -4, "")}); }), "info:8: expired_keys");
    }

    void aRealServersKeysAndMemoryComeBack() {
        RealRedis redis({"--hz", "30", "--maxmemory", "1gb", "--maxmemory-policy", "volatile-lfu"});
        for (int key = 0; key < 6000; ++key) {
            redis.ask("SET key:" + std::to_string(key) + " " + std::string(500, 'v') +
                      (key % 3 == 0 ? "" : " EX 100000"));
        }
        const std::string info = redis.ask("INFO").text;
        const Run run = play(importDumps({QString::fromStdString(info)}).scenario);
        QVERIFY(run.rows[0].keys == 6000 && run.rows[0].volatileKeys == 4000);
        QVERIFY(run.settings.count("hz") == 30 && run.settings.text("maxmemory") == "1gb" &&
                run.settings.text("maxmemory-policy") == "volatile-lfu");
        QBETWEEN(run.rows[0].usedBytes / std::stod(info.substr(info.find("used_memory:") + 12)), 0.97, 1.03);
    }
};
TTLSCOPE_SUITE(InfoTest, "info")

} // namespace ttlscope::test

#include "info_test.moc"
