#pragma once

#include "ui/charts/picture_view.h"
#include "ui/files/opener.h"

#include <QFrame>

class QLabel;
class QPushButton;

namespace ttlscope {

/// The chosen family. Where no keys are known, it says which evidence would sharpen the answer instead.
class FamilyCard : public QFrame {
public:
    FamilyCard(ServerAdvice& server, Opener& opener);

private:
    void display();

    ServerAdvice& server_;
    Opener& opener_;
    QLabel* title_;
    QPushButton* names_;
    PictureView* facts_;
    QLabel* missing_;
};

/// Each kind of evidence that is missing, with what it gives and how to get it. Empty if none is.
QString missingEvidenceText(const Answer& answer);

} // namespace ttlscope
