// The input has something that the model leaves out.
#include "engine/advice/findings/case.h"
#include "engine/base/text.h"

namespace ttlscope {

Findings notModelled(const Case& run) {
    const std::vector<std::string>& leftOut = run.record.leftOut;
    if (leftOut.empty()) {
        return {};
    }
    constexpr std::size_t kLongestTitle = 100;
    const bool isBrief = leftOut.size() == 1 && leftOut.front().size() <= kLongestTitle;
    Finding finding{.id = "not-modelled",
                    .title = isBrief ? Sentence("The model has a gap: {}", leftOut.front())
                                     : Sentence("The model leaves out part of this server"),
                    .harm = Harm::Unknown,
                    .severity = Severity::Note};
    finding.evidence.say("The model's figures may be wrong, for this reason: {}.", joined(leftOut, "; "));
    return {finding};
}

} // namespace ttlscope
