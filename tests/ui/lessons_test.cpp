#include "tests/support/driven_window.h"
#include "ui/lessons/lessons_page.h"

namespace ttlscope::test {

/// What the lessons say must be what their servers do.
class LessonsTest : public QObject {
    Q_OBJECT

    static std::unique_ptr<Exercise> begun(std::size_t lesson, std::size_t step) {
        return lessons()[lesson].steps.at(step).begin();
    }
    static Scene followed(Exercise& exercise) {
        exercise.finish();
        return exercise.scene();
    }
    static double figure(const Scene& scene, std::size_t reading) {
        return std::stod(scene.readings.at(reading).figure);
    }

private Q_SLOTS:
    /// The TTLs are 1 to 30 s, so after 10 s ten keys are dead, and after 12 s twelve.
    void onlyAReadDeletesADeadKey() {
        QHAS(followed(*begun(0, 0)).outcome, "10 keys have expired, but DBSIZE still counts 30");
        const Scene read = followed(*begun(0, 1));
        QVERIFY(figure(read, 0) == 29 && figure(read, 2) == 11);
        QHAS(read.log.at(2), "(nil)");
        QCOMPARE(figure(followed(*begun(0, 2)), 2), 20.0);
    }

    void eachBatchDeletesItsDeadKeysAndACleanOneEndsTheCycle() {
        const auto cycle = begun(1, 0);
        cycle->perform(0);
        const std::vector<Scene::Key> keys = cycle->scene().boards.at(0).keys;
        QVERIFY(keys[0].framed && keys[0].state == Scene::Key::State::Gone &&
                keys[29].state == Scene::Key::State::Dead);
        QHAS(followed(*cycle).outcome, "so the cycle stops. It never reached 6 other dead keys");
        for (int batch = 0; batch < 10; ++batch) {
            cycle->perform(0);
        }
        QCOMPARE(figure(cycle->scene(), 0), 19.0);

        const auto burst = begun(1, 1);
        QBETWEEN(figure(burst->scene(), 1), 25, 26);
        QVERIFY(figure(burst->scene(), 2) > 10);
        QBETWEEN(figure(followed(*burst), 1), 2.5, 3.5);
    }

    /// A batch of 20 has 5 dead or fewer with a chance of 0.617 if a quarter is dead, so ten cycles delete 10 x 5 /
    /// 0.617 = 81 keys. At 45% the chance is 0.055, which gives 1,630, and at 50% it is 0.021, which gives 4,800.
    void theDeadShareSettlesAtTwiceTheThreshold() {
        const auto balance = begun(2, 0);
        QBETWEEN(figure(balance->scene(), 2), 65, 97);
        QCOMPARE(figure(followed(*balance), 0), 50.0);

        const auto settling = begun(2, 1);
        QBETWEEN(figure(settling->scene(), 1), 45, 55);
        settling->perform(0);
        QBETWEEN(figure(settling->scene(), 1), 16, 23);
        QVERIFY(figure(followed(*settling), 1) < 15);

        const Scene cursor = followed(*begun(2, 2));
        QVERIFY(figure(cursor, 1) > 1.2 * figure(cursor, 0));
    }

    /// hot:5 is the first to have been read for the last time, and job:1 is the oldest of the unread.
    void lruAndLfuChooseDifferentVictims() {
        QHAS(followed(*begun(4, 0)).log.at(2), "OOM");
        const Scene one = followed(*begun(4, 1));
        QHAS(one.outcome, "LRU evicted hot:5,");
        QHAS(one.outcome, "LFU evicted job:1,");
        QHAS(followed(*begun(4, 2)).outcome, "0 hit under LRU, and 20 hit under LFU");
        QHAS(followed(*begun(4, 3)).outcome, "sampled 5 keys");
    }

    /// An item that is read r times a second hits rT / (1 + rT) of the time. Over the 30 items, with r = ln(1 + 1/n) /
    /// ln 31, that is 37% for 10 s and 95% for 10 minutes.
    void aLongerTtlGivesMoreHitsAndOlderData() {
        const auto ttls = begun(6, 1);
        const Scene brief = ttls->scene();
        const Scene lasting = followed(*ttls);
        QBETWEEN(figure(brief, 1), 34, 40);
        QBETWEEN(figure(lasting, 1), 94, 97);
        QVERIFY(figure(lasting, 2) > 3 * figure(brief, 2) && figure(lasting, 3) > 20 && figure(brief, 3) < 2);

        const auto jitter = begun(6, 2);
        QCOMPARE(figure(jitter->scene(), 1), 30.0);
        QVERIFY(figure(followed(*jitter), 1) <= 6);
    }

    /// Key n has a TTL of 1.9 + 7n mod 24 seconds, so after 45 s all 24 have expired. Redisson runs every 5 s.
    void theFiveWaysDifferInWhatStaysAndWhatItCosts() {
        const auto gauge = [](const Scene& scene, std::size_t way, std::size_t which) {
            return scene.columns.at(way).gauges.at(which).reading.figure;
        };
        Attempt unread(lessons()[3].steps[1]);
        unread.windTo(4 * 22);
        // 21 keys have expired by 22 s, and Redisson's four runs have taken 16 of them.
        QVERIFY(gauge(unread.exercise().scene(), 1, 0) == "21" && gauge(unread.exercise().scene(), 4, 0) == "5");
        const Scene end = followed(unread.exercise());
        QVERIFY(gauge(end, 0, 0) == "0" && gauge(end, 1, 0) == "24" && gauge(end, 2, 0) == "0" &&
                gauge(end, 3, 0) == "0");
        QVERIFY(gauge(end, 0, 1) == "24" && gauge(end, 1, 1) == "0" && std::stoi(gauge(end, 2, 1)) > 48);
        QVERIFY(gauge(end, 2, 2) == "none" && gauge(end, 0, 2) == "none");

        QHAS(followed(*begun(3, 2)).outcome, "deleted 5 keys from both tables. It spent no time on the 20");
        Attempt round(lessons()[3].steps[3]);
        round.turn(0, 24);
        QHAS(followed(round.exercise()).outcome,
             "The other 8 databases wait for the next cycle, which starts at db 16");
        // 20 picks of 10,000 keys at 150 ns each are 30 ms by copying, and about half of that by walking.
        const Scene picks = followed(*begun(3, 4));
        QBETWEEN(picks.diagram.value_or(Scene::Diagram()).bars.at(0).height, 30, 30.1);
        QBETWEEN(picks.diagram.value_or(Scene::Diagram()).bars.at(1).height, 10, 20);
    }

    void eachOfTheEightPoliciesHasItsOwnVictim() {
        const Scene one = followed(*begun(5, 0));
        for (const auto& [column, victim] :
             {std::pair{0U, "OOM"}, {1, "config"}, {2, "queue"}, {4, "token"}, {5, "login"}, {6, "page"}}) {
            QHAS(one.columns.at(column).footer, victim);
        }
        const Scene four = followed(*begun(5, 1));
        for (const Scene::Column& column : four.columns) {
            QCOMPARE(column.footer.starts_with("OOM"), !column.title.starts_with("allkeys"));
        }
    }

    void everyLessonHasASliderAndAQuestionThatItsServerAnswers() {
        const std::vector<std::string> expected{"All",
                                                "It gets shorter",
                                                "Over 15%",
                                                "Timers",
                                                "Lazy",
                                                "About twice as fast",
                                                "LFU",
                                                "login",
                                                "noeviction and all volatile ones",
                                                "About as many"};
        std::vector<std::string> answers;
        for (const Lesson& lesson : lessons()) {
            QVERIFY(std::ranges::any_of(lesson.steps, [](const LessonStep& step) {
                return !step.dials.empty() && !step.question.choices.empty();
            }));
            for (const LessonStep& step : lesson.steps) {
                Attempt attempt(step);
                QVERIFY(attempt.answer().empty());
                while (const auto action = attempt.exercise().suggested()) {
                    attempt.perform(*action);
                }
                if (!step.question.choices.empty()) {
                    answers.push_back(
                        QString::fromStdString(attempt.answer()).section("“", 1).section("”", 0, 0).toStdString());
                }
                for (std::size_t dial = 0; dial < step.dials.size(); ++dial) {
                    for (const int value : {step.dials[dial].stops.front(), step.dials[dial].stops.back()}) {
                        attempt.turn(dial, value);
                        QVERIFY(attempt.answer() != "None of these." && !attempt.exercise().scene().outcome.empty());
                    }
                }
            }
        }
        QCOMPARE(answers, expected);
    }

    void enterAloneLeadsThroughEveryLesson() {
        DrivenWindow window(preset("sorted-ceiling"));
        window.click("lessons page");
        std::set<std::string> places;
        for (int press = 0; press < 200 && window.workspace().page() == Workspace::Page::Lessons; ++press) {
            if (places.insert(window.textOf("lesson place")).second) {
                window.grab();
            }
            QTest::keyClick(window.focusWidget(), Qt::Key_Return);
        }
        QCOMPARE(window.workspace().page(), Workspace::Page::Live);
        QCOMPARE(places.size(), 29U);            // 22 steps and 7 recaps
        QCOMPARE(window.focusWidget(), &window); // so the space bar plays, and presses no button
    }

    void arrowsAndTheMouseWorkToo() {
        DrivenWindow window(smallChurn());
        window.click("choose scenario");
        window.click("take lesson");
        const auto press = [&](Qt::Key key) { QTest::keyClick(window.focusWidget(), key); };
        press(Qt::Key_Right);
        press(Qt::Key_Down);
        press(Qt::Key_Return);
        QHAS(window.textOf("lesson outcome"), "key:1 was dead");
        window.grab();
        auto& view = dynamic_cast<SceneView&>(window.the<QWidget>("lesson picture"));
        QTest::mouseClick(&view, Qt::LeftButton, {}, view.placeOf("key:4").center().toPoint());
        QHAS(window.textOf("lesson outcome"), "key:4 is live");
        press(Qt::Key_4);
        QHAS(window.textOf("lesson place"), "LESSON 4, STEP 1");
        window.click("lesson 2");
        press(Qt::Key_Left);
        window.click("lesson action 1");
        QVERIFY(window.run().document().scenario.name == "lazy-leaks" &&
                window.workspace().page() == Workspace::Page::Live);
    }
};
TTLSCOPE_SUITE(LessonsTest, "lessons")

} // namespace ttlscope::test

#include "lessons_test.moc"
