#pragma once

#include "ui/charts/plot.h"

#include <QImage>

#include <filesystem>

namespace ttlscope {

enum class ChartFormat { Png, Svg, Pdf };

/// By the extension. Throws InputError if it is none of the three.
ChartFormat chartFormatOf(const std::filesystem::path& file);

/// The plot under its title, on white whatever the window's palette, at twice the screen's resolution.
QImage chartImage(const Plot& plot);
/// The contents of a file.
std::string renderChart(const Plot& plot, ChartFormat format);

} // namespace ttlscope
