#pragma once

#include "engine/simulation/formats/plain_workload.h"

#include <QDialog>

class QComboBox;
class QLabel;
class QLineEdit;

namespace ttlscope {

class PictureView;

/// Asks for a workload as a sentence with blanks, and shows its day while it is typed.
class WorkloadDialog : public QDialog {
public:
    WorkloadDialog(QWidget* parent, std::function<void(const Scenario&)> play);

private:
    /// A sentence that the user can add, about another family.
    struct Extra {
        QWidget* line;
        QLineEdit* rate;
        QLineEdit* cached; ///< Null unless it is about reads.
        QLineEdit* things;
        QLineEdit* ttl;
        QComboBox* ttlUnit;
    };

    QPushButton* addExtra(bool reads);
    QComboBox* unitsOfTime(const QString& name, int chosen);
    QLineEdit* blank(const QString& name, const QString& text, const QString& help, int characters);
    QComboBox* choice(const QString& name, std::initializer_list<std::pair<const char*, int>> choices, int chosen);
    /// Throws InputError, and marks the blank that is at fault.
    [[nodiscard]] std::vector<PlainWorkload> read() const;
    void preview();

    QLineEdit* count_;
    QLineEdit* things_;
    QComboBox* per_;
    QLineEdit* ttl_;
    QComboBox* ttlUnit_;
    QComboBox* busiest_;
    QLineEdit* size_;
    QLineEdit* peak_;
    QLineEdit* jitter_;
    QLineEdit* keySize_;
    PictureView* day_;
    QLabel* outcome_;
    QPushButton* play_;
    std::vector<Extra> extras_;
    Scenario scenario_;
};

} // namespace ttlscope
