#include "ui/tabs/tune_tab.h"

#include "engine/advice/remedies/config_text.h"
#include "ui/charts/hit_curve_picture.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QProgressBar>
#include <QTextBrowser>

namespace ttlscope {

TuneTab::TuneTab(Workspace& workspace)
    : workspace_(workspace),
      start_(button("Tune", "start tuning", "Search the settings that the real server has", [this] { startOrStop(); })),
      progress_(new QProgressBar), plot_(new TradeoffPlot), curve_(new PictureView), result_(new QTextBrowser),
      actions_(new QWidget),
      copyCommands_(button("Copy commands", "copy commands", "Copy the commands for a running server", [this] {
          QGuiApplication::clipboard()->setText(qt(configCommands(*tuning_, tuning_->trials[chosen_])));
      })) {
    progress_->hide();
    result_->setObjectName("tuning result");
    result_->setAccessibleName("Result");
    actions_->setLayout(row(
        {button("Apply", "apply tuning", "Move the sliders to these settings", [this] { apply(false); }),
         button("Compare", "compare tuning", "Compare these settings with those before", [this] { apply(true); }),
         button("Copy lines", "copy config", "Copy the lines for the configuration file",
                [this] { QGuiApplication::clipboard()->setText(qt(configLines(*tuning_, tuning_->trials[chosen_]))); }),
         copyCommands_, nullptr}));
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(6, 6, 6, 4);
    layout->addLayout(makeLimits(), 0, 0, 1, 2);
    layout->addWidget(result_, 1, 0);
    layout->addLayout(row({actions_, progress_}), 2, 0);
    layout->addWidget(plot_, 1, 1, 2, 1);
    layout->addWidget(curve_, 1, 1, 2, 1);
    layout->setColumnStretch(0, 5);
    layout->setColumnStretch(1, 4);

    for (QLineEdit* field : limits_) {
        connect(field, &QLineEdit::returnPressed, this, [this] {
            job_.cancel();
            startOrStop();
        });
    }
    connect(&job_, &BackgroundJob::progressed, this, &TuneTab::showProgress);
    connect(&job_, &BackgroundJob::failed, result_, &QTextBrowser::setPlainText);
    connect(&job_, &BackgroundJob::runningChanged, this, [this](bool running) {
        start_->setText(running ? "Stop" : "Tune");
        progress_->setVisible(running);
        actions_->setVisible(!running);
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

QLayout* TuneTab::makeLimits() {
    const Goal::Texts first{"2%", "10ms", "5%"};
    auto* layout = new QGridLayout;
    layout->setVerticalSpacing(0);
    int column = 0;
    for (std::size_t i = 0; i < kLimits.size(); ++i, ++column) {
        limits_[i] = editor(qt(kLimits[i].option).replace('-', ' '), qt(kLimits[i].help) + ". Empty is no limit.");
        limits_[i]->setText(qt(first[i]));
        limits_[i]->setPlaceholderText("any");
        limits_[i]->setMinimumWidth(40);
        layout->addWidget(
            styled(plainLabel(qt(kLimits[i].label) + QString::fromUtf8(kLimits[i].isFloor ? " ≥" : " ≤")), "small"), 0,
            column);
        layout->addWidget(limits_[i], 1, column);
    }
    layout->addWidget(styled(start_, "primary"), 0, column, 2, 1, Qt::AlignBottom);
    return layout;
}

void TuneTab::showProgress(int percent) {
    const std::string left = timeLeft(Millis(running_.elapsed()), percent / 100.0);
    progress_->setValue(percent);
    progress_->setFormat(left.empty() ? "%p%" : qt(left));
}

void TuneTab::startOrStop() {
    if (job_.running()) {
        *stopWanted_ = true;
        return;
    }
    const Document& document = workspace_.run().document();
    try {
        Goal::Texts texts;
        std::transform(limits_.begin(), limits_.end(), texts.begin(),
                       [](const QLineEdit* field) { return field->text().trimmed().toStdString(); });
        TuneRequest request{document.workload(), Goal::parse(texts), document.moves};
        request.census = document.facts ? document.facts->latestSnapshot() : nullptr;
        workload_ = document.scenario;
        setTuning(nullptr);
        stopWanted_ = std::make_shared<std::atomic<bool>>(false);
        running_.start();
        job_.start([this, request, keepsCensus = document.facts,
                    stop = stopWanted_](const Progress& goOn) mutable -> std::function<void()> {
            request.goOn = [&](double done) { return goOn(done) && !*stop; };
            request.onTrials = [&](const Tuning& soFar) {
                QMetaObject::invokeMethod(
                    this,
                    [this, stop, shared = std::make_shared<const Tuning>(soFar)] {
                        if (stop == stopWanted_ && job_.running()) {
                            setTuning(shared);
                        }
                    },
                    Qt::QueuedConnection);
            };
            const auto tuning = tune(request);
            return [this, shared = tuning ? std::make_shared<const Tuning>(*tuning) : nullptr] { setTuning(shared); };
        });
    } catch (const InputError& error) {
        result_->setPlainText(qt(error.what()));
    }
}

void TuneTab::setTuning(std::shared_ptr<const Tuning> tuning) {
    tuning_ = std::move(tuning);
    plot_->setTuning(tuning_);
    const bool sized = tuning_ && tuning_->memory;
    curve_->setPicture(sized ? hitCurvePicture(*tuning_->memory) : Picture());
    curve_->setVisible(sized);
    plot_->setVisible(!sized);
    actions_->setEnabled(tuning_ != nullptr && !job_.running());
    if (tuning_) {
        display(tuning_->best);
    } else {
        result_->setPlainText("Set your limits and press Tune. It tries only settings that the real server has, and "
                              "recommends those that meet the limits with the least CPU.");
    }
}

void TuneTab::display(std::size_t trial) {
    const auto figuresOf = [&](const Summary& summary) { return qt(tuning_->goal.figuresOf(summary)).toHtmlEscaped(); };
    chosen_ = trial;
    plot_->setChosen(trial);
    const Trial& chosen = tuning_->trials[trial];
    const QString verdict =
        trial != tuning_->best               ? (chosen.meets ? "This also meets the limits" : "This misses the limits")
        : job_.running() || tuning_->stopped ? (tuning_->met() ? "The best so far" : "The nearest so far")
        : !tuning_->met()                    ? "Nothing meets the limits. The nearest"
        : trial == 0 && !tuning_->memory     ? "The present settings are the cheapest that meet the limits"
                                             : "Recommended";
    QString html =
        "<b>" + verdict +
        (chosen.lane.settings.empty() ? "" : " (" + qt(inWords(chosen.lane.settings)).toHtmlEscaped() + ")") +
        ":</b> " + figuresOf(chosen.judged()) + ".";
    html += chosen.secondSeed ? "<br>On a second seed: " + figuresOf(*chosen.secondSeed) + "." : "";
    html += "<br>Before, with the scenario's own settings: " + figuresOf(tuning_->before->judged()) + ".";
    const QString commands = qt(configCommands(*tuning_, chosen)).trimmed();
    if (const QString lines = qt(configLines(*tuning_, chosen)).trimmed(); !lines.isEmpty()) {
        html += "<br>" + qt(configPlace(tuning_->scenario.settings)) + ": <code>" +
                QString(lines).replace('\n', "</code>, <code>") + "</code>";
    }
    html += tuning_->memory && tuning_->goal.asksOnlyForHits()
                ? "<div>" + qt(tuning_->memory->verdict()).toHtmlEscaped() + "</div>"
                : "";
    for (const std::string& advice : tuning_->advice) {
        html += "<div>" + qt(advice).toHtmlEscaped() + "</div>";
    }
    result_->setHtml(html);
    copyCommands_->setVisible(!commands.isEmpty());
}

void TuneTab::apply(bool compared) {
    if (compared) {
        workspace_.comparison().clear();
        workspace_.adopt(workload_.settings);
        workspace_.comparison().pin();
    }
    workspace_.adopt(tuning_->settingsOf(tuning_->trials[chosen_]));
}

} // namespace ttlscope
