#pragma once

#include "ui/charts/picture.h"
#include "ui/inside/key_cells.h"
#include "ui/model/stepper.h"

namespace ttlscope {

/// One batch: its keys, which have turned over as far as `turned`, what the cycle made of them, and the time left.
void drawBatch(QPainter& painter, const QRectF& room, const Stepper& stepper, double turned, const Theme& theme,
               KeyPlaces& places);

/// The same in words.
QString batchInWords(const Stepper& stepper);

} // namespace ttlscope
