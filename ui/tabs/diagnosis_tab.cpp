#include "ui/tabs/diagnosis_tab.h"

#include "engine/advice/findings/wording.h"
#include "ui/common/qt_text.h"

#include <QScrollBar>

namespace ttlscope {

DiagnosisTab::DiagnosisTab(Workspace& workspace) : workspace_(workspace) {
    setObjectName("diagnosis");
    setAccessibleName("Diagnosis");
    setFrameShape(NoFrame);
    setOpenLinks(false);
    document()->setDocumentMargin(8);
    connect(this, &QTextBrowser::anchorClicked, this, &DiagnosisTab::follow);
    connect(&workspace.run(), &RunController::reported, this, &DiagnosisTab::display);
    connect(&workspace.remedies(), &RemedyFinder::changed, this, &DiagnosisTab::display);
}

void DiagnosisTab::showEvent(QShowEvent* event) {
    QTextBrowser::showEvent(event);
    display();
}

void DiagnosisTab::display() {
    if (!isVisible() || (textCursor().hasSelection() && hasFocus() && workspace_.run().status().playing &&
                         textCursor().charFormat().anchorHref().isEmpty())) {
        return; // the user is copying from it
    }
    const auto escaped = [](std::string_view text) { return qt(text).toHtmlEscaped(); };
    const Answer& report = workspace_.run().answer();
    QString html = report.findings.empty() ? "<p>Findings appear after the first second of the run.</p>" : "";
    for (const Finding& finding : report.findings) {
        const Finding* tried = workspace_.remedies().tried(finding.id);
        const std::string remedy = remedyOf(tried != nullptr ? *tried : finding);
        html +=
            "<p style='margin: 0 0 6px 0'><b>" + escaped(titleOf(finding)) + ".</b> " + escaped(evidenceOf(finding));
        if (tried != nullptr && !tried->remedies.empty()) {
            html += " <i>Tried on the whole scenario.</i>";
        }
        html += tried == nullptr && !finding.ideas.empty() ? " <i>Trying remedies...</i>" : " " + escaped(remedy);
        QStringList words;
        for (const Assignment& assignment : tried != nullptr ? tried->fix() : std::vector<Assignment>{}) {
            words << escaped(assignment.name + " " + assignment.value);
        }
        if (!words.empty()) {
            html += QString("<br><a href='apply:%1'>Try %2</a> &nbsp;or&nbsp; <a href='compare:%1'>compare before and "
                            "after</a>")
                        .arg(words.join(',').replace(' ', '='), words.join(", "));
        }
        html += "</p>";
    }
    for (const std::string& note : report.before ? report.before->record.notes : std::vector<std::string>{}) {
        html += "<p style='margin: 0'><i>Note:</i> " + escaped(note) + ".</p>";
    }
    if (std::exchange(html_, html) != html) {
        const int scrolled = verticalScrollBar()->value();
        setHtml(html);
        verticalScrollBar()->setValue(scrolled);
    }
}

void DiagnosisTab::follow(const QUrl& link) {
    workspace_.apply(Lane::parse(link.path().toStdString()).settings, link.scheme() == "compare");
}

} // namespace ttlscope
