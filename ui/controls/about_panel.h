#pragma once

#include "ui/model/workspace.h"

#include <QTextBrowser>

namespace ttlscope {

/// What the open scenario is, and what to watch and try.
class AboutPanel : public QTextBrowser {
public:
    explicit AboutPanel(Workspace& workspace);

private:
    void display();

    Workspace& workspace_;
};

} // namespace ttlscope
