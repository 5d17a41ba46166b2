#include "ui/window/appearance.h"

#include <QActionGroup>
#include <QApplication>
#include <QMenu>
#include <QPainter>
#include <QSettings>
#include <QSvgRenderer>

namespace ttlscope {
namespace {

QPalette paletteOf(const QColor& window, const QColor& base, const QColor& text, const QColor& accent) {
    QPalette palette(window);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, QColor(0x8a8f94));
    }
    palette.setColor(QPalette::Base, base);
    palette.setColor(QPalette::Button, window.lighter(window.lightness() < 128 ? 125 : 100));
    palette.setColor(QPalette::AlternateBase, window);
    palette.setColor(QPalette::PlaceholderText, text.lightness() > 128 ? 0xaab1b8 : 0x565e66);
    palette.setColor(QPalette::Link, accent);
    palette.setColor(QPalette::Highlight, 0x1f78b4);
    palette.setColor(QPalette::HighlightedText, Qt::white);
    return palette;
}

} // namespace

QIcon programIcon() {
    const QByteArray svg =
#include "icon.inc"
        ;
    QPixmap picture(128, 128);
    picture.fill(Qt::transparent);
    QPainter painter(&picture);
    QSvgRenderer(svg).render(&painter);
    painter.end();
    return picture;
}

void addAppearanceMenu(QMenu& menu) {
    QMenu* choices = menu.addMenu("A&ppearance");
    auto* group = new QActionGroup(choices);
    const QString saved = QSettings().value("appearance", "System").toString();
    for (const auto& [name, palette] : {std::pair<QString, QPalette>{"System", QPalette(QApplication::palette())},
                                        {"Light", paletteOf(0xf0f1f3, 0xffffff, 0x1c2024, 0x0066a3)},
                                        {"Dark", paletteOf(0x3d4248, 0x1d2023, 0xe8eaed, 0x74c3f0)}}) {
        QAction* action = choices->addAction(name, choices, [chosen = name, colours = palette] {
            QApplication::setPalette(colours);
            QSettings().setValue("appearance", chosen);
        });
        action->setObjectName(name.toLower() + " appearance");
        action->setCheckable(true);
        action->setChecked(name == saved);
        group->addAction(action);
        if (name == saved && name != "System") {
            QMetaObject::invokeMethod(action, &QAction::trigger, Qt::QueuedConnection);
        }
    }
}

} // namespace ttlscope
