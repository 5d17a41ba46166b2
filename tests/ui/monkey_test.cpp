#include "tests/support/driven_window.h"

#include <QMenu>
#include <QTableView>
#include <QWheelEvent>

namespace ttlscope::test {

/// Thousands of seeded random actions. The sanitizers are the judge, and the window must work afterwards.
class MonkeyTest : public QObject {
    Q_OBJECT

    /// TTLSCOPE_SEED chooses other actions. Each action draws from a generator of its own, and picks its control by
    /// name. So a seed repeats them, even where a background job has shown or hidden some other control a little
    /// sooner.
    std::uint64_t nextSeed_ = static_cast<std::uint64_t>(std::max(1, qEnvironmentVariableIntValue("TTLSCOPE_SEED")))
                              << 32;
    Random random_{nextSeed_, Drawer::Requests};
    bool staysOnThePage_ = false;

    int below(qsizetype bound) {
        return static_cast<int>(random_.below(static_cast<std::uint64_t>(std::max<qsizetype>(1, bound))));
    }

    template <class Widget> Widget* any(DrivenWindow& window) {
        auto widgets = window.findChildren<Widget*>();
        widgets.removeIf([&](const Widget* widget) {
            return !widget->isVisible() || !widget->isEnabled() || widget->window() != &window;
        });
        const auto luckOf = [salt = random_.next()](const Widget* widget) {
            return scramble(qHash(widget->objectName() + widget->accessibleName() + widget->toolTip().left(12), 0) ^
                            salt);
        };
        return widgets.empty() ? nullptr : std::ranges::max(widgets, {}, luckOf);
    }

    void useMouse(QWidget& widget) {
        const QPoint at(1 + below(widget.width() - 1), 1 + below(widget.height() - 1));
        QWheelEvent wheel(at, at, {}, {below(3) * 60 - 60, below(2000) - 1000}, {}, {}, Qt::NoScrollPhase, false);
        QCoreApplication::sendEvent(&widget, &wheel);
        QTest::mousePress(&widget, Qt::LeftButton, {}, at);
        QTest::mouseMove(&widget, at + QPoint(below(400) - 200, 0));
        QTest::mouseRelease(&widget, Qt::LeftButton, {}, at);
    }

    /// No action here may open a dialog that would reach a file or a server.
    void useMenu(DrivenWindow& window) {
        auto actions = window.findChildren<QAction*>();
        const QStringList safe{"pause",
                               "step",
                               "restart",
                               "step to the end of a cycle",
                               "show inside",
                               "show thread",
                               "undo moves",
                               "back to live",
                               "whole run",
                               "copy charts",
                               "preset sorted-ceiling",
                               "preset scan-starves",
                               "preset redisson-falls-behind"};
        actions.removeIf([&](const QAction* action) {
            return !safe.contains(action->objectName()) && !action->objectName().endsWith(" chart") &&
                   !action->objectName().endsWith(" panel") && !action->objectName().endsWith(" appearance");
        });
        actions[below(actions.size())]->trigger();
    }

    /// Not what opens a dialog or a menu, or connects to an address, nor what takes long under a sanitizer.
    static bool mayClick(const QAbstractButton& button) {
        return !button.text().endsWith("...") && button.text() != "&Export" && button.text() != "Export" &&
               !button.text().endsWith("Present") && !button.objectName().startsWith("card ") &&
               button.objectName() != "check server" && button.objectName() != "open example" &&
               !button.text().startsWith("Open “");
    }

    void visitPage(DrivenWindow& window) {
        const int choice = below(40);
        if (staysOnThePage_) {
            window.workspace().showPage(Workspace::Page::Server);
        } else if (choice == 0) {
            window.opener().openFiles(
                QStringList{dataPath("snapshots/redis-7.4.rdb"), dataPath("snapshots/valkey-9.1.rdb")}.mid(below(2)));
        } else if (choice < 10) {
            QTest::keyClick(&window, Qt::Key_Escape);
        } else {
            window.workspace().showPage(static_cast<Workspace::Page>(choice < 25 ? 0 : below(5)));
        }
    }

    void useAPicture(DrivenWindow& window) {
        QWidget* other = below(2) == 0 ? &window.the<QWidget>("tradeoff") : window.the<QTableView>("lanes").viewport();
        if (window.workspace().page() == Workspace::Page::Live && below(2) == 0) {
            other = &window.the<QWidget>("inside");
        } else if (window.workspace().page() == Workspace::Page::Server) {
            other = &window.the<QWidget>(below(2) == 0 ? "days" : "treemap");
        }
        useMouse(below(2) == 0 && other->isVisible() ? *other : window.charts().view());
    }

    void act(DrivenWindow& window) {
        const QStringList texts{"0",
                                "1",
                                "7",
                                "250",
                                "-1",
                                "nan",
                                "1e99",
                                "3s",
                                "1ms",
                                "5ms..2s",
                                "2mb",
                                "none",
                                "",
                                "<i>%1",
                                "1s = 1, none = 2",
                                "FLUSHALL",
                                "INFO",
                                "GET short:1",
                                "CONFIG SET hz 77"};
        const int choice = below(12);
        if (auto* slider = any<QSlider>(window); choice < 2 && slider != nullptr) {
            slider->setValue(below(slider->maximum() + 1));
        } else if (auto* field = any<QLineEdit>(window); choice < 4 && field != nullptr) {
            field->selectAll();
            field->insert(texts[below(texts.size())]);
            // In the form for an address, Enter would connect to whatever was typed.
            QTest::keyClick(field, field->objectName().startsWith("check ") ? Qt::Key_End : Qt::Key_Return);
        } else if (auto* box = any<QComboBox>(window); choice < 5 && box != nullptr) {
            QTest::keyClick(box, below(2) == 0 ? Qt::Key_Up : Qt::Key_Down);
        } else if (auto* button = any<QAbstractButton>(window); choice < 7 && button != nullptr && mayClick(*button)) {
            button->click();
        } else if (choice < 8) {
            visitPage(window);
        } else if (auto& lesson = window.the<QWidget>("lesson picture"); choice < 10 && lesson.isVisible()) {
            useMouse(lesson);
            QTest::keyClick(
                &lesson, std::array{Qt::Key_Left, Qt::Key_Right, Qt::Key_Down}.at(static_cast<std::size_t>(below(3))));
        } else if (choice < 10) {
            useAPicture(window);
        } else if (choice < 11 && !staysOnThePage_) {
            useMenu(window);
        } else if (below(10) == 0) {
            window.resize(500 + below(1000), 300 + below(700));
        }
    }

    void actOften(DrivenWindow& window, int times) {
        for (int action = 0; action < times; ++action) {
            random_ = Random(++nextSeed_, Drawer::Requests);
            act(window);
            window.run().drain();
            QCoreApplication::processEvents();
            for (QMessageBox* box : window.findChildren<QMessageBox*>()) {
                box->done(below(2) == 0 ? QMessageBox::Discard : QMessageBox::Cancel);
            }
            QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        }
    }

private Q_SLOTS:
    /// The other test seldom stays with one server until its forecast is ready.
    void aServersPageSurvivesRandomActions() {
        DrivenWindow window(smallChurn());
        window.opener().openExample();
        waitUntil([&] { return window.workspace().server().answer() != nullptr; });
        staysOnThePage_ = true;
        actOften(window, kShortening > 1 ? 200 : 500);
        staysOnThePage_ = false;
        window.workspace().showPage(Workspace::Page::Server);
        window.trigger("undo moves");
        waitUntil(
            [&] { return window.workspace().server().answer() && !window.workspace().server().forecastIsStale(); });
        QVERIFY(!window.workspace().server().changedForecast());
    }

    void theDialogForANewWorkloadSurvivesRandomTyping() {
        DrivenWindow window(smallChurn());
        window.workspace().showPage(Workspace::Page::Gallery);
        window.click("card new workload");
        const auto fields = window.the<QDialog>("new workload").findChildren<QLineEdit*>();
        const auto lists = window.the<QDialog>("new workload").findChildren<QComboBox*>();
        const QStringList texts{"0", "1", "1.5", "2", "250", "9999", "1e8", "-1", "nan", "4 KB", "", "<i>%1"};
        for (int action = 0; action < 150; ++action) {
            QLineEdit* field = fields[below(fields.size())];
            const QString before = field->text();
            field->selectAll();
            field->insert(texts[below(texts.size())]);
            if (!window.the<QAbstractButton>("play workload").isEnabled()) {
                field->selectAll();
                field->insert(before);
            }
            QTest::keyClick(lists[below(lists.size())], below(2) == 0 ? Qt::Key_Up : Qt::Key_Down);
            QCoreApplication::processEvents();
        }
        QVERIFY(window.run().document().scenario == smallChurn());
    }

    void theWindowSurvivesRandomActions() {
        DrivenWindow window(smallChurn());
        window.run().setSpeed(5);
        window.the<QLineEdit>("burst keys").setText("500");
        actOften(window, 4000 / kShortening);
        window.opener().job().cancel();
        window.run().open({smallChurn()});
        window.settle();
        window.run().setPlaying(false);
        window.run().restart();
        window.run().setSpeed(Worker::kFullSpeed);
        QCOMPARE(csvRow(window.playTo(20s)).substr(0, 60), csvRow(play(smallChurn()).last()).substr(0, 60));
    }
};
TTLSCOPE_SUITE(MonkeyTest, "monkey")

} // namespace ttlscope::test

#include "monkey_test.moc"
