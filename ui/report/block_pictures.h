#pragma once

#include "engine/report/full_report.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// A table, tiles or a figure as a picture; nothing for a block of text.
std::optional<Picture> pictureOf(const FullReport::Block& block, const Answer& answer);

} // namespace ttlscope
