#pragma once

#include "ui/common/text_table.h"
#include "ui/model/workspace.h"

class QLabel;
class QProgressBar;
class QPushButton;

namespace ttlscope {

/// Makes lanes, and tabulates their figures.
class CompareTab : public QWidget {
public:
    explicit CompareTab(Workspace& workspace);

    [[nodiscard]] QSize sizeHint() const override { return {800, 200}; }

protected:
    void changeEvent(QEvent* event) override;

private:
    void display();
    void displayButtons();
    void useSelected();
    /// The selected lane's lines for its server's configuration file; empty if it has none.
    [[nodiscard]] QString selectedConfig() const;

    Workspace& workspace_;
    Comparison& comparison_;
    TextTable* table_;
    QLabel* hint_;
    QProgressBar* progress_;
    QPushButton* use_;
    QPushButton* copy_;
    QPushButton* remove_;
    QPushButton* page_;
    QPushButton* clear_;
};

} // namespace ttlscope
