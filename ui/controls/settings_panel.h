#pragma once

#include "ui/controls/setting_row.h"
#include "ui/controls/workload_sliders.h"
#include "ui/model/workspace.h"

#include <QFrame>

class QAbstractButton;
class QBoxLayout;

namespace ttlscope {

/// A row for each setting that applies to the chosen strategy and policy, the workload's sliders, and what the scenario
/// is about. While a server is watched, it shows that server's settings.
class SettingsPanel : public QFrame {
public:
    explicit SettingsPanel(Workspace& workspace);

private:
    struct Section {
        QWidget* whole;
        QLabel* title;
        std::vector<SettingRow*> rows{};
    };

    void arrange();
    void suitLimits();
    void setReachedLimit();
    void display();

    Workspace& workspace_;
    std::vector<Section> sections_;
    QBoxLayout* order_;
    WorkloadSliders* workload_;
    QAbstractButton* more_;
    QLabel* footnote_;
    QLabel* about_;
    QWidget* needsLimit_;
};

} // namespace ttlscope
