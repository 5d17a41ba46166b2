#pragma once

#include "ui/charts/picture.h"
#include "ui/model/run_controller.h"

#include <QWidget>

namespace ttlscope {

/// What the server's thread did just before the moment that the run is at. While the run plays, each picture is held
/// long enough to be read, unless a much longer wait comes along.
class ThreadView : public QWidget {
public:
    explicit ThreadView(RunController& run);

    [[nodiscard]] const Picture& picture() const { return picture_; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void take(const ThreadStretch& stretch);

    RunController& run_;
    Picture picture_;
    Duration longestWait_{};
    bool showsFastCycles_ = false;
    QTimer held_;
};

} // namespace ttlscope
