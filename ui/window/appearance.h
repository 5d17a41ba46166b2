#pragma once

#include <QIcon>

class QMenu;

namespace ttlscope {

QIcon programIcon();

/// Adds a choice of the system's, a light or a dark palette to `menu`, and applies the one chosen last time.
void addAppearanceMenu(QMenu& menu);

} // namespace ttlscope
