#pragma once

#include "ui/common/text_table.h"
#include "ui/model/workspace.h"

class QLabel;
class QProgressBar;
class QPushButton;

namespace ttlscope {

/// Makes lanes, and tabulates their figures.
class LanesPanel : public QFrame {
public:
    explicit LanesPanel(Workspace& workspace);

    [[nodiscard]] QSize sizeHint() const override;
    [[nodiscard]] QSize minimumSizeHint() const override { return {560, 112}; }

protected:
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* /*event*/) override { fitWholeRows(); }

private:
    void fitWholeRows();
    void display();
    void displayButtons();
    void useSelected();
    /// The selected lane's lines for its server's configuration file; empty if it has none.
    /// Its place among the outcomes; past their end if none is selected.
    [[nodiscard]] std::size_t selectedLane() const;
    [[nodiscard]] QString selectedConfig() const;

    Workspace& workspace_;
    Comparison& comparison_;
    TextTable* table_;
    QProgressBar* progress_;
    QLabel* key_;
    QPushButton* use_;
    QPushButton* copy_;
    QPushButton* remove_;
    QPushButton* page_;
    QPushButton* clear_;
};

} // namespace ttlscope
