#include "ui/server/days_card.h"

#include "engine/advice/answer/overview.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QMenu>

namespace ttlscope {

DaysCard::DaysCard(ServerAdvice& server, Exporter& exporter)
    : server_(server), view_(new DaysView),
      spans_(segments({{"Next days", "next days"}, {"Week", "next week"}, {"Month", "next month"}},
                      [this](int choice) {
                          view_->showAhead(inSeconds(std::array<Duration, 3>{0s, kWeek, Forecast::kHorizon}.at(
                              static_cast<std::size_t>(choice))));
                      })),
      state_(styled(new FittedLabel, "small")), absent_(styled(plainLabel("Running the model...", true), "faint")),
      words_(styled(new FittedLabel(2), "small")) {
    styled(this, "card");
    state_->setObjectName("forecast state");
    words_->setObjectName("forecast");
    words_->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    absent_->setAlignment(Qt::AlignCenter);
    spans_->findChild<QPushButton*>()->setChecked(true);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(16, 7, 12, 7);
    layout->setSpacing(2);
    QBoxLayout* head = row({styled(plainLabel("Memory over the days"), "heading"), state_, spans_});
    head->setSpacing(12);
    layout->addLayout(head);
    layout->addWidget(view_, 1);
    layout->addWidget(absent_, 1);
    layout->addWidget(words_);

    exporter.setDaysPlot([this] { return isVisible() && view_->plot().forecast ? &view_->plot() : nullptr; });
    view_->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(view_, &QWidget::customContextMenuRequested, this, [this, &exporter](QPoint at) {
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        menu->addAction("&Copy this chart", &exporter, [&exporter] { exporter.copyCharts(); });
        menu->addAction("&Export this chart...", &exporter, [&exporter] { exporter.askForCharts(); });
        menu->addAction("Export its &figures as CSV...", &exporter, &Exporter::askForCsv);
        menu->popup(view_->mapToGlobal(at));
    });
    for (const auto signal : {&ServerAdvice::changed, &ServerAdvice::forecastChanged, &ServerAdvice::familyChosen}) {
        connect(&server, signal, this, &DaysCard::display);
    }
}

void DaysCard::display() {
    const auto answer = server_.answer();
    DaysPlot plot = answer ? DaysPlot::of(*answer) : DaysPlot();
    plot.changed = server_.changedForecast();
    plot.chosen = shown(server_.chosenFamily().first);
    const bool hasChart = plot.forecast != nullptr;
    view_->setVisible(hasChart);
    spans_->setVisible(hasChart);
    absent_->setVisible(!hasChart);
    absent_->setText(!answer            ? "Running the model..."
                     : answer->forecast ? qt(answer->captionOfForecast(false).words())
                                        : "There is no forecast under this way of expiring keys.");
    setHidden(!server_.hasScenario() || (answer && answer->isOfSeveralServers()));
    state_->setText(server_.forecastIsStale() ? "Out of date: working out your change..."

                    : hasChart && answer->isBeyondReach() ? "A guess, from too short a time"
                    : hasChart && !answer->nodes.empty()  ? "Of the node that will be full first"
                                                          : "");
    words_->setText(!hasChart ? "" : qt(rangeInWords(*answer) + answer->captionOfForecast(false).words()));
    view_->setPlot(std::move(plot));
}

} // namespace ttlscope
