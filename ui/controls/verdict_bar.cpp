#include "ui/controls/verdict_bar.h"

#include "engine/advice/findings/wording.h"
#include "engine/base/text.h"
#include "ui/charts/severity.h"
#include "ui/common/qt_text.h"
#include <QStyle>

namespace ttlscope {
namespace {

constexpr int kWidthForFigures = 760;

/// The label drops its last sentences when it is short of room, so what must be seen goes here.
qsizetype afterFirstSentence(const QString& text) { return text.contains(". ") ? text.indexOf(". ") + 1 : text.size(); }

QString sideEffectsOf(const Remedy& remedy) {
    if (remedy.prices.empty()) {
        return qt("and it " + std::string(priceTagOf(remedy.loses)));
    }
    // Lost hits matter more than CPU or memory.
    const Shift& price = *std::ranges::max_element(
        remedy.prices, {}, [](const Shift& one) { return lowered(one.label).starts_with("hit"); });
    return qt("but " + std::string(price.label) + " " + price.format(price.before) + " → " + price.format(price.after) +
              (remedy.prices.size() > 1 ? ", and more" : ""));
}

} // namespace

VerdictBar::VerdictBar(Workspace& workspace)
    : workspace_(workspace), title_(styled(new FittedLabel, "heading")), text_(styled(new FittedLabel(2), "faint")),
      action_(styled(button({}, "verdict action", {}, [this] { Choice(verdict_.action).act(); }), "primary")),
      other_(styled(button({}, "verdict other", {}, [this] { Choice(verdict_.other).act(); }), "quiet")) {
    styled(this, "card");
    title_->setObjectName("verdict");
    text_->setObjectName("verdict text");
    text_->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    action_->setToolTip({});
    other_->setToolTip({});
    auto* words = new QVBoxLayout;
    words->setSpacing(2);
    words->addWidget(title_);
    words->addWidget(text_);
    QBoxLayout* layout = row({shift_, action_, other_});
    layout->insertLayout(0, words, 1);
    layout->insertSpacing(1, 12);
    setLayout(layout);
    setCompact(false);
    connect(&workspace.run(), &RunController::reported, this, &VerdictBar::display);
    connect(&workspace.remedies(), &RemedyFinder::changed, this, &VerdictBar::display);
    connect(&workspace.hint(), &PresetHint::measured, this, &VerdictBar::display);
    connect(&workspace.run(), &RunController::documentChanged, this, &VerdictBar::display);
    connect(&workspace, &Workspace::viewChanged, this, &VerdictBar::display);
    connect(&workspace.comparison(), &Comparison::changed, this, &VerdictBar::display);
    connect(&workspace.comparison().job(), &BackgroundJob::runningChanged, this, &VerdictBar::display);
    connect(&workspace.watch(), &ServerWatch::changed, this, &VerdictBar::display);
    display();
}

void VerdictBar::setCompact(bool compact) {
    text_->setLines(compact ? 1 : 2);
    shift_->setCompact(compact);
    layout()->setContentsMargins(20, compact ? 4 : 6, 10, compact ? 4 : 5);
}

void VerdictBar::paintEvent(QPaintEvent* event) {
    QFrame::paintEvent(event);
    paintStripe(*this, Theme::current()[verdict_.hue]);
}

VerdictBar::Verdict VerdictBar::ofFinding(const Finding& finding, const Finding* tried) {
    Verdict verdict{qt(titleOf(finding)) + ".", qt(evidenceOf(finding)),
                    hueOf(finding.severity, finding.harm == Harm::None)};
    const std::vector<Assignment> fix = tried != nullptr ? tried->fix() : std::vector<Assignment>{};
    if (tried != nullptr) {
        const Remedy* best = !fix.empty()              ? tried->bySettings()
                             : tried->remedies.empty() ? nullptr
                                                       : &tried->remedies.front();
        if (best != nullptr && best->gain && best->loses != Loses::Nothing) {
            verdict.text.insert(afterFirstSentence(verdict.text),
                                qt(fmt::format(" The change {}: {}.", priceTagOf(best->loses), best->lost)));
        }
        verdict.played = best != nullptr && best->gain ? best : nullptr;
        if (verdict.played == nullptr) {
            verdict.text += " " + qt(remedyOf(*tried));
        } else if (fix.empty()) { // no button says what the change is
            verdict.text.insert(afterFirstSentence(verdict.text), " " + qt(best->words) + ".");
        }
    } else if (finding.measure != nullptr) {
        verdict.text += " Looking for a change that helps...";
    }
    const auto isUntried = [this](const Assignment& one) {
        Settings changed = workspace_.run().settings();
        changed.set(one);
        return changed != workspace_.run().settings();
    };
    if (std::ranges::any_of(fix, isUntried)) {
        verdict.action = {"Try " + qt(inWords(fix)).remove("maxmemory-policy "),
                          [this, fix] { workspace_.apply(fix); }};
    }
    return verdict;
}

VerdictBar::Verdict VerdictBar::ofHint(const Suggestion& suggestion) {
    const QString words = qt(suggestion.text);
    const qsizetype end = afterFirstSentence(words);
    const bool fits = title_->fontMetrics().horizontalAdvance(words.left(end)) < text_->width() - 8;
    const bool isFollowed = workspace_.hint().followed();
    const auto toggle = [this] {
        try {
            workspace_.hint().toggle();
        } catch (const InputError& problem) {
            tell(this, "ttlscope", problem.what());
        }
    };
    return {.title = fits ? words.left(end)
                          : "Try this: " + qt(suggestion.action).left(1).toLower() + qt(suggestion.action).mid(1) + ".",
            .text = fits ? words.mid(end + 1) : words,
            .hue = Hue::Live,
            .action = {isFollowed ? "Undo" : qt(suggestion.action), toggle},
            .other = {"Findings...", [this] { Q_EMIT detailsWanted(); }},
            .takesBack = isFollowed,
            .isHint = true};
}

VerdictBar::Verdict VerdictBar::ofRun() {
    if (const Suggestion* suggestion = workspace_.hint().offered()) {
        return ofHint(*suggestion);
    }
    const std::vector<Finding>& findings = workspace_.run().answer().findings;
    Verdict verdict = findings.empty()
                          ? Verdict{"The run has only just begun.", "Findings appear after its first second."}
                          : ofFinding(findings.front(), workspace_.remedies().tried(findings.front().id));
    if (!findings.empty() && findings.front().id == "inconclusive" && !workspace_.run().status().ended) {
        verdict.title = "Too early to tell.";
    }
    verdict.other = {findings.size() > 1 ? QString("%1 more...").arg(findings.size() - 1) : "Details...",
                     [this] { Q_EMIT detailsWanted(); }};
    return verdict;
}

VerdictBar::Verdict VerdictBar::ofComparison() {
    Comparison& comparison = workspace_.comparison();
    Verdict verdict{.title = "Each lane is the whole run, on identical requests.",
                    .text = "Move a slider, and the lanes run again.",
                    .other = {"Back to the live run", [this] { workspace_.showLiveRun(); }}};
    const Comparison::Outcome* baseline = comparison.baseline();
    if (comparison.job().running()) {
        verdict.title = "Running the lanes...";
    } else if (comparison.chosenSetting() == "maxmemory-policy" && !workspace_.run().settings().limited()) {
        verdict.title = "Policies differ only under a memory limit.";
        verdict.text = "Set maxmemory, and the lanes run again.";
    } else if (baseline != nullptr && baseline->scenario == comparison.outcomes().back().scenario) {
        verdict.title = "The present settings are pinned as the baseline.";
        verdict.text = "Move a slider: the Current lane plays the whole run again, on identical requests.";
    } else if (const auto shown = comparison.verdict()) {
        verdict.title = qt(shown->title.words());
        verdict.text = qt(shown->text.words());
    }
    if (!comparison.job().running() && !comparison.leftOut().empty()) {
        verdict.text += qt(" Some lanes are " + comparison.leftOut() + ".");
    }
    verdict.text = verdict.text.trimmed();
    return verdict;
}

VerdictBar::Verdict VerdictBar::ofWatch() {
    return {workspace_.watch().state(),
            (workspace_.watch().note() + " A real server cannot report its dead keys. Make a scenario to model them, "
                                         "or open its snapshot to count them.")
                .trimmed(),
            workspace_.watch().watcher().isDown() ? Hue::Refused : Hue::Grey,
            {"Make a scenario", [this] { Q_EMIT scenarioWanted(); }},
            {"Back to the live run", [this] { workspace_.showLiveRun(); }}};
}

void VerdictBar::displayShift() {
    if (const auto& shift = workspace_.hint().shift(); verdict_.isHint && shift) {
        Shift whole = *shift;
        const std::string label = std::string(whole.label) + ", in a full run";
        whole.label = label;
        shift_->display(whole, (whole.after > whole.before) == workspace_.hint().offered()->figure().higherIsBetter);
        shift_->setToolTip(tip("The preset's whole run without this change and with it, on the same requests."));
        shift_->setVisible(width() >= kWidthForFigures);
        return;
    }
    const Remedy* played = std::exchange(verdict_.played, nullptr);
    shift_->setVisible(played != nullptr && width() >= kWidthForFigures);
    if (played != nullptr && played->gain) {
        Shift gain = *played->gain;
        const std::string label = std::string(gain.label) + ", in a full run";
        gain.label = label;
        shift_->display(gain, true, sideEffectsOf(*played));
        shift_->setToolTip(tip(qt(played->words + ". That " + effectOf(*played) + " " + priceOf(*played))));
    }
}

void VerdictBar::display() {
    const Workspace::View view = workspace_.view();
    const Hue before = verdict_.hue;
    verdict_ = view == Workspace::View::Watch        ? ofWatch()
               : view == Workspace::View::Comparison ? ofComparison()
                                                     : ofRun();
    title_->setText(verdict_.title);
    text_->setText(verdict_.text);
    displayShift();
    if (const char* look = verdict_.takesBack ? "" : "primary"; action_->property("look") != look) {
        styled(action_, look)->setStyleSheet({});
        action_->style()->polish(action_);
    }
    for (const auto& [control, choice] : {std::pair{action_, &verdict_.action}, {other_, &verdict_.other}}) {
        control->setText(control->fontMetrics().elidedText(choice->label, Qt::ElideRight, 280));
        control->setVisible(choice->act != nullptr);
    }
    if (before != verdict_.hue) {
        update();
    }
}

} // namespace ttlscope
