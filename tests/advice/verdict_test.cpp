#include "engine/advice/answer/answer.h"
#include "engine/advice/findings/wording.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/formats/scenario_file.h"
#include "tests/support/imports.h"
#include "tests/support/runs.h"
#include "tests/support/snapshots.h"

namespace ttlscope::test {

/// What the evidence shows without a model.
class VerdictTest : public QObject {
    Q_OBJECT

    static constexpr double kMb = 1 << 20;

    /// Each text is a file, in which a space stands for a line's end unless it has line ends of its own.
    static Answer assessed(const QStringList& texts) {
        const auto evidence = std::make_shared<Evidence>();
        for (QString text : texts) {
            readInto(TextFile::of("file", (text.contains('\n') ? text : text.replace(' ', '\n')).toStdString()),
                     *evidence);
        }
        return assessEvidence(evidence, settingsOf(evidence->node()));
    }
    static Answer assessed(RealRedis& redis) { return assessed({QString::fromStdString(redis.ask("INFO ALL").text)}); }

    /// A server of 1,000 MB with nothing wrong. Later fields replace earlier ones.
    static QString info(const QString& more = {}) {
        return "redis_version:7.2.5 uptime_in_seconds:100000 used_memory:1048576000 used_memory_rss:1100000000 "
               "used_memory_startup:1000000 "
               "total_system_memory:17179869184 maxmemory:4294967296 maxmemory_policy:volatile-lru "
               "mem_clients_normal:800000 "
               "mem_replication_backlog:0 mem_allocator:jemalloc-5.3.0 rdb_last_bgsave_status:ok aof_enabled:0 "
               "evicted_keys:0 "
               "db0:keys=1000000,expires=900000,avg_ttl=3600000 " +
               more;
    }
    static void expectVerdict(const Answer& result, std::string_view id, Severity severity) {
        expect(result.verdict()->id == id && result.worst() == severity,
               fmt::format("expected {} {}, found {} {}", nameOf(severity), id, nameOf(result.worst()),
                           result.verdict()->id));
    }

private Q_SLOTS:
    /// The snapshot is of an empty server, and INFO says 1,000 MB, of which 1 MB is the server itself and 0.8 MB
    /// clients.
    void memoryThatNoKeyExplainsIsAFinding() {
        RealRedis redis;
        const Answer result = measuredOn(redis, {info().replace(' ', '\n').toStdString()});
        expectVerdict(result, "unexplained-memory", Severity::Warning);
        QBETWEEN(result.verdict()->bytes / kMb, 998, 999);
    }

    void aReplicaWithoutItsPrimaryIsNotOk() {
        const QString replica = "role:slave master_link_down_since_seconds:600 master_link_status:";
        const Answer result = assessed({info(replica + "down")});
        expectVerdict(result, "replica-link", Severity::Warning);
        QHAS(evidenceOf(*result.verdict()), "down for 10 min");
        QCOMPARE(assessed({info(replica + "up")}).worst(), Severity::Note);
        expectVerdict(assessed({info("role:master run_id:a"), info("run_id:b " + replica + "down")}), "replica-link",
                      Severity::Warning);
    }

    /// One read in a hundred has hit since the start, and so it goes on in the 500 reads between the dumps.
    void fewReadsBetweenTwoDumpsDoNotEndACollapse() {
        const QString full = "maxmemory:1048576000 maxmemory_policy:allkeys-lru ";
        const Answer result = assessed(
            {info(full + "keyspace_hits:100 keyspace_misses:9900 evicted_keys:9000"),
             info(full + "keyspace_hits:105 keyspace_misses:10395 evicted_keys:9500 uptime_in_seconds:100008")});
        QCOMPARE(result.verdict()->title.words(), "Most reads miss, while keys are being evicted");
    }

    /// 10,000 keys come in 10 s. The server says how many commands a second it had at the end.
    void anImportThatHasEndedIsNotCritical() {
        const auto worstAt = [](int lastRate) {
            const auto dump = [&](int uptime, int keys) {
                return TextFile::of("info",
                                    fmt::format("redis_version:7.2.5\nuptime_in_seconds:{0}\nused_memory:{1}000\n"
                                                "maxmemory:100000000\nmaxmemory_policy:noeviction\n"
                                                "total_commands_processed:{1}\ninstantaneous_ops_per_sec:{2}\n"
                                                "db0:keys={1},expires=0\n",
                                                uptime, keys, lastRate));
            };
            const Imported model = importFiles(std::array{dump(100, 9000), dump(110, 19'000)});
            return assess({.scenario = model.scenario, .evidence = model.facts, .isBrief = true}).value().worst();
        };
        QCOMPARE(worstAt(1000), Severity::Critical);
        QCOMPARE(worstAt(0), Severity::Warning);
    }

    /// 10 MB of keys come in 10 s. With 90 MB free that is 90 s more, and with 1,000 MB too far ahead for an alarm.
    void briefGrowthIsCalledBrief() {
        const auto modelOf = [](double limit) {
            const auto dump = [&](int uptime, int keys) {
                return TextFile::of(
                    "info", fmt::format("redis_version:7.2.5\nuptime_in_seconds:{}\nused_memory:{:.0f}\nmaxmemory:{:."
                                        "0f}\nmaxmemory_policy:noeviction\nevicted_keys:0\ndb0:keys={},expires=0\n",
                                        uptime, (1 + keys / 1000.0) * kMb, limit * kMb, keys));
            };
            return importFiles(std::array{dump(100, 9000), dump(110, 19'000)});
        };
        const Answer saved =
            assess({.scenario = readScenario(TextFile::of("saved", writeScenario(modelOf(110).scenario))),
                    .isBrief = true})
                .value();
        QHAS(titleOf(*saved.verdict()), "if the growth of the last 10 s goes on");
        QHAS(saved.verdict()->remedies.at(0).words, "check again in an hour");

        const Imported roomy = modelOf(1020);
        const Answer far = assess({.scenario = roomy.scenario, .evidence = roomy.facts, .isBrief = true}).value();
        expectVerdict(far, "inconclusive", Severity::Note);
        QHAS(far.verdict()->remedies.at(0).words, "--wait 1m");
    }

    void configGetCountsInAPasteOfInfo() {
        const Answer result =
            assessed({"used_memory:1000000000\n127.0.0.1:6379> config get maxmemory*\n1) \"maxmemory\"\n2) "
                      "\"1010000000\"\n3) \"maxmemory-policy\"\n4) \"noeviction\"\n"});
        expectVerdict(result, "near-limit", Severity::Warning);
        QCOMPARE(result.limit(), 1.01e9);
    }

    void noTtlIsShownAsLongerThanAnyKeyHas() {
        RealRedis redis;
        repeatOn(redis, 500, "call('SET', 'cart:' .. i, 1, 'EX', 86400)");
        QBETWEEN(secondsAt(measuredOn(redis).census->total().untilDeadline, 100), 86'300, 86'402);
    }

    void aForecastSaysWhatOneMomentCannotShow() {
        const auto captionOf = [](const std::vector<std::string>& names) {
            std::vector<std::string> files;
            for (const std::string& name : names) {
                files.push_back(dataPath("cases/verdicts/" + QString::fromStdString(name)).toStdString());
            }
            const Imported server = importFacts(readFacts(files, {}));
            return assessRun(server.scenario, play(server.scenario), server.facts).captionOfForecast(true).words();
        };
        QHAS(captionOf({"pidbox.rdb.gz"}), "assumes that the keys without a TTL do not grow");
        QHAS(captionOf({"shared-allkeys.rdb.gz", "shared-allkeys.txt"}), "The evidence shows no new keys");
    }

    /// 1,000 less 10 at start, 100 for clients, 50 for replication and 20 for scripts leaves 820. The data set is 700
    /// of that, so tables are 120, and a quarter of the keys have a TTL.
    void theAccountAddsUp() {
        const MemoryAccount account =
            assessed({"redis_version:7.2.5 used_memory:1000 used_memory_rss:1500 used_memory_startup:10 "
                      "used_memory_dataset:700 mem_clients_normal:100 "
                      "mem_replication_backlog:40 mem_clients_slaves:10 mem_total_replication_buffers:50 "
                      "used_memory_scripts:20 db0:keys=8,expires=2"})
                .memory;
        QCOMPARE((std::array{account.expiring, account.permanent, account.tables, account.clients, account.replication,
                             account.scripts, account.other, account.unused}),
                 (std::array<double, 8>{175, 525, 120, 100, 50, 20, 10, 500}));
        QVERIFY(std::isnan(account.dead) && account.split == MemoryAccount::Split::ByNumber);
    }

    void whatIsNotShownIsUnknownAndNotZero() {
        const MemoryAccount account = assessed({"used_memory:5000000 used_memory_rss:4000000"}).memory;
        QVERIFY(std::isnan(account.expiring) && std::isnan(account.clients) && std::isnan(account.tables));
        QCOMPARE((std::array{account.other, account.unused}), (std::array{5e6, -1e6}));
    }

    void memoryStatsGivesTheAccountInAnyDress() {
        for (const char* text :
             {" 1) \"total.allocated\"\n 2) (integer) 900000000\n 3) \"clients.normal\"\n 4) (integer) 600000000\n",
              "1) \"total.allocated\" // 1 of 2\n2) (integer) 900000000\n3) \"clients.normal\"\t# 2\n4) 600000000\n",
              "total.allocated\n900000000\nclients.normal\n600000000\n",
              "1# \"total.allocated\" => (integer) 900000000\n2# \"clients.normal\" => (integer) 600000000\n",
              "{\"total.allocated\": 900000000, \"clients.normal\": 600000000}\n"}) {
            const Answer result = assessed({text});
            QCOMPARE((std::array{result.memory.used, result.memory.clients}), (std::array{9e8, 6e8}));
            expectVerdict(result, "client-buffers", Severity::Warning);
        }
        QCOMPARE(assessed({info(), "total.allocated\n5\n"}).memory.used, 1000 * kMb);
    }

    /// Lua's heap has grown by 20 MB since the start. Redis 8 counts that in its data set of 50 MB, and Valkey does
    /// not.
    void luasHeapIsCountedOnce() {
        const QString fields = " used_memory:62914560 used_memory_startup:0 used_memory_dataset:52428800 "
                               "used_memory_scripts:10485760 used_memory_vm_total:21039104 db0:keys=9,expires=0";
        const MemoryAccount redis = assessed({"redis_version:8.8.0" + fields}).memory;
        QCOMPARE((std::array{redis.scripts, redis.permanent, redis.lua}), (std::array{30 * kMb, 30 * kMb, 0.0}));
        const MemoryAccount valkey = assessed({"redis_version:7.2.4 valkey_version:9.1.0" + fields}).memory;
        QCOMPARE((std::array{valkey.scripts, valkey.permanent, valkey.lua}),
                 (std::array{10 * kMb, 50 * kMb, 21039104.0}));
    }

    void roundedFiguresServeWhereTheExactOnesAreMissing() {
        const Answer result = assessed({"used_memory_human:24.50M used_memory_rss_human:1.25G maxmemory_human:0B"});
        QCOMPARE((std::array{result.memory.used, result.memory.resident}), (std::array{24.5 * kMb, 1280 * kMb}));
        expectVerdict(result, "fragmentation", Severity::Warning);
        QCOMPARE(assessed({"used_memory_human:1.00K used_memory:1025"}).memory.used, 1025);
    }

    void eachProblemIsNamed_data() {
        QTest::addColumn<QString>("fields");
        QTest::addColumn<QString>("id");
        QTest::addColumn<int>("severity");
        QTest::addColumn<QString>("remedy");
        const auto row = [](const char* name, const char* fields, const char* id, Severity severity,
                            const char* remedy) {
            QTest::newRow(name) << fields << id << static_cast<int>(severity) << remedy;
        };
        using enum Severity;
        row("ordinary", "", "healthy", Note, "");
        row("unread replies", "mem_clients_normal:300000000 client_recent_max_output_buffer:290000000",
            "client-buffers", Warning, "client-output-buffer-limit");
        row("unread replies at the limit", "mem_clients_normal:300000000 maxmemory:1048576000 evicted_keys:5",
            "client-buffers", Critical, "CLIENT KILL");
        row("query buffers",
            "mem_clients_normal:300000000 client_recent_max_input_buffer:290000000 client_recent_max_output_buffer:0",
            "client-buffers", Warning, "client-query-buffer-limit");
        row("many buffers that are each below a sensible limit",
            "mem_clients_normal:300000000 client_recent_max_input_buffer:9000000 connected_clients:40",
            "client-buffers", Warning,
            "CONFIG SET maxmemory-clients 210mb"); // a twentieth of the limit, and 128 KB for each connection
        row("connections", "mem_clients_normal:300000000 client_recent_max_input_buffer:20000 connected_clients:9000",
            "client-buffers", Warning, "fewer connections");
        row("nearly full, with nothing to evict", "maxmemory:1150000000 maxmemory_policy:noeviction", "near-limit",
            Warning, "Raise maxmemory to 1.3 GB");
        row("a replica over its limit", "maxmemory:600000000 role:slave", "near-limit", Warning, "Raise maxmemory");
        row("evictions on a server that is a quarter full", "evicted_keys:40001", "was-full", Warning, "history");
        row("a slow replica", "mem_clients_slaves:300000000", "client-buffers", Warning, "replica");
        row("scripts", "used_memory_scripts:200000000 number_of_cached_scripts:90000", "script-cache", Warning,
            "SCRIPT FLUSH ASYNC");
        row("holes", "used_memory_rss:2000000000 allocator_frag_bytes:900000000 allocator_rss_bytes:0", "fragmentation",
            Warning, "CONFIG SET activedefrag yes");
        row("holes on Azure, far from full",
            "used_memory_rss:2000000000 maxmemory:8000000000 maxmemory_reservation:1 allocator_frag_bytes:900000000 "
            "allocator_rss_bytes:0",
            "healthy", Note, "");
        row("half full, and seen once", "maxmemory:2000000000", "inconclusive", Note, "INFO ALL");
        row("holes on Azure",
            "used_memory_rss:2000000000 maxmemory_reservation:1 allocator_frag_bytes:900000000 allocator_rss_bytes:0",
            "fragmentation", Warning, "replace the node");
        row("empty pages", "used_memory_rss:2000000000 allocator_frag_bytes:0 allocator_rss_bytes:900000000",
            "fragmentation", Warning, "MEMORY PURGE");
        row("libc",
            "used_memory_rss:2000000000 allocator_frag_bytes:900000000 allocator_rss_bytes:0 mem_allocator:libc",
            "fragmentation", Warning, "restart");
        row("a ratio of 1.2", "used_memory_rss:1260000000 allocator_frag_bytes:200000000 allocator_rss_bytes:0",
            "healthy", Note, "");
        row("a full machine", "total_system_memory:1150000000 maxmemory:0", "machine-memory", Critical,
            "or more of memory");
        row("a limit as large as the machine", "total_system_memory:4294967296", "machine-memory", Warning,
            "three quarters of that memory, 3 GB");
        row("a machine that is full of fragmentation",
            "total_system_memory:2147483648 maxmemory:1200000000 used_memory_rss:2000000000", "machine-memory",
            Critical, "does not count");
        row("swap", "used_memory_rss:400000000", "machine-memory", Warning, "VmSwap");
        row("failed saves", "rdb_last_bgsave_status:err errorstat_MISCONF:count=9", "failed-saves", Critical, "BGSAVE");
        row("a failed AOF", "aof_last_write_status:err", "failed-saves", Critical, "full disk");
        row("KEYS", "cmdstat_keys:calls=10000,usec=500000000", "slow-commands", Warning, "SCAN");
        row("KEYS by hand", "cmdstat_keys:calls=6,usec=3000000", "healthy", Note, "");
        row("a Unix time for a TTL", "db0:keys=1000000,expires=1000000,avg_ttl=1790000000000", "odd-ttls", Warning,
            "EXPIREAT");
        row("no TTLs at the limit", "maxmemory:1048576000 evicted_keys:900 db0:keys=1000000,expires=20000",
            "never-expire", Critical, "TTL");
        row("no TTLs in a database", "maxmemory_policy:noeviction db0:keys=1000000,expires=0", "healthy", Note, "");
        row("a full server", "maxmemory:1048576000 maxmemory_policy:noeviction errorstat_OOM:count=4", "refused-writes",
            Critical, "Raise maxmemory");
        row("a full cache that once refused writes", "maxmemory:1048576000 evicted_keys:900 errorstat_OOM:count=4",
            "inconclusive", Note, "--scan");
        row("a full cache",
            "maxmemory:1048576000 maxmemory_policy:allkeys-lru evicted_keys:90000 keyspace_hits:900000 "
            "keyspace_misses:100000",
            "inconclusive", Note, "--scan");
        row("a cache that is far too small",
            "maxmemory:1048576000 maxmemory_policy:allkeys-lru evicted_keys:700000 keyspace_hits:200000 "
            "keyspace_misses:800000",
            "hits-collapse", Warning, "more memory");
    }
    void eachProblemIsNamed() {
        QFETCH(const QString, fields);
        QFETCH(const QString, id);
        QFETCH(const int, severity);
        QFETCH(const QString, remedy);
        const Answer result = assessed({info(fields)});
        expectVerdict(result, id.toStdString(), static_cast<Severity>(severity));
        QHAS(remedyOf(*result.verdict()) + scriptOf(*result.verdict()), remedy.toStdString());
    }

    void aGigabyteMattersOnAnyServer() {
        expectVerdict(
            assessed(
                {"used_memory:20000000000 mem_clients_normal:1100000000 client_recent_max_output_buffer:1090000000"}),
            "client-buffers", Severity::Warning);
    }

    /// Each has the ratio of a problem, and not the size.
    void aTinyServerHasNoProblems() {
        expectVerdict(assessed({"redis_version:7.2.5 used_memory:3000000 used_memory_rss:20000000 "
                                "mem_clients_normal:1500000 used_memory_scripts:500000 db0:keys=10,expires=0"}),
                      "inconclusive", Severity::Note);
    }

    void aContainersLimitIsRead() {
        const auto bytesIn = [](const char* text) {
            return assessed({info(), text}).evidence->node().configured.containerBytes.value_or(0);
        };
        QCOMPARE(bytesIn("services:\n  app:\n    image: web\n    mem_limit: 1g\n  cache:\n    image: redis:7\n    "
                         "mem_limit: 512m\n"),
                 512 * kMb);
        QCOMPARE(bytesIn("services:\n  cache:\n    image: valkey/valkey\n    deploy:\n      resources:\n        "
                         "limits:\n          memory: 2G\n"),
                 2048 * kMb);
        QCOMPARE(bytesIn("master:\n  configuration: maxmemory 1gb\n  resources:\n    limits:\n      memory: "
                         "2G\nmetrics:\n  resources:\n    limits:\n      memory: 64Mi\n"),
                 2e9);
        const char* pod = "apiVersion: v1\nspec:\n  containers:\n    - name: side\n      image: "
                          "oliver006/redis_exporter\n      resources: {limits: {memory: 64Mi}}\n    - name: main\n     "
                          " image: redis:7\n      resources: {limits: {memory: 4Gi}}\n";
        QCOMPARE(bytesIn(pod), 4096 * kMb);
        expectVerdict(assessed({info(), pod}), "machine-memory", Severity::Warning);
    }

    /// The remedy's own command is sent, and must give back about what the finding said.
    void flushingScriptsHelpsOnARealServer() {
        RealRedis redis;
        while (redis.ask("INFO memory").text.find("used_memory_rss:0") != std::string::npos) { // until its first tick
        }
        expectVerdict(assessed(redis), "healthy", Severity::Note);
        for (int script = 0; script < 600; ++script) {
            redis.send({"SCRIPT", "LOAD", fmt::format("return '{:030000}'", script)});
        }
        const Answer before = assessed(redis);
        expectVerdict(before, "script-cache", Severity::Warning);
        QCOMPARE(scriptOf(*before.verdict()), "SCRIPT FLUSH ASYNC\n");
        redis.ask("SCRIPT FLUSH SYNC"); // the same, without a wait for the background thread
        const MemoryAccount after = assessed(redis).memory;
        QBETWEEN((before.memory.used + before.memory.lua - after.used - after.lua) /
                     before.verdict()->remedies.back().frees,
                 0.85, 1.15);
    }

    void aServerThatRefusesWritesSaysWhy() {
        RealRedis redis({"--maxmemory", "30mb", "--maxmemory-policy", "volatile-lru"});
        for (int key = 0; redis.send({"SET", std::to_string(key), std::string(30'000, 'x')}).type != Reply::Type::Error;
             ++key) {
        }
        const Answer result = assessed(redis);
        expectVerdict(result, "never-expire", Severity::Critical);
        QCOMPARE(result.findings.at(1).id, "no-volatile-keys");
        QCOMPARE(result.fullInSeconds.value(), 0.0);
    }
};
TTLSCOPE_SUITE(VerdictTest, "verdict")

} // namespace ttlscope::test

#include "verdict_test.moc"
