#pragma once

#include "engine/advice/answer/overview.h"
#include "ui/model/workspace.h"

#include <QFrame>

class QBoxLayout;
class QLabel;
class QPushButton;

namespace ttlscope {

/// What to do. "Try" moves the sliders to an action, and "Show" gives its whole text and the lines to copy.
class ActionsCard : public QFrame {
public:
    explicit ActionsCard(Workspace& workspace);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void display();
    void showTried();
    QWidget* makeRow(const Action& action, std::size_t place, bool isRoomy);
    void toggle(const Action& action);
    void showWhole(const Action& action);
    [[nodiscard]] bool isTried(const Action& action) const;

    Workspace& workspace_;
    std::vector<std::pair<Action, QPushButton*>> tries_;
    QBoxLayout* rows_;
    QLabel* others_;
    QSize displayedFor_;
};

} // namespace ttlscope
