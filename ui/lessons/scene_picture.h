#pragma once

#include "engine/simulation/lessons/scene.h"
#include "ui/charts/picture.h"

namespace ttlscope {

/// Where each named key of a board was drawn.
using ScenePlaces = std::vector<std::pair<std::string, QRectF>>;

/// A lesson's figures, its keys, columns or diagram, and its log.
ScenePlaces drawScene(QPainter& painter, QRectF room, const Scene& scene, const Theme& theme);

} // namespace ttlscope
