#include "ui/server/actions_card.h"

#include "engine/advice/findings/wording.h"
#include "ui/charts/picture_view.h"
#include "ui/charts/pills.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/server/findings_dialog.h"

#include <QClipboard>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QPlainTextEdit>

namespace ttlscope {
namespace {

/// What the card needs besides its rows, and what a row needs to have two lines of title and its reason.
constexpr int kHeightBesidesActions = 84;
constexpr int kHeightOfARoomyAction = 80;
constexpr int kHeightOfAnotherFinding = 66;

/// Its title and its evidence share three lines.
QWidget* rowOfAnother(const Finding& finding, const QFont& font, int width) {
    const QString words = (finding.severity == Severity::Note ? "Note: " : "Warning: ") + qt(titleOf(finding));
    const auto lines = static_cast<int>(fittedLines(words, font, width, 2).size());
    QLabel* title = new FittedLabel(lines);
    title->setText(words);
    QLabel* text = styled(new FittedLabel(3 - lines), "small");
    text->setText(qt(evidenceOf(finding)));
    text->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    auto* layout = new QVBoxLayout;
    layout->setSpacing(1);
    layout->addWidget(title);
    layout->addWidget(text);
    return styled(card(layout, {0, 8, 0, 8}), "ruled");
}

} // namespace

ActionsCard::ActionsCard(Workspace& workspace)
    : workspace_(workspace), rows_(new QVBoxLayout), others_(styled(new FittedLabel, "small")) {
    styled(this, "card");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(16, 7, 12, 7);
    layout->setSpacing(2);
    layout->setSizeConstraint(QLayout::SetNoConstraint);
    layout->addLayout(row({styled(plainLabel("What to do"), "heading"), nullptr,
                           styled(button("All findings...", "all findings",
                                         "Every finding, the evidence, the model's check and its assumptions",
                                         [this] { showFindings(*workspace_.server().known(), window()); }),
                                  "quiet")}));
    rows_->setSpacing(0);
    layout->addLayout(rows_);
    layout->addStretch(1);
    others_->setAlignment(Qt::AlignBottom | Qt::AlignLeft);
    layout->addWidget(others_);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    connect(&workspace.server(), &ServerAdvice::changed, this, &ActionsCard::display);
    connect(&workspace.run(), &RunController::settingsChanged, this, &ActionsCard::showTried);
}

void ActionsCard::resizeEvent(QResizeEvent* /*event*/) {
    if (std::abs(height() - displayedFor_.height()) + std::abs(width() - displayedFor_.width()) > 8) {
        display();
    }
}

void ActionsCard::display() {
    displayedFor_ = size();
    tries_.clear();
    while (const std::unique_ptr<QLayoutItem> item{rows_->takeAt(0)}) {
        item->widget()->hide();
        item->widget()->deleteLater();
    }
    const auto known = workspace_.server().known();
    if (!known) {
        return;
    }
    const std::vector<Action> actions = actionsOf(*known);
    const bool isRoomy = height() >= kHeightBesidesActions + kHeightOfARoomyAction * std::ssize(actions);
    for (std::size_t place = 0; place < actions.size(); ++place) {
        rows_->addWidget(makeRow(actions[place], place, isRoomy));
    }
    const bool waits = workspace_.server().hasScenario() && !workspace_.server().answer();
    if (actions.empty()) {
        rows_->addWidget(styled(card(row({plainLabel(waits ? "Trying what helps..."
                                                     : known->worst() == Severity::Note
                                                         ? "Nothing needs changing, as far as this evidence shows."
                                                         : "No remedy is known for this.",
                                                     true)}),
                                     {0, 8, 0, 8}),
                                "ruled"));
    }
    const std::vector<const Finding*> others = otherFindingsOf(*known);
    const int room =
        height() - kHeightBesidesActions -
        (actions.empty() ? kHeightOfARoomyAction / 3 : kHeightOfARoomyAction * static_cast<int>(actions.size()));
    const auto fitting = std::min(others.size(), static_cast<std::size_t>(std::max(0, room / kHeightOfAnotherFinding)));
    for (const Finding* finding : std::span(others).first(fitting)) {
        rows_->addWidget(rowOfAnother(*finding, font(), width() - 30));
    }
    const std::size_t rest = others.size() - fitting;
    others_->setText(QString("Open \"All findings\" to see %1 more.").arg(rest));
    others_->setVisible(rest > 0);
    showTried();
}

QWidget* ActionsCard::makeRow(const Action& action, std::size_t place, bool isRoomy) {
    constexpr int kMargins = 32;
    const QString titleText = qt(action.title);
    QFont bold = font();
    bold.setBold(true);
    auto* title = styled(
        new FittedLabel(static_cast<int>(fittedLines(titleText, bold, width() - kMargins, isRoomy ? 2 : 1).size())),
        "strong");
    title->setText(titleText);
    title->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    QLabel* gain = styled(new FittedLabel, "small");
    const QString labelled = qt(action.gainLabel + ": " + action.gain);
    const bool hasRoomForLabel =
        !action.gainLabel.empty() && fontMetrics().horizontalAdvance(labelled) < width() - kMargins;
    gain->setText(action.gain.empty() ? qt(action.reason) : hasRoomForLabel ? labelled : qt(action.gain));
    auto* price = new PictureView;
    price->setPicture(pricePicture(action.loses));
    price->setMinimumHeight(20);
    auto* buttons = new QHBoxLayout;
    buttons->setSpacing(4);
    buttons->addWidget(price, 1);
    if (!action.settings.empty() && workspace_.server().hasScenario()) {
        QPushButton* tryIt = styled(button("Try", QString("try %1").arg(place + 1),
                                           "Move the sliders to this, and see the forecast. Press again to undo it",
                                           [this, action] { toggle(action); }),
                                    "toggle");
        tryIt->setCheckable(true);
        tries_.emplace_back(action, tryIt);
        buttons->addWidget(tryIt);
    }
    buttons->addWidget(styled(button("Show...", QString("show %1").arg(place + 1),
                                     "The whole advice, and any lines to copy", [this, action] { showWhole(action); }),
                              "toggle"));
    auto* lines = new QVBoxLayout;
    lines->setSpacing(isRoomy ? 2 : 0);
    lines->addWidget(title);
    if (isRoomy || !action.gain.empty()) {
        lines->addWidget(gain);
    } else {
        delete gain;
    }
    lines->addLayout(buttons);
    return styled(card(lines, {0, isRoomy ? 6 : 1, 0, isRoomy ? 8 : 3}), "ruled");
}

bool ActionsCard::isTried(const Action& action) const {
    Settings changed = workspace_.run().settings();
    for (const Assignment& one : action.settings) {
        changed.set(one);
    }
    return workspace_.run().settings().changesTo(changed).empty();
}

void ActionsCard::showTried() {
    for (const auto& [action, tryIt] : tries_) {
        tryIt->setChecked(isTried(action));
        tryIt->setText(tryIt->isChecked() ? "Trying" : "Try");
    }
}

void ActionsCard::toggle(const Action& action) {
    std::vector<Assignment> moves = action.settings;
    if (isTried(action)) {
        for (Assignment& move : moves) {
            move = workspace_.run().document().scenario.settings.assignmentLike(move);
        }
    }
    workspace_.apply(moves);
    workspace_.server().chooseFamilyCalled(action.family);
    showTried();
}

void ActionsCard::showWhole(const Action& action) {
    auto* dialog = new QDialog(window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle("What to do");
    auto* layout = new QVBoxLayout(dialog);
    layout->addWidget(styled(plainLabel(qt(action.reason), true), "heading"));
    layout->addWidget(plainLabel(qt(action.words), true));
    auto* buttons = new QDialogButtonBox;
    buttons->addButton("Close", QDialogButtonBox::RejectRole);
    if (const QString lines = qt(action.lines); !lines.isEmpty()) {
        auto* text = styled(new QPlainTextEdit(lines), "code");
        text->setReadOnly(true);
        text->setLineWrapMode(QPlainTextEdit::NoWrap);
        text->setAccessibleName("The lines to copy");
        text->ensurePolished();
        text->setMinimumHeight(
            std::min(window()->height() / 2, 32 + text->blockCount() * (text->fontMetrics().lineSpacing() + 1)));
        layout->addWidget(text, 1);
        layout->addWidget(styled(plainLabel("ttlscope never runs these lines, and never changes a server."), "small"));
        buttons->addButton(styled(button("Copy the lines", "copy lines", "Copy them to the clipboard",
                                         [lines] { QGuiApplication::clipboard()->setText(lines); }),
                                  "primary"),
                           QDialogButtonBox::AcceptRole);
    }
    layout->addWidget(buttons);
    connect(buttons, &QDialogButtonBox::clicked, dialog, &QDialog::close);
    dialog->setMinimumWidth(action.lines.empty() ? 560 : std::min(940, window()->width()));
    // Left to itself, a dialog takes two thirds of the screen at most, whatever its contents need.
    dialog->ensurePolished();
    dialog->resize(dialog->minimumWidth(), dialog->heightForWidth(dialog->minimumWidth()));
    dialog->open();
}

} // namespace ttlscope
