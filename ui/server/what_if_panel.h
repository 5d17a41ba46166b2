#pragma once

#include "ui/controls/setting_row.h"
#include "ui/model/workspace.h"

#include <QFrame>

class QCheckBox;
class QComboBox;

namespace ttlscope {

class WhatIfSlider;

/// The sliders of "Your server": what-ifs for the chosen family and for all, and the server's main settings.
class WhatIfPanel : public QFrame {
public:
    explicit WhatIfPanel(Workspace& workspace);

private:
    void listFamilies();
    void watchItRun();
    void display();
    void change(const Assignment& assignment);
    void changeTtl(const std::string& ttl);
    [[nodiscard]] std::string family() const;
    /// Of the what-if with this name for the chosen family; empty if it is as the server is.
    [[nodiscard]] std::string valueOf(const Assignment& like) const;

    Workspace& workspace_;
    QComboBox* families_;
    QComboBox* releases_;
    WhatIfSlider* ttl_;
    QCheckBox* backfill_;
    WhatIfSlider* traffic_;
    WhatIfSlider* size_;
    WhatIfSlider* allTraffic_;
    std::vector<SettingRow*> settings_;
};

} // namespace ttlscope
