#include "ui/window/main_window.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/controls/about_panel.h"
#include "ui/controls/settings_panel.h"
#include "ui/files/watch_dialog.h"
#include "ui/tabs/compare_tab.h"
#include "ui/tabs/console_tab.h"
#include "ui/tabs/cycles_tab.h"
#include "ui/tabs/diagnosis_tab.h"
#include "ui/tabs/tune_tab.h"
#include "ui/tabs/workload_tab.h"
#include "ui/window/appearance.h"
#include "ui/window/menus.h"

#include <QApplication>
#include <QClipboard>
#include <QCloseEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QProgressBar>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QTabBar>
#include <QTabWidget>

namespace ttlscope {
namespace {

QSplitter* splitterOf(const QString& name, Qt::Orientation orientation, QWidget* first, QWidget* second,
                      const QList<int>& sizes) {
    auto* splitter = new QSplitter(orientation);
    splitter->setObjectName(name);
    splitter->addWidget(first);
    splitter->addWidget(second);
    splitter->setChildrenCollapsible(false);
    splitter->setStretchFactor(sizes[0] > sizes[1] ? 0 : 1, 1);
    splitter->setSizes(sizes);
    return splitter;
}

} // namespace

MainWindow::MainWindow(Document document) {
    workspace_.run().open(std::move(document));
    auto* runMenu = new QMenu("&Run", this);
    auto* viewMenu = new QMenu("&View", this);
    transport_ = new TransportBar(workspace_, *runMenu);
    charts_ = new ChartArea(workspace_, *viewMenu);
    exporter_ = std::make_unique<Exporter>(workspace_, *charts_);
    opener_ = std::make_unique<Opener>(workspace_, *exporter_, this);
    addToolBar(transport_);
    layOut();
    addMenus(runMenu, viewMenu);
    addStatusBar();
    setAcceptDrops(true);
    setWindowIcon(programIcon());
    restoreLayout();
    charts_->view().setFocus();

    const auto report = [this](const QString& why) { tell(this, "ttlscope", why); };
    connect(&workspace_.run(), &RunController::failed, this, report);
    connect(&workspace_.comparison().job(), &BackgroundJob::failed, this, report);
    connect(exporter_.get(), &Exporter::failed, this, report);
    connect(opener_.get(), &Opener::failed, this, report);
    connect(charts_, &ChartArea::scenarioWanted, opener_.get(), &Opener::openWatchedServer);
    connect(&charts_->view(), &ChartView::menuWanted, this,
            [this](const ChartSpec* chart, QPoint at) { showChartMenu(*exporter_, charts_->view(), chart, at); });
    connect(&workspace_.run(), &RunController::documentChanged, this, [this] {
        const Document& open = workspace_.run().document();
        setWindowTitle(shown(open.scenario.name.substr(0, 100)).simplified().remove("[*]") + "[*] - ttlscope");
        setWindowModified(open.unsaved);
    });
}

/// The panels refer to the workspace, so they must go first.
MainWindow::~MainWindow() {
    delete centralWidget();
    delete transport_;
}

void MainWindow::layOut() {
    auto* settings = new SettingsPanel(workspace_.run());
    addTabs();
    chartsAndTabs_ = splitterOf("charts and tabs", Qt::Vertical, charts_, tabs_, {1000, 124});
    QSplitter* side = splitterOf("settings and about", Qt::Vertical, settings, new AboutPanel(workspace_), {1000, 136});
    setCentralWidget(splitterOf("side and charts", Qt::Horizontal, side, chartsAndTabs_, {290, 1000}));
    connect(&workspace_, &Workspace::viewChanged, this, [this, settings] {
        const bool watching = workspace_.view() == Workspace::View::Watch;
        settings->setEnabled(!watching);
        tabs_->setVisible(!watching);
        if (workspace_.view() == Workspace::View::Comparison) {
            showTab("Compare");
        }
    });
}

void MainWindow::addTabs() {
    tabs_ = new QTabWidget;
    tabs_->setObjectName("tabs");
    tabs_->setMinimumHeight(60);
    tabs_->addTab(new DiagnosisTab(workspace_), "Diagnosis");
    tabs_->addTab(new CyclesTab(workspace_), "Cycles");
    tabs_->addTab(new ConsoleTab(workspace_.run()), "Console");
    tabs_->addTab(new WorkloadTab(workspace_.run()), "Workload");
    tabs_->addTab(new CompareTab(workspace_), "Compare");
    tabs_->addTab(new TuneTab(workspace_), "Tune");
    // A tab takes the height that it needs, and gives it back to the charts afterwards.
    connect(tabs_, &QTabWidget::currentChanged, this, [this](int index) {
        tabs_->setMinimumHeight(
            index == 0 ? 60 : tabs_->currentWidget()->sizeHint().height() + tabs_->tabBar()->height() + 6);
        const int wanted = std::max(tabs_->minimumHeight(), chartsAndTabs_->height() / (index == 0 ? 6 : 4));
        chartsAndTabs_->setSizes({chartsAndTabs_->height() - wanted, wanted});
    });
}

void MainWindow::showTab(const QString& title) {
    for (int tab = 0; tab < tabs_->count(); ++tab) {
        if (tabs_->tabText(tab) == title) {
            tabs_->setCurrentIndex(tab);
        }
    }
}

void MainWindow::addMenus(QMenu* run, QMenu* view) {
    QMenu* presetMenu = makePresetMenu(*opener_, this);
    QMenu* exportMenu = makeExportMenu(*exporter_, this);
    QMenu* file = menuBar()->addMenu("&File");
    file->addMenu(presetMenu);
    file->addAction("&Open scenario, trace, config or INFO...", QKeySequence::Open, this,
                    [this] { opener_->askForFiles("Open a scenario, trace, config or INFO dump"); })
        ->setObjectName("open");
    file->addMenu(makeRecentMenu(*opener_, *exporter_, this));
    file->addAction("Open from the &clipboard", QKeySequence::Paste, this,
                    [this] { openData(QApplication::clipboard()->mimeData()); })
        ->setObjectName("paste");
    file->addAction("&Watch a server...", Qt::CTRL | Qt::SHIFT | Qt::Key_W, this,
                    [this] {
                        auto* dialog = new WatchDialog(workspace_.watch(), this);
                        dialog->setAttribute(Qt::WA_DeleteOnClose);
                        dialog->open();
                    })
        ->setObjectName("watch");
    file->addSeparator();
    file->addAction("&Save scenario...", QKeySequence::Save, this, [this] { exporter_->askForScenario(); })
        ->setObjectName("save");
    file->addMenu(exportMenu);
    file->addSeparator();
    file->addAction("&Quit", Qt::CTRL | Qt::Key_Q, this, &QWidget::close)->setObjectName("quit");

    run->addAction("Undo all slider &moves", Qt::CTRL | Qt::SHIFT | Qt::Key_R, &workspace_.run(),
                   &RunController::restartUnmoved)
        ->setObjectName("undo moves");
    run->addSeparator();
    run->addAction("Pin as &baseline", Qt::CTRL | Qt::Key_B, &workspace_.comparison(), &Comparison::pin);
    view->addSeparator();
    for (int tab = 0; tab < tabs_->count(); ++tab) {
        view->addAction(tabs_->tabText(tab), QKeySequence(QString("Alt+%1").arg(tab + 1)), this, [this, tab] {
            tabs_->setCurrentIndex(tab);
            tabs_->currentWidget()->setFocus();
        });
    }
    view->addSeparator();
    addAppearanceMenu(*view);
    menuBar()->addMenu(run);
    menuBar()->addMenu(view);
    menuBar()->addMenu(makeHelpMenu(this));

    transport_->addMenu(presetMenu, "Preset", true);
    for (const char* tab : {"Compare", "Tune"}) {
        transport_->addAction(tab, this, [this, tab] { showTab(tab); });
    }
    transport_->addMenu(exportMenu, "Export", false);
}

void MainWindow::addStatusBar() {
    auto* loading = new QProgressBar;
    loading->setObjectName("loading");
    loading->setFormat("Loading keys: %p%");
    loading->setFixedSize(220, fontMetrics().height() + 2);
    loading->hide();
    statusBar()->addPermanentWidget(loading);
    connect(&workspace_.run(), &RunController::statusChanged, loading, [this, loading] {
        const auto progress = workspace_.run().status().loadProgress;
        loading->setVisible(progress.has_value());
        loading->setValue(static_cast<int>(100 * progress.value_or(0)));
    });
    const auto say = [this](const QString& message) { statusBar()->showMessage(message, 20'000); };
    connect(exporter_.get(), &Exporter::done, this, say);
    connect(opener_.get(), &Opener::done, this, say);
}

/// Not those of a file dialog, which is the window's child too.
QList<QSplitter*> MainWindow::splitters() const {
    return centralWidget()->findChildren<QSplitter*>() + QList{qobject_cast<QSplitter*>(centralWidget())};
}

void MainWindow::restoreLayout() {
    const QSettings settings;
    if (!restoreGeometry(settings.value("geometry").toByteArray())) {
        resize(QSize(1500, 920).boundedTo(screen()->availableSize() - QSize(0, 28)));
    }
    tabs_->setCurrentIndex(settings.value("tab").toInt());
    for (QSplitter* splitter : splitters()) {
        splitter->restoreState(settings.value(splitter->objectName()).toByteArray());
    }
    charts_->setChosenCharts(settings.value("charts", defaultCharts()).toStringList());
}

void MainWindow::saveLayout() {
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    settings.setValue("tab", tabs_->currentIndex());
    for (const QSplitter* splitter : splitters()) {
        settings.setValue(splitter->objectName(), splitter->saveState());
    }
    settings.setValue("charts", charts_->chosenCharts());
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (mayClose_ || !workspace_.run().document().unsaved) {
        saveLayout();
        return;
    }
    event->ignore();
    opener_->confirmDiscard([this] {
        mayClose_ = true;
        QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
    });
}

/// Not a shortcut, which would take the space bar from buttons and check boxes.
void MainWindow::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Space) {
        transport_->togglePlaying();
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (event->mimeData()->hasUrls() || event->mimeData()->hasText()) {
        event->acceptProposedAction();
    }
}

void MainWindow::dropEvent(QDropEvent* event) { openData(event->mimeData()); }

void MainWindow::openData(const QMimeData* data) {
    QStringList files;
    for (const QUrl& url : data != nullptr ? data->urls() : QList<QUrl>()) {
        files << (url.isLocalFile() ? QStringList{url.toLocalFile()} : QStringList{});
    }
    if (!files.empty()) {
        opener_->openFiles(files);
    } else {
        opener_->openText(data != nullptr ? data->text() : "");
    }
}

} // namespace ttlscope
