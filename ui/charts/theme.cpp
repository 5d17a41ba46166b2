#include "ui/charts/theme.h"

namespace ttlscope {

Theme Theme::light() {
    return {
        0xffffff, 0x1c2024, 0x565e66, 0xe3e6ea, {0x0072b2, 0xd55e00, 0x009e73, 0xc2669b, 0xc98a00, 0x3a9fd8, 0x565e66}};
}

Theme Theme::dark() {
    return {
        0x1d2023, 0xe8eaed, 0xaab1b8, 0x363b41, {0x56b4e9, 0xff8547, 0x2fc79b, 0xe094bf, 0xf0e442, 0x9a9cff, 0xaab1b8}};
}

Theme Theme::of(const QPalette& palette) {
    return palette.color(QPalette::Window).lightness() < 128 ? dark() : light();
}

QPen Theme::lanePen(std::size_t lane) const {
    constexpr std::size_t kColours = 6;
    const std::array<QList<qreal>, 5> dashes{{{}, {5, 2.5}, {1, 2}, {7, 2, 1, 2}, {3, 3}}};
    QPen pen(hues.at(lane % kColours), 1.8, Qt::SolidLine, Qt::SquareCap, Qt::BevelJoin);
    if (lane >= 2) {
        pen.setCapStyle(Qt::FlatCap);
        pen.setDashPattern(dashes.at((lane - 1) % dashes.size()));
    }
    return pen;
}

QFont Theme::font(bool bold) const {
    QFont made;
    made.setPixelSize(textPixels);
    made.setBold(bold);
    return made;
}

} // namespace ttlscope
