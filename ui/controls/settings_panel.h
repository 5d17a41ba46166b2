#pragma once

#include "ui/controls/setting_row.h"
#include "ui/model/run_controller.h"

#include <QScrollArea>

namespace ttlscope {

/// A row for each setting of the settings table that applies to the chosen strategy and policy.
class SettingsPanel : public QScrollArea {
public:
    explicit SettingsPanel(RunController& run);

private:
    void display();

    RunController& run_;
    std::vector<SettingRow*> rows_;
    QToolButton* more_;
    QLabel* footnote_;
};

} // namespace ttlscope
