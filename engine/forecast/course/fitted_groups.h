#pragma once

#include "engine/forecast/course/family_course.h"
#include "engine/forecast/model/observed_family.h"
#include "engine/forecast/model/server_model.h"

namespace ttlscope {

/// Gives a stream these requests a second, for each hour from Monday, in the shortest form that says as much.
void giveWeek(Arrivals& arrivals, std::span<const double> week, std::vector<double> trend = {});

/// The group that plays `share` of the keys which a course's requests account for. `family` is null without a snapshot.
KeyGroup groupOf(const Explanation& how, const FamilyCourse& course, double now, double share, const Family* family);

/// Whether its keys without a TTL are large collections of one type.
bool mayGrowWithin(const Family& family);
/// How many commands since the server's start have added an element to a collection of the family's type.
double appendsTo(const Family& family, const InfoDump& dump);

} // namespace ttlscope
