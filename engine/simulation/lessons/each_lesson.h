#pragma once

#include "engine/simulation/lessons/lesson.h"

namespace ttlscope {

Lesson lazyLesson();
Lesson cycleLesson();
Lesson balanceLesson();
Lesson waysLesson();
Lesson evictionLesson();
Lesson policiesLesson();
Lesson ttlLesson();

} // namespace ttlscope
