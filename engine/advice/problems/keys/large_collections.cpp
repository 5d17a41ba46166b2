// A large collection with a TTL is freed in one go when it expires.
#include "engine/advice/findings/finding.h"
#include "engine/base/lists.h"
#include "engine/base/text.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {
namespace {

constexpr std::size_t kMostCollectionsNamed = 5;

} // namespace

Findings largeCollections(const Census& census) {
    if (census.largeKeys.empty()) {
        return {};
    }
    Finding finding{.id = "large-collections",
                    .title = Sentence("Large collections will pause the server when they expire"),
                    .harm = Harm::Hiccup,
                    .severity = Severity::Note,
                    .basis = Basis::Measured};
    finding.evidence.say(
        "The server frees each one in a single step, unless lazyfree-lazy-expire is on. The pauses are modelled.");
    for (const LargeKey& key : firstFew(census.largeKeys, kMostCollectionsNamed)) {
        finding.evidence.say("{} is {} {} of {} elements, and pauses clients for about {}{}.", excerpt(key.name),
                             key.type == "array" ? "an" : "a", key.type, fact::count("elements", key.elements),
                             fact::millis("pause_ms", key.blocks * inMillis(Settings().duration("element-cost"))),
                             key.secondsLeft < 0    ? "; it has expired already"
                             : key.secondsLeft >= 0 ? " when it expires in " + roundedSeconds(key.secondsLeft)
                                                    : "");
    }
    if (census.largeKeys.size() > kMostCollectionsNamed) {
        finding.evidence.say("There are {} more.",
                             fact::count("more", static_cast<double>(census.largeKeys.size() - kMostCollectionsNamed)));
    }
    return {finding};
}

} // namespace ttlscope
