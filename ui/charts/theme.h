#pragma once

#include <QColor>
#include <QFont>
#include <QPen>
#include <array>

namespace ttlscope {

/// Each colour has one meaning, wherever it stands.
enum class Hue { Live, Dead, Fast, Slow, Evicted, Refused, Grey, Overhead, Warning };

/// The colours of the window and of all that it draws. Blue and orange stay apart under colour blindness, and what
/// shares a chart also differs in its line or mark.
struct Theme {
    static Theme light();
    static Theme dark();
    /// The one that goes with the application's palette.
    static Theme current();

    [[nodiscard]] QColor operator[](Hue hue) const { return hues.at(static_cast<std::size_t>(hue)); }
    [[nodiscard]] QColor thinned(const QColor& full, double strength) const;
    /// A hue thinned with the background, for fills. It is opaque, which is faster to draw.
    [[nodiscard]] QColor tint(Hue hue, double strength) const;
    /// Lanes have colours of their own. Those past the eighth repeat them with other dashes.
    [[nodiscard]] QPen lanePen(std::size_t lane) const;
    /// A family's fill, by its place among the scenario's families. All past the fifth are grey.
    [[nodiscard]] QColor family(std::size_t place) const;
    /// Sized in pixels, so that text takes the same room on screen and in every export.
    [[nodiscard]] QFont font(bool bold = false, int larger = 0) const;

    QColor background; ///< Of a card.
    QColor page;       ///< Between the cards.
    QColor text;
    QColor faint;
    QColor grid;
    std::array<QColor, 9> hues;
    std::array<QColor, 8> lanes;
    int textPixels = 12;
};

} // namespace ttlscope
