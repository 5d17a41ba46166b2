// The model was checked against the real server when that was imported, and they differed.
#include "engine/advice/findings/finding.h"

namespace ttlscope {

Findings sourceMismatch(const Scenario& scenario) {
    if (!scenario.origin || scenario.origin->agrees()) {
        return {};
    }
    Finding finding{.id = "source-mismatch",
                    .title = Sentence("The model does not reproduce this server"),
                    .harm = Harm::Misleads,
                    .severity = Severity::Note};
    for (const Origin::Reading& reading : scenario.origin->checks) {
        if (const OriginFigure& figure = originFigures()[reading.figure]; !reading.agrees) {
            finding.evidence.say("{}: {} on the server, {} in the model.", figure.label,
                                 Fact{figure.name, reading.server, figure.format},
                                 fact::text(figure.format(reading.model)));
        }
    }
    finding.evidence.say("Take the modelled figures as a rough guide.");
    return {finding};
}

} // namespace ttlscope
