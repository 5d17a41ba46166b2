#include "ui/controls/settings_panel.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/controls/slider_stops.h"

#include <cmath>

namespace ttlscope {
namespace {

enum SettingSection : std::size_t {
    kServerSection,
    kExpirySection,
    kConstantsSection,
    kMemorySection,
    kWorkloadSection,
    kBudgetsSection,
    kSeldomSection
};

SettingSection sectionOf(const SettingInfo& info) {
    using enum SettingInfo::Group;
    if (info.group == Model || info.group == Eviction || info.is("fast-gap") || info.is("fast-on-stale") ||
        info.is("max-keys")) {
        return kSeldomSection;
    }
    if (info.is("slow-budget") || info.is("fast-budget") || info.is("lazyfree-lazy-expire")) {
        return kBudgetsSection;
    }
    return info.group == Server   ? kServerSection
           : isConstant(info)     ? kConstantsSection
           : info.group == Expiry ? kExpirySection
                                  : kMemorySection;
}

} // namespace

SettingsPanel::SettingsPanel(Workspace& workspace)
    : workspace_(workspace), order_(new QVBoxLayout), workload_(new WorkloadSliders(workspace.run())),
      more_(
          styled(button({}, "more settings", "The clock, the costs, clusters and other limits", [this] { display(); }),
                 "quiet")),
      footnote_(styled(plainLabel("* Cannot be set on the real server", true), "small")),
      about_(styled(plainLabel({}, true), "faint")), needsLimit_(new QFrame) {
    RunController& run = workspace.run();
    auto* content = new QWidget;
    auto* rows = new QVBoxLayout(content);
    rows->setContentsMargins(10, 0, 9, 4);
    rows->setSpacing(5);
    more_->setCheckable(true);
    about_->setObjectName("about");
    about_->setMinimumWidth(1);
    rows->addLayout(order_);
    rows->addWidget(footnote_);
    rows->addWidget(more_, 0, Qt::AlignLeft);
    for (const char* title : {"SERVER", "EXPIRY", "", "MEMORY", "WORKLOAD", "TIME FOR EXPIRY", "THE MODEL"}) {
        Section& section = sections_.emplace_back(Section{new QWidget, styled(plainLabel(title), "section")});
        auto* own = new QVBoxLayout(section.whole);
        own->setContentsMargins({});
        own->setSpacing(rows->spacing());
        section.title->setIndent(0);
        own->addWidget(section.title);
        for (const SettingInfo& info : settingsTable()) {
            if (sectionOf(info) == sections_.size() - 1) {
                own->addWidget(section.rows.emplace_back(
                    new SettingRow(info, [&run](const Assignment& assignment) { run.change(assignment); })));
            }
        }
        (sections_.size() > kSeldomSection ? rows : order_)->addWidget(section.whole);
    }
    auto* hint = new QVBoxLayout(styled(needsLimit_, "notice"));
    hint->setContentsMargins(4, 2, 4, 2);
    hint->setSpacing(0);
    hint->addWidget(styled(plainLabel(" A policy acts only at a limit."), "small"));
    hint->addWidget(styled(button("Set one that this run reaches", "set a limit",
                                  "Set maxmemory a little below what is in use", [this] { setReachedLimit(); }),
                           "link"),
                    0, Qt::AlignLeft);
    sections_[kMemorySection].whole->layout()->addWidget(needsLimit_);
    sections_[kWorkloadSection].whole->layout()->addWidget(workload_);
    rows->addWidget(about_);
    rows->addStretch(1);
    styled(this, "card")->setLayout(row({scrolling(content)}));
    layout()->setContentsMargins(2, 4, 2, 4);
    setFixedWidth(232);

    connect(&run, &RunController::settingsChanged, this, &SettingsPanel::display);
    connect(&run, &RunController::reported, this, &SettingsPanel::suitLimits);
    connect(&workspace, &Workspace::viewChanged, this, &SettingsPanel::display);
    connect(&workspace.watch(), &ServerWatch::changed, this, &SettingsPanel::display);
    connect(&run, &RunController::started, this, [this](bool fresh) {
        if (fresh) {
            arrange();
        }
        for (const Section& section : sections_) {
            std::ranges::for_each(section.rows, std::mem_fn(&SettingRow::forgetTyping));
        }
        display();
    });
    display();
}

/// What the scenario is about comes first. The order then stays, so that no slider moves away under the pointer.
void SettingsPanel::arrange() {
    const Scenario& scenario = workspace_.run().document().scenario;
    const std::vector<SettingSection> first =
        scenario.end() >= kDay && !scenario.trace ? std::vector{kWorkloadSection, kMemorySection}
        : scenario.settings.limited()             ? std::vector{kMemorySection, kWorkloadSection}
                                                  : std::vector<SettingSection>{};
    findChild<QScrollArea*>()->ensureVisible(0, 0);
    int place = 1;
    for (std::size_t section = kExpirySection; section < kSeldomSection; ++section) {
        order_->removeWidget(sections_[section].whole);
        order_->addWidget(sections_[section].whole);
    }
    for (const SettingSection section : first) {
        order_->removeWidget(sections_[section].whole);
        order_->insertWidget(place++, sections_[section].whole);
    }
}

void SettingsPanel::suitLimits() {
    const RunController& run = workspace_.run();
    for (const auto& [name, curve] : {std::pair{"maxmemory", &Sample::usedBytes}, {"max-keys", &Sample::keys}}) {
        const double own = run.document().scenario.settings.number(settingNamed(name).id);
        findChild<SettingRow*>(name)->suitLimit(std::fmax(run.history()->highest(curve), own));
    }
}

void SettingsPanel::setReachedLimit() {
    constexpr double kShareOfTheKeys = 0.85;
    RunController& run = workspace_.run();
    const auto atRest = static_cast<double>(run.settings().atRest().count);
    const double used = run.history()->empty() ? atRest : run.history()->latest().usedBytes;
    const SettingInfo& info = settingNamed("maxmemory");
    std::vector<double> stops = limitStops(info, used);
    stops.pop_back();
    const auto above = std::ranges::upper_bound(stops, std::lerp(atRest, used, kShareOfTheKeys));
    run.change(Assignment::of("maxmemory", info.format(above == stops.begin() ? stops.front() : *std::prev(above))));
}

void SettingsPanel::display() {
    const bool watching = workspace_.view() == Workspace::View::Watch && workspace_.watch().active();
    const Settings settings = watching ? workspace_.watch().watcher().log().settings() : workspace_.run().settings();
    // Without CONFIG GET, the effort is unknown, and so is all that follows from it.
    const bool knowsEffort =
        !watching || settings.isGiven("active-expire-effort") || !settings.applies("active-expire-effort");
    bool anyMarked = false;
    for (const Section& section : sections_) {
        bool anyShown = false;
        for (SettingRow* setting : section.rows) {
            const SettingInfo& info = setting->info();
            const bool known = !watching || settings.isGiven(info.id) || (isConstant(info) && knowsEffort);
            const bool hasEffect = settings.limited() || (info.group != SettingInfo::Group::Policy &&
                                                          info.group != SettingInfo::Group::Eviction);
            const bool visible = settings.applies(info.id) && known && hasEffect &&
                                 (more_->isChecked() || sectionOf(info) != kSeldomSection);
            setting->display(settings, watching ? settings : workspace_.run().document().scenario.settings);
            setting->setVisible(visible);
            setting->setEnabled(!watching);
            anyShown = anyShown || visible;
            anyMarked = anyMarked || (visible && setting->marked() && !isConstant(info));
        }
        section.whole->setVisible(section.rows.empty() ? !watching && workload_->hasFamilies() : anyShown);
    }
    sections_[kServerSection].title->setText(watching ? "THE WATCHED SERVER" : "SERVER");
    sections_[kConstantsSection].title->setText(settings.strategy().product != nullptr ? "FIXED IN A REAL SERVER"
                                                                                       : "THIS DESIGN");
    more_->setText(more_->isChecked() ? "Fewer" : "More...");
    footnote_->setVisible(anyMarked);
    needsLimit_->setVisible(!settings.limited() && !watching);
    about_->setText(watching
                        ? "These are as the server reports them. ttlscope only reads from it."
                        : withUnitsAsShown(shown(workspace_.run().document().scenario.description.substr(0, 2000))));
}

} // namespace ttlscope
