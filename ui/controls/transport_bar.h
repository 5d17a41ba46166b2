#pragma once

#include "ui/model/workspace.h"

#include <QToolBar>

class QComboBox;
class QLabel;
class QMenu;

namespace ttlscope {

/// Play, step, restart, the speed and the clock.
class TransportBar : public QToolBar {
public:
    /// The same actions go into `menu`.
    TransportBar(Workspace& workspace, QMenu& menu);

    /// Adds a button that opens `menu`, at the start or the end.
    void addMenu(QMenu* menu, const QString& text, bool first);
    void togglePlaying();

private:
    void display();

    Workspace& workspace_;
    QAction* play_;
    QComboBox* speed_;
    QLabel* clock_;
};

} // namespace ttlscope
