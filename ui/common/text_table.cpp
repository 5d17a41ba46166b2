#include "ui/common/text_table.h"

#include "ui/common/qt_text.h"

#include <QHeaderView>
#include <numeric>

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
        arrange();
        if (reshaped) {
            endResetModel();
        } else if (!rows_.empty()) {
            Q_EMIT dataChanged(index(0, 0), index(rowCount({}) - 1, columnCount({}) - 1));
        }
    }

    void sort(int column, Qt::SortOrder order) override {
        beginResetModel();
        sortedBy_ = {column, order};
        arrange();
        endResetModel();
    }

    [[nodiscard]] int givenPlace(int row) const { return static_cast<int>(order_.at(static_cast<std::size_t>(row))); }
    [[nodiscard]] int shownPlace(int row) const {
        return static_cast<int>(std::ranges::find(order_, static_cast<std::size_t>(row)) - order_.begin());
    }

    [[nodiscard]] int rowCount(const QModelIndex& /*parent*/) const override { return static_cast<int>(rows_.size()); }
    [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override {
        return static_cast<int>(headings_.size());
    }

    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (role == Qt::TextAlignmentRole) {
            return rows_.empty() ? QVariant(Qt::AlignLeft) : data(index(0, section), role);
        }
        const QString arrow = section != sortedBy_.first ? "" : sortedBy_.second == Qt::AscendingOrder ? " ↑" : " ↓";
        return orientation == Qt::Horizontal && role == Qt::DisplayRole ? headings_.value(section) + arrow : QVariant();
    }

    [[nodiscard]] QVariant data(const QModelIndex& at, int role) const override {
        if (!at.isValid() || at.column() >= columnCount({})) {
            return {};
        }
        const Cell& cell = rows_[order_[static_cast<std::size_t>(at.row())]].at(static_cast<std::size_t>(at.column()));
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
        case Qt::ForegroundRole:
            return cell.colour.isValid() ? cell.colour : QVariant();
        case Qt::DecorationRole:
            return cell.swatch.isNull() ? QVariant() : cell.swatch;
        default:
            return {};
        }
    }

private:
    void arrange() {
        order_.resize(rows_.size());
        std::iota(order_.begin(), order_.end(), 0);
        if (sortedBy_.first >= 0 && sortedBy_.first < headings_.size()) {
            const auto key = [&](std::size_t row) {
                const Cell& cell = rows_[row].at(static_cast<std::size_t>(sortedBy_.first));
                return std::pair(std::fmin(cell.order, HUGE_VAL), cell.text);
            };
            std::ranges::stable_sort(order_, [&](std::size_t a, std::size_t b) {
                return sortedBy_.second == Qt::AscendingOrder ? key(a) < key(b) : key(b) < key(a);
            });
        }
    }

    std::pair<int, Qt::SortOrder> sortedBy_{-1, Qt::AscendingOrder};
    std::vector<std::size_t> order_;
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
    setIconSize({36, 12});
    setFrameShape(NoFrame);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(1);
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 7);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(30);
}

void TextTable::allowSorting() {
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    horizontalHeader()->setSortIndicatorClearable(true);
    setSortingEnabled(true);
    // Qt would keep room for its arrow in every heading, and push the last columns out of sight. So the model has one.
    horizontalHeader()->setSortIndicatorShown(false);
    connect(horizontalHeader(), &QHeaderView::sortIndicatorChanged, this, &TextTable::fitColumns);
}

void TextTable::setContents(QStringList headings, Rows rows) {
    const int selected = selectedRow();
    model_->replace(std::move(headings), std::move(rows));
    fitColumns();
    if (selected >= 0 && selectedRow() < 0) {
        selectRow(model_->shownPlace(selected));
    }
}

void TextTable::fitColumns() {
    resizeColumnsToContents();
    const int surplus = horizontalHeader()->length() - viewport()->width();
    if (leastFirstWidth_ && surplus > 0 && columnWidth(0) > *leastFirstWidth_) {
        setColumnWidth(0, std::max(*leastFirstWidth_, columnWidth(0) - surplus));
    }
}

void TextTable::resizeEvent(QResizeEvent* event) {
    QTableView::resizeEvent(event);
    if (leastFirstWidth_) {
        fitColumns();
    }
}

int TextTable::selectedRow() const {
    return selectionModel()->hasSelection() ? model_->givenPlace(selectionModel()->selectedRows().value(0).row()) : -1;
}

} // namespace ttlscope
