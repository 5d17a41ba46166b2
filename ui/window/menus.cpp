#include "ui/window/menus.h"

#include "engine/simulation/formats/presets.h"
#include "ui/common/qt_text.h"

#include <ttlscope/run.h>

#include <QFileInfo>
#include <QMenu>
#include <QMessageBox>
#include <QSettings>

namespace ttlscope {
namespace {

constexpr qsizetype kRecentFiles = 10;

void rememberFile(const QString& file) {
    QSettings settings;
    QStringList files = settings.value("recent").toStringList();
    files.prepend(QFileInfo(file).absoluteFilePath());
    files.removeDuplicates();
    settings.setValue("recent", files.mid(0, kRecentFiles));
}

void showHelp(QWidget* parent, const QString& title, const QString& html) {
    auto* box = new QMessageBox(QMessageBox::NoIcon, title, html, QMessageBox::Close, parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

} // namespace

QMenu* makePresetMenu(Opener& opener, QWidget* parent) {
    auto* menu = new QMenu("&Presets", parent);
    menu->setToolTipsVisible(true);
    QMenu* group = menu;
    for (const Scenario& preset : presets()) {
        if (preset.group != presets().front().group && qt(preset.group) != group->title()) {
            group = menu->addMenu(qt(preset.group));
            group->setToolTipsVisible(true);
        }
        QAction* action = group->addAction(qt(preset.plainTitle()), &opener, [&] { opener.openPreset(preset); });
        action->setObjectName("preset " + qt(preset.name));
        action->setToolTip(tip(qt(preset.name) + ": " + qt(preset.description)));
    }
    return menu;
}

QMenu* makeExportMenu(Exporter& exporter, QWidget* parent) {
    auto* menu = new QMenu("&Export", parent);
    menu->addAction("&Picture as PNG, SVG or PDF...", Qt::CTRL | Qt::Key_E, &exporter, [&] { exporter.askForCharts(); })
        ->setObjectName("export charts");
    menu->addAction("&Run as CSV...", Qt::CTRL | Qt::SHIFT | Qt::Key_E, &exporter, &Exporter::askForCsv)
        ->setObjectName("export csv");
    menu->addAction("Copy the picture to the clip&board", Qt::CTRL | Qt::SHIFT | Qt::Key_C, &exporter,
                    [&] { exporter.copyCharts(); })
        ->setObjectName("copy charts");
    return menu;
}

QMenu* makeRecentMenu(Opener& opener, Exporter& exporter, QWidget* parent) {
    auto* menu = new QMenu("Open &recent", parent);
    menu->setObjectName("recent files");
    QObject::connect(&opener, &Opener::opened, menu, rememberFile);
    QObject::connect(&exporter, &Exporter::scenarioSaved, menu, rememberFile);
    QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, &opener] {
        menu->clear();
        for (const QString& file : QSettings().value("recent").toStringList()) {
            menu->addAction(unmarked(shown(file.toStdString())), &opener,
                            [file, &opener] { opener.openFiles({file}); });
        }
        if (menu->isEmpty()) {
            menu->addAction("None yet")->setEnabled(false);
        }
    });
    return menu;
}

QMenu* makeHelpMenu(QWidget* parent) {
    auto* menu = new QMenu("&Help", parent);
    menu->addAction("&Reading the charts", QKeySequence::HelpContents, parent, [parent] {
        showHelp(parent, "Reading the charts",
                 "<p>A <b>dead</b> key has expired, but takes memory until the server removes it.</p>"
                 "<p>A <b>slow cycle</b> runs hz times a second. It samples a batch of keys, deletes the dead ones, "
                 "and goes on only while more "
                 "of the batch than the <b>threshold</b> was dead. If it runs out of its time <b>budget</b>, short "
                 "<b>fast cycles</b> run between requests.</p>"
                 "<p>On the charts, point to read values, click to rewind, turn the wheel to zoom, drag to pan, and "
                 "press L to go back to live. "
                 "Click a legend entry to hide its series. Right-click a chart to copy or export it.</p>"
                 "<p>To start from your own server, drop its snapshot, INFO and redis.conf onto the window.</p>");
    });
    menu->addAction("&About ttlscope", parent, [parent] {
        showHelp(parent, "About ttlscope",
                 "<p><b>ttlscope " + qt(version()) +
                     "</b> shows what a cache does with expired keys.</p>"
                     "<p>It is free software under the GNU GPL, version 3 or later, and comes with no warranty.</p>");
    });
    return menu;
}

void showChartMenu(Exporter& exporter, ChartView& view, const ChartSpec* chart, QPoint onScreen) {
    auto* menu = new QMenu(&view);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    if (chart != nullptr) {
        menu->addAction("Copy this chart", &exporter, [&exporter, chart] { exporter.copyCharts(chart); });
        menu->addAction("Export this chart...", &exporter, [&exporter, chart] { exporter.askForCharts(chart); });
    }
    menu->addAction("Copy all charts", &exporter, [&] { exporter.copyCharts(); });
    menu->addAction("Export all charts...", &exporter, [&] { exporter.askForCharts(); });
    menu->addSeparator();
    menu->addAction("Back to live", &view, &ChartView::liveWanted);
    menu->addAction("Show all of the run", &view, &ChartView::showWholeRun);
    menu->popup(onScreen);
}

} // namespace ttlscope
