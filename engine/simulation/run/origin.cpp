#include "engine/simulation/run/origin.h"

#include "engine/base/quantities.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {

std::span<const OriginFigure> originFigures() {
    static constexpr auto kFigures = std::to_array<OriginFigure>({{"keys", "Keys", roundedCount},
                                                                  {"memory", "Memory", roundedBytes},
                                                                  {"dead-keys", "Dead keys", roundedCount},
                                                                  {"expired", "Expired a second", roundedNumber},
                                                                  {"evicted", "Evicted a second", roundedNumber},
                                                                  {"refused", "Refused a second", roundedNumber},
                                                                  {"hit-ratio", "Hit ratio", roundedPercent},
                                                                  {"stale-estimate", "Stale estimate", roundedPercent},
                                                                  {"cycle-cpu", "Cycle CPU", roundedPercent}});
    return kFigures;
}

double Origin::serverFigure(OriginFigure::Id figure) const {
    const auto found = std::ranges::find_if(checks, [&](const Reading& check) { return check.figure == figure; });
    return found == checks.end() ? std::nan("") : found->server;
}

bool Origin::agrees() const { return std::ranges::all_of(checks, &Reading::agrees); }

} // namespace ttlscope
