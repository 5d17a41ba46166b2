#pragma once

#include <QColor>
#include <QFont>
#include <QPalette>
#include <QPen>

#include <array>

namespace ttlscope {

enum class Hue { Blue, Red, Green, Purple, Orange, Sky, Grey };

/// The charts' colours. The hues are Okabe and Ito's, which stay apart under colour blindness; series that
/// share a chart also differ in their line or marker.
struct Theme {
    static Theme light();
    static Theme dark();
    static Theme of(const QPalette& palette);

    [[nodiscard]] QColor operator[](Hue hue) const { return hues.at(static_cast<std::size_t>(hue)); }
    /// Lanes past the sixth repeat the colours with other dashes.
    [[nodiscard]] QPen lanePen(std::size_t lane) const;
    /// Sized in pixels, so that text takes the same room on screen and in every export.
    [[nodiscard]] QFont font(bool bold = false) const;

    QColor background;
    QColor text;
    QColor faint;
    QColor grid;
    std::array<QColor, 7> hues;
    int textPixels = 12;
};

} // namespace ttlscope
