#pragma once

#include <QAbstractTableModel>
#include <QColor>
#include <QTableView>

#include <vector>

namespace ttlscope {

/// A read-only table of text whose contents can be replaced several times a second.
class TextTable : public QTableView {
public:
    struct Cell {
        Cell(QString words = {}) : text(std::move(words)) {} // NOLINT(google-explicit-constructor)
        QString text;
        bool number = false; ///< Set to the right.
        bool bold = false;
        QColor swatch;

        static Cell figure(const std::string& text);
    };
    using Rows = std::vector<std::vector<Cell>>;

    explicit TextTable(const QString& name);

    /// Keeps the selection and the scroll position.
    void setContents(QStringList headings, Rows rows);
    /// -1 if there is none.
    [[nodiscard]] int selectedRow() const;

private:
    class Model;
    Model* model_;
};

} // namespace ttlscope
