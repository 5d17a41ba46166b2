#pragma once

#include "engine/evidence/history/series.h"
#include "engine/evidence/readers/info_dump.h"

namespace ttlscope {

/// The Unix time at which a dump was taken. NaN if it does not tell.
double dateOf(const InfoDump& dump);

/// What a dump has for a series that `shows` this. NaN if it has nothing.
double figureOf(const InfoDump& dump, std::size_t shows);

/// Such a series, without its points.
MetricSeries seriesOfInfo(std::size_t shows, const std::string& file);

/// The figures of many dumps over a long time. A few dumps, or those of a few minutes, give none. Only the server of
/// the last dump counts, with the runs that it had before.
std::vector<MetricSeries> seriesOfDumps(std::span<const InfoDump> dumps);

} // namespace ttlscope
