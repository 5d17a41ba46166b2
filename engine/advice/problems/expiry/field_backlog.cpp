// Hash fields expire faster than they are removed.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/signs.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

constexpr Measure kDeadFields{
    "dead fields", [](const Case& run) { return run.recent.mean(&Sample::residueFieldsArea); }, roundedCount};

Findings deadFieldsInRun(const Case& run) {
    const double percent = run.recent.mean(&Sample::fieldResiduePercentArea);
    const double fields = run.recent.mean(&Sample::residueFieldsArea);
    const double removed = run.recent.rate(&Sample::expiredFields);
    const Sample& last = run.summary.last;
    if (percent < kNoticeableResiduePercent || last.residueFields < kKeysThatMatter ||
        fields < removed * inSeconds(kNoticeableWait)) {
        return {};
    }
    const auto index = run.settings.strategy().expiry.fields;
    const std::string_view cause =
        index == FieldIndex::Table
            ? "This release checks a sample of hashes, and stops when few of them have an expired field."
        : index == FieldIndex::BySlotAndDeadline && run.settings.flag("cluster-slots")
            ? "On a cluster node, this release cleans only one slot in each expiry cycle."
            : "This release removes a fixed number of fields in each expiry cycle.";
    Finding finding{
        .id = "field-backlog",
        .title = Sentence("Dead hash fields stay in memory"),
        .harm = Harm::Growth,
        .severity = run.severityOfWaste(last.residueFieldBytes +
                                        std::max(0.0, run.recent.rate(&Sample::residueFieldBytes)) * inSeconds(kDay)),
        .bytes = last.residueFieldBytes,
        .measure = &kDeadFields,
        .ideas = run.remedies().harderWork().all()};
    finding.evidence.say("{} fields expire each second and {} are removed.",
                         fact::number("expiring_per_s", removed + run.recent.rate(&Sample::residueFields)),
                         fact::number("removed_per_s", removed));
    finding.evidence.say("{} are dead, which is {} of those with a TTL, and their names and values hold {}. {}",
                         fact::count("dead_fields", last.residueFields),
                         fact::percent("dead_pct", 100 * last.residueFields / last.volatileFields),
                         fact::bytes("dead_bytes", last.residueFieldBytes), cause);
    return {finding};
}

Findings deadFieldsStored(const ServerState& server) {
    // The server removes fields at a fixed pace, so a large share of dead ones means that it cannot keep up.
    constexpr double kLeastDeadFields = 10'000;
    const Family total = server.census != nullptr && server.census->hasTime() ? server.census->total() : Family();
    if (total.deadFields() < std::max(kLeastDeadFields, total.volatileFields / 10)) {
        return {};
    }
    Finding finding{.id = "field-backlog",
                    .title = Sentence("Dead hash fields stay in memory"),
                    .harm = Harm::Growth,
                    .basis = Basis::Measured};
    finding.evidence.say("{} of the {} hash fields with a TTL have expired, and are still stored. The server removes "
                         "them more slowly than they expire.",
                         fact::count("dead_fields", total.deadFields()),
                         fact::count("volatile_fields", total.volatileFields));
    finding.remedies = {{"Spread the fields' TTLs, or keep the shortest-lived of them as keys of their own, which the "
                         "server removes faster"}};
    return {finding};
}

} // namespace

Findings fieldBacklog(const Subject& subject) { return combined(subject, deadFieldsStored, deadFieldsInRun); }

} // namespace ttlscope
