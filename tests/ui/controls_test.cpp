#include "tests/support/driven_window.h"
#include "ui/common/qt_text.h"
#include "ui/controls/setting_row.h"

#include <QAccessible>
#include <QHeaderView>
#include <QPlainTextEdit>
#include <QTableView>

namespace ttlscope::test {

/// What holds for the controls of the whole window.
class ControlsTest : public QObject {
    Q_OBJECT

    static bool isControl(const QWidget* widget) {
        return widget->inherits("QAbstractButton") || widget->inherits("QSlider") || widget->inherits("QComboBox") ||
               widget->inherits("QLineEdit") || widget->inherits("QTableView") || widget->inherits("QPlainTextEdit") ||
               widget->inherits("QTextEdit");
    }

private Q_SLOTS:
    void init() { QSettings().clear(); }

    void everyControlHasAnAccessibleName() {
        DrivenWindow window(smallChurn());
        window.workspace().showPage(Workspace::Page::Gallery);
        window.click("card new workload");
        QStringList nameless;
        int controls = 0;
        for (QWidget* widget : window.findChildren<QWidget*>()) {
            const bool qtsOwn = widget->inherits("QTableCornerButton") || widget->objectName().startsWith("qt_");
            const bool awaitsItsWords = widget->inherits("QPushButton") && widget->isHidden();
            if (isControl(widget) && !qtsOwn && !awaitsItsWords) {
                ++controls;
                // A list would fall back on its present choice, which does not say what is chosen.
                const QString name = widget->inherits("QComboBox")
                                         ? widget->accessibleName()
                                         : QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name);
                if (std::ranges::none_of(name, [](QChar letter) { return letter.isLetter(); })) {
                    nameless << widget->metaObject()->className() + (" " + widget->objectName());
                }
            }
        }
        QVERIFY(controls > 200);
        QCOMPARE(nameless.join(", "), "");
    }

    void theFirstScreenHasItsFourChartsAndItsSlidersInView() {
        DrivenWindow window(presets().front());
        window.playTo(1s);
        QVERIFY(window.charts().plot().charts == chartsNamed(defaultCharts()));
        for (const QString name : {"hz", "sample-size", "stale-threshold", "maxmemory-policy"}) {
            const auto& slider = window.the<QSlider>(name + " slider");
            QVERIFY2(slider.visibleRegion().boundingRect() == slider.rect(), qPrintable(name));
        }
    }

    void noSettingsTitleIsCutOff() {
        DrivenWindow window(preset("lfu-survives-scan"));
        window.click("more settings");
        for (const char* strategy : {"redis-7.4", "redisson", "random-batch"}) {
            window.choose("strategy editor", strategy);
            QCoreApplication::processEvents();
            for (const SettingRow* row : window.findChildren<SettingRow*>()) {
                const auto* title = row->findChild<QLabel*>(row->objectName() + " title");
                QVERIFY2(title == nullptr || !title->isVisible() ||
                             (title->height() >= title->heightForWidth(title->width()) &&
                              title->width() >= title->minimumSizeHint().width()),
                         qPrintable(row->objectName()));
            }
        }
    }

    void afterAValueIsTypedTheKeysAreTheWindowsAgain() {
        DrivenWindow window(smallChurn());
        window.activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(&window));
        window.trigger("console panel");
        for (const auto& [name, text, stays] :
             {std::tuple{"hz editor", "20", false}, {"hz editor", "x", true}, {"console input", "PING", true}}) {
            window.the<QLineEdit>(name).setFocus();
            window.type(name, text);
            QCOMPARE(window.the<QLineEdit>(name).hasFocus(), stays);
        }
    }

    void arrowsAndEnterWorkTheGallery() {
        DrivenWindow window(preset("steady"));
        window.activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(&window));
        window.workspace().showPage(Workspace::Page::Gallery);
        waitUntil([&] { return window.the<QWidget>("card steady").hasFocus(); });
        const auto press = [&](Qt::Key key) {
            const QPoint from = window.focusWidget()->pos();
            QTest::keyClick(window.focusWidget(), key);
            return window.focusWidget()->pos() - from;
        };
        QVERIFY(press(Qt::Key_Down).y() > 0 && press(Qt::Key_Up).y() < 0 && press(Qt::Key_Right) != QPoint());
        const QString chosen = window.focusWidget()->objectName();
        QTest::keyClick(window.focusWidget(), Qt::Key_Return);
        window.settle();
        QCOMPARE("card " + qt(window.run().document().scenario.name), chosen);
    }

    void exportShowsWhatItWillWrite() {
        DrivenWindow window(smallChurn());
        window.playTo(3s);
        window.exporter().askForCharts();
        auto& preview = window.the<QWidget>("export preview");
        const QImage all = preview.grab().toImage();
        window.choose("export charts", "Keys");
        QVERIFY(preview.isVisible() && preview.grab().toImage() != all);
        QCOMPARE(preview.accessibleName(), "Preview of churn");
    }

    void serversAreGroupedAndSorted() {
        DrivenWindow window(smallChurn());
        const auto& list = window.the<QComboBox>("strategy editor");
        QStringList items;
        for (int item = 0; item < list.count(); ++item) {
            items << list.itemText(item);
        }
        QHAS(items.join('|').toStdString(),
             "REDIS|Redis 5.0|Redis 7.0|Redis 7.2|Redis 7.4|Redis 8.0|Redis 8.6|Redis 8.8|VALKEY|"
             "Valkey 8.0|Valkey 8.1|Valkey 9.1|OTHER DESIGNS|lazy|random-batch|");
        QCOMPARE(list.currentText(), "Redis 7.4");
    }

    void unitsAreShownInOneWayAndCanBeTypedSo() {
        QCOMPARE(withUnitsAsShown("maxmemory 8mb, ttl[a:5s]=1.5s..30m; 250us 2x, redis-7.4 k8s"),
                 QString::fromUtf8("maxmemory 8 MB, ttl[a:5s]=1.5 s..30 min; 250 µs 2×, redis-7.4 k8s"));
        DrivenWindow window(smallChurn());
        window.type("maxmemory editor", "2560kb");
        QCOMPARE(window.the<QLineEdit>("maxmemory editor").text(), "2.5 MB");
        window.type("maxmemory editor", "9 MB");
        QCOMPARE(window.run().settings().count("maxmemory"), 9 << 20);
    }

    void compareTellsBetterFromWorseInWholeRows() {
        DrivenWindow window(smallChurn());
        window.workspace().comparison().pin();
        window.type("hz editor", "200");
        window.settle();
        const auto& table = window.the<QTableView>("lanes");
        const auto colourUnder = [&](const QString& heading) {
            int column = 0;
            while (column < table.model()->columnCount() &&
                   !table.model()->headerData(column, Qt::Horizontal).toString().contains(heading)) {
                ++column;
            }
            return table.model()->index(1, column).data(Qt::ForegroundRole).value<QColor>();
        };
        // Twenty times the cycles find dead keys sooner, and cost more.
        QCOMPARE(colourUnder("lag"), Theme::current()[Hue::Evicted]);
        QCOMPARE(colourUnder("CPU"), Theme::current()[Hue::Refused]);
        window.click("all releases");
        for (const int height : {640, 655, 690}) {
            window.resize(1000, height);
            window.settle();
            QCoreApplication::processEvents();
            QCOMPARE(table.viewport()->height() % table.verticalHeader()->defaultSectionSize(), 0);
        }
    }
};
TTLSCOPE_SUITE(ControlsTest, "controls")

} // namespace ttlscope::test

#include "controls_test.moc"
