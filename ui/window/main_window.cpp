#include "ui/window/main_window.h"

#include "ui/common/qt_text.h"
#include "ui/controls/settings_panel.h"
#include "ui/lessons/lessons_page.h"
#include "ui/pages/gallery_page.h"
#include "ui/pages/run_page.h"
#include "ui/server/server_page.h"
#include "ui/server/what_if_panel.h"
#include "ui/window/appearance.h"
#include "ui/window/menus.h"
#include "ui/window/presenter.h"
#include "ui/window/toast.h"

#include <QApplication>
#include <QClipboard>
#include <QCloseEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStackedWidget>

namespace ttlscope {

MainWindow::MainWindow(Document document) {
    // Below this, a lesson's keys and a chart's labels would overlap.
    constexpr int kLeastHeight = 440;
    workspace_.run().open(std::move(document));
    auto* runMenu = new QMenu("&Run", this);
    auto* viewMenu = new QMenu("&View", this);
    addAppearanceMenu(*viewMenu);
    viewMenu->addSeparator();
    top_ = new TopBar(workspace_, *runMenu);
    charts_ = new ChartArea(workspace_, *viewMenu);
    exporter_ = std::make_unique<Exporter>(workspace_, *charts_);
    opener_ = std::make_unique<Opener>(workspace_, *exporter_, this);
    layOut(*viewMenu);
    addMenus(runMenu, viewMenu);
    addMessages();
    centralWidget()->setMinimumHeight(kLeastHeight);
    setAcceptDrops(true);
    setWindowIcon(programIcon());
    restoreLayout();
    setFocus();

    connect(&charts_->view(), &ChartView::menuWanted, this,
            [this](const ChartSpec* chart, QPoint at) { showChartMenu(*exporter_, charts_->view(), chart, at); });
    connect(&workspace_.run(), &RunController::documentChanged, this, [this] {
        const Document& open = workspace_.run().document();
        setWindowTitle(shown(open.scenario.plainTitle().substr(0, 100)).simplified().remove("[*]") + "[*] - ttlscope");
        setWindowModified(open.unsaved);
    });
}

/// The panels refer to the workspace, so they must go first.
MainWindow::~MainWindow() { delete centralWidget(); }

void MainWindow::layOut(QMenu& viewMenu) {
    constexpr int kGap = 8;
    verdict_ = new VerdictBar(workspace_);
    drawer_ = new PanelDrawer(workspace_);
    auto* gallery = new GalleryPage(workspace_, *opener_);
    auto* pages = new QStackedWidget;
    viewMenu.addSeparator();
    auto* run = new RunPage(workspace_, charts_, viewMenu);
    auto* lessons = new LessonsPage(workspace_, *opener_);
    auto* server = new ServerPage(workspace_, *opener_, *exporter_);
    exporter_->setPictures(
        [run, lessons] { return lessons->isVisible() ? std::vector{lessons->picture()} : run->pictures(); });
    pages->addWidget(run);
    pages->addWidget(lessons);
    pages->addWidget(server);
    pages->addWidget(gallery);
    pages->setMinimumSize(640, 110);
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->addWidget(pages);
    splitter->addWidget(drawer_);
    splitter->setChildrenCollapsible(false);
    splitter->setHandleWidth(kGap);
    splitter->setStretchFactor(0, 1);

    auto* body = new QGridLayout;
    body->setContentsMargins(kGap, kGap, kGap, kGap);
    body->setSpacing(kGap);
    auto* whatIfs = new WhatIfPanel(workspace_);
    auto* settings = new SettingsPanel(workspace_);
    whatIfs->setFixedWidth(settings->minimumWidth());
    body->addWidget(whatIfs, 0, 0, 2, 1);
    body->addWidget(settings, 0, 0, 2, 1);
    body->addWidget(splitter, 0, 1);
    body->addWidget(verdict_, 1, 1);
    body->setRowStretch(0, 1);
    setCentralWidget(new QWidget);
    auto* whole = new QVBoxLayout(centralWidget());
    whole->setContentsMargins({});
    whole->setSpacing(0);
    whole->addWidget(top_);
    whole->addLayout(body, 1);

    const auto arrange = [=, this] {
        const std::array<QWidget*, 5> byPage{run, lessons, run, server, gallery};
        pages->setCurrentWidget(byPage.at(static_cast<std::size_t>(workspace_.page())));
        settings->setVisible(workspace_.hasRunInView());
        verdict_->setVisible(workspace_.hasRunInView() && workspace_.page() != Workspace::Page::Gallery);
        const auto known = workspace_.server().known();
        whatIfs->setVisible(workspace_.page() == Workspace::Page::Server && workspace_.server().hasScenario() &&
                            !(known && known->isOfSeveralServers()));
        if (workspace_.page() == Workspace::Page::Lessons && drawer_->isVisible()) {
            drawer_->hide();
        }
    };
    connect(&workspace_, &Workspace::viewChanged, settings, arrange);
    connect(&workspace_.server(), &ServerAdvice::changed, settings, arrange);
    arrange();
    connect(drawer_, &PanelDrawer::changed, splitter, [this, splitter] {
        const int wanted = std::min(drawer_->wantedHeight(), splitter->height() * 2 / 3);
        splitter->setSizes({splitter->height() - wanted - kGap, wanted});
    });
    // The focus of a page that hides would land on some button, which the space bar would then press.
    connect(&workspace_, &Workspace::viewChanged, settings, [this] {
        if (workspace_.page() == Workspace::Page::Live || workspace_.page() == Workspace::Page::Compare) {
            setFocus();
        }
    });
    connect(gallery, &GalleryPage::lessonWanted, this, [this] { workspace_.showPage(Workspace::Page::Lessons); });
    connect(verdict_, &VerdictBar::detailsWanted, drawer_, [this] { drawer_->open(PanelDrawer::Findings); });
    connect(verdict_, &VerdictBar::scenarioWanted, opener_.get(), &Opener::openWatchedServer);
}

void MainWindow::addMenus(QMenu* run, QMenu* view) {
    QMenu* exportMenu = makeExportMenu(*exporter_, this);
    QMenu* file = menuBar()->addMenu("&File");
    file->addAction("&Gallery of presets", Qt::CTRL | Qt::Key_G, this,
                    [this] { workspace_.showPage(Workspace::Page::Gallery); });
    file->addMenu(makePresetMenu(*opener_, this));
    file->addAction("&Open snapshot, INFO, config, scenario or trace...", QKeySequence::Open, this,
                    [this] { opener_->askForFiles(); })
        ->setObjectName("open");
    file->addMenu(makeRecentMenu(*opener_, *exporter_, this));
    file->addAction("Open from the &clipboard", QKeySequence::Paste, this,
                    [this] { openData(QApplication::clipboard()->mimeData()); })
        ->setObjectName("paste");
    file->addAction("&Watch a server...", Qt::CTRL | Qt::SHIFT | Qt::Key_W, opener_.get(), &Opener::askToWatch)
        ->setObjectName("watch");
    file->addSeparator();
    file->addAction("&Save scenario...", QKeySequence::Save, this, [this] { exporter_->askForScenario(); })
        ->setObjectName("save");
    QAction* report = file->addAction("Repor&t...", Qt::CTRL | Qt::Key_P, exporter_.get(), &Exporter::askForReport);
    report->setObjectName("report");
    report->setToolTip(tip("Write the verdict, the change and the evidence as one HTML file or a PDF (Ctrl+P)"));
    file->addMenu(exportMenu);
    file->addSeparator();
    file->addAction("&Quit", Qt::CTRL | Qt::Key_Q, this, &QWidget::close)->setObjectName("quit");

    run->addAction("Undo all slider &moves", Qt::CTRL | Qt::SHIFT | Qt::Key_R, &workspace_.run(),
                   &RunController::undoMoves)
        ->setObjectName("undo moves");
    run->addSeparator();
    run->addAction("Pin as &baseline", Qt::CTRL | Qt::Key_B, &workspace_.comparison(), &Comparison::pin);
    addPanelActions(*view);
    menuBar()->addMenu(run);
    menuBar()->addMenu(view);
    QMenu* help = makeHelpMenu(this);
    help->insertAction(help->actions().first(), help->addAction("&Lessons", Qt::CTRL | Qt::Key_L, this, [this] {
        workspace_.showPage(Workspace::Page::Lessons);
    }));
    menuBar()->addMenu(help);
    presents_ = view->addAction("&Present", Qt::Key_F11, this, &MainWindow::present);
    presents_->setObjectName("present");
    presents_->setCheckable(true);
    presents_->setToolTip(tip("Full screen, with large type. Escape leaves it (F11)"));
    addActions(menuBar()->actions()); // so that shortcuts work while a presentation hides the menus
    connect(&workspace_, &Workspace::viewChanged, this,
            [this] { findChild<QAction*>("export csv")->setEnabled(workspace_.page() != Workspace::Page::Lessons); });
    top_->addTool(presents_, Symbol::Present);
    top_->addTool(exportMenu->menuAction(), Symbol::Export);
}

void MainWindow::addPanelActions(QMenu& view) {
    using enum PanelDrawer::Panel;
    view.addSeparator();
    for (const auto& [panel, digit] : {std::pair{Findings, 1}, {Cycles, 2}, {Console, 3}, {Workload, 4}, {Tune, 6}}) {
        QAction* action = view.addAction(drawer_->titleOf(panel), QKeySequence(QString("Alt+%1").arg(digit)), this,
                                         [this, chosen = panel] { drawer_->open(chosen); });
        action->setObjectName(action->text().toLower() + " panel");
    }
    view.addSeparator();
    view.addAction("Live page", QKeySequence("Alt+0"), &workspace_, &Workspace::showLiveRun);
    view.addAction("Compare page", QKeySequence("Alt+5"), this,
                   [this] { workspace_.showPage(Workspace::Page::Compare); });
    view.addAction("Your server's page", QKeySequence("Alt+7"), this,
                   [this] { workspace_.showPage(Workspace::Page::Server); });
}

void MainWindow::addMessages() {
    auto* toast = new Toast(centralWidget());
    connect(&workspace_.run(), &RunController::statusChanged, toast,
            [this, toast] { toast->showLoading(workspace_.run().status().loadProgress); });
    connect(exporter_.get(), &Exporter::done, toast, &Toast::say);
    connect(opener_.get(), &Opener::done, toast, &Toast::say);
    connect(exporter_.get(), &Exporter::began, toast,
            [this, toast](const QString& work) { toast->follow(work, exporter_->job()); });
    connect(opener_.get(), &Opener::began, toast,
            [this, toast](const QString& work) { toast->follow(work, opener_->job()); });

    const auto report = [this](const QString& why) { tell(this, "ttlscope", why); };
    connect(&workspace_.run(), &RunController::failed, this, report);
    connect(&workspace_.comparison().job(), &BackgroundJob::failed, this, report);
    connect(&workspace_.server().job(), &BackgroundJob::failed, this, report);
    connect(exporter_.get(), &Exporter::failed, this, report);
    connect(opener_.get(), &Opener::failed, this, report);
}

void MainWindow::present(bool presents) {
    if (auto* presenter = dynamic_cast<Presenter*>(centralWidget()); presenter != nullptr && !presents) {
        QWidget* content = presenter->release();
        setCentralWidget(content);
        content->show();
        setWindowState(stateBefore_);
    } else if (presenter == nullptr && presents) {
        stateBefore_ = windowState();
        setCentralWidget(new Presenter(takeCentralWidget()));
        showFullScreen();
    }
    menuBar()->setVisible(!presents);
    presents_->setChecked(presents);
    setFocus();
}

bool MainWindow::focusNextPrevChild(bool next) {
    orderTabsAsShown(*this);
    return QMainWindow::focusNextPrevChild(next);
}

void MainWindow::restoreLayout() {
    constexpr QSize kUsualSize{1440, 900};
    constexpr QSize kFrame{4, 36};
    const QSettings settings;
    const QSize wanted = restoreGeometry(settings.value("geometry").toByteArray()) ? size() : kUsualSize;
    resize(wanted.boundedTo(screen()->availableSize() - kFrame));
    charts_->setChosenCharts(settings.value("charts", defaultCharts()).toStringList());
}

void MainWindow::saveLayout() {
    present(false);
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    settings.setValue("charts", charts_->chosenCharts());
}

void MainWindow::resizeEvent(QResizeEvent* /*event*/) {
    constexpr int kHeightForTwoLines = 620;
    verdict_->setCompact(height() < kHeightForTwoLines);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (mayClose_ ||
        (!workspace_.run().document().unsaved && !workspace_.watch().unsaved() && !exporter_->job().running())) {
        saveLayout();
        return;
    }
    event->ignore();
    opener_->confirmStopWriting([this] {
        opener_->confirmStopWatching([this] {
            opener_->confirmDiscard([this] {
                mayClose_ = true;
                QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
            });
        });
    });
}

/// These are no shortcuts, which would take the keys from buttons and editors.
void MainWindow::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Space) {
        top_->togglePlaying();
    } else if (event->key() == Qt::Key_Escape && presents_->isChecked()) {
        present(false);
    } else if (event->key() == Qt::Key_Escape &&
               (workspace_.page() == Workspace::Page::Gallery || workspace_.page() == Workspace::Page::Lessons)) {
        workspace_.showPage(Workspace::Page::Live);
    } else if (event->key() == Qt::Key_Escape) {
        drawer_->shut();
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
