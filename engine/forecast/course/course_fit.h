#pragma once

#include "engine/forecast/course/explanations.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// The explanations of all of a server's keys that together fit its evidence best.
struct CourseFit {
    /// If `goOn` stops it, the result is of no use.
    CourseFit(std::vector<KeysSeen> keys, const CourseEvidence& evidence, const Progress& goOn);

    std::vector<KeysSeen> seen;
    ServerDemand demand;
    double coveredHours = 0; ///< How much of the past shows the demand.
    /// For each of `seen`. Nothing for keys that no explanation fits.
    std::vector<std::optional<Explanation>> found;

    /// It refers to this fit.
    [[nodiscard]] FamilyCourse courseOf(std::size_t place) const {
        return {found[place].value(), demand, seen[place].keys, seen[place].bytesEach};
    }
    /// Of all that were explained, up to a constant.
    [[nodiscard]] Hours bytesOver(double from, double to) const;
};

} // namespace ttlscope
