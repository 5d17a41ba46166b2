#pragma once

#include "engine/advice/answer/answer.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// A pill for each area of a verdict, those with a problem first. What does not fit goes to a second row, if there is
/// room.
Picture areasPicture(const Answer& answer, int rows);

/// What a remedy can lose, in the colour of its risk.
Picture pricePicture(Loses loses);

} // namespace ttlscope
