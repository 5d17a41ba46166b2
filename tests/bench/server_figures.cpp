#include "tests/bench/measure.h"
#include "tests/support/driven_window.h"
#include "tests/support/real_redis.h"

#include <QThread>
#include <QWheelEvent>
#include <fmt/format.h>

namespace ttlscope::bench {

namespace {

/// The families are called aa:*, ab:* and so on. They differ in size, and every tenth has no TTL.
void saveTwoHundredFamilies(const QString& folder) {
    test::RealRedis redis({"--dir", folder});
    for (int million = 0; million < 10; ++million) {
        redis.send({"EVAL",
                    "for i = ARGV[1] * 1e6, ARGV[1] * 1e6 + 999999 do local f = math.floor(200 * math.random() ^ 2) "
                    "local key = 'app' .. string.char(97 + f / 20, 97 + f % 20) .. ':' .. i "
                    "if f % 10 == 0 then redis.call('SET', key, 'value:' .. i) else "
                    "redis.call('SET', key, 'value:' .. i, 'EX', 600 + math.random(400 * (f + 1))) end end",
                    "0", std::to_string(million)});
    }
    redis.ask("SAVE");
}

/// Each frame zooms the chart or chooses another family, so nothing is drawn from a stored picture.
void measurePageFrames(test::DrivenWindow& window) {
    auto& days = window.the<QWidget>("days");
    std::vector<double> millis;
    for (int frame = 0; frame < 500; ++frame) {
        const Stopwatch watch;
        if (frame % 2 == 0) {
            QTest::keyClick(&days, frame % 20 < 10 ? Qt::Key_Down : Qt::Key_Up);
        } else {
            QTest::keyClick(&window.the<QWidget>("treemap"), frame < 400 ? Qt::Key_Right : Qt::Key_Left);
        }
        QCoreApplication::processEvents();
        millis.push_back(1000 * watch.seconds());
        QThread::usleep(static_cast<unsigned long>(std::max(0.0, 16 - millis.back()) * 1000));
    }
    const double tail = percentile(millis, 99);
    report("A frame of Your server, with 10 million keys in 200 families",
           fmt::format("{:.1f} ms median, {:.1f} ms at the 99th percentile", percentile(millis, 50), tail), "16 ms",
           tail <= 16);
}

} // namespace

void serverFigures() {
    const test::Scratch scratch;
    saveTwoHundredFamilies(scratch.path());
    const Usage written =
        measure({TTLSCOPE_PROGRAM, "report", scratch.path("dump.rdb"), "--output", scratch.path("report.pdf")});
    report("A report on that snapshot", fmt::format("{:.1f} s", written.seconds), "15 s", written.seconds <= 15);

    test::DrivenWindow window(test::smallChurn(), {1920, 1080});
    const ServerAdvice& server = window.workspace().server();
    window.opener().openFiles({scratch.path("dump.rdb")});
    test::waitUntil([&] { return server.answer() != nullptr; });
    test::expect(server.known()->census->families.size() >= 200, "the snapshot has fewer than 200 families");
    measurePageFrames(window);

    const Stopwatch watch;
    window.press("all traffic slider", Qt::Key_Right);
    test::waitUntil([&] { return server.changedForecast() && !server.forecastIsStale(); });
    report("From a slider's move to its forecast", fmt::format("{:.2f} s", watch.seconds()), "3 s",
           watch.seconds() <= 3);
}

} // namespace ttlscope::bench
