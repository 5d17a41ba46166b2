#include "tests/support/real_redis.h"
#include "tests/support/runs.h"

#include <QFileInfo>
#include <QImage>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include <csignal>

namespace ttlscope::test {

class CommandLineTest : public QObject {
    Q_OBJECT

    struct Outcome {
        int status;
        QByteArray out;
        std::string err;
    };
    Scratch scratch_;

    /// The program is found on PATH, and the samples under samples/, so no line holds the checkout's path.
    static QProcessEnvironment environment() {
        auto environment = QProcessEnvironment::systemEnvironment();
        environment.remove("QT_QPA_PLATFORM");
        environment.insert("LC_ALL", "de_DE.UTF-8");
        environment.insert("PATH", QFileInfo(TTLSCOPE_PROGRAM).path() + ":" + environment.value("PATH"));
        return environment;
    }

    void start(QProcess& process, const QString& line) const {
        process.setProcessEnvironment(environment());
        process.setWorkingDirectory(scratch_.path());
        process.start("bash", {"-o", "pipefail", "-c", line});
    }

    [[nodiscard]] Outcome shell(const QString& line, const QByteArray& input = {}) const {
        QProcess process;
        start(process, line);
        process.write(input);
        process.closeWriteChannel();
        expect(process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit,
               "it crashed: " + line.toStdString());
        return {process.exitCode(), process.readAllStandardOutput(), process.readAllStandardError().toStdString()};
    }

    [[nodiscard]] QJsonObject json(const QString& line) const {
        return QJsonDocument::fromJson(shell(line + " --json").out).object();
    }

private Q_SLOTS:
    void inspectReadsPipesAndAddsUpFiles() {
        const QString folder = dataPath("snapshots/");
        const QJsonObject piped = json("gzip -c '" + folder + "redis-7.0-piped.rdb' | ttlscope inspect -");
        QVERIFY(piped["keys"] == 238 && piped["volatile_keys"] == 162 && piped["dead_keys_min"] == 46 &&
                piped["dead_keys_max"] == 46);
        const QString both = "ttlscope inspect '" + folder + "redis-7.4.rdb' '" + folder + "valkey-8.1.rdb'";
        QCOMPARE(json(both)["keys"], 196 + 224);
        QCOMPARE(json(both + " --at 2001-01-01T00:00:00Z")["dead_keys_max"], 0);
        const auto keys = columnsOf(shell(both + " --csv - --chart census.svg").out)["keys"];
        QCOMPARE(std::accumulate(keys.begin(), keys.end(), 0.0), 420);
        QHAS(contentsOf(scratch_.path("census.svg")).toStdString(), "Coming deadlines");
        const Outcome cut = shell("head -c 9000 '" + folder + "redis-7.4.rdb' | ttlscope inspect - --json");
        QVERIFY(cut.status == 2 && cut.out.isEmpty());
        const Outcome timeless = shell(R"(printf 'REDIS0003\xfe\x00\x00\x01k\x01v\xff' | ttlscope inspect - --json)");
        QVERIFY(QJsonDocument::fromJson(timeless.out).object()["dead_keys_min"].isNull());
    }

    void aReportIsOneFileInWhichNamesStayText() {
        scratch_.write(
            "named.toml",
            "name='<script>alert(1)</"
            "script>'\nduration='30s'\n[[stream]]\npreload=20000\nttl='1h'\n[[stream]]\nrate=500\nttl='1s'\n");
        QCOMPARE(shell("ttlscope report named.toml --output r.html --max-residue 2%").status, 0);
        const QByteArray html = contentsOf(scratch_.path("r.html"));
        QVERIFY(html.contains("&lt;script&gt;") && !html.contains("<script") && !html.contains("src=") &&
                html.contains("<svg"));
        QVERIFY(html.contains("mean dead share at most 2%") && html.contains("CONFIG SET "));
        QHAS(shell("ttlscope report named.toml --output r.txt").err, ".html or .pdf");
    }

    void initTestCase() { QVERIFY(QFile::link(dataPath("samples"), scratch_.path("samples"))); }

    /// The example's application writes 0.08 results of about 9 KB a second without a TTL.
    void aLeakKeepsItsPaceInARunThatGoesOnPastTheLimit() {
        const QJsonValue verdict = json("ttlscope check example --set traffic=2x")["findings"].toArray().at(0);
        QCOMPARE(verdict["id"].toString(), "filling-up");
        QBETWEEN(verdict["figures"]["bytes_per_day"].toDouble() / (2 * 0.08 * 86'400 * 9 * 1024), 0.9, 1.1);
    }

    void helpVersionAndPresets() {
        QVERIFY(shell("ttlscope --version").out.startsWith("ttlscope 0."));
        QVERIFY(shell("ttlscope --help").out.contains("compare") &&
                shell("ttlscope run --help").out.contains("--fill-on-miss"));
        const QByteArray list = shell("ttlscope presets").out;
        QVERIFY(list.startsWith("tour ") && list.count('\n') == std::ssize(presets()));
    }

    void runHonoursItsOptions() {
        const Outcome outcome = shell("ttlscope run steady --set strategy=lazy --set request-cost=0s --duration 12s "
                                      "--interval 5s --seed 3 --csv -");
        auto columns = columnsOf(outcome.out);
        QCOMPARE(columns["time_s"], (std::vector<double>{0, 5, 10, 12}));
        QCOMPARE(columns["residue_keys"].back(), 6000.0);
        QVERIFY(outcome.status == 0 && outcome.out.count('\n') == 5);
        const QJsonObject summary = json("ttlscope run steady --duration 2s --config samples/node.conf --set hz=30");
        QVERIFY(summary["requests"] == 6000 && summary["hit_ratio_pct"].isNull());
        QVERIFY(summary["settings"]["hz"] == "30" && summary["settings"]["maxmemory-policy"] == "volatile-ttl");
        QVERIFY(shell("ttlscope run lazy-leaks").out.contains("Keys expire faster than they are removed"));
    }

    void aSettingThatTheStrategyLacksGetsAWarning() {
        QHAS(shell("ttlscope run steady --duration 1s --set strategy=redis-5.0 --set active-expire-effort=10").err,
             "warning: active-expire-effort has no effect, as redis-5.0 does not have it");
        const Outcome lanes =
            shell("ttlscope compare refused-writes --set hz=20 --lane strategy=lazy,pick=copy --lane hz=30");
        QVERIFY(lanes.err.find("pick has no effect") != std::string::npos && lanes.err.find("hz") == std::string::npos);
        QVERIFY(lanes.out.contains("hz=30 (refuses writes)"));
    }

    void aLongRunShowsProgressOnATerminal() {
        QProcess process;
        start(process, "exec script -qc 'exec ttlscope run steady --set detail=exact --duration 300d' /dev/null");
        for (QByteArray shown; !shown.contains("% at "); shown += process.readAll()) {
            QVERIFY(process.waitForReadyRead(60'000));
        }
        process.write("\x03");
        QVERIFY(process.waitForFinished(-1));
    }

    void chartsNeedNoDisplayButTheWindowSaysThatItDoes() {
        QCOMPARE(shell("ttlscope run steady --duration 15s --chart c.png --charts residue").status, 0);
        QVERIFY(!QImage(scratch_.path("c.png")).allGray());
        const Outcome window = shell("ttlscope");
        QCOMPARE(window.status, 1);
        QHAS(window.err, "no display");
    }

    void badInputExitsWithTwoAndDamagesNothing() {
        scratch_.write("kept.csv", "old");
        scratch_.write("late.csv", "time,key\n" + QByteArray("1,a\n").repeated(5000) + "x,a\n");
        for (const auto& [line, message] : {std::pair{"run stedy", "did you mean \"steady\"?"},
                                            {"run --set hz=0", "--set: hz: found \"0\""},
                                            {"run --set hz", "name=value"},
                                            {"run --duration nan", "--duration"},
                                            {"run --interval 0s", "--interval"},
                                            {"run --seed -1", "--seed"},
                                            {"run --nonsense", "--nonsense"},
                                            {"run --duration 300d --interval 1ms", "the limit"},
                                            {"run --chart no/c.png", "cannot write no/c.png"},
                                            {"run --chart c.gif", ".png, .svg or .pdf"},
                                            {"run /dev/zero", "the limit"},
                                            {"run --trace late.csv", "late.csv:5002"},
                                            {"run --trace kept.csv", "also an input"},
                                            {"compare steady", "needs lanes"},
                                            {"compare steady --lane hz=x", "--lane"},
                                            {"tune steady --max-cpu 200%", "max-cpu"},
                                            {"watch redis:", "not understood"}}) {
            const Outcome outcome = shell(QString("ttlscope ") + line + " --csv kept.csv");
            QVERIFY2(outcome.status == 2 && outcome.out.isEmpty(), line);
            QHAS(outcome.err, message);
        }
        QCOMPARE(contentsOf(scratch_.path("kept.csv")), "old");
    }

    void aFullDiskIsAFailureAndAClosedPipeIsNot() {
        QCOMPARE(shell("ttlscope run steady --csv /dev/full").status, 1);
        QCOMPARE(shell("ttlscope presets > /dev/full").status, 1);
        const Outcome piped = shell("ttlscope run steady --set detail=exact --duration 300d --csv - | head -2");
        QVERIFY(piped.status == 0 && piped.out.count('\n') == 2 && piped.err.find("ttlscope") == std::string::npos);
    }

    void anInterruptedOrKilledRunLeavesTheOldFile() {
        const Scratch folder;
        for (const int number : {SIGINT, SIGKILL}) {
            QProcess process;
            start(process, "exec ttlscope run steady --set detail=exact --duration 300d --csv - --chart " +
                               folder.write("old.png", "old"));
            QVERIFY(process.waitForReadyRead(-1));
            kill(static_cast<pid_t>(process.processId()), number);
            QVERIFY(process.waitForFinished(-1));
            QCOMPARE(process.exitCode(), number == SIGINT ? 130 : SIGKILL);
            QVERIFY(contentsOf(folder.path("old.png")) == "old" && folder.names().size() == 1);
        }
    }

    void aRunThatOutgrowsMemoryStopsWithAMessage() {
#ifdef __SANITIZE_ADDRESS__
        QSKIP("AddressSanitizer cannot run under a limit on address space");
#endif
        const Outcome outcome = shell("ulimit -v 700000; ttlscope run " +
                                      scratch_.write("huge.toml", "[[stream]]\npreload = 100_000_000\n"));
        QCOMPARE(outcome.status, 1);
        QHAS(outcome.err, "out of memory");
    }

    void theShellRepliesAsRedisDid() {
        QCOMPARE(shell("ttlscope shell", contentsOf(dataPath("samples/commands.txt"))).out,
                 contentsOf(dataPath("samples/commands.expected")));
        QCOMPARE(
            shell("ttlscope shell --set hz=1", "SET a 1 PX 10\nADVANCE 999\nDBSIZE\nADVANCE 1\nDBSIZE\nADVANCE -1").out,
            "OK\nOK\n(integer) 1\nOK\n(integer) 0\n(error) ERR value is not an integer or out of range\n");
    }

    void aLaneEqualsTheSameRunAloneEvenFromStandardInput() {
        const QByteArray trace = filtered("gzip", {}, contentsOf(dataPath("samples/monitor.log")));
        const QByteArray lanes =
            shell("ttlscope compare --trace - --lane hz=1 --lane hz=50,strategy=redis-5.0 --csv -", trace).out;
        const QByteArray alone =
            shell("ttlscope run --trace - --set hz=50 --set strategy=redis-5.0 --csv -", trace).out;
        QVERIFY(lanes.startsWith("lane,time_s,") && alone.count('\n') > 5);
        for (const QByteArray& row : alone.trimmed().split('\n').mid(1)) {
            QVERIFY(lanes.contains("\n\"hz=50,strategy=redis-5.0\"," + row + "\n"));
        }
        QCOMPARE(json("ttlscope compare sorted-ceiling --each strategy")["lanes"].toArray().size(),
                 std::ssize(strategies()));
    }

    void aTunedConfMeetsItsLimitAndRedisAcceptsIt() {
        scratch_.write(
            "s.toml",
            "duration = '20s'\n[[stream]]\npreload = 20000\nttl = '1h'\n[[stream]]\nrate = 500\nttl = '1s'\n");
        QCOMPARE(shell("ttlscope tune s.toml --max-residue 1.5% --conf tuned.conf").status, 0);
        const QJsonObject summary = json("ttlscope run s.toml --config tuned.conf");
        QBETWEEN(summary["mean_residue_pct"].toDouble(), 0.1, 1.5);
        RealRedis redis({"--include", scratch_.path("tuned.conf")});
        QCOMPARE(redis.ask("CONFIG GET hz").items.at(1).text, summary["settings"]["hz"].toString().toStdString());
        const Outcome impossible = shell("ttlscope tune s.toml --max-residue 0.0001%");
        QVERIFY(impossible.status == 1 && impossible.out.contains("What misses the limits"));
    }

    void importAndWatchGiveScenariosThatRun() {
        RealRedis redis({"--requirepass", "hunter2"});
        redis.ask("AUTH hunter2");
        redis.ask("MSET a 1 b 2");
        const Outcome imported =
            shell("ttlscope import - samples/windows.conf > i.toml", redis.ask("INFO").text.c_str());
        QVERIFY(imported.err.find("example-secret") == std::string::npos);
        const QJsonObject summary = json("ttlscope run i.toml");
        QVERIFY(summary["keys"] == 2 && summary["settings"]["hz"] == "20");

        const QString watch = "ttlscope watch unix://" + redis.socketPath() +
                              " --duration 100ms --interval 50ms --csv - --scenario w.toml";
        QCOMPARE(shell(watch).status, 1);
        QCOMPARE(shell(watch + " --askpass", "hunter2\n").status, 0);
        auto columns = columnsOf(shell("REDISCLI_AUTH=hunter2 " + watch).out);
        QVERIFY(columns["time_s"].size() == 3 && columns["keys"][0] == 2 && std::isnan(columns["residue_keys"][0]));
        QCOMPARE(json("ttlscope run w.toml")["keys"].toInt(), 2);
    }
};
TTLSCOPE_SUITE(CommandLineTest, "command_line")

} // namespace ttlscope::test

#include "command_line_test.moc"
