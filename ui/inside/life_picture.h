#pragma once

#include "ui/charts/picture.h"
#include "ui/model/followed_key.h"

namespace ttlscope {

/// The followed key's story, a line for each event. Where they do not all fit, those in the middle give way.
void drawLife(QPainter& painter, QRectF room, const FollowedKey& key, const Theme& theme);
/// The same in words.
QString lifeInWords(const FollowedKey& key);

} // namespace ttlscope
