#include "ui/tabs/cycles_tab.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <fmt/format.h>

#include <QComboBox>
#include <QHeaderView>

namespace ttlscope {

CyclesTab::CyclesTab(RunController& run) : cycles_(new QComboBox), batches_(new TextTable("batches")) {
    cycles_->setObjectName("cycles");
    cycles_->setAccessibleName("Cycle");
    cycles_->setToolTip(tip("The latest cycles, newest first. Pause to choose an earlier one."));
    cycles_->setPlaceholderText("Step, or play, to record cycles");
    cycles_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    batches_->horizontalHeader()->setStretchLastSection(true);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(6, 6, 6, 4);
    layout->addWidget(cycles_);
    layout->addWidget(batches_);
    connect(cycles_, &QComboBox::activated, this, &CyclesTab::displayBatches);
    connect(&run, &RunController::cyclesListed, this, [this](const std::vector<CycleRecord>& cycles) {
        latest_ = cycles;
        display();
    });
}

void CyclesTab::display() {
    if (!isVisible() || cycles_->view()->isVisible()) {
        return; // the user may be choosing from the list
    }
    records_.assign(latest_.rbegin(), latest_.rend());
    cycles_->clear();
    for (const CycleRecord& cycle : records_) {
        cycles_->addItem(qt(fmt::format("{} cycle at {:.3f} s: {} of {} keys dead, {}{}",
                                        cycle.kind == CycleKind::Slow ? "Slow" : "Fast", inSeconds(cycle.start),
                                        roundedCount(static_cast<double>(cycle.dead)),
                                        roundedCount(static_cast<double>(cycle.sampled)),
                                        roundedSeconds(inSeconds(cycle.duration)), cycle.capped ? ", capped" : "")));
    }
    cycles_->setCurrentIndex(0);
    displayBatches();
}

void CyclesTab::displayBatches() {
    using Cell = TextTable::Cell;
    TextTable::Rows rows;
    if (cycles_->currentIndex() >= 0) {
        const CycleRecord& cycle = records_[static_cast<std::size_t>(cycles_->currentIndex())];
        for (const BatchRecord& batch : cycle.batches) {
            const std::int64_t number = cycle.numberOf(rows.size());
            const auto count = [](std::int64_t value) {
                return Cell::figure(roundedCount(static_cast<double>(value)));
            };
            rows.push_back({count(number),
                            batch.database == BatchRecord::kAllDatabases ? Cell::figure("all") : count(batch.database),
                            count(batch.sampled), count(batch.dead), "  " + qt(explain(batch.verdict))});
        }
    }
    batches_->setContents({"Batch", "db", "Sampled", "Dead", "  What came next"}, std::move(rows));
}

} // namespace ttlscope
