#pragma once

#include "ui/inside/key_cells.h"
#include "ui/model/workspace.h"

#include <QFrame>
#include <QVariantAnimation>

class QAbstractButton;
class QComboBox;

namespace ttlscope {

/// The real cache as it works: its keys, and one decision of the cycle or of the eviction policy.
class InsidePanel : public QFrame {
public:
    explicit InsidePanel(Workspace& workspace);

    /// It shows the run as it is when it is painted.
    [[nodiscard]] Picture picture() const;

private:
    class Canvas;

    void display();
    void toggleFollowing();
    KeyPlaces draw(QPainter& painter, QRectF room, const Theme& theme) const;

    Workspace& workspace_;
    const Stepper& stepper_;
    QWidget* canvas_;
    QWidget* subjects_;
    QAbstractButton* eviction_ = nullptr;
    QAbstractButton* expiry_ = nullptr;
    QComboBox* databases_;
    QWidget* lastBatch_;
    QAbstractButton* follow_;
    std::vector<int> listed_;
    QVariantAnimation turning_;
    std::pair<Time, double> examinedAt_{};
    double lapSeconds_ = 0;
};

} // namespace ttlscope
