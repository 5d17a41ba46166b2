#pragma once

#include "engine/base/sentence.h"
#include "engine/simulation/lanes/lanes.h"

namespace ttlscope {

/// A lane that has been played.
struct LaneResult {
    Lane lane;
    Scenario scenario;
    RunRecord record{};

    [[nodiscard]] const Summary& summary() const { return record.judged; }
};

/// What a comparison shows, as a headline and the words below it.
struct LaneVerdict {
    Sentence title;
    Paragraph text{};
};

/// Names a baseline, any pinned lanes and the current one by the settings in which they differ.
void nameLanes(std::vector<Lane>& lanes, const Scenario& workload);

/// Of a lane for each eviction policy. Nothing if no lane has reads.
std::optional<LaneVerdict> bestPolicy(std::span<const LaneResult> lanes);
/// Of lanes that differ in their strategy: which leaves the fewest dead keys, pauses least, and uses the least memory.
LaneVerdict bestStrategies(std::span<const LaneResult> lanes);
LaneVerdict changeFrom(const LaneResult& baseline, const LaneResult& current);

} // namespace ttlscope
