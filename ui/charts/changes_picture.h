#pragma once

#include "engine/advice/answer/answer.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// A row for each family that has changed most, with its curve. It draws as many as it has room for, and wants `rows`.
Picture changesPicture(const Answer& answer, std::size_t rows);

} // namespace ttlscope
