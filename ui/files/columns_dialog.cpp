#include "ui/files/columns_dialog.h"

#include "ui/common/check_box.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QTableWidget>

namespace ttlscope {

ColumnsDialog::ColumnsDialog(const TraceSpec& trace, const UnknownColumns& problem, QWidget* parent)
    : QDialog(parent), trace_(trace),
      fill_(new CheckBox("With an op column too, a read that misses is followed by a write")) {
    constexpr int kRows = 8;
    constexpr int kColumns = 100;
    setWindowTitle("Columns of " + shown(trace.file.filename().native()));
    const int rows = std::min(kRows, static_cast<int>(problem.rows.size()));
    auto* table = new QTableWidget(rows + 1, std::min(kColumns, static_cast<int>(problem.rows.front().size())));
    table->setEditTriggers(QTableWidget::NoEditTriggers);
    table->setSelectionMode(QTableWidget::NoSelection);
    table->verticalHeader()->hide();
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    QPushButton* replay = buttons->button(QDialogButtonBox::Ok);
    replay->setText("Replay");
    replay->setEnabled(false);

    for (int column = 0; column < table->columnCount(); ++column) {
        QComboBox* role = roles_.emplace_back(new QComboBox);
        role->setObjectName(QString("column %1").arg(column + 1));
        role->setAccessibleName(role->objectName());
        role->addItem("(not read)");
        for (std::size_t index = 0; index < kRoleNames.size(); ++index) {
            role->addItem(qt(kRoleNames.at(index)));
            if (problem.guess.columns.at(index) == std::to_string(column + 1)) {
                role->setCurrentIndex(role->count() - 1);
            }
        }
        connect(role, &QComboBox::currentIndexChanged, this, [this, role, replay](int index) {
            for (QComboBox* other : roles_) {
                if (other != role && index > 0 && other->currentIndex() == index) {
                    other->setCurrentIndex(0);
                }
            }
            replay->setEnabled(
                std::ranges::any_of(roles_, [](const QComboBox* box) { return box->currentText() == "key"; }));
        });
        replay->setEnabled(replay->isEnabled() || role->currentText() == "key");
        table->setCellWidget(0, column, role);
        for (int line = 0; line < rows; ++line) {
            const std::string& text = problem.rows[static_cast<std::size_t>(line)][static_cast<std::size_t>(column)];
            table->setItem(line + 1, column, new QTableWidgetItem(shown(text.substr(0, 200))));
        }
    }
    fill_->setChecked(trace.fillOnMiss);
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(plainLabel("Choose the column that holds the key. The others are optional: without op, every row "
                                 "is a read that fills on a miss.",
                                 true));
    layout->addWidget(table);
    layout->addWidget(fill_);
    layout->addWidget(buttons);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    resize(720, 430);
}

TraceSpec ColumnsDialog::trace() const {
    TraceSpec trace{trace_.file, {}, fill_->isChecked()};
    for (std::size_t column = 0; column < roles_.size(); ++column) {
        if (roles_[column]->currentIndex() > 0) {
            trace.columns.set(roles_[column]->currentText().toStdString(), std::to_string(column + 1));
        }
    }
    return trace;
}

} // namespace ttlscope
