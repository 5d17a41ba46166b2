#include "ui/common/widgets.h"

#include "ui/common/qt_text.h"

#include <QMessageBox>

namespace ttlscope {

QLabel* plainLabel(const QString& text, bool wraps) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(wraps);
    label->setText(text);
    return label;
}

QPushButton* button(const QString& text, const QString& name, const QString& help, std::function<void()> pressed) {
    auto* made = new QPushButton(text);
    made->setObjectName(name);
    made->setToolTip(tip(help));
    QObject::connect(made, &QPushButton::clicked, made, std::move(pressed));
    return made;
}

QLineEdit* editor(const QString& name, const QString& help, int characters) {
    auto* field = new QLineEdit;
    field->setObjectName(name);
    field->setAccessibleName(name);
    field->setToolTip(tip(help));
    if (characters > 0) {
        field->setFixedWidth(field->fontMetrics().horizontalAdvance('0') * characters + 12);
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

void setInvalid(QLineEdit* field, bool invalid) {
    field->setStyleSheet(invalid ? "QLineEdit { border: 2px solid #d55e00; }" : "");
}

void tell(QWidget* parent, const QString& title, const QString& text) {
    QString sentence = text.left(4000);
    for (const char* start : {"cannot ", "the ", "out ", "no ", "unknown "}) {
        if (sentence.startsWith(start)) {
            sentence[0] = sentence[0].toUpper();
        }
    }
    auto* box = new QMessageBox(QMessageBox::Warning, title, sentence, QMessageBox::Ok, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

} // namespace ttlscope
