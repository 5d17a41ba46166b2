#include "ui/server/verdict_card.h"

#include "engine/advice/answer/account_table.h"
#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/wording.h"
#include "ui/charts/account_picture.h"
#include "ui/charts/severity.h"
#include "ui/common/qt_text.h"

namespace ttlscope {

VerdictCard::VerdictCard()
    : title_(styled(new FittedLabel, "title")), basis_(styled(plainLabel(), "pill")),
      text_(styled(new FittedLabel(2), "faint")), total_(styled(plainLabel(), "small")), account_(new PictureView) {
    styled(this, "card");
    title_->setObjectName("server verdict");
    text_->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    total_->setAlignment(Qt::AlignBottom | Qt::AlignRight);
    basis_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(20, 10, 16, 8);
    layout->setSpacing(3);
    layout->addLayout(row({title_, basis_}));
    QBoxLayout* words = row({text_, total_});
    words->setSpacing(24);
    layout->addLayout(words);
    layout->addSpacing(2);
    layout->addWidget(account_);
    areas_ = {styled(plainLabel(), "problem"), styled(plainLabel(), "small"), styled(new FittedLabel, "small")};
    areas_[2]->setObjectName("unseen areas");
    QBoxLayout* areas = row({areas_[0], areas_[1], areas_[2]});
    areas->setSpacing(18);
    layout->addLayout(areas);
}

void VerdictCard::display(const Answer& answer, bool isFinal) {
    const Finding* verdict = answer.verdict();
    const bool waits = verdict == nullptr || (!isFinal && verdict->severity == Severity::Note);
    hue_ = waits ? Hue::Grey : hueOf(verdict->severity, verdict->harm == Harm::None);
    title_->setText(waits ? "Running the model of this server..." : qt(titleOf(*verdict)) + ".");
    text_->setText(waits ? "It plays the server as it is, and then with each change that may help."
                         : qt(evidenceOf(*verdict)));
    basis_->setText(
        waits ? ""
              : qt(fmt::format("{}{}",
                               verdict->severity > Severity::Note ? fmt::format("{}, ", nameOf(verdict->severity)) : "",
                               nameOf(verdict->basis))));
    basis_->setVisible(!waits && verdict->id != "inconclusive");
    using enum AreaState::State;
    const std::array kStates{std::pair(Problem, "Problem: "), std::pair(Ok, "OK: "), std::pair(Unseen, "Unseen: ")};
    for (std::size_t i = 0; i < kStates.size(); ++i) {
        const std::string names = areasInWords(answer, kStates.at(i).first);
        areas_.at(i)->setText(qt(kStates.at(i).second + names));
        areas_.at(i)->setVisible(!waits && !names.empty());
    }
    const MemoryAccount& memory = answer.memory;
    const bool isGuessed = memory.split == MemoryAccount::Split::ByNumber;
    total_->setText(!(memory.used > 0)
                        ? ""
                        : qt(fmt::format("{} in use{}\n{}", roundedBytes(memory.used),
                                         memory.resident > 0 ? ", " + roundedBytes(memory.resident) + " resident" : "",
                                         !answer.evidence ? "modelled"
                                         : isGuessed      ? "measured; the split by TTL is a guess"
                                                          : "measured")));
    const Picture picture = accountPicture(memory);
    account_->setPicture(picture);
    account_->setFixedHeight(static_cast<int>(picture.height));
    QStringList parts;
    for (const AccountRow& part : accountRows(memory)) {
        parts << qt(fmt::format("{}: {}", part.label, roundedBytes(part.bytes)));
    }
    account_->setToolTip(tip((parts << qt(accountCaveat(memory))).join('\n').trimmed()));
    update();
}

void VerdictCard::paintEvent(QPaintEvent* event) {
    QFrame::paintEvent(event);
    paintStripe(*this, Theme::current()[hue_]);
}

} // namespace ttlscope
