#include "ui/common/widgets.h"

#include "ui/common/qt_text.h"

#include <QKeyEvent>
#include <QMessageBox>
#include <QPainter>
#include <QRegularExpression>
#include <QTextLayout>

namespace ttlscope {

namespace {

class Editor : public QLineEdit {
protected:
    void keyPressEvent(QKeyEvent* event) override {
        if (!isModified()) {
            before_ = text();
        }
        if (event->key() == Qt::Key_Escape && qobject_cast<QDialog*>(window()) == nullptr) {
            setText(before_);
            window()->setFocus();
            return;
        }
        QLineEdit::keyPressEvent(event);
        if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) {
            setModified(false);
            // Space, L and A are the window's again, unless the value was refused and wants mending.
            if (hasFocus() && !property("keeps the keys").toBool() && styleSheet().isEmpty() &&
                qobject_cast<QDialog*>(window()) == nullptr) {
                window()->setFocus();
            }
        }
    }

private:
    QString before_;
};

/// Those whose top lies in the upper half of the highest one stand in a row with it.
QList<QWidget*> inReadingOrder(QList<QWidget*> widgets) {
    widgets.removeIf([](const QWidget* one) { return one->isHidden() || one->isWindow(); });
    std::ranges::stable_sort(widgets, {}, &QWidget::y);
    for (auto first = widgets.begin(); first != widgets.end();) {
        const int middle = (*first)->y() + std::min((*first)->height() / 2, 20);
        const auto end = std::find_if(first + 1, widgets.end(), [&](const QWidget* one) { return one->y() > middle; });
        std::ranges::stable_sort(first, end, {}, &QWidget::x);
        first = end;
    }
    return widgets;
}

class WheelGuard : public QObject {
public:
    using QObject::QObject;

protected:
    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        const bool passesBy = event->type() == QEvent::Wheel;
        if (passesBy) {
            event->ignore();
        }
        return passesBy;
    }
};

} // namespace

QStringList fittedLines(const QString& text, const QFont& font, double width, int most) {
    static const QRegularExpression kBreakableSpaces("[ \\t\\r\\n]+");
    QTextLayout layout(text.left(4000).replace(kBreakableSpaces, " ").trimmed(), font);
    QTextOption option;
    option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
    layout.setTextOption(option);
    QStringList lines;
    layout.beginLayout();
    for (QTextLine line = layout.createLine(); line.isValid() && lines.size() < most; line = layout.createLine()) {
        line.setLineWidth(width);
        lines << (lines.size() + 1 < most
                      ? layout.text().mid(line.textStart(), line.textLength())
                      : QFontMetricsF(font).elidedText(layout.text().mid(line.textStart()), Qt::ElideRight, width));
    }
    layout.endLayout();
    return lines;
}

QFont shrunkToFit(QFont font, const QString& text, double width, int leastPixels) {
    while (font.pixelSize() > leastPixels && QFontMetricsF(font).horizontalAdvance(text) > width) {
        font.setPixelSize(font.pixelSize() - 1);
    }
    return font;
}

FittedLabel::FittedLabel(int lines) : lines_(lines) {
    setTextFormat(Qt::PlainText);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
}

void FittedLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QFont fitted =
        lines_ == 1 ? shrunkToFit(font(), text(), width(), std::max(13, font().pixelSize() * 3 / 4)) : font();
    painter.setFont(fitted);
    static const QRegularExpression kBeforeUnit(R"((?<=\d) (?=(s|ms|min|h|[KMGT]B)\b))");
    QStringList lines = fittedLines(text().replace(kBeforeUnit, QChar(QChar::Nbsp)), fitted, width(), lines_);
    const bool isCut = !lines.empty() && lines.back().endsWith(QChar(0x2026));
    if (text().contains(QChar::Nbsp) && std::ranges::any_of(text().split(' '), [&](const QString& part) {
            return fontMetrics().horizontalAdvance(part) > width();
        })) {
        lines.clear(); // its parts must not be broken, and there is no room for one
    }
    if (const QString fitting = lines.join(""); isCut && fitting.contains(". ")) {
        lines = fittedLines(fitting.left(fitting.lastIndexOf(". ") + 1), font(), width(), lines_);
    }
    painter.drawText(rect(), static_cast<int>(alignment()) | Qt::TextDontClip, lines.join('\n'));
    if (toolTip().isEmpty() || property("tells the rest").toBool()) {
        setProperty("tells the rest", true);
        setToolTip(isCut ? tip(text()) : "");
    }
}

QFrame* card(QLayout* layout, const QMargins& margins) {
    auto* frame = styled(new QFrame, "card");
    layout->setContentsMargins(margins);
    frame->setLayout(layout);
    return frame;
}

QFrame* segments(std::initializer_list<std::pair<const char*, const char*>> choices,
                 const std::function<void(int)>& chosen) {
    auto* layout = new QHBoxLayout;
    layout->setSpacing(0);
    for (const auto& [text, name] : choices) {
        QPushButton* choice = button(text, name, {}, [chosen, index = layout->count()] { chosen(index); });
        choice->setToolTip({});
        choice->setCheckable(true);
        choice->setAutoExclusive(true);
        layout->addWidget(choice);
    }
    return styled(card(layout, {2, 2, 2, 2}), "segments");
}

QScrollArea* scrolling(QWidget* content) {
    auto* area = new QScrollArea;
    area->setWidget(content);
    area->setWidgetResizable(true);
    area->setFrameShape(QFrame::NoFrame);
    area->setFocusPolicy(Qt::NoFocus);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    content->setAutoFillBackground(false);
    return area;
}

QLabel* plainLabel(const QString& text, bool wraps) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(wraps);
    label->setText(text);
    return label;
}

QLabel* paragraph(const QString& text, const char* look) {
    QLabel* label = styled(plainLabel(text, true), look);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    label->setMinimumWidth(1);
    return label;
}

QPushButton* button(const QString& text, const QString& name, const QString& help, std::function<void()> pressed) {
    auto* made = new QPushButton(text);
    made->setObjectName(name);
    made->setToolTip(tip(help));
    made->setFocusPolicy(Qt::TabFocus); // after a click, the space bar still plays and pauses
    QObject::connect(made, &QPushButton::clicked, made, std::move(pressed));
    return made;
}

QLineEdit* editor(const QString& name, const QString& help, int characters) {
    auto* field = new Editor;
    field->setObjectName(name);
    field->setAccessibleName(name);
    field->setToolTip(tip(help));
    if (characters > 0) {
        field->setFixedWidth(field->fontMetrics().horizontalAdvance('0') * characters + 16);
    }
    return field;
}

QBoxLayout* row(std::initializer_list<QWidget*> widgets) {
    auto* layout = new QHBoxLayout;
    layout->setContentsMargins({});
    for (QWidget* widget : widgets) {
        if (widget != nullptr) {
            layout->addWidget(widget);
        } else {
            layout->addStretch(1);
        }
    }
    return layout;
}

void ignoreWheel(QWidget* control) {
    // A list that kept the focus after a click would open again on the space bar.
    control->setFocusPolicy(control->inherits("QComboBox") ? Qt::TabFocus : Qt::StrongFocus);
    control->installEventFilter(new WheelGuard(control));
}

void orderTabsAsShown(QWidget& root) {
    QWidget* last = nullptr;
    for (QList<QWidget*> waiting{&root}; !waiting.empty();) {
        QWidget* widget = waiting.takeFirst();
        if ((widget->focusPolicy() & Qt::TabFocus) != 0 && widget->focusProxy() == nullptr) {
            if (last != nullptr) {
                QWidget::setTabOrder(last, widget);
            }
            last = widget;
        }
        waiting = inReadingOrder(widget->findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) + waiting;
    }
}

void setInvalid(QLineEdit* field, bool invalid) {
    field->setStyleSheet(invalid ? "QLineEdit { border: 2px solid #e11d48; }" : "");
}

void tell(QWidget* parent, const QString& title, const QString& text, bool warns) {
    QString sentence = text.left(4000);
    for (const char* start : {"cannot ", "the ", "out ", "no ", "unknown "}) {
        if (sentence.startsWith(start)) {
            sentence[0] = sentence[0].toUpper();
        }
    }
    auto* box =
        new QMessageBox(warns ? QMessageBox::Warning : QMessageBox::NoIcon, title, sentence, QMessageBox::Ok, parent);
    box->setTextFormat(Qt::PlainText);
    box->setTextInteractionFlags(Qt::TextSelectableByMouse);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

} // namespace ttlscope
