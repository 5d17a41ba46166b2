#pragma once

#include "engine/advice/answer/answer.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// What is known of a family, and where there is room, its keys by size and by deadline.
Picture familyPicture(const Family& family, const Answer& answer);

} // namespace ttlscope
