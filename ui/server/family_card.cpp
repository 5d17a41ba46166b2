#include "ui/server/family_card.h"

#include "engine/advice/answer/overview.h"
#include "ui/charts/family_picture.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

namespace ttlscope {
namespace {

QString missingEvidenceTable(const Answer& answer) {
    const auto escaped = [](std::string_view text) { return qt(std::string(text)).toHtmlEscaped(); };
    QString rows;
    for (const MissingEvidence& one : missingEvidenceOf(answer)) {
        rows += "<tr><td><b>" + escaped(one.what) + "</b>&emsp;</td><td>" + escaped(one.gives) +
                (one.command.empty() ? "" : "<br><code>" + escaped(one.command) + "</code>") + "</td></tr>";
    }
    return "<table cellpadding=3>" + rows + "</table>";
}

} // namespace

QString missingEvidenceText(const Answer& answer) {
    QStringList parts;
    for (const MissingEvidence& one : missingEvidenceOf(answer)) {
        parts << qt(fmt::format("{}. {}{}{}", one.what, one.gives, one.command.empty() ? "" : "\n      ", one.command));
    }
    return parts.join("\n\n");
}

FamilyCard::FamilyCard(ServerAdvice& server, Opener& opener)
    : server_(server), opener_(opener), title_(styled(new FittedLabel, "heading")),
      names_(
          styled(button("Show names", "show names",
                        "Show or hide the whole names of the largest keys, which reads the snapshot again. They may be "
                        "personal data, and reports have them while they are shown",
                        [&opener] { opener.toggleNames(); }),
                 "quiet")),
      facts_(new PictureView), missing_(paragraph({}, "")) {
    styled(this, "card");
    title_->setObjectName("family name");
    title_->setMinimumHeight(28);
    facts_->setObjectName("family facts");
    missing_->setTextFormat(Qt::RichText);
    missing_->setObjectName("missing evidence");
    missing_->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(16, 7, 12, 10);
    layout->setSpacing(2);
    layout->addLayout(row({title_, names_}));
    layout->addWidget(facts_, 1);
    layout->addWidget(scrolling(missing_), 1);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    connect(&server, &ServerAdvice::changed, this, &FamilyCard::display);
    connect(&server, &ServerAdvice::familyChosen, this, &FamilyCard::display);
    display();
}

void FamilyCard::display() {
    const auto known = server_.known();
    const Family* family = server_.chosenInCensus();
    title_->setText(family != nullptr ? qt(familyName(*family)) : "For a sharper answer");
    names_->setVisible(family != nullptr && !family->largest.empty() && opener_.canToggleNames());
    names_->setText(opener_.showsNames() ? "Hide names" : "Show names");
    facts_->setVisible(family != nullptr);
    facts_->setPicture(family != nullptr ? familyPicture(*family, *known) : Picture());
    findChild<QScrollArea*>()->setVisible(family == nullptr);
    missing_->setText(!known            ? ""
                      : known->evidence ? missingEvidenceTable(*known)
                                        : "This is a saved scenario. Open the server's own files to see its keys.");
}

} // namespace ttlscope
