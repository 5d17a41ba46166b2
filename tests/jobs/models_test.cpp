#include "tests/support/files.h"
#include "tests/support/imports.h"
#include "tests/support/runs.h"
#include "tests/support/waiting.h"
#include "ui/model/workspace.h"

#include <future>

namespace ttlscope::test {

/// The window's background jobs, without the window, so that ThreadSanitizer can run them.
class ModelsTest : public QObject {
    Q_OBJECT

    static Scenario brief() { return scenarioFrom("duration='20s'; [[stream]]; rate=1000; ttl='5s'"); }

    static void playTo(RunController& run, Time time) {
        run.setSpeed(Worker::kFullSpeed);
        run.playUntil(time);
        waitUntil([&] { return run.answer().before && run.answer().before->record.summary.last.time >= time; });
    }

private Q_SLOTS:
    /// The first job cannot end until the second has, so waiting for it would never return.
    void aSupersededJobIsLeftToEndByItself() {
        std::promise<void> release;
        std::promise<bool> toldToGoOn;
        std::vector<int> finished;
        BackgroundJob job;
        job.start([&](const Progress& goOn) -> std::function<void()> {
            release.get_future().wait();
            toldToGoOn.set_value(goOn(0.5));
            return [&] { finished.push_back(1); };
        });
        job.start([&](const Progress& /*goOn*/) -> std::function<void()> { return [&] { finished.push_back(2); }; });
        waitUntil([&] { return !job.running(); });
        release.set_value();
        QVERIFY(!toldToGoOn.get_future().get());
        QCoreApplication::processEvents();
        QCOMPARE(finished, std::vector{2});
    }

    void aRequestThatWasDroppedDoesNotGetTheNextReply() {
        RunController run;
        std::vector<int> answered;
        run.withSnapshot([&](const Snapshot& /*snapshot*/) { answered.push_back(1); });
        run.open({brief()});
        run.withSnapshot([&](const Snapshot& /*snapshot*/) { answered.push_back(2); });
        waitUntil([&] { return !answered.empty(); });
        QCOMPARE(answered, std::vector{2});
    }

    /// No news is taken between the two commands, so the restart that the first one needs is still under way.
    void aCommandBuildsOnARestartThatIsUnderWay() {
        const Assignment reduced{"reduce", "2"};
        const Assignment system{"jemalloc", "system"};
        const Assignment faster{"hz", "50"};
        const auto after = [&](const std::function<void(RunController&)>& command) {
            RunController run;
            run.open({brief()});
            waitUntil([&] { return run.caughtUp(); });
            run.change(reduced);
            command(run);
            waitUntil([&] { return run.caughtUp(); });
            expect(run.settings() == run.document().fromTheStart().settings, "the sliders do not show the moves");
            return run.document();
        };
        QVERIFY(!reduced.canChange() && !system.canChange());
        QVERIFY(after([](RunController& run) { run.undoMoves(); }).moves.empty());
        QVERIFY(after([&](RunController& run) { run.change(system); }).moves == std::vector({reduced, system}));
        QVERIFY(after([&](RunController& run) { run.change(faster); }).moves == std::vector({reduced, faster}));
        Scenario longer = brief();
        longer.duration = 40s;
        const Document edited = after([&](RunController& run) { run.edit(longer); });
        QVERIFY(edited.scenario == longer && edited.moves == std::vector({reduced}));
        const auto facts = std::make_shared<const Evidence>();
        QVERIFY(after([&](RunController& run) { run.setFacts(facts); }).facts == facts);
    }

    void aMoveDoesNotBringBackTheScenarioThatIsBeingReplaced() {
        RunController run;
        run.open({brief()});
        waitUntil([&] { return run.caughtUp(); });
        Scenario other = brief();
        other.name = "other";
        run.open({other});
        run.change({"reduce", "2"});
        waitUntil([&] { return run.caughtUp(); });
        QCOMPARE(run.document().scenario.name, other.name);
        QCOMPARE(run.settings().count("reduce"), 2);
    }

    /// Lanes, remedies and the live run all work at once. Ten times the ticks leave fewer dead keys.
    void jobsRunBesideTheLiveRun() {
        Workspace workspace;
        workspace.run().open({with(brief(), "hz=1")});
        playTo(workspace.run(), 20s);
        const std::string_view problem = workspace.run().answer().verdict()->id;
        workspace.remedies().refresh();
        waitUntil([&] { return workspace.remedies().tried(problem) != nullptr; });
        QVERIFY(workspace.remedies().tried(problem)->fix().at(0).is("hz"));
        workspace.comparison().pin();
        workspace.run().change({"hz", "100"});
        waitUntil([&] { return workspace.run().caughtUp() && !workspace.comparison().busy(); });
        const auto& lanes = workspace.comparison().outcomes();
        QVERIFY(lanes.at(1).summary().meanResiduePercent < lanes.at(0).summary().meanResiduePercent);
    }

    void aServerIsAssessedInTheBackground() {
        const TextFile info =
            TextFile::of("info", "redis_version:7.4.0\nuptime_in_seconds:1000\nused_memory:1400000\nexpired_keys:"
                                 "10000\n# Keyspace\ndb0:keys=2000,expires=2000,avg_ttl=100000\n");
        const Imported imported = importFiles({&info, 1});
        Workspace workspace;
        workspace.run().open({.scenario = imported.scenario, .facts = imported.facts});
        waitUntil([&] { return workspace.server().hasScenario(); });
        workspace.server().refresh();
        waitUntil([&] { return workspace.server().answer() != nullptr; });
        QBETWEEN(workspace.server().answer()->before->summary().last.keys, 1800, 2200);

        // Twice the writes keep twice the keys. The second move supersedes the first one's forecast.
        for (const char* traffic : {"5x", "2x"}) {
            workspace.run().change({"traffic", traffic});
            workspace.server().refresh();
        }
        waitUntil([&] { return !workspace.server().forecastIsStale(); });
        QBETWEEN(workspace.server().changedForecast()->families.at(0).keys, 3600, 4400);
    }

    /// The trace is gone by the time that the remedies read it again.
    void aRemedyThatCannotBeTriedSaysWhy() {
        const Scratch scratch;
        Scenario scenario = with(brief(), "hz=1");
        scenario.trace = TraceSpec{scratch.write("t.csv", "time,key,op\n0,a,set\n5,a,get\n").toStdString()};
        Workspace workspace;
        workspace.run().open({scenario});
        waitUntil([&] { return workspace.run().caughtUp(); });
        std::filesystem::remove(scenario.trace->file);
        playTo(workspace.run(), 20s);
        const std::string_view problem = workspace.run().answer().verdict()->id;
        workspace.remedies().refresh();
        waitUntil([&] { return workspace.remedies().tried(problem) != nullptr; });
        QHAS(workspace.remedies().tried(problem)->otherwise.words(), "t.csv");
    }
};
TTLSCOPE_SUITE(ModelsTest, "models")

} // namespace ttlscope::test

#include "models_test.moc"
