#pragma once

#include "engine/simulation/lessons/scene.h"
#include "ui/charts/picture.h"

#include <span>

namespace ttlscope {

void drawLessonKey(QPainter& painter, const QRectF& box, const Scene::Key& key, const Theme& theme);
/// Servers side by side, each with its keys, its structure and its gauges. More than five stand in two rows.
void drawColumns(QPainter& painter, const QRectF& room, std::span<const Scene::Column> columns, const Theme& theme);

} // namespace ttlscope
