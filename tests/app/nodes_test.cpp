#include "engine/advice/answer/answer.h"
#include "engine/evidence/watch/server_answers.h"
#include "engine/forecast/importer.h"
#include "tests/support/address_suite.h"

namespace ttlscope::test {

/// Replicas, Sentinels and clusters, from the address of one node.
class NodesTest : public AddressSuite {
    Q_OBJECT

private Q_SLOTS:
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
};

TTLSCOPE_SUITE(NodesTest, "nodes")

} // namespace ttlscope::test

#include "nodes_test.moc"
