#include "tests/support/driven_window.h"
#include "tests/support/real_redis.h"
#include "ui/charts/treemap.h"
#include "ui/server/days_view.h"

#include <QTableView>

#include <future>

namespace ttlscope::test {

class ServerPageTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static void awaitForecast(DrivenWindow& window) {
        window.settle();
        waitUntil([&] {
            return window.workspace().server().answer() != nullptr && !window.workspace().server().forecastIsStale();
        });
        window.settle();
    }

private Q_SLOTS:
    /// The worked example of Bruls, Huizing and van Wijk, "Squarified Treemaps": its first row is two boxes of 3 by 2.
    void aTreemapsAreasAreItsSizes() {
        const std::vector<double> sizes{6, 6, 4, 3, 2, 2, 1};
        const QRectF room(0, 0, 600, 400);
        const std::vector<QRectF> boxes = squarified(sizes, room);
        QCOMPARE(boxes.size(), sizes.size());
        QCOMPARE(boxes[0].size(), QSizeF(300, 200));
        QCOMPARE(boxes[1].size(), QSizeF(300, 200));
        for (std::size_t i = 0; i < boxes.size(); ++i) {
            QBETWEEN(boxes[i].width() * boxes[i].height(), 10'000 * sizes[i] - 1, 10'000 * sizes[i] + 1);
            QVERIFY(room.adjusted(-0.01, -0.01, 0.01, 0.01).contains(boxes[i]));
            for (std::size_t j = 0; j < i; ++j) {
                QVERIFY(!boxes[i].adjusted(0.01, 0.01, -0.01, -0.01).intersects(boxes[j]));
            }
        }
    }

    /// resources/example/application.toml has one family without a TTL, which fills the server.
    void theExampleLeadsFromItsLeakToATriedRemedy() {
        DrivenWindow window(smallChurn(), {1440, 880});
        window.workspace().showPage(Workspace::Page::Server);
        window.click("open example");
        awaitForecast(window);
        const ServerAdvice& server = window.workspace().server();
        QCOMPARE(window.textOf("family name"), "export:result:*");
        QVERIFY(server.answer()->forecast->fullAt > 0 && !server.changedForecast());
        for (const char* name : {"server verdict", "days", "treemap", "family facts", "try 1", "family ttl slider"}) {
            const auto& part = window.the<QWidget>(name);
            QVERIFY2(part.visibleRegion().boundingRect() == part.rect(), name);
        }

        window.the<QAbstractButton>("try 1").click();
        waitUntil([&] { return server.forecastIsStale(); });
        QHAS(window.textOf("forecast state"), "Out of date");
        awaitForecast(window);
        QVERIFY(server.changedForecast() && std::isnan(server.changedForecast()->fullAt));
        QVERIFY(window.textOf("family ttl value") != "as it is" && window.the<QAbstractButton>("backfill").isChecked());
        QCOMPARE(window.textOf("forecast state"), "");

        window.trigger("export csv");
        window.enterFile(scratch_.path("days.csv"));
        QHAS(contentsOf(scratch_.path("days.csv")).split('\n').first().toStdString(), "export:result:*");
        window.trigger("export charts");
        window.enterFile(scratch_.path("days.svg"));
        QHAS(contentsOf(scratch_.path("days.svg")).toStdString(), "with your change");

        window.trigger("report");
        window.enterFile(scratch_.path("tried.html"));
        QHAS(contentsOf(scratch_.path("tried.html")).toStdString(), "redis-cli -h YOUR_HOST");

        // The stored keys have their deadlines by then, so taking that back needs a new run.
        window.playTo(1s);
        window.click("undo all");
        awaitForecast(window);
        QCOMPARE(window.run().status().position, 0s);
        QVERIFY(window.the<QWidget>("maxmemory reset").isHidden());
        QVERIFY(!server.changedForecast() && !window.the<QAbstractButton>("try 1").isChecked());

        // More traffic fills the server sooner.
        window.press("all traffic slider", Qt::Key_End);
        awaitForecast(window);
        QVERIFY(server.changedForecast()->fullAt < server.answer()->forecast->fullAt);

        const auto& plot = dynamic_cast<DaysView&>(window.the<QWidget>("days")).plot();
        const double span = plot.to - plot.from;
        window.press("days", Qt::Key_Up);
        QBETWEEN((plot.to - plot.from) / span, 0.79, 0.81);

        window.click("families table");
        window.type("family filter", "SESS");
        QCOMPARE(window.the<QTableView>("families").model()->rowCount(), 1);
        window.click("families map");
        QTest::mouseClick(&window.the<QWidget>("treemap"), Qt::LeftButton, {}, {10, 10});
        QCOMPARE(window.textOf("family name"), server.known()->census->families.front().pattern);
    }

    void namesAreMaskedUntilTheUserAsks() {
        RealRedis redis({"--dir", scratch_.path()});
        redis.send(
            {"EVAL", "for i = 1, 300 do redis.call('SET', 'mail:u' .. i .. '@example.org', ('x'):rep(i)) end", "0"});
        redis.ask("SAVE");
        DrivenWindow window(smallChurn());
        const auto largest = [&] { return window.workspace().server().chosenInCensus()->largest.at(0).name; };
        window.opener().openFiles({scratch_.path("dump.rdb")});
        awaitForecast(window);
        QVERIFY(largest().find("example.org") == std::string::npos);
        window.press("all traffic slider", Qt::Key_End);
        window.click("show names");
        awaitForecast(window);
        QHAS(largest(), "@example.org");
        QCOMPARE(window.run().document().moves.size(), 1);
        window.click("show names");
        awaitForecast(window);
        QVERIFY(largest().find("example.org") == std::string::npos);
    }

    /// No events are handled until the other scenario has begun, so the names can only arrive after it.
    void namesThatArriveAfterTheirServerHasGoneAreDropped() {
        DrivenWindow window(smallChurn());
        window.opener().openFiles({dataPath("snapshots/redis-7.4.rdb")});
        awaitForecast(window);
        window.opener().toggleNames();
        window.run().open({smallChurn()});
        while (!window.run().caughtUp()) {
            window.run().drain(1s);
        }
        window.settle();
        QVERIFY(!window.workspace().server().known() && !window.run().document().facts);
        QVERIFY(!window.opener().showsNames());
    }

    void theMemorySectionAloneGivesAVerdictAndSaysWhatIsMissing() {
        DrivenWindow window(smallChurn());
        window.opener().openText("# Memory\nused_memory:1000000000\nused_memory_rss:1050000000\nmaxmemory:0\n"
                                 "mem_clients_normal:830000000\nmem_fragmentation_ratio:1.05\n");
        window.settle();
        QCOMPARE(window.workspace().page(), Workspace::Page::Server);
        QCOMPARE(window.workspace().server().known()->verdict()->id, "client-buffers");
        QHAS(window.textOf("missing evidence"), "--scan");
        QVERIFY(!window.the<QWidget>("days").isVisible() && !window.the<QWidget>("all traffic slider").isVisible());
    }

    void openingSomethingElseCancelsALoad() {
        DrivenWindow window(smallChurn());
        window.opener().openExample();
        QVERIFY(window.opener().job().running());
        window.opener().openPreset(preset("steady"));
        QVERIFY(!window.opener().job().running());
        window.settle();
        QCOMPARE(window.run().document().scenario.name, "steady");
    }

    void quittingWhileAFileIsWrittenAsksFirst() {
        DrivenWindow window(smallChurn());
        std::promise<void> release;
        window.exporter().job().start([&](const Progress& /*goOn*/) -> std::function<void()> {
            release.get_future().wait();
            return [] {};
        });
        const bool closed = window.close();
        release.set_value();
        QVERIFY(!closed);
        QHAS(window.answer(QMessageBox::Cancel), "is still being made");
        QVERIFY(window.isVisible());
    }
};
TTLSCOPE_SUITE(ServerPageTest, "server_page")

} // namespace ttlscope::test

#include "server_page_test.moc"
