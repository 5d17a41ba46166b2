#pragma once

#include "ui/common/text_table.h"
#include "ui/model/workspace.h"
#include "ui/tabs/table_map_view.h"

class QComboBox;
class QLabel;

namespace ttlscope {

/// The latest cycles batch by batch, beside the table that they sweep. Nothing is recorded while it is hidden.
class CyclesTab : public QWidget {
public:
    explicit CyclesTab(Workspace& workspace);

    [[nodiscard]] QSize sizeHint() const override { return {800, 200}; }

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void display(const Inspection& inspection);
    void displayBatches();

    Workspace& workspace_;
    QComboBox* cycles_;
    QComboBox* databases_;
    TextTable* batches_;
    TableMapView* map_;
    std::vector<CycleRecord> records_; ///< Newest first.
};

} // namespace ttlscope
