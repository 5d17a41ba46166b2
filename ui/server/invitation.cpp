#include "ui/server/invitation.h"

#include "ui/common/check_box.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/files/address_form.h"

#include <ttlscope/error.h>

#include <QComboBox>

namespace ttlscope {
namespace {

constexpr std::int64_t kKeysSampledInTheWindow = 5000;

QWidget* wayIn(const QString& title, std::initializer_list<QWidget*> parts, QBoxLayout* buttons) {
    auto* layout = new QVBoxLayout;
    layout->setSpacing(8);
    layout->addWidget(paragraph(title, "heading"));
    std::ranges::for_each(parts, [&](QWidget* part) { layout->addWidget(part); });
    layout->addStretch(1);
    layout->addLayout(buttons);
    return card(layout, {20, 16, 20, 16});
}

QWidget* wayByAddress(Opener& opener) {
    auto* form = new AddressForm("check");
    auto* depth = new QComboBox;
    depth->setObjectName("check depth");
    depth->setAccessibleName("How to look at the keys");
    depth->addItems({"Read INFO, and 5,000 random keys", "Read only INFO and the settings",
                     "Read INFO, and take a snapshot", "Read INFO, and scan every key"});
    auto* cluster = new CheckBox("Also connect to the other nodes of its cluster");
    QLabel* note = paragraph({}, "small");
    note->setObjectName("check note");
    const auto explain = [depth, note] {
        constexpr std::array kNotes{
            "It reads the keys' names, TTLs and sizes, and no value. The server does not fork. "
            "That takes about ten seconds.",
            "That takes about ten seconds, and cannot show which keys take the memory.",
            "The server forks, so prefer a replica. ttlscope refuses if that could harm the server.",
            "It reads every key's name, TTL and size, and no value. The server does not fork. A million keys take "
            "about a minute."};
        note->setText(kNotes.at(static_cast<std::size_t>(depth->currentIndex())));
    };
    QObject::connect(depth, &QComboBox::currentIndexChanged, note, explain);
    explain();
    const auto check = [=, &opener] {
        try {
            opener.openAddress({.address = form->address(),
                                .sampleKeys = depth->currentIndex() == 0   ? kKeysSampledInTheWindow
                                              : depth->currentIndex() == 3 ? GatherRequest::kAllKeys
                                                                           : 0,
                                .takesSnapshot = depth->currentIndex() == 2,
                                .wholeCluster = cluster->isChecked()});
        } catch (const InputError& error) {
            tell(form->window(), "That is no address", qt(error.what()));
        }
    };
    QObject::connect(form, &AddressForm::entered, form, check);
    return wayIn(
        "Type its address", {form, depth, cluster, note},
        row({styled(button("Check the server", "check server", "Connect to this address, and only read from it", check),
                    "primary"),
             button("Watch it live...", "watch server", "Plot its INFO each second",
                    [&opener] { opener.askToWatch(); }),
             nullptr}));
}

} // namespace

QWidget* makeInvitation(Opener& opener) {
    auto* content = new QWidget;
    auto* grid = new QGridLayout(content);
    grid->setContentsMargins(0, 12, 0, 0);
    grid->setSpacing(10);
    grid->addWidget(paragraph("See what is in your own server", "title"), 0, 0, 1, 2);
    grid->addWidget(paragraph("ttlscope says what is wrong, where the memory is, what the coming days bring, and what "
                              "to do. It never changes "
                              "your server, and nothing leaves this computer.",
                              "faint"),
                    1, 0, 1, 2);
    grid->addWidget(wayByAddress(opener), 2, 0);
    grid->addWidget(
        wayIn("Drop its files on this window",
              {paragraph("Any one of these will do, and each further one sharpens the answer. You can also add an "
                         "earlier snapshot, or a day of metrics "
                         "from Prometheus, Grafana or CloudWatch.",
                         "faint"),
               paragraph("redis-cli INFO ALL > info-1.txt; sleep 60\nredis-cli INFO ALL > info-2.txt\nredis-cli CONFIG "
                         "GET '*' > config.txt\n"
                         "redis-cli --rdb dump.rdb",
                         "code"),
               paragraph("The last line makes the server fork, so prefer a replica or a backup.", "small")},
              row({button("Open files...", "open server", "Open snapshots, INFO, settings and metrics (Ctrl+O)",
                          [&opener] { opener.askForFiles(); }),
                   nullptr})),
        2, 1);
    grid->addWidget(
        wayIn(
            "Or try the example",
            {paragraph("These are the files of a real Redis with a daily wave, in which one family of keys has no TTL.",
                       "faint")},
            row({button("Open the example", "open example", "Open the built-in server",
                        [&opener] { opener.openExample(); }),
                 nullptr})),
        3, 0, 1, 2);
    grid->setColumnStretch(0, 1);
    grid->setColumnStretch(1, 1);
    grid->setRowStretch(4, 1);
    return scrolling(content);
}

} // namespace ttlscope
