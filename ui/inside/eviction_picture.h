#pragma once

#include "ui/charts/picture.h"
#include "ui/inside/key_cells.h"
#include "ui/model/stepper.h"

namespace ttlscope {

/// The keys in their families' colours, in the order in which `policy` would evict them. Below them stands one
/// eviction, which has been played as far as `turned`, or one refused write.
void drawEviction(QPainter& painter, const QRectF& room, const Stepper& stepper, const PolicyInfo& policy,
                  double turned, const Theme& theme, KeyPlaces& places);

} // namespace ttlscope
