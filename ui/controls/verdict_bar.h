#pragma once

#include "ui/common/widgets.h"
#include "ui/controls/shift_view.h"
#include "ui/model/workspace.h"

#include <QFrame>

namespace ttlscope {

/// The one thing to know about what is on show, and what to do about it.
class VerdictBar : public QFrame {
    Q_OBJECT

public:
    explicit VerdictBar(Workspace& workspace);

    void setCompact(bool compact);

Q_SIGNALS:
    void detailsWanted();
    void scenarioWanted();

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    struct Choice {
        QString label{};
        std::function<void()> act{};
    };
    struct Verdict {
        QString title;
        QString text{};
        Hue hue = Hue::Grey;
        Choice action{};
        Choice other{};
        bool takesBack = false; ///< The action undoes something, and so does not stand out.
        bool isHint = false;
        const Remedy* played = nullptr; ///< Only while it is being displayed.
    };

    void display();
    void displayShift();
    Verdict ofHint(const Suggestion& suggestion);
    Verdict ofRun();
    Verdict ofComparison();
    Verdict ofWatch();
    Verdict ofFinding(const Finding& finding, const Finding* tried);

    Workspace& workspace_;
    Verdict verdict_;
    QLabel* title_;
    FittedLabel* text_;
    ShiftView* shift_ = new ShiftView("verdict figures");
    QPushButton* action_;
    QPushButton* other_;
};

} // namespace ttlscope
