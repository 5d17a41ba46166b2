#pragma once

#include "ui/controls/top_bar.h"
#include "ui/controls/verdict_bar.h"
#include "ui/files/opener.h"
#include "ui/window/drawer.h"

#include <QMainWindow>

class QMimeData;

namespace ttlscope {

/// Lays out the panels and connects them.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    explicit MainWindow(Document document);
    ~MainWindow() override;

    Workspace& workspace() { return workspace_; }
    Opener& opener() { return *opener_; }
    Exporter& exporter() { return *exporter_; }
    ChartArea& charts() { return *charts_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    bool focusNextPrevChild(bool next) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void layOut(QMenu& viewMenu);
    void addMenus(QMenu* run, QMenu* view);
    void addPanelActions(QMenu& view);
    void addMessages();
    void openData(const QMimeData* data);
    void present(bool presents);
    void restoreLayout();
    void saveLayout();

    Workspace workspace_;
    ChartArea* charts_ = nullptr;
    TopBar* top_ = nullptr;
    VerdictBar* verdict_ = nullptr;
    PanelDrawer* drawer_ = nullptr;
    std::unique_ptr<Exporter> exporter_;
    std::unique_ptr<Opener> opener_;
    QAction* presents_ = nullptr;
    Qt::WindowStates stateBefore_; ///< Of a presentation.
    bool mayClose_ = false;
};

} // namespace ttlscope
