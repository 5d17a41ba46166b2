// How many of a snapshot's hash fields have a TTL, and how many of those are dead.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

Findings fieldTtls(const Census& census) {
    const Family total = census.total();
    if (total.volatileFields == 0 || !census.hasTime()) {
        return {};
    }
    Finding finding{.id = "field-ttls",
                    .title = total.deadFields() > 0 ? Sentence("{} hash fields have expired but are still stored",
                                                               fact::count("dead_fields", total.deadFields()))
                                                    : Sentence("No expired hash field is still stored"),
                    .severity = Severity::Note,
                    .basis = Basis::Measured};
    finding.evidence.say("{} fields in {} hashes have a TTL.", fact::count("volatile_fields", total.volatileFields),
                         fact::count("hashes", total.hashesWithFieldTtls));
    return {finding};
}

} // namespace ttlscope
