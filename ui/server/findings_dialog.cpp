#include "ui/server/findings_dialog.h"

#include "ui/charts/picture_view.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/report/block_pictures.h"

namespace ttlscope {
namespace {

QWidget* widgetOf(const FullReport::Block& block, const Answer& answer) {
    using enum FullReport::Block::Kind;
    if (const auto picture = pictureOf(block, answer)) {
        auto* view = new PictureView;
        view->setPicture(*picture);
        view->setFixedHeight(static_cast<int>(picture->height) + 4);
        return view;
    }
    return paragraph(qt(block.text), block.kind == Heading ? "strong"
                                     : block.kind == Note  ? "small"
                                     : block.kind == Code  ? "code"
                                                           : "");
}

} // namespace

void showFindings(const Answer& answer, QWidget* parent) {
    auto* content = new QWidget;
    auto* cards = new QVBoxLayout(content);
    cards->setContentsMargins({});
    for (const FullReport::Section& section : findingsReportOf(answer).sections) {
        auto* layout = new QVBoxLayout;
        layout->addWidget(paragraph(qt(section.title), "heading"));
        for (const FullReport::Block& block : section.blocks) {
            layout->addWidget(widgetOf(block, answer));
        }
        cards->addWidget(card(layout, {16, 12, 16, 12}));
    }
    cards->addStretch(1);
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setObjectName("findings");
    dialog->setWindowTitle("Findings and evidence");
    auto* layout = new QVBoxLayout(dialog);
    layout->addWidget(scrolling(content));
    layout->addLayout(
        row({nullptr, button("Close", "close findings", "Close this window", [dialog] { dialog->close(); })}));
    dialog->resize(std::min(860, parent->width()), parent->height() - 40);
    dialog->open();
}

} // namespace ttlscope
