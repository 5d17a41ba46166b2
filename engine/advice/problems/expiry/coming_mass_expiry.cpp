// Many of a snapshot's keys share a deadline that lies ahead.
#include "engine/advice/findings/finding.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

Findings comingMassExpiry(const Census& census) {
    constexpr double kJitterSeconds = 600;
    Findings findings;
    for (const SnapshotInfo& file : census.files) {
        for (const MassExpiry& mass : file.masses) {
            const Stall stall = stallOf(mass, file.settings());
            Finding finding{.id = "coming-mass-expiry",
                            .title = Sentence("{} keys expire together in {}", fact::count("keys", mass.keys),
                                              fact::seconds("in_s", mass.inSeconds)),
                            .harm = Harm::Hiccup,
                            .severity = Severity::Note,
                            .basis = Basis::Measured,
                            .family = mass.family};
            finding.evidence.say("Unless they get a new TTL, they expire within {} from {}{}. Most are {}.",
                                 fact::seconds("over_s", mass.overSeconds),
                                 utcText(file.time.value_or(0s) + Seconds(std::llround(mass.inSeconds))),
                                 census.files.size() > 1 ? ", in " + file.name : "", mass.family);
            finding.evidence.say("With the default settings, the model expects expiry cycles to pause clients for up "
                                 "to {} at a time, for about {}.",
                                 fact::millis("pause_ms", inMillis(stall.pause)),
                                 fact::seconds("lasts_s", inSeconds(stall.lasts)));
            MassExpiry spread = mass;
            spread.overSeconds = std::max(kJitterSeconds, 2 * mass.overSeconds);
            finding.remedies = {
                {.words = fmt::format("Add up to {} at random to their TTLs, so that they expire at different times",
                                      roundedSeconds(spread.overSeconds)),
                 .gain = Shift{"the longest pause", roundedMillis, inMillis(stall.pause),
                               inMillis(stallOf(spread, file.settings()).pause)},
                 .isOverDays = true}};
            findings.push_back(std::move(finding));
        }
    }
    return findings;
}

} // namespace ttlscope
