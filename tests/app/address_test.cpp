#include "engine/advice/answer/answer.h"
#include "engine/evidence/watch/server_answers.h"
#include "engine/forecast/importer.h"
#include "tests/support/address_suite.h"

namespace ttlscope::test {

/// What is read from one server, and with which rights.
class AddressTest : public AddressSuite {
    Q_OBJECT

private Q_SLOTS:
    void byDefaultItReadsOnlyInfoAndSettings() {
        RealRedis redis({"--maxmemory", "50mb", "--active-expire-effort", "4", "--masterauth", "s3cret"});
        fill(redis, "user:", 300, 50);
        allowOnly(redis, {});
        const Outcome checked = run("check " + asReader(redis) + " --wait 10ms");
        QVERIFY2(checked.status == 0, checked.err.c_str());
        QHAS(checked.out, "--scan would show which families");
        QCOMPARE(run("capture " + asReader(redis) + " --wait 10ms --output plain").status, 0);
        QCOMPARE(commandsRun(redis), "auth config|get info");
        QCOMPARE(infoOf(redis).number("total_forks"), 0);

        const QDir folder(scratch_.path("plain"));
        QCOMPARE(folder.entryList(QDir::Files), QStringList({"info-1.txt", "info-2.txt", "settings.conf"}));
        for (const QString& name : folder.entryList(QDir::Files)) {
            QVERIFY(!contentsOf(folder.filePath(name)).contains("s3cret"));
        }
        scratch_.write("plain/notes.md", "Taken on Monday.\n");
        QHAS(run("check plain").out, "notes.md");
        QHAS(run("import plain").out, "active-expire-effort = 4");
        QHAS(run("import --wait 10ms " + urlOf(redis)).out, "active-expire-effort = 4");
        QHAS(run("capture " + urlOf(redis) + " --output plain").err, "exists already");
        QHAS(run("check plain --snapshot").err, "are for an address");
    }

    void aSampleEstimatesFamiliesAndTouchesNothing() {
        RealRedis redis({"--maxmemory-policy", "allkeys-lfu", "--lfu-log-factor", "0", "--lfu-decay-time", "0"});
        fill(redis, "session:", 9000, 100, true);
        fill(redis, "user:", 4000, 20);
        fill(redis, "page:", 2000, 500, true);
        fill(redis, "job:", 5000, 40, false, 3);
        const double perPage =
            static_cast<double>(redis.ask("MEMORY USAGE page:1000").number) + 32; // and its TTL's entry
        allowOnly(redis, {"--scan"});
        QCOMPARE(run("capture " + asReader(redis) + " --wait 0s --sample 5000 --output sampled").status, 0);
        QCOMPARE(commandsRun(redis), "auth config|get info memory|usage object|freq pttl scan select type");
        QCOMPARE(infoOf(redis).number("total_forks"), 0);
        // With a factor of 0, each use would add one to a key's counter, which starts at 5.
        for (int key = 1; key <= 100; ++key) {
            QCOMPARE(redis.ask("OBJECT FREQ user:" + std::to_string(key)).number, 5);
        }

        const QJsonObject json = run("inspect sampled --json").json();
        QVERIFY(json["dead_keys_max"].isNull() && json["elements"].isNull());
        std::map<QString, QJsonObject> families;
        for (const auto& family : json["families"].toArray()) {
            families[family.toObject()["pattern"].toString()] = family.toObject();
        }
        QCOMPARE(families.size(), 4U);
        QBETWEEN(families["session:*"]["keys"].toDouble(), 0.85 * 9000, 1.15 * 9000);
        QBETWEEN(families["user:*"]["keys"].toDouble(), 0.85 * 4000, 1.15 * 4000);
        QBETWEEN(families["page:*"]["keys"].toDouble(), 0.85 * 2000, 1.15 * 2000);
        QBETWEEN(families["page:*"]["bytes"].toDouble() / families["page:*"]["keys"].toDouble(), perPage - 10,
                 perPage + 10);
        // 1.96 * 15,000 * sqrt(p (1 - p) (1 - 1/4) / 3,750), with p = 2/15, is 141.
        QBETWEEN(families["page:*"]["keys_margin"].toDouble(), 120, 162);
        QVERIFY(families["job:*"]["keys"] == 5000 && families["job:*"]["db"] == 3);

        const QByteArray saved = contentsOf(scratch_.path("sampled/sample.txt"));
        QVERIFY(!saved.contains("session:1"));
        QHAS(run("inspect sampled").out, "estimated from a sample of 5,0");
        scratch_.write("sampled/sample.txt", saved.left(saved.lastIndexOf("\nmet")));
        QHAS(run("inspect sampled").err, "cut short");
    }

    /// MEMORY USAGE would weigh the same five fields of each hash, and so miss or multiply the one large field.
    void aScanCountsEveryKeyAndWeighsOrdinaryCollectionsWhole() {
        RealRedis redis;
        fill(redis, "session:", 3000, 100, true);
        repeatOn(redis, 200,
                 "for f = 1, 40 do call('HSET', 'doc:' .. i, f, string.rep('x', f == 1 and 20000 or 70)) end");
        repeatOn(redis, 1500, "call('LPUSH', 'emails', i) call('SADD', '_kombu.binding.emails', 1)");
        const double perDoc = static_cast<double>(redis.ask("MEMORY USAGE doc:100 SAMPLES 0").number);
        allowOnly(redis, {"--scan"});
        QCOMPARE(run("capture " + asReader(redis) + " --wait 0s --scan --output scanned").status, 0);
        QCOMPARE(commandsRun(redis), "auth config|get info llen memory|usage pttl scan type");
        const QJsonObject json = run("check scanned --json").json();
        QVERIFY(familyIn(json, "session:*")["keys"] == 3000 && familyIn(json, "session:*")["keys_margin"] == 0);
        QBETWEEN(familyIn(json, "doc:*")["bytes"].toDouble() / 200 / perDoc, 0.98, 1.02);
        QVERIFY(json["jobs"][0]["waiting"]["jobs"] == 1500 && idsOf(json).contains("stalled-queue"));
    }

    void aSampleFindsTheQueuesAndCreditsNoDeadKeys() {
        RealRedis redis({"--enable-debug-command", "yes"});
        redis.ask("DEBUG SET-ACTIVE-EXPIRE 0");
        fill(redis, "session:", 20'000, 10, true);
        repeatOn(redis, 60'000, "call('SET', 'page:' .. i, 'x', 'PX', 1)");
        repeatOn(redis, 700, "call('LPUSH', 'queue:low', i) call('SADD', 'queues', 'low')");
        allowOnly(redis, {"--scan"});
        const QJsonObject json = run("inspect --json --sample 2000 " + asReader(redis)).json();
        QHAS(commandsRun(redis), "sscan");
        QBETWEEN(familyIn(json, "session:*")["keys"].toDouble(), 17'000, 23'000);
        QVERIFY(familyIn(json, "queue:low")["keys"] == 1 && json["jobs"][0]["waiting"]["jobs"] == 700);
        QHAS(json["taken_for"][1].toString().toStdString(), "Those had probably expired");
    }

    void aScanCountsBullJobsUnderAnotherPrefix() {
        RealRedis redis;
        repeatOn(redis, 500,
                 "call('HSET', '{shop}:mail:' .. call('INCR', '{shop}:mail:id'), 'data', i) "
                 "call('LPUSH', '{shop}:mail:wait', i) call('LPUSH', 'dinner:table:wait', i)");
        allowOnly(redis, {"--scan"});
        const QJsonArray jobs = run("inspect --json --scan " + asReader(redis)).json()["jobs"].toArray();
        QHAS(commandsRun(redis), "llen");
        QCOMPARE(jobs.size(), 1);
        QCOMPARE(jobs[0]["waiting"]["jobs"].toInt(), 500);
    }

    void aScannedStreamIsNeverCutToALength() {
        RealRedis redis;
        repeatOn(redis, 20'000, "call('XADD', 'orders:events', '*', 'body', string.rep('x', 500))");
        redis.ask("XGROUP CREATE orders:events billing 0");
        const std::string advice = run("check --explain --wait 1ms --scan " + urlOf(redis)).out;
        QHAS(advice, "XINFO GROUPS");
        QHAS(advice, "If none does, remove nothing");
        QVERIFY(!contains(advice, "MAXLEN"));
    }

    void withoutMemoryUsageKeysAreCountedAndNotNamed() {
        RealRedis redis({"--rename-command", "MEMORY", ""});
        fill(redis, "user:maria@example.com:", 300, 10);
        const QJsonObject json = run("inspect --json --scan " + urlOf(redis)).json();
        QVERIFY(json["keys"] == 300 && json["bytes"].isNull());
        QHAS(run("check --wait 0s --scan " + urlOf(redis)).out, "counted but not weighed");
        redis.ask("ACL SETUSER reader on >s3cret ~other:* +@all");
        const Outcome refused = run("inspect --scan " + asReader(redis));
        QVERIFY2(refused.status == 1 && refused.err.find("maria") == std::string::npos, refused.err.c_str());
    }

    /// It holds 200 of 600 sessions with a TTL and 400 orders without.
    void aCaptureOfTheLastReleaseOpens() {
        const QJsonObject json = run("check --json " + dataPath("capture-by-0.3")).json();
        QVERIFY(familyIn(json, "session:*")["keys"] == 600 && familyIn(json, "order:*")["keys"] == 400);
        QBETWEEN(familyIn(json, "session:*")["ttl_left_p50_s"].toDouble(), 85'000, 95'000);
    }

    void aSnapshotThatWouldDoHarmIsRefused() {
        for (const auto& [options, why] : std::initializer_list<std::pair<QStringList, const char*>>{
                 {{"--maxmemory", "8mb", "--repl-backlog-size", "10mb"}, "backlog would grow by 10 MB"},
                 {{"--repl-diskless-sync", "no"}, "would leave dump.rdb"},
                 {{}, "Sentinel watches this primary"}}) {
            RealRedis redis(options);
            QLocalSocket sentinel;
            if (options.empty()) {
                sentinel.connectToServer(redis.socketPath());
                sentinel.write("SUBSCRIBE __sentinel__:hello\r\n");
                QVERIFY(sentinel.waitForReadyRead(60'000));
            }
            allowOnly(redis, {"--snapshot"});
            const Outcome refused = run("check --snapshot " + asReader(redis));
            QCOMPARE(refused.status, 1);
            QHAS(refused.err, why);
            QHAS(refused.err, "Use --scan");
            QVERIFY(commandsRun(redis).find("sync") == std::string::npos);
            QCOMPARE(infoOf(redis).text("repl_backlog_active"), "0");
        }
    }

    void aBacklogWithoutAReplicaIsFoundAndFreed() {
        RealRedis redis({"--repl-backlog-size", "12mb", "--repl-diskless-sync-delay", "0", "--hz", "100"});
        QCOMPARE(run("inspect --snapshot --wait 0s " + urlOf(redis)).status, 0);
        for (int write = 0; write < 15; ++write) {
            redis.send({"SET", "blob", std::string(1 << 20, 'x')});
        }
        waitFor(redis, "INFO", [](const QString& info) { return info.contains("connected_slaves:0"); });
        const QJsonObject verdict = run("check --json --wait 0s " + urlOf(redis)).json()["findings"][0].toObject();
        QCOMPARE(verdict["id"], "idle-backlog");
        redis.ask(verdict["commands"].toString().trimmed().toStdString());
        waitFor(redis, "INFO", [](const QString& info) { return info.contains("repl_backlog_active:0"); });
    }

    void aConnectionStringIsAnAddress() {
        const QString port = freePorts(1).front();
        const RealRedis redis({"--port", port, "--requirepass", "s3/cret+="});
        QCOMPARE(run("check --wait 0s 127.0.0.1:" + port + ",password=s3/cret+=,ssl=False,abortConnect=False").status,
                 0);
        QCOMPARE(ServerAddress::parse("redis://shop.example.net/0?password=a%26b").password, "a&b");
        const ServerAddress azure = ServerAddress::parse("shop.example.net,password=a,ssl=True");
        QVERIFY(azure.tls && azure.port == 6380 && azure.login() == Session::Command({"AUTH", "a"}));
    }

    void aCertificateIsCheckedUnderTheNameThatIsGiven() {
        const QString key = scratch_.path("tls.key");
        const QString certificate = scratch_.path("tls.crt");
        filtered("openssl", {"req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate,
                             "-subj", "/CN=cache.example.net", "-addext", "subjectAltName=DNS:cache.example.net"});
        const QString port = freePorts(1).front();
        const RealRedis redis(
            {"--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"});
        const QString check = "check --wait 0s rediss://127.0.0.1:" + port;
        QCOMPARE(run(check + " --cacert tls.crt").status, 1);
        QCOMPARE(run(check + " --cacert tls.crt --server-name other.example.net").status, 1);
        QCOMPARE(run(check + " --server-name cache.example.net").status, 1);
        QCOMPARE(run(check + " --cacert tls.crt --server-name cache.example.net").status, 0);
        const Outcome unchecked = run(check + " --insecure");
        QCOMPARE(unchecked.status, 0);
        QHAS(unchecked.err, "the certificate is not checked");
    }

    void aSnapshotForksOnceAndWarnsFirst() {
        for (const bool isDiskless : {true, false}) {
            RealRedis redis({"--repl-diskless-sync", isDiskless ? "yes" : "no", "--repl-diskless-sync-delay", "0",
                             "--rdb-del-sync-files", "yes"});
            fill(redis, "cart:", 2000, 200, true);
            allowOnly(redis, {"--snapshot"});
            const QString folder = isDiskless ? "piped" : "written";
            const Outcome captured = run("capture " + asReader(redis) + " --wait 0s --snapshot --output " + folder);
            QVERIFY2(captured.status == 0, captured.err.c_str());
            QHAS(captured.err, "starts a replication backlog");
            QCOMPARE(QFile::permissions(scratch_.path(folder + "/dump.rdb")) & (QFile::ReadGroup | QFile::ReadOther),
                     0);
            QCOMPARE(commandsRun(redis), "auth config|get info replconf sync");
            QCOMPARE(infoOf(redis).number("total_forks"), 1);
            QCOMPARE(run("inspect --json " + folder).json()["volatile_keys"], 2000);
            QHAS(filtered("redis-check-rdb", {scratch_.path(folder + "/dump.rdb")}).toStdString(), "2000 keys read");
        }
    }

    void withoutRoomNothingForks() {
        RealRedis redis;
        scratch_.write("compose.yaml",
                       "services:\n  cache:\n    image: redis\n    mem_limit: 2m\n    command: redis-server --hz 20\n");
        const Outcome refused = run("check " + urlOf(redis) + " compose.yaml --snapshot");
        QCOMPARE(refused.status, 1);
        QHAS(refused.err, "no room to fork");
        QCOMPARE(infoOf(redis).number("total_forks"), 0);
        const auto holding = [](const char* bytes) {
            return InfoDump::read(
                       TextFile::of(
                           "INFO",
                           std::string(
                               "redis_version:7.0.0\ntotal_system_memory:3000\nused_memory:1\nused_memory_rss:") +
                               bytes))
                .front();
        };
        QVERIFY(whyNoSnapshot({holding("2000")}).empty() && !whyNoSnapshot({holding("2002")}).empty());
    }
};

TTLSCOPE_SUITE(AddressTest, "address")

} // namespace ttlscope::test

#include "address_test.moc"
