#include "ui/charts/theme.h"
#include <QGuiApplication>
#include <QPalette>

namespace ttlscope {

Theme Theme::light() {
    return {0xffffff,
            0xf3f4f6,
            0x1b2430,
            0x5b6678,
            0xe3e6eb,
            {0x1f6fd6, 0xd9500a, 0x7c3aed, 0x475569, 0x0b8577, 0xbe123c, 0x6b7686, 0xb79c55, 0xd08700},
            {0x1b2430, 0xd6247c, 0x3f8f1f, 0xa9760a, 0x0891b2, 0x8a5a44, 0x4338ca, 0x94a3b8}};
}

Theme Theme::dark() {
    return {0x1b212b,
            0x11151c,
            0xe9edf3,
            0x9aa6b8,
            0x2f3846,
            {0x5ea5ff, 0xff8543, 0xb18cff, 0xb4c0d3, 0x34d1bd, 0xff6b8b, 0x8b97a9, 0xb8a26a, 0xf5b83d},
            {0xe9edf3, 0xff7ac0, 0x8fdc63, 0xf2cf4a, 0x4fd8f0, 0xcfa98f, 0x9c9cff, 0x76839a}};
}

QColor Theme::tint(Hue hue, double strength) const { return thinned((*this)[hue], strength); }

QColor Theme::thinned(const QColor& full, double strength) const {
    const auto mix = [&](int thin, int thick) { return qRound(thin + strength * (thick - thin)); };
    return {mix(background.red(), full.red()), mix(background.green(), full.green()),
            mix(background.blue(), full.blue())};
}

Theme Theme::current() {
    return QGuiApplication::palette().color(QPalette::Window).lightness() < 128 ? dark() : light();
}

QPen Theme::lanePen(std::size_t lane) const {
    const std::array<QList<qreal>, 5> dashes{{{8, 2}, {1, 1.5}, {4, 3}, {7, 2, 1, 2}, {2, 4}}};
    QPen pen(lanes.at(lane % lanes.size()), 1.8, Qt::SolidLine, Qt::SquareCap, Qt::BevelJoin);
    if (lane >= 1) {
        pen.setCapStyle(Qt::FlatCap);
        pen.setDashPattern(dashes.at((lane - 1) % dashes.size()));
    }
    return pen;
}

QColor Theme::family(std::size_t place) const {
    constexpr std::array<QRgb, 6> kFills{0x6ea3e8, 0xd9b45b, 0x7cc48f, 0xd98cb8, 0x6cc7d4, 0xa3acb9};
    return kFills.at(std::min(place, kFills.size() - 1));
}

QFont Theme::font(bool bold, int larger) const {
    QFont made;
    // Shaping would take nearly half of a frame. Scripts that need it still get it.
    made.setStyleStrategy(QFont::PreferNoShaping);
    made.setPixelSize(textPixels + larger);
    made.setWeight(bold ? QFont::DemiBold : QFont::Normal);
    return made;
}

} // namespace ttlscope
