#pragma once

#include "engine/forecast/course/course_fit.h"

namespace ttlscope {

/// One figure of the whole server, to which each family adds its part.
struct Reading {
    enum class Of { Memory, KeysWithTtl, PermanentKeys, MadeKeys, Hits, Misses, PermanentGain, ExtraWrites };

    Of of;
    double from; ///< A level is given as its change from `from` to `to`, and a rate as its mean.
    double to;
    double value;
    double doubt;
    double weight = 1;
};

/// What the history and INFO say of the whole server, each with its doubt.
std::vector<Reading> readingsOf(const CourseEvidence& evidence, std::span<const KeysSeen> seen);
/// What one family adds to a reading, if it runs this course.
double partOf(const Reading& reading, const FamilyCourse& course, const Explanation& how,
              const CourseEvidence& evidence);

} // namespace ttlscope
