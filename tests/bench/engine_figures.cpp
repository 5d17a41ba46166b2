#include "engine/base/files/atomic_file.h"
#include "engine/simulation/workload/zipf.h"
#include "tests/bench/measure.h"
#include "tests/support/real_redis.h"
#include "tests/support/snapshots.h"

#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>
#include <QStandardPaths>
#include <fmt/format.h>

#include <QDateTime>
#include <numbers>
#include <numeric>

namespace ttlscope::bench {

namespace {

double figureOf(const Usage& run, const QString& name) {
    return QJsonDocument::fromJson(run.output).object()[name].toDouble();
}

double numberAfter(const QString& pattern, const QByteArray& text) {
    return QRegularExpression(pattern + "([0-9.]+)").match(QString(text)).captured(1).toDouble();
}

/// "; " stands for a line's end.
Usage measureScenario(const QString& text, int times = 3) {
    const test::Scratch scratch;
    return measure(
        {TTLSCOPE_PROGRAM, "run", scratch.write("bench.toml", QString(text).replace("; ", "\n").toUtf8()), "--json"},
        times);
}

Usage measureTraffic(int keys, int requests, const QString& settings = "") {
    return measureScenario(QString("duration='100s'; [server]; " + settings +
                                   "; [[stream]]; preload=%1; keyspace=%1; zipf=1; reads=0.9; ttl='60s'; rate=%2")
                               .arg(keys)
                               .arg(requests / 100));
}

void writeTrace(const QString& path) {
    const Zipf zipf(1'000'000, 1);
    Random random(1, Drawer::Requests);
    AtomicFile file(path.toStdString());
    file.write("time,key,size\n");
    for (int row = 0; row < 10'000'000; ++row) {
        file.write(fmt::format("{},{},100\n", row / 10'000, zipf.draw(random)));
    }
    file.commit();
}

} // namespace

void replayFigures() {
    const test::Scratch scratch;
    const QString trace = scratch.path("trace.csv");
    writeTrace(trace);
    const Usage ours = measure({TTLSCOPE_PROGRAM, "run", "--trace", trace, "--set", "maxmemory-policy=exact-lru",
                                "--set", "max-keys=100000", "--json"});
    const auto compare = [&](const std::string& name, const Usage& other, double target, bool sameMisses) {
        const double ratio = other.seconds / ours.seconds;
        report("Replay beside " + name,
               fmt::format("{:.1f} times: {:.2f} s against {:.2f} s, {} misses", ratio, ours.seconds, other.seconds,
                           sameMisses ? "equal" : "DIFFERENT"),
               fmt::format("{} times", target), ratio >= target && sameMisses);
    };
    const Usage plain = measure({TTLSCOPE_PLAIN_LRU, trace, "100000"});
    compare("a plain LRU", plain, 4, plain.output.trimmed().toDouble() == figureOf(ours, "misses"));

    if (QStandardPaths::findExecutable("cachesim").isEmpty()) {
        fmt::print("       cachesim is not on PATH, so it is left out\n");
        return;
    }
    const Usage cachesim = measure({"cachesim", trace, "csv", "lru", "100000", "--ignore-obj-size", "1", "-t",
                                    "time-col=1,obj-id-col=2,obj-size-col=3,has-header=true,obj-id-is-num=true"});
    compare("cachesim", cachesim, 4,
            std::abs(numberAfter("miss ratio ", cachesim.output) - figureOf(ours, "misses") / 1e7) < 1e-4);
}

void trafficFigures() {
    const Usage ours = measureTraffic(1'000'000, 50'000'000);
    test::RealRedis redis({"--enable-debug-command", "yes"});
    const QStringList client{
        "redis-benchmark", "-s", redis.socketPath(), "-r", "1000000", "-P", "64", "-d", "100", "-n", "3000000",
        "--csv",           "-t"};
    measure(client + QStringList{"set"}, 1);
    const double real = numberAfter("\"GET\",\"", measure(client + QStringList{"get"}).output);
    const double rate = figureOf(ours, "requests") / ours.seconds;
    report("Generated traffic beside redis-server",
           fmt::format("{:.1f} times: {:.1f} against {:.2f} million a second", rate / real, rate / 1e6, real / 1e6),
           "10 times", rate >= 10 * real);
}

void releaseFigures() {
    const auto traffic = [](const QString& settings) {
        return measureTraffic(1'000'000, 20'000'000, settings).seconds;
    };
    for (const QString release : {"redis-7.2", "redis-8.0", "redis-8.6", "valkey-8.0", "valkey-8.1", "valkey-9.1"}) {
        const double usual = traffic("strategy='redis-7.4'");
        for (const int slots : {0, 5461, 16'384}) {
            const QString settings = QString("strategy='%1'; cluster-slots=%2").arg(release).arg(slots);
            const double share = 100 * usual / traffic(settings);
            const double bytes =
                measureScenario(
                    "duration='1s'; [server]; " + settings + "; [[stream]]; preload=10_000_000; ttl='1s..1h'", 1)
                    .peakBytes /
                1e7;
            report(fmt::format("{} with {} slots", release.toStdString(), slots),
                   fmt::format("{:.0f}% of redis-7.4's rate, {:.1f} bytes a key", share, bytes), "70%, 80 bytes",
                   share >= 70 && bytes <= 80);
        }
    }
}

/// A server like the one in a public INFO dump of Redis 7.4.0: 25 million keys that live for two weeks.
void tuneFigures() {
    const test::Scratch scratch;
    const QString info = scratch.write(
        "info.txt",
        "redis_version:7.4.0\nuptime_in_seconds:3500000\nhz:10\nused_memory:27500000000\ntotal_commands_processed:"
        "360000000\n"
        "expired_keys:16600000\nexpired_stale_perc:3.8\nkeyspace_hits:99000000\nkeyspace_misses:8000000\n# Keyspace\n"
        "db0:keys=25470000,expires=24850000,avg_ttl=672000000\ndb1:keys=18,expires=13,avg_ttl=145000000000\n");
    for (const QString residue : {"10%", "0.5%"}) {
        const Usage run = measure({TTLSCOPE_PROGRAM, "tune", info, "--max-residue", residue, "--max-pause", "10ms"}, 1);
        report("Tuning 25 million keys to " + residue.toStdString(), fmt::format("{:.1f} s", run.seconds), "20 s",
               run.seconds <= 20);
    }
}

void inspectFigures() {
    const test::Scratch scratch;
    {
        test::RealRedis redis({"--dir", scratch.path()});
        for (int million = 0; million < 10; ++million) {
            redis.send({"EVAL",
                        "for i = ARGV[1] * 1e6, ARGV[1] * 1e6 + 999999 do redis.call('SET', (i % 3 == 0 and 'cart:' or "
                        "'user:session:') .. i, 'value:' .. i, 'EX', 3600 + i % 86400) end",
                        "0", std::to_string(million)});
        }
        redis.ask("SAVE");
    }
    const Usage ours = measure({TTLSCOPE_PROGRAM, "inspect", scratch.path("dump.rdb"), "--json"});
    const Usage theirs = measure({"redis-check-rdb", scratch.path("dump.rdb")});
    test::expect(figureOf(ours, "keys") == 1e7, "inspect miscounted");
    const double ratio = theirs.seconds / ours.seconds;
    report("inspect on 10 million keys",
           fmt::format("{:.2f} s, {:.1f} times as fast as redis-check-rdb", ours.seconds, ratio), "2 times",
           ratio >= 2);
    report("Its memory", fmt::format("{:.0f} MB", ours.peakBytes / 0x1p20), "150 MB", ours.peakBytes <= 150 * 0x1p20);
}

/// A snapshot with three families in each of 100 databases, its INFO, and 14 days of history.
QStringList hundredDatabases(const test::Scratch& scratch) {
    test::RealRedis redis({"--databases", "100"});
    test::repeatOn(redis, 300'000,
                   "call('SELECT', i % 100) local kind = math.floor(i / 100) % 3 "
                   "call('SET', ({'session:', 'page:', 'user:'})[kind + 1] .. i, string.rep('x', 200)) "
                   "if kind < 2 then call('EXPIRE', ({'session:', 'page:'})[kind + 1] .. i, math.random(7200 + 79200 * "
                   "kind)) end");
    const QString info = QString::fromStdString(redis.ask("INFO ALL").text);
    const double used = numberAfter("used_memory:", info.toUtf8());
    const double now = numberAfter("server_time_usec:", info.toUtf8()) / 1e6;
    std::string history =
        "Time,redis_memory_used_bytes,redis_db_keys,redis_db_keys_expiring,redis_expired_keys_total\n";
    for (int step = -14 * 288; step <= 0; ++step) {
        const double wave = 0.1 * std::sin(step * 2 * std::numbers::pi / 288);
        history += fmt::format("{:.0f},{:.0f},{:.0f},{:.0f},{:.0f}\n", now + 300 * step, used * (1 + wave),
                               300'000 * (1 + wave), 200'000 + 300'000 * wave, 1e8 + 9000 * step + 1e6 * wave);
    }
    QFile::copy(QString::fromStdString(test::snapshotOf(redis)), scratch.path("hundred.rdb"));
    return {scratch.path("hundred.rdb"), scratch.write("hundred.txt", info.toUtf8()),
            scratch.write("hundred.csv", QByteArray::fromStdString(history))};
}

void daysFigures() {
    const test::Scratch scratch;
    const auto timed = [](const std::string& work, const QStringList& arguments, double most) {
        const Usage run = measure(QStringList{TTLSCOPE_PROGRAM} + arguments);
        report(work, fmt::format("{:.2f} s in {:.0f} MB", run.seconds, run.peakBytes / 0x1p20),
               fmt::format("{} s in 500 MB", most), run.seconds <= most && run.peakBytes <= 500 * 0x1p20);
    };
    const QString leaking = test::dataPath("cases/verdicts/leaking-app.toml");
    timed("A week of an imported server with 15 streams", {"run", leaking, "--set", "maxmemory=0", "--duration", "7d"},
          10);
    timed("The same week, evicting", {"run", leaking, "--set", "maxmemory-policy=allkeys-lru", "--duration", "7d"}, 10);
    const QString info = scratch.write(
        "info.txt",
        "# Server\nredis_version:7.4.1\nuptime_in_seconds:864000\n# Memory\nused_memory:2600000000\n# Stats\n"
        "total_commands_processed:51840000000\nexpired_keys:51840000000\nexpired_stale_perc:30\n# Keyspace\n"
        "db0:keys=9000000,expires=9000000,avg_ttl=60000\n");
    const QString large = scratch.write("large.toml", measure({TTLSCOPE_PROGRAM, "import", info}, 1).output);
    timed("Two days of 9 million keys that live for two minutes", {"run", large, "--duration", "2d"}, 3);
    timed("check example", {"check", "example"}, 5);
    const QString week = test::dataPath("weeks/longer-cache-ttl/");
    timed("check with a snapshot and 14 days of history",
          {"check", week + "dump.rdb.zst", week + "info-1.txt", week + "info-2.txt", week + "history.json"}, 5);
    const QByteArray record =
        test::contentsOf(QDir(test::dataPath("records-1")).entryInfoList({"record-20261114*"}).front().filePath());
    QDir(scratch.path()).mkdir("year");
    for (int hour = 0; hour < 365 * 24; ++hour) {
        const QDateTime time = QDateTime::fromString("2026-11-14T00:00:00Z", Qt::ISODate).addSecs(-3600LL * hour);
        scratch.write(time.toString("'year/record-'yyyyMMdd'T'HHmmss'Z-1.txt'"),
                      QByteArray(record).replace("2026-11-14T00:00:00Z", time.toString(Qt::ISODate).toUtf8()));
    }
    timed("check with a year of hourly records", {"check", scratch.path("year")}, 5);
    timed("check with a snapshot of 100 databases and 14 days of history",
          QStringList{"check"} + hundredDatabases(scratch), 5);

    const auto rows = [&](const QString& detail) {
        return test::columnsOf(measure({TTLSCOPE_PROGRAM, "run", leaking, "--set", "maxmemory=0", "--set",
                                        "detail=" + detail, "--duration", "2h", "--interval", "2m", "--csv", "-"},
                                       1)
                                   .output);
    };
    const auto exact = rows("exact");
    const auto coarse = rows("coarse");
    for (const auto& [column, most] : {std::pair{"keys", 5.0}, {"used_bytes", 5.0}, {"residue_keys", 25.0}}) {
        const std::vector<double>& real = exact.at(column);
        const double error = 100 *
                             std::transform_reduce(real.begin(), real.end(), coarse.at(column).begin(), 0.0,
                                                   std::plus(), [](double a, double b) { return std::abs(a - b); }) /
                             std::reduce(real.begin(), real.end());
        report(fmt::format("Two hours of the first, coarse beside exact: {}", column), fmt::format("{:.1f}%", error),
               fmt::format("{}%", most), error <= most);
    }
}

void memoryFigures() {
    for (const QString size : {"100", "'64kb'"}) {
        const double bytes =
            measureScenario("duration='10s'; [[stream]]; preload=10_000_000; ttl='1s..1h'; value-size=" + size, 1)
                .peakBytes /
            1e7;
        report("10 million keys, value-size " + QString(size).remove('\'').toStdString(),
               fmt::format("{:.1f} bytes a key", bytes), "80", bytes <= 80);
    }
}

void scalingFigures() {
    const auto compare = [](const std::string& what, const Usage& small, const Usage& large) {
        const double ratio = large.seconds / small.seconds;
        report("Ten times the " + what,
               fmt::format("{:.1f} times the time: {:.2f} s against {:.2f} s", ratio, large.seconds, small.seconds),
               "15 times", ratio <= 15);
    };
    const QString churn = "duration='60s'; [[stream]]; ttl='1s..30s'; preload=%1";
    compare("keys, loaded and expired", measureScenario(churn.arg(1'000'000)), measureScenario(churn.arg(10'000'000)));
    compare("requests", measureTraffic(1'000'000, 5'000'000), measureTraffic(1'000'000, 50'000'000));

    const test::Scratch scratch;
    const auto peak = [&](const QString& duration) {
        return measure({TTLSCOPE_PROGRAM, "run", "steady", "--duration", duration, "--csv", "run.csv", "--chart",
                        "run.png"},
                       1)
                   .peakBytes /
               0x1p20;
    };
    const double more = peak("1d") - peak("1h");
    report("A day beside an hour, in run", fmt::format("{:.1f} MB more", more), "50 MB", more <= 50);
}

} // namespace ttlscope::bench
