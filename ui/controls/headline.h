#pragma once

#include "ui/model/workspace.h"

#include <QElapsedTimer>
#include <QWidget>

class QLabel;

namespace ttlscope {

/// The figures above the charts.
class Headline : public QWidget {
public:
    explicit Headline(Workspace& workspace);

private:
    struct Tile {
        QLabel* caption;
        QLabel* figure;
    };
    void display();

    Workspace& workspace_;
    std::vector<Tile> tiles_;
    QTimer soon_;
};

} // namespace ttlscope
