#include "engine/advice/answer/answer.h"
#include "engine/evidence/watch/server_answers.h"
#include "engine/forecast/importer.h"
#include "tests/support/address_suite.h"

#include <QLocalServer>

#include <csignal>
#include <thread>

namespace ttlscope::test {

/// A server that dies, pauses or talks nonsense, and a user who stops.
class BrokenServerTest : public AddressSuite {
    Q_OBJECT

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

TTLSCOPE_SUITE(BrokenServerTest, "broken_server")

} // namespace ttlscope::test

#include "broken_server_test.moc"
