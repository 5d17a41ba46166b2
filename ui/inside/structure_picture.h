#pragma once

#include "ui/charts/picture.h"
#include "ui/inside/key_cells.h"
#include "ui/model/stepper.h"

namespace ttlscope {

/// The keys as the strategy holds them: the table with its cursor or its picks, or the job's own index. A line above
/// says what it is, and one below what to see in it. `lapSeconds` is NaN if it is unknown.
void drawStructure(QPainter& painter, const QRectF& room, const Stepper& stepper, double lapSeconds, const Theme& theme,
                   KeyPlaces& places);

} // namespace ttlscope
