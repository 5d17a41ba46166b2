// The cycle skips a table that is nearly empty.
#include "engine/advice/findings/measures.h"

namespace ttlscope {

Findings sparseTable(const Case& run) {
    double dead = 0;
    for (std::size_t i = 1; i < run.judged.rows.size(); ++i) {
        const Sample& row = run.judged.rows[i];
        const Sample& before = run.judged.rows[i - 1];
        dead =
            row.sparseSkips > before.sparseSkips ? std::max(dead, std::min(row.residueKeys, before.residueKeys)) : dead;
    }
    if (dead < kKeysThatMatter) {
        return {};
    }
    Finding finding{.id = "sparse-table",
                    .title = Sentence("Expiry cycles skip a nearly empty table"),
                    .harm = Harm::Hiccup,
                    .severity = run.severityOfWaste(0),
                    .measure = &kMeanResidue,
                    .ideas = run.remedies().shorterCycles().all()};
    finding.evidence.say("The hash table of TTLs fell under 1% full, and {} cycles skipped it while {} dead keys "
                         "waited for it to shrink.",
                         fact::count("skips", run.judged.gain(&Sample::sparseSkips)), fact::count("dead_keys", dead));
    return {finding};
}

} // namespace ttlscope
