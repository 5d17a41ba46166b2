#pragma once

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include <QScrollArea>
#include <functional>

/// Small parts that the panels and dialogs share.

namespace ttlscope {

/// Shows its text as text, whatever is in it.
QLabel* plainLabel(const QString& text = {}, bool wraps = false);
/// Text that wraps and can be selected, in one of the style sheet's looks.
QLabel* paragraph(const QString& text, const char* look);
/// `name` is the object's name, by which tests and assistive tools find it.
QPushButton* button(const QString& text, const QString& name, const QString& help, std::function<void()> pressed);
/// Escape takes back what has been typed, and leaves it. So does Enter, unless it has the property "keeps the keys".
QLineEdit* editor(const QString& name, const QString& help, int characters = 0);
/// Gives a widget one of the looks in the style sheet, such as "card", "primary" or "faint".
template <class Widget> Widget* styled(Widget* widget, const char* look) {
    widget->setProperty("look", look);
    return widget;
}
/// A rounded panel around `layout`.
QFrame* card(QLayout* layout, const QMargins& margins = {14, 10, 14, 10});
/// Buttons of which one is down, each with its text and its name.
QFrame* segments(std::initializer_list<std::pair<const char*, const char*>> choices,
                 const std::function<void(int)>& chosen);
QScrollArea* scrolling(QWidget* content);

/// Text in a few lines at most, which loses its last sentences where it does not fit, and is then whole in its tooltip.
/// A single line of large type first gets smaller.
class FittedLabel : public QLabel {
public:
    explicit FittedLabel(int lines = 1);
    void setLines(int lines) {
        lines_ = lines;
        updateGeometry();
    }
    [[nodiscard]] QSize sizeHint() const override { return {40, lines_ * fontMetrics().lineSpacing()}; }
    [[nodiscard]] QSize minimumSizeHint() const override { return {1, sizeHint().height()}; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    int lines_;
};

/// `text` in lines of `width`, of which the last is cut short if there would be more than `most`.
QStringList fittedLines(const QString& text, const QFont& font, double width, int most);
QFont shrunkToFit(QFont font, const QString& text, double width, int leastPixels);

/// A null widget is a stretch.
QBoxLayout* row(std::initializer_list<QWidget*> widgets);

/// The wheel scrolls a panel. It must not move whichever control passes under the pointer.
void ignoreWheel(QWidget* control);

/// Makes Tab go through the visible controls as they are read: panel by panel, and in each from the top left.
void orderTabsAsShown(QWidget& root);

/// Marks an editor whose text was refused.
void setInvalid(QLineEdit* field, bool invalid);

/// Opens a message box that does not hold up the caller.
void tell(QWidget* parent, const QString& title, const QString& text, bool warns = true);

} // namespace ttlscope
