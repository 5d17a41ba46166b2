#include "ui/tabs/tune_tab.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QProgressBar>
#include <QTextBrowser>

namespace ttlscope {

TuneTab::TuneTab(Workspace& workspace)
    : workspace_(workspace),
      residue_(editor("max residue", "The most that residue may average. Empty is no limit.", 6)),
      pause_(editor("max pause", "The longest that a cycle may last, such as 10ms. Empty is no limit.", 6)),
      cpu_(editor("max cpu", "The largest share of a core that cycles may use. Empty is no limit.", 6)),
      start_(
          button("Tune", "start tuning", "Search the settings that the real server has", [this] { startOrCancel(); })),
      progress_(new QProgressBar), plot_(new TradeoffPlot), result_(new QTextBrowser), actions_(new QWidget),
      copyCommands_(button("Copy CONFIG SET", "copy commands", "Copy the commands for a running server", [this] {
          QGuiApplication::clipboard()->setText(qt(configCommands(*tuning_, tuning_->trials[chosen_])));
      })) {
    residue_->setText("2%");
    pause_->setText("10ms");
    cpu_->setText("5%");
    progress_->hide();
    result_->setObjectName("tuning result");
    result_->setAccessibleName("Result");
    actions_->setLayout(row(
        {button("Apply", "apply tuning", "Move the sliders to these settings", [this] { apply(false); }),
         button("Before and after", "compare tuning", "Compare these settings with those before",
                [this] { apply(true); }),
         button("Copy config", "copy config", "Copy the lines for the configuration file",
                [this] { QGuiApplication::clipboard()->setText(qt(configLines(*tuning_, tuning_->trials[chosen_]))); }),
         copyCommands_, nullptr}));
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(6, 6, 6, 4);
    layout->addLayout(row({plainLabel("At most: mean residue"), residue_, plainLabel("worst pause"), pause_,
                           plainLabel("cycle CPU"), cpu_, start_, progress_, nullptr}),
                      0, 0, 1, 2);
    layout->addWidget(result_, 1, 0);
    layout->addWidget(actions_, 2, 0);
    layout->addWidget(plot_, 1, 1, 2, 1);
    layout->setColumnStretch(0, 5);
    layout->setColumnStretch(1, 4);

    for (QLineEdit* field : {residue_, pause_, cpu_}) {
        connect(field, &QLineEdit::returnPressed, this, [this] {
            job_.cancel();
            startOrCancel();
        });
    }
    connect(&job_, &BackgroundJob::progressed, progress_, &QProgressBar::setValue);
    connect(&job_, &BackgroundJob::failed, result_, &QTextBrowser::setPlainText);
    connect(&job_, &BackgroundJob::runningChanged, this, [this](bool running) {
        start_->setText(running ? "Cancel" : "Tune");
        progress_->setVisible(running);
    });
    connect(plot_, &TradeoffPlot::picked, this, [this](std::size_t trial) {
        display(trial);
        apply(false);
    });
    connect(&workspace.run(), &RunController::started, this, [this](bool fresh) {
        if (fresh || workspace_.run().document().scenario != workload_) {
            job_.cancel();
            setTuning(nullptr);
        }
    });
    setTuning(nullptr);
}

void TuneTab::startOrCancel() {
    if (job_.running()) {
        job_.cancel();
        return;
    }
    const Document& document = workspace_.run().document();
    try {
        const auto text = [](const QLineEdit* field) { return field->text().trimmed().toStdString(); };
        const Goal goal = Goal::parse(text(residue_), text(pause_), text(cpu_));
        workload_ = document.scenario;
        setTuning(nullptr);
        job_.start([this, goal, scenario = Lane{{}, document.moves}.appliedTo(document.workload())](
                       const Progress& goOn) -> std::function<void()> {
            const auto tuning = tune(scenario, goal, goOn);
            return [this, shared = tuning ? std::make_shared<const Tuning>(*tuning) : nullptr] { setTuning(shared); };
        });
    } catch (const InputError& error) {
        result_->setPlainText(qt(error.what()));
    }
}

void TuneTab::setTuning(std::shared_ptr<const Tuning> tuning) {
    tuning_ = std::move(tuning);
    plot_->setTuning(tuning_);
    actions_->setEnabled(tuning_ != nullptr);
    if (tuning_) {
        display(tuning_->best);
    } else {
        result_->setPlainText("Set your limits and press Tune. It tries only settings that the real server has, and "
                              "recommends those that meet the limits with the least CPU.");
    }
}

void TuneTab::display(std::size_t trial) {
    const auto figuresOf = [](const Summary& summary) { return qt(mainFigures(summary)).toHtmlEscaped(); };
    chosen_ = trial;
    plot_->setChosen(trial);
    const Trial& chosen = tuning_->trials[trial];
    const QString verdict = trial != tuning_->best
                                ? (chosen.meets ? "This also meets the limits" : "This misses the limits")
                            : !tuning_->met() ? "Nothing meets the limits. The nearest"
                            : trial == 0      ? "The present settings are the cheapest that meet the limits"
                                              : "Recommended";
    QString html = "<b>" + verdict + ":</b> " + figuresOf(chosen.summary) + ".";
    html += chosen.secondSeed ? "<br>On a second seed: " + figuresOf(*chosen.secondSeed) + "." : "";
    html += trial != 0 ? "<br>Before: " + figuresOf(tuning_->trials.front().summary) + "." : "";
    const QString commands = qt(configCommands(*tuning_, chosen)).trimmed();
    html += "<table cellspacing='4'><tr><td><pre>" + qt(configLines(*tuning_, chosen)).trimmed() +
            "</pre></td><td width='16'></td><td><pre>" + commands + "</pre></td></tr></table>";
    for (const std::string& advice : tuning_->advice) {
        html += "<div>" + qt(advice).toHtmlEscaped() + "</div>";
    }
    result_->setHtml(html);
    copyCommands_->setVisible(!commands.isEmpty());
}

void TuneTab::apply(bool compared) {
    if (compared) {
        workspace_.comparison().clear();
        workspace_.adopt(tuning_->trials.front().lane.appliedTo(tuning_->scenario).settings);
        workspace_.comparison().pin();
    }
    workspace_.adopt(tuning_->trials[chosen_].lane.appliedTo(tuning_->scenario).settings);
}

} // namespace ttlscope
