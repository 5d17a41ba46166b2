#pragma once

#include "engine/advice/answer/answer.h"

#include <QDialog>

namespace ttlscope {

/// Opens all that a report would have after its first page.
void showFindings(const Answer& answer, QWidget* parent);

} // namespace ttlscope
