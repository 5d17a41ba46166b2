#include "ui/server/server_page.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/server/actions_card.h"
#include "ui/server/days_card.h"
#include "ui/server/families_card.h"
#include "ui/server/family_card.h"
#include "ui/server/invitation.h"
#include "ui/server/verdict_card.h"

#include <QComboBox>
#include <QMessageBox>
#include <QPushButton>
#include <QStackedWidget>

namespace ttlscope {
namespace {

enum ServerSheet { kInvitationSheet, kOverviewSheet };

} // namespace

ServerPage::ServerPage(Workspace& workspace, Opener& opener, Exporter& exporter)
    : workspace_(workspace), opener_(opener), subject_(styled(plainLabel(), "strong")),
      evidence_(styled(new FittedLabel, "faint")), nodes_(new QComboBox),
      sharpen_(styled(button("Sharpen the answer...", "sharpen", "Which further evidence would help, and how to get it",
                             [this] {
                                 tell(window(), "For a sharper answer",
                                      missingEvidenceText(*workspace_.server().known()) + "\n\nThen press Add files.",
                                      false);
                             }),
                      "quiet")),
      scan_(styled(button("Scan its keys", "scan keys",
                          "Read the name, TTL and size of every key from the server. It does not fork",
                          [this] { opener_.canScanAgain() ? opener_.scanAgain() : showInvitation(); }),
                   "toggle")),
      add_(styled(button("Add files...", "add files", "Add this server's snapshot, INFO dumps, settings or metrics",
                         [this] { opener_.askForFiles(true); }),
                  "quiet")),
      back_(button("Back to the open server", "back to server", "Leave this page",
                   [this] {
                       sheets_->setCurrentIndex(kOverviewSheet);
                       back_->hide();
                   })),
      watchText_(new FittedLabel),
      watch_(card(
          row({watchText_,
               button("Show", "show watch", "Show the watched server's charts", [this] { workspace_.showWatch(); }),
               button("Make a scenario", "make scenario", "Model this server, with the rates measured so far",
                      [this] { opener_.openWatchedServer(); }),
               button("Stop watching", "stop watching", "Disconnect, and drop the recording",
                      [this] { opener_.stopWatching(); })}),
          {14, 6, 8, 6})),
      verdict_(new VerdictCard), sheets_(new QStackedWidget) {
    setObjectName("your server");
    sheets_->addWidget(makeInvitation(opener));
    sheets_->addWidget(makeOverview(exporter));
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(8);
    layout->addWidget(watch_);
    layout->addWidget(back_, 0, Qt::AlignLeft);
    layout->addWidget(sheets_, 1);
    connect(&workspace.server(), &ServerAdvice::changed, this, &ServerPage::display);
    connect(&workspace.server(), &ServerAdvice::forecastChanged, this, &ServerPage::display);
    connect(&workspace.watch(), &ServerWatch::changed, this, &ServerPage::displayWatch);
    connect(nodes_, &QComboBox::activated, this, [this] { openNode(nodes_->currentData().toString()); });
    display();
    displayWatch();
}

QWidget* ServerPage::makeOverview(Exporter& exporter) {
    ServerAdvice& server = workspace_.server();
    nodes_->setObjectName("node");
    nodes_->setAccessibleName("The cluster, or one of its nodes");
    nodes_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    subject_->setMinimumWidth(1);
    QBoxLayout* tools = row({nodes_, subject_, evidence_, scan_, sharpen_, add_,
                             styled(button("Another server...", "another server",
                                           "Open other files, an address or the example", [this] { showInvitation(); }),
                                    "quiet")});
    tools->setSpacing(8);
    auto* families = new FamiliesCard(server);
    connect(families, &FamiliesCard::nodeWanted, this, &ServerPage::openNode);
    // A card that has nothing to show hides, and its neighbour takes the whole row.
    const auto pair = [](QWidget* wide, QWidget* narrow, int leastHeight) {
        auto* both = new QHBoxLayout;
        both->setSpacing(10);
        both->addStrut(leastHeight);
        both->addWidget(wide, 64);
        both->addWidget(narrow, 36);
        wide->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        wide->setMinimumWidth(420);
        narrow->setMinimumWidth(270);
        return both;
    };
    auto* cards = new QVBoxLayout;
    cards->setSpacing(10);
    cards->addWidget(verdict_);
    auto* days = new DaysCard(server, exporter);
    auto* family = new FamilyCard(server, opener_);
    QBoxLayout* upper = pair(days, new ActionsCard(workspace_), 230);
    QBoxLayout* lower = pair(families, family, 150);
    auto* lowerRow = new QWidget;
    lower->setContentsMargins({});
    lowerRow->setLayout(lower);
    cards->addLayout(upper, 57);
    cards->addWidget(lowerRow, 43);
    // Of several servers, their table is what matters, and it takes the place of one server's chart and keys.
    connect(&server, &ServerAdvice::changed, this, [=, &server] {
        const bool areSeveral = server.known() && server.known()->isOfSeveralServers();
        (areSeveral ? upper : lower)->insertWidget(0, families, 64);
        lowerRow->setHidden(areSeveral);
    });
    auto* content = new QWidget;
    auto* layout = new QVBoxLayout(content);
    layout->setContentsMargins({});
    layout->setSpacing(4);
    layout->addLayout(tools);
    layout->addLayout(cards, 1);
    QScrollArea* area = scrolling(content);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAsNeeded);
    return area;
}

void ServerPage::showInvitation() {
    sheets_->setCurrentIndex(kInvitationSheet);
    back_->show();
}

void ServerPage::displayWatch() {
    const ServerWatch& watch = workspace_.watch();
    watch_->setVisible(watch.active());
    watchText_->setText(watch.active() ? watch.state() + " " + watch.note() : "");
}

void ServerPage::display() {
    const ServerAdvice& server = workspace_.server();
    const auto known = server.known();
    if (const auto evidence = known ? known->evidence : nullptr;
        std::exchange(shown_, evidence) != evidence || !evidence) {
        sheets_->setCurrentIndex(known ? kOverviewSheet : kInvitationSheet);
        back_->hide();
        displayNodes(known ? *known : Answer());
    }
    if (known) {
        verdict_->display(*known, server.answer() || !server.hasScenario(), server.changedForecast().get());
        subject_->setText(shown(subjectOf(*known).substr(0, 90)));
        const QString missing = missingEvidenceText(*known);
        QString words = qt(whatIfInWords(*known) + (known->whatIfs.empty() ? "" : " ") + evidenceInWords(*known)) + ".";
        for (const std::string& conclusion :
             known->evidence ? known->evidence->conclusions() : std::vector<std::string>()) {
            words += " " + shown(conclusion);
        }
        evidence_->setText(words);
        sharpen_->setVisible(!missing.isEmpty() && known->census);
        add_->setVisible(known->evidence != nullptr && !known->isOfSeveralServers());
        const bool lacksKeys = !known->census || (known->census->isSample() && !known->census->isScan());
        scan_->setVisible(known->evidence && lacksKeys && !known->isOfSeveralServers());
        scan_->setText(opener_.canScanAgain() ? "Scan its keys" : "Scan its keys...");
    }
}

void ServerPage::displayNodes(const Answer& known) {
    if (const bool wasAskedFor = std::exchange(awaitsNode_, false);
        known.evidence && !known.evidence->otherServers.empty()) {
        cluster_ = known.evidence;
        nodes_->clear();
        nodes_->addItem("All servers");
        nodes_->addItem(shown(cluster_->name), qt(cluster_->name));
        for (const Evidence& server : cluster_->otherServers) {
            if (server.node().showsKeys()) {
                nodes_->addItem(shown(server.name), qt(server.name));
            }
        }
    } else if (!known.nodes.empty()) {
        cluster_ = known.evidence;
        nodes_->clear();
        nodes_->addItem("The whole cluster");
        for (const ServerNode* node : cluster_->cluster()) {
            nodes_->addItem(shown(node->name), qt(node->name));
        }
    } else if (!wasAskedFor) {
        cluster_.reset();
    }
    nodes_->setVisible(cluster_ != nullptr);
}

/// An empty name stands for the whole cluster.
void ServerPage::openNode(const QString& name) {
    if (cluster_ && !cluster_->otherServers.empty() && !name.isEmpty()) {
        const auto other = std::ranges::find(cluster_->otherServers, name.toStdString(), &Evidence::name);
        Evidence one = other != cluster_->otherServers.end() ? *other : *cluster_;
        one.otherServers.clear();
        if (one.node().showsKeys()) {
            awaitsNode_ = true;
            nodes_->setCurrentIndex(std::max(0, nodes_->findData(name)));
            opener_.openEvidence(one);
        }
        return;
    }
    const std::vector<const ServerNode*> all = cluster_ ? cluster_->cluster() : std::vector<const ServerNode*>();
    const auto node = std::ranges::find(all, name, [](const ServerNode* one) { return qt(one->name); });
    if (cluster_ && (name.isEmpty() || node != all.end())) {
        awaitsNode_ = true;
        nodes_->setCurrentIndex(std::max(0, nodes_->findData(name)));
        opener_.openEvidence(name.isEmpty() ? *cluster_ : Evidence{.nodes = {**node}});
    }
}

} // namespace ttlscope
