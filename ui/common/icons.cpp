#include "ui/common/icons.h"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QSvgRenderer>
#include <array>

namespace ttlscope {
namespace {

/// In the order of Symbol, on a grid of 16.
constexpr std::array kSymbolPaths{
    "M5 3v10l8-5z",
    "M5 3v10M11 3v10",
    "M3.5 3.5v9l6-4.5zM12.5 3v10",
    "M3 8a5 5 0 1 0 1.6-3.7M4 1.5v3.2h3.2",
    "M2 6V2.5h3.5M10.5 2.5H14V6M14 10v3.5h-3.5M5.5 13.5H2V10",
    "M3.5 2h6l3 3v9h-9zM6 8h4M6 11h4",
    "M8 10V2M5 5l3-3 3 3M3 9.5V14h10V9.5",
    "M2.5 2.5h4v4h-4zM9.5 2.5h4v4h-4zM2.5 9.5h4v4h-4zM9.5 9.5h4v4h-4z",
    "M2 3.5h4l1.5 2H14V13H2z",
    "M4 4l8 8M12 4l-8 8",
    "M2.5 2.5h11v4.5h-11zM2.5 9h11v4.5h-11zM5 4.75h.5M5 11.25h.5",
    "M8 4.5C6.5 3 4 3 2 3.2V12.5C4 12.3 6.5 12.3 8 13.5 9.5 12.3 12 12.3 14 12.5V3.2C12 3 9.5 3 8 4.5V13.5",
    "M1.5 12.5C5 12.5 5 5.5 8 5.5s3 7 6.5 7M12.5 1.5v4M10.5 3.5h4",
    "M13 8H3M7 4L3 8l4 4",
    "M3 8h10M9 4l4 4-4 4",
    "M8 13V3M4 7l4-4 4 4",
    "M2 3.5h4l1.5 2H14V13H2zM8 7.5v3.5M6.25 9.25h3.5",
    "M3 4h10M3 8h10M3 12h10",
    "M2.5 3h11v10h-11zM2.5 6.5h11M6.5 3v10",
    "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.6v.1",
    "M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M6 6.3a2 2 0 1 1 2.8 1.8C8.3 8.4 8 8.7 8 9.2M8 11.4v.1",
};

class SymbolEngine final : public QIconEngine {
public:
    SymbolEngine(Symbol symbol, bool inverted) : symbol_(symbol), inverted_(inverted) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QColor colour =
            QGuiApplication::palette().color(mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active,
                                             inverted_ ? QPalette::Base : QPalette::Text);
        QSvgRenderer(QString("<svg viewBox='0 0 16 16'><path d='%1' fill='%2' stroke='%3' stroke-width='%4' "
                             "stroke-linecap='round' stroke-linejoin='round'/></svg>")
                         .arg(kSymbolPaths.at(static_cast<std::size_t>(symbol_)),
                              symbol_ == Symbol::Play ? colour.name() : "none", colour.name(),
                              symbol_ == Symbol::Pause ? "2.6" : "1.5")
                         .toUtf8())
            .render(painter, rect);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap picture(size);
        picture.fill(Qt::transparent);
        QPainter painter(&picture);
        paint(&painter, picture.rect(), mode, state);
        return picture;
    }

    [[nodiscard]] QIconEngine* clone() const override { return new SymbolEngine(symbol_, inverted_); }

private:
    Symbol symbol_;
    bool inverted_;
};

} // namespace

QIcon icon(Symbol symbol, bool inverted) { return QIcon(new SymbolEngine(symbol, inverted)); }

QIcon programIcon() {
    const QByteArray svg =
#include "ttlscope.svg.inc"
        ;
    QPixmap picture(128, 128);
    picture.fill(Qt::transparent);
    QPainter painter(&picture);
    QSvgRenderer(svg).render(&painter);
    painter.end();
    return picture;
}

} // namespace ttlscope
