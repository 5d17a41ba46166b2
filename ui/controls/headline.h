#pragma once

#include "ui/model/workspace.h"

#include <QWidget>

class QLabel;

namespace ttlscope {

/// The figures above the charts, each with its change against the pinned baseline if there is one.
class Headline : public QWidget {
public:
    explicit Headline(Workspace& workspace);

private:
    struct Tile {
        QWidget* card;
        QLabel* caption;
        QLabel* figure;
        QLabel* note;
    };

    void display();

    Workspace& workspace_;
    std::vector<Tile> tiles_;
    QTimer soon_;
};

} // namespace ttlscope
