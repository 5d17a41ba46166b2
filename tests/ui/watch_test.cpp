#include "engine/forecast/importer.h"
#include "tests/support/driven_window.h"
#include "tests/support/real_redis.h"

#include <QLocalServer>
#include <QScopeGuard>
#include <QTcpServer>

namespace ttlscope::test {

/// A watcher, and all that it has said.
struct Watching {
    /// `onNote` is called after each note.
    explicit Watching(
        const ServerAddress& address, Millis patience = 1min, const std::function<void()>& onNote = [] {})
        : watcher(address, 20ms, patience) {
        QObject::connect(&watcher, &Watcher::sampled, [this](const Sample& sample) { samples.push_back(sample); });
        QObject::connect(&watcher, &Watcher::noted, [this, onNote](const QString& note) {
            notes += note + "\n";
            onNote();
        });
        QObject::connect(&watcher, &Watcher::failed, [this](const QString& why) { failure = why.toStdString(); });
        watcher.start();
        waitUntil([this] { return !samples.empty() || !failure.empty(); });
    }
    void until(const std::function<bool(const Sample&)>& holds) {
        waitUntil([&] { return holds(samples.back()); });
    }

    Watcher watcher;
    std::vector<Sample> samples;
    QString notes;
    std::string failure;
};

class WatchTest : public QObject {
    Q_OBJECT

    static ServerAddress at(const QString& socket) { return ServerAddress::parse("unix://" + socket); }

    static ServerAddress as(const RealRedis& redis, const QString& user, const QString& password) {
        ServerAddress address = at(redis.socketPath());
        address.user = user;
        address.password = password;
        return address;
    }

    static QString freePort() {
        QTcpServer server;
        expect(server.listen(QHostAddress::LocalHost), "no free port");
        return QString::number(server.serverPort());
    }

private Q_SLOTS:
    void addressesAreParsedAndNeverEchoed() {
        const ServerAddress address = ServerAddress::parse("rediss://me:p%40ss@[::1]:7000/2");
        QVERIFY(address.tls && address.user == "me" && address.password == "p@ss" && address.name() == "[::1]:7000");
        for (const char* url : {"http://:hunter2@h", "redis://me:hunter2/x@h", "redis://:hunter2@", "hunter2",
                                "redis://:hunter2@h:99999"}) {
            const std::string error = errorOf<InputError>([&] { ServerAddress::parse(url); });
            QVERIFY2(!error.empty() && error.find("hunter2") == std::string::npos, url);
        }
    }

    void itReportsWhatAServerCanAndSendsOnlyInfoAndConfigGet() {
        RealRedis redis({"--active-expire-effort", "4"});
        redis.ask("GET before");
        Watching watching(at(redis.socketPath()));
        for (const char* line : {"SET a 1 EX 9999", "SET b 1", "GET a", "GET c"}) {
            redis.ask(line);
        }
        watching.until([](const Sample& sample) { return sample.misses == 1; });
        const Sample last = watching.samples.back();
        QVERIFY(last.keys == 2 && last.volatileKeys == 1 && last.hits == 1 && last.requests == 4 &&
                last.thresholdPercent == 7);
        QVERIFY(std::isnan(last.residueKeys) && std::isnan(last.liveKeys) && std::isnan(last.mode));
        const QString stats = QString::fromStdString(redis.ask("INFO commandstats").text);
        QVERIFY2(stats.count("cmdstat_") == 4 && stats.contains("cmdstat_config|get") && stats.contains("cmdstat_info"),
                 qPrintable(stats));
    }

    void itLogsInAndCopesWithoutConfig() {
        RealRedis redis({"--requirepass", "hunter2", "--user", "viewer", "on", ">pw", "+info"});
        QHAS(Watching(as(redis, "", "")).failure, "wants a password");
        QHAS(Watching(as(redis, "", "wrong")).failure, "refused the user name or password");
        QCOMPARE(Watching(as(redis, "", "hunter2")).samples.at(0).thresholdPercent, 10.0);
        const Watching viewer(as(redis, "viewer", "pw"));
        QVERIFY(viewer.notes.contains("CONFIG GET is not allowed") && viewer.samples.at(0).keys == 0);
        const RealRedis managed({"--rename-command", "CONFIG", ""});
        QVERIFY(std::isnan(Watching(at(managed.socketPath())).samples.at(0).thresholdPercent));
    }

    void aLoneWordBeforeTheHostIsOnlyEverAPassword() {
        const QString port = freePort();
        RealRedis redis({"--port", port, "--requirepass", "hunter2", "--user", "viewer", "on", ">pw", "+info"});
        const auto failure = [&](const QString& start) {
            return Watching(ServerAddress::parse(start + "127.0.0.1:" + port)).failure;
        };
        QVERIFY(failure("redis://hunter2@").empty() && failure("valkey://hunter2@").empty());
        QHAS(failure("redis://viewer@"), "refused the user name or password");
        const auto restore = qScopeGuard([] {
            qunsetenv("VALKEYCLI_AUTH");
            qunsetenv("REDISCLI_AUTH");
        });
        qputenv("VALKEYCLI_AUTH", "pw");
        QVERIFY(failure("redis://viewer:@").empty() && failure("redis://hunter2@").empty());
        QHAS(failure("redis://elsewhere@"), "write redis://name:@host");
        redis.ask("AUTH hunter2");
        for (const Reply& entry : redis.ask("ACL LOG").items) {
            QVERIFY(entry.items.at(8).text == "username" && entry.items.at(9).text != "elsewhere");
        }
        qputenv("REDISCLI_AUTH", "hunter2");
        QVERIFY(failure("redis://").empty() && failure("valkey://viewer:@").empty());
        QVERIFY(ServerAddress::parse("valkeys://127.0.0.1").tls);
    }

    void aBusyServerIsWaitedForAndThenAskedForItsSettings() {
        RealRedis redis({"--busy-reply-threshold", "1", "--active-expire-effort", "4"});
        QLocalSocket looping;
        looping.connectToServer(redis.socketPath());
        looping.write("EVAL 'while true do end' 0\r\n");
        looping.waitForBytesWritten(60'000);
        while (!redis.ask("PING").text.starts_with("BUSY")) {
        }
        QHAS(Watching(at(redis.socketPath()), 500ms).failure, "busy with a script");
        const Watching watching(at(redis.socketPath()), 1min, [&] { redis.ask("SCRIPT KILL"); });
        QVERIFY(watching.failure.empty() && watching.samples.at(0).thresholdPercent == 7);
        QVERIFY2(watching.notes.contains("busy") && !watching.notes.contains("CONFIG"), qPrintable(watching.notes));
    }

    void aFullServerIsWaitedForAndNotBlamedOnThePassword() {
        const QString port = freePort();
        RealRedis redis({"--port", port, "--requirepass", "pw"});
        redis.ask("AUTH pw");
        for (const ServerAddress& address :
             {as(redis, "", "pw"), ServerAddress::parse("redis://pw@127.0.0.1:" + port)}) {
            redis.ask("CONFIG SET maxclients 1");
            QHAS(Watching(address, 500ms).failure, "maxclients");
            const Watching watching(address, 1min, [&] { redis.ask("CONFIG SET maxclients 9"); });
            QVERIFY2(watching.failure.empty() && watching.notes.contains("maxclients"), watching.failure.c_str());
            QCOMPARE(watching.samples.at(0).thresholdPercent, 10.0);
        }
    }

    void theServersOwnSettingsWinOverThoseThatItsInfoImplies() {
        const Scratch scratch;
        QLocalServer mock;
        QVERIFY(mock.listen(scratch.path("mock.sock")));
        const std::map<std::string, std::string> settings{
            {"maxmemory-samples", "10"}, {"lazyfree-lazy-expire", "no"}, {"maxmemory-eviction-tenacity", "30"}};
        const std::string info = "redis_version:7.2.4\r\nvalkey_version:8.0.1\r\nos:Amazon ElastiCache\r\n"
                                 "uptime_in_seconds:9\r\nused_memory:2000000\r\n# Keyspace\r\n";
        RespReader commands;
        connect(&mock, &QLocalServer::newConnection, [&] {
            QLocalSocket* client = mock.nextPendingConnection();
            connect(client, &QLocalSocket::readyRead, client, [&, client] {
                commands.feed(client->readAll().toStdString());
                while (const auto command = commands.next()) {
                    const std::string name = command->items.back().text;
                    client->write(QByteArray::fromStdString(
                        name == "INFO"            ? "$" + std::to_string(info.size()) + "\r\n" + info + "\r\n"
                        : settings.contains(name) ? respCommand(std::vector{name, settings.at(name)})
                                                  : "*0\r\n"));
                }
            });
        });
        const Watching watching(at(mock.fullServerName()));
        for (const auto& [name, value] : settings) {
            QVERIFY2(watching.watcher.log().settings().text(settingNamed(name).id) == value, name.c_str());
            QVERIFY2(importFacts(watching.watcher.log().facts()).scenario.settings.text(settingNamed(name).id) == value,
                     name.c_str());
        }
    }

    void aReplicaGetsOneWarning() {
        const QString port = freePort();
        const RealRedis primary({"--port", port});
        RealRedis redis;
        Watching watching(at(redis.socketPath()));
        QVERIFY(watching.notes.isEmpty());
        redis.send({"REPLICAOF", "127.0.0.1", port.toStdString()});
        waitUntil([&] { return watching.notes.contains("this is a replica"); });
        waitUntil([&, seen = watching.samples.size()] { return watching.samples.size() > seen + 2; });
        QCOMPARE(watching.notes.count("this is a replica"), 1);
    }

    void tlsChecksTheCertificateAndItsName() {
        const Scratch scratch;
        for (const auto& [name, subject] :
             {std::pair<QString, QString>{"right", "IP:127.0.0.1"}, {"misnamed", "DNS:cache.invalid"}}) {
            const QString certificate = scratch.path(name + ".crt");
            const QString key = scratch.path(name + ".key");
            filtered("openssl", {"req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test", "-addext",
                                 "subjectAltName=" + subject, "-keyout", key, "-out", certificate});
            const QString port = freePort();
            const RealRedis redis({"--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key,
                                   "--tls-ca-cert-file", certificate, "--requirepass", "pw"});
            ServerAddress address = ServerAddress::parse("rediss://:pw@127.0.0.1:" + port);
            address.certificateFile = certificate;
            address.keyFile = key;
            QHAS(Watching(address).failure, "cannot watch");
            address.caFile = certificate;
            QCOMPARE(Watching(address).failure.empty(), name == "right");
        }
    }

    void anOutageLeavesAGapAndTotalsRunOn() {
        RealRedis redis;
        Watching watching(at(redis.socketPath()));
        redis.ask("MGET a b c");
        watching.until([](const Sample& sample) { return sample.misses == 3; });
        redis.stop();
        watching.until([&](const Sample& sample) {
            return std::isnan(sample.keys) && watching.notes.contains("connection lost");
        });
        redis.start();
        redis.ask("MGET a b");
        watching.until([](const Sample& sample) { return sample.misses == 5; });
        redis.ask("CONFIG RESETSTAT");
        redis.ask("GET a");
        watching.until([](const Sample& sample) { return sample.misses == 6; });
        QCOMPARE(watching.notes.count("restarted, or its counters were reset"), 2);
        QVERIFY(watching.samples.back().time == (std::ssize(watching.samples) - 1) * 20ms);
    }

    void aServerThatStallsOrTalksNonsenseEndsInAMessage() {
        for (const auto& [answer, message] : std::initializer_list<std::pair<QByteArray, const char*>>{
                 {"", "no answer within"},
                 {"$900\r\nredis_ver", "no answer within"},
                 {"HTTP/1.1 400\r\n", "not in Redis's protocol"},
                 {"*2000000000\r\n", "not in Redis's protocol"},
                 {QByteArray("+\x1b[2J\r\n").repeated(8), "not a Redis server's"},
                 {"$99999999\r\n" + QByteArray(5 << 20, 'x'), "longer than the limit"},
                 {QByteArray("+used_memory:many\r\n").repeated(8), "used_memory"}}) {
            const Scratch scratch;
            QLocalServer mock;
            QVERIFY(mock.listen(scratch.path("mock.sock")));
            connect(&mock, &QLocalServer::newConnection, [&mock, bytes = answer] {
                QLocalSocket* client = mock.nextPendingConnection();
                connect(
                    client, &QLocalSocket::readyRead, client, [client, bytes] { client->write(bytes); },
                    Qt::SingleShotConnection);
            });
            QHAS(Watching(at(mock.fullServerName()), QString(message).startsWith("no answer") ? Millis(50) : 1min)
                     .failure,
                 message);
        }
    }

    void theWindowPlotsAServerAndTurnsItIntoAScenario() {
        RealRedis redis({"--requirepass", "hunter2", "--hz", "40", "--active-expire-effort", "6"});
        redis.ask("AUTH hunter2");
        redis.ask("MSET a 1 b 2 c 3");
        DrivenWindow window(smallChurn());
        window.trigger("watch");
        window.the<QLineEdit>("watch password").setText("hunter2");
        window.type("watch address", "unix://" + redis.socketPath());
        waitUntil([&] { return window.the<QLabel>("figure 1").text() == "3"; });
        QVERIFY(window.charts().plot().title.startsWith("Redis "));
        QCOMPARE(window.the<QLineEdit>("hz editor").text(), "40");
        window.trigger("pause");
        QVERIFY(window.workspace().view() == Workspace::View::Live && window.workspace().watch().active());
        QCOMPARE(window.the<QLineEdit>("hz editor").text(), "10");
        window.click("server page");
        window.click("stop watching");
        QHAS(window.answer(QMessageBox::Cancel), "recording");
        window.click("make scenario");
        window.trigger("preset steady");
        QHAS(window.answer(QMessageBox::Cancel), "has not been saved");
        QCOMPARE(window.workspace().view(), Workspace::View::Live);
        QVERIFY(window.playTo(1s).keys == 3 && window.run().settings().count("hz") == 40 &&
                window.run().settings().count("active-expire-effort") == 6);
        QVERIFY(writeScenario(window.run().document().scenario).find("hunter2") == std::string::npos);
    }
};
TTLSCOPE_SUITE(WatchTest, "watch")

} // namespace ttlscope::test

#include "watch_test.moc"
