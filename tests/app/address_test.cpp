#include "engine/advice/answer/answer.h"
#include "engine/base/text.h"
#include "engine/evidence/watch/server_answers.h"
#include "engine/forecast/importer.h"
#include "engine/remote/gathering.h"
#include "tests/support/snapshots.h"
#include "tests/support/waiting.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QLocalServer>
#include <QRegularExpression>
#include <QTcpServer>

#include <csignal>
#include <set>
#include <thread>

namespace ttlscope::test {

class AddressTest : public QObject {
    Q_OBJECT

    struct Outcome {
        int status;
        std::string out;
        std::string err;

        [[nodiscard]] QJsonObject json() const {
            return QJsonDocument::fromJson(QByteArray::fromStdString(out)).object();
        }
    };
    Scratch scratch_;

    void start(QProcess& process, const QString& line) const {
        process.setWorkingDirectory(scratch_.path());
        process.start(TTLSCOPE_PROGRAM, line.split(' '));
        process.closeWriteChannel();
    }
    static Outcome finish(QProcess& process) {
        expect(process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit, "it crashed");
        // Lines are broken wherever they grow too long.
        return {process.exitCode(), process.readAllStandardOutput().simplified().toStdString(),
                process.readAllStandardError().toStdString()};
    }
    [[nodiscard]] Outcome run(const QString& line) const {
        QProcess process;
        start(process, line);
        return finish(process);
    }

    static QString urlOf(const RealRedis& redis) { return "unix://" + redis.socketPath(); }
    static GatherRequest requestFor(const QString& socket) {
        return {.address = ServerAddress::parse("unix://" + socket), .wait = 1ms};
    }
    static InfoDump infoOf(RealRedis& redis) {
        return InfoDump::read(TextFile::of("INFO", redis.ask("INFO ALL").text)).front();
    }
    static QStringList freePorts(std::size_t count) {
        QStringList ports;
        for (std::vector<QTcpServer> holders(count); QTcpServer & holder : holders) {
            expect(holder.listen(QHostAddress::LocalHost), "no free port");
            ports << QString::number(holder.serverPort());
        }
        return ports;
    }
    static void waitFor(RealRedis& redis, const char* command, const std::function<bool(const QString&)>& holds) {
        QTimer often;
        often.start(20ms);
        waitUntil([&] { return holds(QString::fromStdString(redis.ask(command).text)); });
    }

    static void fill(RealRedis& redis, const std::string& prefix, int keys, int bytes, bool withTtl = false,
                     int database = 0) {
        const std::string script =
            "if ARGV[4] ~= '0' then redis.call('select', ARGV[4]) end local value = string.rep('x', ARGV[2]) "
            "for i = 1, ARGV[1] do redis.call('set', KEYS[1] .. i, value) "
            "if ARGV[3] == '1' then redis.call('expire', KEYS[1] .. i, 90000 + i) end end";
        const Reply reply = redis.send({"EVAL", script, "1", prefix, std::to_string(keys), std::to_string(bytes),
                                        withTtl ? "1" : "0", std::to_string(database)});
        expect(reply.type != Reply::Type::Error, reply.text);
    }

    /// Makes a user with just the rights that the manual lists for these modes, and resets the counters.
    static void allowOnly(RealRedis& redis, const QStringList& modes) {
        const QString manual = contentsOf(TTLSCOPE_SOURCE "/docs/address.md");
        QString rules;
        for (const QString& mode : QStringList{"Any"} + modes) {
            rules +=
                " " +
                QRegularExpression("\n\\| `?" + mode + "[^|]*\\| `([^`]+)`").match(manual).captured(1).remove('\\');
        }
        expect(redis.ask("ACL SETUSER reader reset on >s3cret" + rules.toStdString()).text == "OK",
               "the ACL is refused");
        redis.ask("CONFIG RESETSTAT");
    }
    /// What has run since, as commandstats has it. It fails if the ACL refused anything.
    static std::string commandsRun(RealRedis& redis) {
        std::string names;
        for (const std::string& name : infoOf(redis).namesAfter("cmdstat_")) {
            names += name == "config|resetstat" || name.starts_with("acl") ? "" : name + " ";
        }
        expect(redis.ask("ACL LOG").items.empty(), "the manual's ACL is not enough");
        return std::string(trimmed(names));
    }
    static QString asReader(const RealRedis& redis) { return "unix://reader:s3cret@" + redis.socketPath(); }

    static QStringList idsOf(const QJsonObject& json) {
        QStringList ids;
        for (const auto& finding : json["findings"].toArray()) {
            ids << finding.toObject()["id"].toString();
        }
        return ids;
    }

    static QJsonObject familyIn(const QJsonObject& json, const QString& pattern) {
        const QJsonArray families = json["families"].toArray();
        const auto found = std::find_if(families.begin(), families.end(),
                                        [&](const QJsonValue& one) { return one["pattern"] == pattern; });
        return found == families.end() ? QJsonObject() : found->toObject();
    }

    /// Whatever a capture left behind must be whole.
    static void expectWholeFiles(const QString& folder) {
        const QStringList names = QDir(folder).entryList(QDir::Files | QDir::Hidden);
        for (const QString& name : names) {
            expect(QStringList{"info-1.txt", "info-2.txt", "settings.conf"}.contains(name),
                   name.toStdString() + " was left");
        }
        expect(names.empty() || readFacts(std::array{folder.toStdString()}).latestDump()->hasSection("keyspace"),
               "a dump is cut short");
    }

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

    void aReplicaAndASentinelPointToThePrimary() {
        const QStringList ports = freePorts(2);
        const std::string address = "127.0.0.1:" + ports[0].toStdString();
        RealRedis primary({"--port", ports[0], "--repl-diskless-sync-delay", "0"});
        fill(primary, "session:", 200, 100, true);
        RealRedis replica({"--port", ports[1], "--replicaof", "127.0.0.1", ports[0]});
        waitFor(replica, "INFO", [](const QString& info) { return info.contains("master_link_status:up"); });
        waitFor(primary, "INFO", [](const QString& info) { return info.contains("state=online"); });
        const double connections = infoOf(primary).number("total_connections_received");
        const Outcome checked = run("check " + urlOf(replica) + " --wait 10ms --sample 50 --json");
        QHAS(checked.out, "must come from its primary, " + address);
        for (const auto& finding : checked.json()["findings"].toArray()) {
            QVERIFY(finding.toObject()["basis"] == "measured");
        }
        QHAS(run("tune --wait 0s " + urlOf(replica)).err, "tune its primary");
        QCOMPARE(infoOf(primary).number("total_connections_received"), connections);
        QHAS(snapshotWarnings(infoOf(primary)).back(), "replica at 127.0.0.1:" + ports[1].toStdString());

        QProcess sentinel;
        const QString socket = scratch_.path("sentinel.sock");
        sentinel.start("redis-server",
                       {scratch_.write("sentinel.conf", ("port 0\nunixsocket \"" + socket +
                                                         "\"\nsentinel monitor shop 127.0.0.1 " + ports[0] + " 1\n")
                                                            .toUtf8()),
                        "--sentinel"});
        for (QByteArray log; !log.contains("+monitor"); log += sentinel.readAll()) {
            QVERIFY(sentinel.waitForReadyRead(60'000));
        }
        const Outcome asked = run("check unix://" + socket);
        sentinel.kill();
        sentinel.waitForFinished(-1);
        QCOMPARE(asked.status, 2);
        QHAS(asked.err, "The primary of shop is at redis://" + address);
    }

    void aClusterIsOneSubject() {
        const QStringList ports = freePorts(6);
        std::deque<RealRedis> nodes;
        for (int i = 0; i < 3; ++i) {
            RealRedis& node = nodes.emplace_back(QStringList{
                "--port", ports[i], "--cluster-port", ports[i + 3], "--cluster-enabled", "yes", "--maxmemory", "8mb",
                "--maxmemory-policy", "allkeys-lru", "--repl-diskless-sync-delay", "0"});
            node.ask(fmt::format("CLUSTER ADDSLOTSRANGE {} {}", 5462 * i, std::min(5462 * i + 5461, 16383)));
            for (int other = 0; other < i; ++other) {
                node.ask(("CLUSTER MEET 127.0.0.1 " + ports[other] + " " + ports[other + 3]).toStdString());
            }
        }
        for (RealRedis& node : nodes) {
            waitFor(node, "CLUSTER INFO", [](const QString& info) { return info.contains("cluster_state:ok"); });
        }
        // These tags are in the slots 3300, 7365 and 15495.
        fill(nodes[0], "cart:{b}:", 100, 1000, true);
        fill(nodes[1], "cart:{c}:", 4000, 1000, true);
        fill(nodes[2], "cart:{a}:", 200, 1000, true);
        for (RealRedis& node : nodes) {
            allowOnly(node, {"--scan", "--cluster"});
        }
        const QString url = "redis://reader:s3cret@127.0.0.1:" + ports[0];
        QCOMPARE(run("capture --wait 0s --output alone " + url).status, 0);
        QCOMPARE(infoOf(nodes[1]).number("total_connections_received"), 0);

        QCOMPARE(run("capture --wait 10ms --cluster --sample 100 --output whole " + url).status, 0);
        QCOMPARE(commandsRun(nodes[0]),
                 "auth cluster|nodes config|get info memory|usage object|idletime pttl scan type");
        QCOMPARE(infoOf(nodes[1]).number("total_forks"), 0);
        const QString loose = QString(" whole/127.0.0.1_%1/info-1.txt whole/127.0.0.1_%1/info-2.txt");
        for (const QString& input :
             {QString(" whole"), loose.arg(ports[0]) + loose.arg(ports[1]) + loose.arg(ports[2])}) {
            const QJsonObject json = run("check --json" + input).json();
            const QJsonArray rows = json["nodes"].toArray();
            QVERIFY(rows.size() == 3 && json["partial"] == false && idsOf(json).contains("uneven-nodes"));
            QVERIFY(rows[0]["keys"] == 4000 && rows[0]["name"].toString().contains(ports[1]));
            QCOMPARE(json["memory"]["used"].toDouble(),
                     rows[0]["used"].toDouble() + rows[1]["used"].toDouble() + rows[2]["used"].toDouble());
        }
        QCOMPARE(run("inspect --json --wait 0s --cluster --snapshot " + urlOf(nodes[2])).json()["keys"], 4300);

        // The second primary hands its slots to a new replica while ttlscope waits.
        const QStringList more = freePorts(2);
        RealRedis heir({"--port", more[0], "--cluster-port", more[1], "--cluster-enabled", "yes"});
        heir.ask(("CLUSTER MEET 127.0.0.1 " + ports[1] + " " + ports[4]).toStdString());
        const std::string follow = "CLUSTER REPLICATE " + nodes[1].ask("CLUSTER MYID").text;
        waitFor(heir, follow.c_str(), [](const QString& reply) { return reply == "OK"; });
        waitFor(heir, "INFO", [](const QString& info) { return info.contains("master_link_status:up"); });
        waitFor(heir, "CLUSTER INFO", [](const QString& info) { return info.contains("cluster_state:ok"); });
        for (RealRedis& node : nodes) {
            waitFor(node, "CLUSTER NODES", [](const QString& listed) { return listed.contains("slave"); });
        }
        GatherRequest request = requestFor(nodes[0].socketPath());
        request.wholeCluster = true;
        request.sampleKeys = GatherRequest::kAllKeys;
        bool hasFailedOver = false;
        request.goOn = [&](const std::string& step, std::optional<double> /*done*/) {
            if (step == "measuring rates" && !std::exchange(hasFailedOver, true)) {
                heir.ask("CLUSTER FAILOVER TAKEOVER");
                waitFor(nodes[1], "INFO", [](const QString& info) { return info.contains("role:slave"); });
            }
            return true;
        };
        const Evidence followed = gatherEvidence(request);
        QVERIFY2(followed.silentNodes.empty(),
                 followed.silentNodes.empty() ? "" : followed.silentNodes.front().why.c_str());
        QCOMPARE(followed.cluster().size(), 3);
        QCOMPARE(followed.snapshotsAddedUp().value().total().all().keys, 4300);
        waitFor(nodes[0], "CLUSTER NODES", [&](const QString& listed) {
            return std::ranges::count(primariesIn(listed.toStdString()), more[0].toUShort(), &ClusterPrimary::port) ==
                   1;
        });

        heir.stop();
        QCOMPARE(run("capture --wait 0s --cluster --output partial " + url).status, 0);
        const QJsonObject partial = run("check partial --json").json();
        QVERIFY(partial["partial"] == true && idsOf(partial).front() == "silent-nodes" &&
                !idsOf(partial).contains("uneven-nodes"));
        QCOMPARE(partial["nodes"][2]["name"].toString(), "127.0.0.1:" + more[0]);
        QCOMPARE(run("report partial --output partial.html").status, 0);
        QHAS(contentsOf(scratch_.path("partial.html")).toStdString(), "Total (partial)");
    }

    void aServerThatDiesOrPausesGivesAnErrorAndWholeFiles() {
        for (const int signal : {SIGKILL, SIGSTOP}) {
            for (const std::string step : {"connecting", "reading INFO and the settings", "reading INFO again",
                                           "reading keys", "taking a snapshot"}) {
                RealRedis redis({"--repl-diskless-sync-delay", "0", "--rdbcompression", "no"});
                const bool readsKeys = step == "reading keys" || step == "taking a snapshot";
                fill(redis, "blob:", readsKeys ? 1000 : 1, 10'000);
                GatherRequest request = requestFor(redis.socketPath());
                request.folder =
                    scratch_.path(QString::fromStdString(fmt::format("{} {}", step, signal))).toStdString();
                request.patience = signal == SIGSTOP ? 250ms : 60s;
                request.takesSnapshot = step == "taking a snapshot";
                request.sampleKeys = step == "reading keys" ? 1000 : 0;
                bool isHit = false;
                request.goOn = [&](const std::string& now, std::optional<double> done) {
                    if (now == step && (!readsKeys || done > 0) && !std::exchange(isHit, true)) {
                        kill(static_cast<pid_t>(redis.processId()), signal);
                    }
                    return true;
                };
                const std::string error = errorOf<ServerTrouble>([&] { gatherEvidence(request); });
                QHAS(error, signal == SIGSTOP ? "no answer within" : "redis.sock, while " + step);
                expectWholeFiles(QString::fromStdString(request.folder));
            }
        }
    }

    /// A relay passes on the first half of the answer to one command, and then nonsense.
    void nonsenseGivesAnErrorAndWholeFiles() {
        RealRedis redis({"--repl-diskless-sync", "no", "--rdb-del-sync-files", "yes"});
        fill(redis, "blob:", 500, 100);
        int round = 0;
        for (const QByteArray command : {"INFO", "CONFIG", "ALL", "SCAN", "PTTL", "SYNC"}) {
            QLocalServer relay;
            QVERIFY(relay.listen(scratch_.path(QString("relay%1.sock").arg(++round))));
            connect(&relay, &QLocalServer::newConnection, &relay, [&] {
                QLocalSocket* client = relay.nextPendingConnection();
                auto* server = new QLocalSocket(client);
                server->connectToServer(redis.socketPath());
                connect(client, &QIODevice::readyRead, client, [=] {
                    const QByteArray bytes = client->readAll();
                    server->setProperty("garbles", bytes.contains(command));
                    server->write(bytes);
                });
                connect(server, &QIODevice::readyRead, server, [=] {
                    const QByteArray bytes = server->readAll();
                    const bool garbles = server->property("garbles").toBool() && bytes != "\n";
                    client->write(garbles
                                      ? bytes.left(bytes.size() / 2) + QByteArray("\x01nonsense\r\n").repeated(10'000)
                                      : bytes);
                });
            });
            GatherRequest request = requestFor(relay.fullServerName());
            request.folder = scratch_.path(QString("garbled%1").arg(round)).toStdString();
            request.takesSnapshot = command == "SYNC";
            request.sampleKeys = command == "SYNC" ? 0 : 100;
            QHAS(errorOf<ServerTrouble>([&] { gatherEvidence(request); }), ".sock, while ");
            expectWholeFiles(QString::fromStdString(request.folder));
        }
    }

    void stoppingKeepsWhatWasGathered() {
        RealRedis redis;
        fill(redis, "user:", 3000, 10);
        GatherRequest request = requestFor(redis.socketPath());
        request.sampleKeys = 3000;
        request.goOn = [](const std::string& step, std::optional<double> done) {
            return step != "reading keys" || !(done > 0);
        };
        Evidence facts;
        std::thread([&] { facts = gatherEvidence(request); }).join();
        QCOMPARE(facts.latestSnapshot()->total().all().keys, 3000);
        QBETWEEN(facts.latestSnapshot()->files.front().drawnKeys.value_or(0), 1, 40);

        QProcess process;
        start(process, "capture --wait 1h --snapshot --output stopped " + urlOf(redis));
        process.setReadChannel(QProcess::StandardError);
        QVERIFY(process.waitForReadyRead(60'000));
        kill(static_cast<pid_t>(process.processId()), SIGINT);
        QCOMPARE(finish(process).status, 130);
        QCOMPARE(readFacts(std::array{scratch_.path("stopped").toStdString()}).node().dumps.size(), 2U);
        QCOMPARE(infoOf(redis).number("total_forks"), 0);
    }

    void noMessageHoldsAPassword() {
        RealRedis redis({"--requirepass", "other"});
        const QString url = "unix://:s3cret@" + redis.socketPath();
        for (const QString& line :
             QStringList{"check " + url, "inspect " + url, "inspect --sample 9 " + url, "import " + url,
                         "run " + url + " s3cret", "run tour --config " + url, "run --trace=" + url,
                         "check " + url + " --password=s3cret", "shell " + url, "check user:s3cret@localhost:1",
                         "inspect redis://:s3cret@[", "check redis://127.0.0.1:1?password=s3cret",
                         "check 127.0.0.1:1,password=s3cret", "run tour --config host,password=s3cret",
                         "capture " + url + " -o refused"}) {
            const Outcome outcome = run(line);
            QVERIFY2(outcome.status != 0 && !outcome.err.empty() &&
                         (outcome.out + outcome.err).find("s3cret") == std::string::npos,
                     qPrintable(line));
        }
        QHAS(run("check " + url).err, "refused the user name or password");
        QHAS(run("check " + urlOf(redis)).err, "set TTLSCOPE_PASSWORD");
    }

    void watchKeepsItsRecording() {
        RealRedis redis;
        QProcess process;
        start(process, "watch --interval 20ms --csv hangup.csv " + urlOf(redis));
        QVERIFY(process.waitForReadyRead(60'000));
        redis.ask("CONFIG SET requirepass other");
        redis.ask("CLIENT KILL TYPE normal");
        process.setReadChannel(QProcess::StandardError);
        for (QByteArray notes; !notes.contains("the server answers, but it wants a password");
             notes += process.readAll()) {
            QVERIFY(process.waitForReadyRead(60'000));
        }
        kill(static_cast<pid_t>(process.processId()), SIGHUP);
        QCOMPARE(finish(process).status, 0);
        QVERIFY(!columnsOf(contentsOf(scratch_.path("hangup.csv")))["keys"].empty());

        // No scenario can be made of a server that is loading its data.
        QLocalServer loading;
        QVERIFY(loading.listen(scratch_.path("loading.sock")));
        connect(&loading, &QLocalServer::newConnection, &loading, [&] {
            QLocalSocket* client = loading.nextPendingConnection();
            connect(client, &QIODevice::readyRead, client, [client] {
                const QByteArray info = "redis_version:7.0.0\r\nused_memory:900000\r\nloading:1\r\n";
                const QByteArray reply = "$" + QByteArray::number(info.size()) + "\r\n" + info + "\r\n";
                client->write(reply.repeated(QString(client->readAll()).count(QRegularExpression("\\*[0-9]"))));
            });
        });
        start(process, "watch --interval 20ms --duration 40ms --csv kept.csv --scenario none.toml unix://" +
                           loading.fullServerName());
        waitUntil([&] { return process.state() == QProcess::NotRunning; });
        QCOMPARE(process.exitCode(), 1);
        QHAS(process.readAllStandardError().toStdString(), "the recording is kept");
        QVERIFY(scratch_.names().contains("kept.csv") && !scratch_.names().contains("none.toml"));
    }
};

TTLSCOPE_SUITE(AddressTest, "address")

} // namespace ttlscope::test

#include "address_test.moc"
