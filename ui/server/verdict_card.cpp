#include "ui/server/verdict_card.h"

#include "engine/advice/answer/account_table.h"
#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/wording.h"
#include "ui/charts/account_picture.h"
#include "ui/charts/pills.h"
#include "ui/charts/severity.h"
#include "ui/common/qt_text.h"

namespace ttlscope {

VerdictCard::VerdictCard()
    : title_(styled(new FittedLabel, "title")), basis_(styled(plainLabel(), "pill")),
      text_(styled(new FittedLabel(2), "faint")), total_(styled(plainLabel(), "small")), account_(new PictureView),
      fill_(styled(plainLabel(), "title")), areas_(new PictureView) {
    styled(this, "card");
    title_->setObjectName("server verdict");
    text_->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    total_->setAlignment(Qt::AlignTop | Qt::AlignRight);
    basis_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(20, 10, 16, 8);
    layout->setSpacing(3);
    QBoxLayout* head = row({title_, basis_, fill_});
    head->setSpacing(12);
    layout->addLayout(head);
    QBoxLayout* words = row({text_, total_});
    words->setSpacing(24);
    layout->addLayout(words);
    layout->addSpacing(2);
    layout->addWidget(account_);
    areas_->setObjectName("areas");
    layout->addWidget(areas_);
}

void VerdictCard::display(const Answer& answer, bool isFinal, const Forecast* changed) {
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
    if (changed != nullptr && answer.forecast && !waits) {
        const std::string words = changeInWords(*answer.forecast, *changed).words();
        const std::size_t end = std::min(words.find(". "), words.size() - 1) + 1;
        title_->setText(qt(words.substr(0, end)));
        text_->setText(qt(words.substr(end)).trimmed() + " Without your change: " + qt(titleOf(*verdict)) + ".");
        basis_->setText("what-if, modelled");
        basis_->show();
        hue_ = changed->refusesAt >= 0 || changed->fullAt > 0 ? Hue::Warning : Hue::Grey;
    }
    const Picture areas = areasPicture(answer, 1);
    areas_->setPicture(areas);
    areas_->setFixedHeight(static_cast<int>(areas.height));
    areas_->setToolTip(tip(areas.title));
    areas_->setVisible(!waits && !answer.areas.empty() && !answer.isOfSeveralServers());
    fill_->setText(answer.memory.used / answer.limit() >= 0
                       ? QString("%1% full").arg(std::lround(100 * answer.memory.used / answer.limit()))
                       : "");
    fill_->setVisible(!fill_->text().isEmpty() && !answer.isOfSeveralServers());
    const MemoryAccount& memory = answer.memory;
    const bool isGuessed = memory.split == MemoryAccount::Split::ByNumber;
    total_->setText(!(memory.used > 0)
                        ? ""
                        : qt(fmt::format("{} {}\n{}", roundedBytes(memory.used),
                                         answer.limit() > 0 ? "of " + roundedBytes(answer.limit()) : "in use",
                                         !answer.evidence ? "modelled"
                                         : isGuessed      ? "measured; the split by TTL is a guess"
                                                          : "measured")));
    const Picture picture = accountPicture(memory, answer.limit());
    account_->setPicture(picture);
    account_->setHidden(answer.isOfSeveralServers());
    total_->setHidden(answer.isOfSeveralServers());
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
