#include "ui/server/what_if_panel.h"

#include "engine/advice/answer/overview.h"
#include "engine/advice/remedies/backfill_script.h"
#include "engine/evidence/snapshot/upgrades.h"
#include "engine/simulation/workload/what_if.h"
#include "ui/common/check_box.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/controls/what_if_slider.h"

#include <ttlscope/error.h>

#include <QComboBox>

namespace ttlscope {

WhatIfPanel::WhatIfPanel(Workspace& workspace)
    : workspace_(workspace), families_(new QComboBox), releases_(new QComboBox),
      ttl_(new WhatIfSlider("TTL", "family ttl", WhatIfSlider::Scale::Ttl,
                            [this](const std::string& value) { changeTtl(value); })),
      backfill_(new CheckBox("Also for the stored keys")),
      traffic_(new WhatIfSlider(
          "Traffic", "family traffic", WhatIfSlider::Scale::Multiple,
          [this](const std::string& value) { change(WhatIf::of(WhatIf::Kind::Traffic, family(), value)); })),
      size_(new WhatIfSlider(
          "Value size", "family value size", WhatIfSlider::Scale::Multiple,
          [this](const std::string& value) { change(WhatIf::of(WhatIf::Kind::ValueSize, family(), value)); })),
      allTraffic_(new WhatIfSlider("Traffic", "all traffic", WhatIfSlider::Scale::Multiple,
                                   [this](const std::string& value) { change({"traffic", value}); })) {
    RunController& run = workspace.run();
    auto* content = new QWidget;
    auto* rows = new QVBoxLayout(content);
    rows->setContentsMargins(10, 0, 9, 4);
    rows->setSpacing(9);
    const auto addSection = [&](const char* title, std::initializer_list<QWidget*> widgets) {
        QLabel* label = styled(plainLabel(title), "section");
        label->setIndent(0);
        rows->addWidget(label);
        std::ranges::for_each(widgets, [&](QWidget* widget) { rows->addWidget(widget); });
    };
    families_->setObjectName("what-if family");
    families_->setAccessibleName("The family that the sliders are for");
    families_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    backfill_->setObjectName("backfill");
    backfill_->setToolTip(tip("A new TTL reaches only later writes. With this, the stored keys that have no TTL get "
                              "one too, of that TTL or up to a quarter more."));
    addSection("WHAT IF, FOR ONE FAMILY", {families_, ttl_, backfill_, traffic_, size_});
    addSection("FOR ALL FAMILIES", {allTraffic_});
    addSection("THE SERVER", {});
    for (const char* name : {"maxmemory", "maxmemory-policy", "hz"}) {
        rows->addWidget(settings_.emplace_back(
            new SettingRow(settingNamed(name), [&run](const Assignment& one) { run.change(one); })));
    }
    releases_->setObjectName("what-if release");
    releases_->setAccessibleName("The release that the server runs");
    releases_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    ignoreWheel(releases_);
    rows->addWidget(releases_);
    connect(releases_, &QComboBox::activated, this,
            [this] { change({"strategy", releases_->currentData().toString().toStdString()}); });
    rows->addStretch(1);
    auto* whole = new QVBoxLayout(styled(this, "card"));
    whole->setContentsMargins(2, 4, 2, 8);
    whole->addWidget(scrolling(content), 1);
    QBoxLayout* buttons = row(
        {button("Undo all", "undo all", "Move every slider back to the server as it is", [&run] { run.undoMoves(); }),
         button("Watch it run", "watch it run", "Play this server's model on the Live page, where all its settings are",
                [this] { watchItRun(); })});
    buttons->setContentsMargins(10, 0, 9, 0);
    whole->addLayout(buttons);

    connect(families_, &QComboBox::activated, this, [this] { workspace_.server().chooseFamilyCalled(family()); });
    connect(backfill_, &QCheckBox::clicked, this,
            [this] { changeTtl(valueOf(WhatIf::of(WhatIf::Kind::Ttl, family(), ""))); });
    connect(&workspace.server(), &ServerAdvice::changed, this, &WhatIfPanel::listFamilies);
    connect(&workspace.server(), &ServerAdvice::familyChosen, this, &WhatIfPanel::display);
    connect(&run, &RunController::settingsChanged, this, &WhatIfPanel::display);
}

/// The days that the chart shows pass in about a minute, or as fast as the model can go.
void WhatIfPanel::watchItRun() {
    const auto answer = workspace_.server().answer();
    if (answer && !answer->forecastInWords().empty()) {
        const double seconds = std::fmin(1.4 * answer->fullInSeconds.value_or(HUGE_VAL), inSeconds(kWeek));
        workspace_.run().setSpeed(
            std::pow(10, std::round(std::log10(std::max(seconds / 60, workspace_.run().speed())))));
        workspace_.run().setPlaying(true);
    }
    workspace_.showLiveRun();
}

std::string WhatIfPanel::family() const { return families_->currentData().toByteArray().toStdString(); }

std::string WhatIfPanel::valueOf(const Assignment& like) const {
    const Assignment now = workspace_.run().settings().assignmentLike(like);
    return now.value == Settings::kDefault ? "" : now.value;
}

void WhatIfPanel::listFamilies() {
    const auto known = workspace_.server().known();
    const QString own = qt(std::string(workspace_.run().document().scenario.settings.strategy().name));
    releases_->clear();
    releases_->addItem(own + ", as it is", own);
    for (const Upgrade& one : known && known->census ? upgradesOf(*known->census) : std::vector<Upgrade>()) {
        releases_->addItem(qt(fmt::format("{}: {:+}% memory", one.name, std::lround(-one.savesPercent))),
                           qt(std::string(one.name)));
    }
    releases_->setVisible(releases_->count() > 1);
    families_->clear();
    for (const Stream& stream : workspace_.run().document().scenario.streams) {
        if (const QByteArray pattern = QByteArray::fromStdString(stream.pattern());
            workspace_.server().hasScenario() && families_->findData(pattern) < 0 &&
            (stream.start.preload > 0 || stream.arrivals.reads < 1) && stream.arrivals.scanCount == 0) {
            families_->addItem(shown(stream.pattern()), pattern);
        }
    }
    display();
}

void WhatIfPanel::display() {
    if (!workspace_.server().hasScenario()) {
        return;
    }
    // A small family has no stream of its own, and then the sliders stay with the last one.
    if (const int place =
            families_->findData(QByteArray::fromStdString(printable(workspace_.server().chosenFamily().first)));
        place >= 0) {
        families_->setCurrentIndex(place);
    }
    const std::string ttl = valueOf(WhatIf::of(WhatIf::Kind::Ttl, family(), ""));
    const std::string present = presentTtlOf(workspace_.run().document().scenario, family());
    ttl_->display(ttl, present);
    traffic_->display(valueOf(WhatIf::of(WhatIf::Kind::Traffic, family(), "")));
    size_->display(valueOf(WhatIf::of(WhatIf::Kind::ValueSize, family(), "")));
    allTraffic_->display(valueOf({"traffic", ""}));
    backfill_->setChecked(!valueOf(WhatIf::of(WhatIf::Kind::Backfill, family(), "")).empty());
    backfill_->setEnabled(!ttl.empty() && ttl != "none" && present == "none");
    for (QWidget* control : std::initializer_list<QWidget*>{families_, ttl_, traffic_, size_}) {
        control->setEnabled(families_->count() > 0);
    }
    releases_->setCurrentIndex(
        std::max(0, releases_->findData(qt(std::string(workspace_.run().settings().strategy().name)))));
    for (SettingRow* setting : settings_) {
        const Settings& own = workspace_.run().document().scenario.settings;
        setting->keepToRealChoices(own);
        setting->display(workspace_.run().settings(), own);
        if (const auto& origin = workspace_.run().document().scenario.origin;
            origin && setting->info().is("maxmemory")) {
            setting->suitLimit(2 * std::fmax(origin->serverFigure(OriginFigure::Memory), own.number("maxmemory")));
        }
        setting->setVisible(workspace_.run().settings().applies(setting->info().id) ||
                            setting->info().is("maxmemory-policy"));
    }
}

void WhatIfPanel::change(const Assignment& assignment) {
    try {
        workspace_.run().change(
            {assignment.name, assignment.value.empty() ? std::string(Settings::kDefault) : assignment.value});
    } catch (const InputError& error) {
        tell(window(), "That cannot be tried", qt(error.what()));
        display();
    }
}

void WhatIfPanel::changeTtl(const std::string& ttl) {
    const bool backfills = backfill_->isChecked() && !ttl.empty() && ttl != "none";
    const Millis longest = backfills ? parseTtlMix(ttl).back().longest : 0ms;
    const std::string chosen = family();
    change(WhatIf::of(WhatIf::Kind::Ttl, chosen, ttl));
    if (const Assignment backfill =
            WhatIf::of(WhatIf::Kind::Backfill, chosen, backfills ? formatTtlRange(backfillFor(longest)) : "");
        backfill.value != valueOf(backfill)) {
        change(backfill);
    }
}

} // namespace ttlscope
