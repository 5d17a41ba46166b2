#pragma once

#include "ui/files/opener.h"

class QMenu;

namespace ttlscope {

QMenu* makePresetMenu(Opener& opener, QWidget* parent);
QMenu* makeExportMenu(Exporter& exporter, QWidget* parent);
/// It fills itself from what `opener` opens and `exporter` saves.
QMenu* makeRecentMenu(Opener& opener, Exporter& exporter, QWidget* parent);
QMenu* makeHelpMenu(QWidget* parent);
/// Opens the menu of one chart, or of none, at the pointer.
void showChartMenu(Exporter& exporter, ChartView& view, const ChartSpec* chart, QPoint onScreen);

} // namespace ttlscope
