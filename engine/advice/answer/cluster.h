#pragma once

#include "engine/advice/findings/finding.h"
#include "engine/evidence/readers/cluster_nodes.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

struct Answer;

/// One primary of a cluster, or one of several servers.
struct NodeResult {
    std::string name{};
    std::string silence{}; ///< Why it did not answer. If there is a reason, nothing else is known.
    NodeRoom room{ServerNode()};
    Findings findings{};                    ///< The first is its own verdict.
    std::shared_ptr<const Answer> answer{}; ///< Null for a node of a cluster.
};

/// Makes the answer of a cluster's first node into that of the cluster. The other nodes are measured, and not
/// modelled. Each problem becomes one finding that names its nodes, and the memory is added up.
void widenToCluster(Answer& answer);

/// Makes the answer of one server into that of several: each gets a row, the most urgent first, and each problem
/// becomes one finding that names its servers. All else stays that of the one.
void widenToServers(Answer& answer, std::vector<NodeResult> others);

/// A row for each node, and the totals. Empty unless it is of a cluster.
TextRows nodesTable(const Answer& answer);
/// What the totals and the forecast cover.
std::string nodesCaveat(const Answer& answer);

} // namespace ttlscope
