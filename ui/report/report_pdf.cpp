#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/report/block_pictures.h"
#include "ui/report/report_file.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>

namespace ttlscope {
namespace {

class PdfPages {
public:
    PdfPages(QPdfWriter& pdf, const FullReport& report)
        : pdf_(pdf), painter_(&pdf), report_(report),
          room_(QRectF(0, 0, pdf.width(), pdf.height()).adjusted(kMargin, kMargin, -kMargin, -kMargin)) {}

    void write() {
        paragraph(shown(report_.title), theme_.font(true, 3), theme_.text);
        paragraph(qt(report_.subtitle), theme_.font(false, -1), theme_.faint);
        bool inSummary = report_.sections.front().part == FullReport::Section::Part::Summary;
        for (const FullReport::Section& section : report_.sections) {
            if (std::exchange(inSummary, section.part == FullReport::Section::Part::Summary) && !inSummary) {
                turnPage();
            }
            top_ += top_ > room_.top() ? 12 : 0;
            // A title stays with the start of its section.
            makeRoom(kWithTitle +
                     (section.blocks.empty()
                          ? 0
                          : pictureOf(section.blocks.front(), *report_.answer).value_or(Picture()).height));
            paragraph(qt(section.title), theme_.font(true, 4), theme_.text);
            std::ranges::for_each(section.blocks, [this](const FullReport::Block& block) { add(block); });
        }
        number();
    }

private:
    static constexpr double kMargin = 56;
    static constexpr double kWithTitle = 80;

    void number() {
        writeText(painter_, {room_.left(), room_.bottom() + 16, room_.width(), 16}, Qt::AlignRight,
                  QString::number(++page_), theme_.faint, theme_.font(false, -2));
    }

    void turnPage() {
        number();
        pdf_.newPage();
        top_ = room_.top();
    }

    void makeRoom(double height) {
        if (top_ + height > room_.bottom() && top_ > room_.top()) {
            turnPage();
        }
    }

    void paragraph(const QString& text, const QFont& font, const QColor& colour, bool shaded = false) {
        constexpr int kMostLines = 100;
        constexpr int kSmallestCode = 8;
        const double height = std::round(font.pixelSize() * 1.45);
        const double inset = shaded ? 10 : 0;
        const auto pad = [&] {
            if (shaded) {
                painter_.fillRect(QRectF(room_.left(), top_, room_.width(), inset / 2 + 0.5), theme_.page);
                top_ += inset / 2;
            }
        };
        pad();
        for (const QString& part : text.split('\n', Qt::SkipEmptyParts)) {
            // A line of a script is not broken, as it could not be copied then. It is written smaller instead.
            const QFont fitting = shaded ? shrunkToFit(font, part, room_.width() - 2 * inset, kSmallestCode) : font;
            const bool isWhole = shaded && QFontMetricsF(fitting).horizontalAdvance(part) <= room_.width() - 2 * inset;
            for (const QString& line :
                 isWhole ? QStringList{part} : fittedLines(part, fitting, room_.width() - 2 * inset, kMostLines)) {
                makeRoom(height);
                if (shaded) {
                    painter_.fillRect(QRectF(room_.left(), top_, room_.width(), height + 0.5), theme_.page);
                }
                writeText(painter_, {room_.left() + inset, top_, room_.width() + kMargin, height}, Qt::AlignLeft, line,
                          colour, fitting);
                top_ += height;
            }
        }
        pad();
        top_ += 4;
    }

    void add(const FullReport::Block& block) {
        using enum FullReport::Block::Kind;
        if (const auto picture = pictureOf(block, *report_.answer)) {
            makeRoom(picture->height + 4);
            painter_.save();
            picture->paint(painter_, {room_.left(), top_ + 4, room_.width(), picture->height}, theme_);
            painter_.restore();
            top_ += picture->height + 12;
            return;
        }
        QFont font =
            theme_.font(block.kind == Verdict || block.kind == Heading, block.kind == Verdict                      ? 10
                                                                        : block.kind == Note || block.kind == Code ? -1
                                                                                                                   : 1);
        if (block.kind == Code) {
            font.setFamilies({"DejaVu Sans Mono", "monospace"});
        }
        makeRoom(block.kind == Heading ? kWithTitle : 0);
        paragraph(qt(block.text), font, block.kind == Note ? theme_.faint : theme_.text, block.kind == Code);
    }

    QPdfWriter& pdf_;
    QPainter painter_;
    const FullReport& report_;
    Theme theme_ = Theme::light();
    QRectF room_;
    double top_ = room_.top();
    int page_ = 0;
};

} // namespace

std::string reportPdf(const FullReport& report) {
    constexpr int kDotsPerInch = 96;
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setResolution(kDotsPerInch);
    pdf.setTitle(shown(report.title));
    pdf.setCreator("ttlscope");
    pdf.setPageSize(QPageSize::A4);
    pdf.setPageMargins({});
    PdfPages(pdf, report).write();
    return buffer.data().toStdString();
}

} // namespace ttlscope
