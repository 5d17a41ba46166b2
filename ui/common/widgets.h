#pragma once

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include <functional>

/// Small parts that the panels and dialogs share.

namespace ttlscope {

/// Shows its text as text, whatever is in it.
QLabel* plainLabel(const QString& text = {}, bool wraps = false);
/// `name` is the object's name, by which tests and assistive tools find it.
QPushButton* button(const QString& text, const QString& name, const QString& help, std::function<void()> pressed);
QLineEdit* editor(const QString& name, const QString& help, int characters = 0);
/// A null widget is a stretch.
QBoxLayout* row(std::initializer_list<QWidget*> widgets);

/// Marks an editor whose text was refused.
void setInvalid(QLineEdit* field, bool invalid);

/// Opens a message box that does not hold up the caller.
void tell(QWidget* parent, const QString& title, const QString& text);

} // namespace ttlscope
