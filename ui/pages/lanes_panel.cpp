#include "ui/pages/lanes_panel.h"

#include "engine/advice/answer/change.h"
#include "engine/advice/answer/standing.h"
#include "ui/charts/legend.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QClipboard>
#include <QEvent>
#include <QGuiApplication>
#include <QHeaderView>
#include <QPainter>
#include <QProgressBar>
#include <QScrollBar>

namespace ttlscope {
namespace {

/// A lane's figure, set against the baseline's, or without one against the other lanes'.
TextTable::Cell judgedCell(const Figure& figure, const LaneResult& own, const Comparison& comparison,
                           const Theme& theme) {
    std::vector<const Summary*> lanes(comparison.outcomes().size());
    std::ranges::transform(comparison.outcomes(), lanes.begin(),
                           [](const LaneResult& lane) { return &lane.summary(); });
    const LaneResult* baseline = comparison.baseline();
    const Standing standing = baseline != nullptr ? standingBeside(figure, own.summary(), baseline->summary())
                                                  : standingAmong(figure, own.summary(), lanes);
    TextTable::Cell cell = TextTable::Cell::figure(figure.text(own.summary()));
    cell.order = figure.value(own.summary());
    cell.bold = standing == Standing::Better;
    cell.colour = cell.bold ? theme[Hue::Evicted] : standing == Standing::Worse ? theme[Hue::Refused] : QColor();
    return cell;
}

} // namespace

LanesPanel::LanesPanel(Workspace& workspace)
    : workspace_(workspace), comparison_(workspace.comparison()), table_(new TextTable("lanes")),
      progress_(new QProgressBar), key_(styled(new FittedLabel, "small")),
      use_(button("Use", "use lane", "Move the sliders to the selected lane's settings", [this] { useSelected(); })),
      copy_(button("Copy", "copy lane",
                   "Copy the selected lane's settings, as lines for a real server. Not for a lane that refuses writes",
                   [this] { QGuiApplication::clipboard()->setText(selectedConfig()); })),
      remove_(button("Unpin", "unpin lane", "Remove the selected lane",
                     [this] { comparison_.removeLane(selectedLane()); })),
      page_(button({}, "next page", "The charts and the table show eight lanes at a time",
                   [this] { comparison_.setPage(comparison_.page() + 1); })),
      clear_(button("Clear", "clear lanes", "End the comparison", [this] { comparison_.clear(); })) {
    progress_->setFixedWidth(60);
    styled(this, "card");
    table_->allowSorting();
    table_->allowNarrowing(180);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 4);
    layout->setSpacing(4);
    layout->addLayout(row(
        {button("Pin", "pin", "Keep the present settings as a lane (Ctrl+B)", [this] { comparison_.pin(); }),
         button("Designs", "all designs", "Redis beside the other ways to expire keys, at the same effort",
                [this] { comparison_.compareChoices("design"); }),
         button("Releases", "all releases", "A lane for each release of Redis and Valkey that can play this workload",
                [this] { comparison_.compareChoices("release"); }),
         button("Policies", "all policies", "A lane for each eviction policy",
                [this] { comparison_.compareChoices("maxmemory-policy"); }),
         progress_, key_, page_, use_, copy_, remove_, clear_}));
    layout->addWidget(table_, 1);
    layout->addStretch(0);
    connect(table_->horizontalScrollBar(), &QScrollBar::rangeChanged, this, &LanesPanel::fitWholeRows);
    connect(&comparison_, &Comparison::changed, this, &LanesPanel::display);
    connect(&comparison_.job(), &BackgroundJob::progressed, progress_, &QProgressBar::setValue);
    connect(&comparison_.job(), &BackgroundJob::runningChanged, this, &LanesPanel::displayButtons);
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this, &LanesPanel::displayButtons);
    connect(table_, &QTableView::doubleClicked, this, &LanesPanel::useSelected);
    display();
}

QSize LanesPanel::sizeHint() const {
    constexpr int kMostRows = 8;
    constexpr int kAroundRows = 82;
    return {600, kAroundRows + table_->verticalHeader()->defaultSectionSize() *
                                   std::clamp(static_cast<int>(comparison_.lanesShown().size()), 2, kMostRows)};
}

void LanesPanel::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) {
        display();
    }
}

void LanesPanel::fitWholeRows() {
    const int around =
        table_->horizontalHeader()->sizeHint().height() +
        (table_->horizontalScrollBar()->maximum() > 0 ? table_->horizontalScrollBar()->sizeHint().height() : 0);
    const int row = table_->verticalHeader()->defaultSectionSize();
    const int room = contentsRect().bottom() - layout()->contentsMargins().bottom() - table_->y() - around;
    table_->setMaximumHeight(around + row * std::max(1, room / row));
}

void LanesPanel::display() {
    const auto& outcomes = comparison_.outcomes();
    const Theme theme = Theme::current();
    QStringList headings = outcomes.empty() ? QStringList() : QStringList{"Lane"};
    TextTable::Rows rows;
    const std::vector<std::size_t> lanes = comparison_.lanesShown();
    for (const std::size_t lane : lanes) {
        const Comparison::Outcome& outcome = outcomes[lane];
        const std::string caveat = outcome.scenario.settings.policyCaveat();
        TextTable::Cell name(
            qt(laneTitle(outcome.lane.name, outcome.summary()) +
               (caveat.empty() || comparison_.chosenSetting() == "design" ? "" : " (" + caveat + ")")));
        QPixmap swatch(table_->iconSize() * devicePixelRatioF());
        swatch.setDevicePixelRatio(devicePixelRatioF());
        swatch.fill(Qt::transparent);
        QPainter painter(&swatch);
        painter.setRenderHint(QPainter::Antialiasing);
        drawLaneSwatch(painter, {{}, table_->iconSize()}, rows.size(), theme);
        painter.end();
        name.swatch = swatch;
        rows.push_back({name});
    }
    for (const Figure& figure : figuresTable()) {
        const auto textOf = [&](std::size_t lane) { return figure.text(outcomes[lane].summary()); };
        const bool tellsApart =
            std::ranges::any_of(lanes, [&](std::size_t lane) { return textOf(lane) != textOf(lanes.front()); });
        if (figure.compared &&
            (tellsApart || (lanes.size() == 1 && figure.value(outcomes[lanes.front()].summary()) > 0))) {
            headings << qt(figure.label);
            for (std::size_t row = 0; row < lanes.size(); ++row) {
                rows[row].push_back(judgedCell(figure, outcomes[lanes[row]], comparison_, theme));
            }
        }
    }
    table_->setContents(headings, std::move(rows));
    const bool refuses =
        std::ranges::any_of(outcomes, [](const LaneResult& lane) { return lane.summary().refusedWrites() > 0; });
    key_->setText(refuses                             ? "A lane that refuses more writes is never green."
                  : comparison_.baseline() != nullptr ? "Bold green is better than the baseline. Red is worse."
                                                      : "Bold green is the best. Red is the worst.");
    updateGeometry();
    fitWholeRows();
    displayButtons();
}

void LanesPanel::displayButtons() {
    const int selected = table_->selectedRow();
    progress_->setVisible(comparison_.job().running());
    use_->setEnabled(selected >= 0);
    remove_->setEnabled(selected >= 0 && selectedLane() < comparison_.pinnedLanes());
    copy_->setEnabled(!selectedConfig().isEmpty());
    for (QWidget* control : {use_, copy_, clear_}) {
        control->setVisible(comparison_.active());
    }
    remove_->setVisible(comparison_.pinnedLanes() > 0);
    page_->setVisible(comparison_.pages() > 1);
    page_->setText(QString("Page %1 of %2").arg(comparison_.page() + 1).arg(comparison_.pages()));
}

std::size_t LanesPanel::selectedLane() const {
    const std::vector<std::size_t> lanes = comparison_.lanesShown();
    const auto selected = static_cast<std::size_t>(table_->selectedRow());
    return selected < lanes.size() ? lanes[selected] : comparison_.outcomes().size();
}

QString LanesPanel::selectedConfig() const {
    const std::size_t selected = selectedLane();
    if (selected >= comparison_.outcomes().size()) {
        return {};
    }
    const Comparison::Outcome& outcome = comparison_.outcomes()[selected];
    return qt(linesForLane(outcome.scenario.settings, outcome.record.summary));
}

void LanesPanel::useSelected() {
    if (const std::size_t selected = selectedLane(); selected < comparison_.outcomes().size()) {
        workspace_.adopt(comparison_.outcomes()[selected].scenario.settings);
    }
}

} // namespace ttlscope
