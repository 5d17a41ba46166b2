#pragma once

#include "engine/advice/answer/answer.h"
#include "ui/charts/picture_view.h"
#include "ui/common/widgets.h"

namespace ttlscope {

/// What is wrong, and where the memory is.
class VerdictCard : public QFrame {
public:
    VerdictCard();

    /// With `isFinal` false, the model is still running, and may find something worse.
    /// With `changed`, the headline says what the user's change achieves.
    void display(const Answer& answer, bool isFinal, const Forecast* changed);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Hue hue_ = Hue::Grey;
    QLabel* title_;
    QLabel* basis_;
    QLabel* text_;
    QLabel* total_;
    PictureView* account_;
    QLabel* fill_;
    PictureView* areas_;
};

} // namespace ttlscope
