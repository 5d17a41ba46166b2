#include "ui/common/text_table.h"

#include "ui/common/qt_text.h"

#include <QHeaderView>

namespace ttlscope {

class TextTable::Model : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    void replace(QStringList headings, Rows rows) {
        const bool reshaped = headings != headings_ || rows.size() != rows_.size();
        if (reshaped) {
            beginResetModel();
        }
        headings_ = std::move(headings);
        rows_ = std::move(rows);
        if (reshaped) {
            endResetModel();
        } else if (!rows_.empty()) {
            Q_EMIT dataChanged(index(0, 0), index(rowCount({}) - 1, columnCount({}) - 1));
        }
    }

    [[nodiscard]] int rowCount(const QModelIndex& /*parent*/) const override { return static_cast<int>(rows_.size()); }
    [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override {
        return static_cast<int>(headings_.size());
    }

    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (role == Qt::TextAlignmentRole) {
            return rows_.empty() ? QVariant(Qt::AlignLeft) : data(index(0, section), role);
        }
        return orientation == Qt::Horizontal && role == Qt::DisplayRole ? headings_.value(section) : QVariant();
    }

    [[nodiscard]] QVariant data(const QModelIndex& at, int role) const override {
        if (!at.isValid() || at.column() >= std::ssize(rows_[static_cast<std::size_t>(at.row())])) {
            return {};
        }
        const Cell& cell = rows_[static_cast<std::size_t>(at.row())][static_cast<std::size_t>(at.column())];
        QFont bold;
        bold.setBold(true);
        switch (role) {
        case Qt::DisplayRole:
            return cell.text;
        case Qt::ToolTipRole:
            return cell.number ? QVariant() : tip(cell.text);
        case Qt::TextAlignmentRole:
            return static_cast<int>(Qt::AlignVCenter | (cell.number ? Qt::AlignRight : Qt::AlignLeft));
        case Qt::FontRole:
            return cell.bold ? bold : QVariant();
        case Qt::DecorationRole:
            return cell.swatch.isValid() ? cell.swatch : QVariant();
        default:
            return {};
        }
    }

private:
    QStringList headings_;
    Rows rows_;
};

TextTable::Cell TextTable::Cell::figure(const std::string& text) {
    Cell cell(qt(text));
    cell.number = true;
    return cell;
}

TextTable::TextTable(const QString& name) : model_(new Model(this)) {
    setObjectName(name);
    setAccessibleName(name);
    QTableView::setModel(model_);
    setSelectionBehavior(SelectRows);
    setSelectionMode(SingleSelection);
    setShowGrid(false);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setAlternatingRowColors(true);
    setHorizontalScrollMode(ScrollPerPixel);
    setIconSize({12, 12});
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(1);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(30);
}

void TextTable::setContents(QStringList headings, Rows rows) {
    const int selected = selectedRow();
    model_->replace(std::move(headings), std::move(rows));
    resizeColumnsToContents();
    if (selected >= 0 && selectedRow() < 0) {
        selectRow(selected);
    }
}

int TextTable::selectedRow() const {
    return selectionModel()->hasSelection() ? selectionModel()->selectedRows().value(0).row() : -1;
}

} // namespace ttlscope
