#pragma once

#include "ui/controls/transport_bar.h"
#include "ui/files/opener.h"

#include <QMainWindow>

class QMimeData;
class QSplitter;
class QTabWidget;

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
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void layOut();
    void addTabs();
    void addMenus(QMenu* run, QMenu* view);
    void addStatusBar();
    void showTab(const QString& title);
    void openData(const QMimeData* data);
    [[nodiscard]] QList<QSplitter*> splitters() const;
    void restoreLayout();
    void saveLayout();

    Workspace workspace_;
    ChartArea* charts_ = nullptr;
    TransportBar* transport_ = nullptr;
    QTabWidget* tabs_ = nullptr;
    QSplitter* chartsAndTabs_ = nullptr;
    std::unique_ptr<Exporter> exporter_;
    std::unique_ptr<Opener> opener_;
    bool mayClose_ = false;
};

} // namespace ttlscope
