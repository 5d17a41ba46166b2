#include "engine/advice/answer/change.h"

#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/backfill_script.h"
#include "engine/advice/remedies/config_text.h"
#include "engine/advice/remedies/gate.h"
#include "engine/advice/remedies/losses.h"
#include "engine/base/glob.h"
#include "engine/simulation/workload/what_if.h"

namespace ttlscope {
namespace {

void describeWhatIf(ProposedChange& change, const Assignment& assignment, const Stakes& stakes) {
    const WhatIf whatIf = WhatIf::parse(assignment);
    const Fact keys = fact::text(whatIf.glob == "*" ? "all keys" : whatIf.glob);
    const Fact value = fact::text(assignment.value);
    if (whatIf.kind == WhatIf::Kind::Traffic) {
        change.inApplication.say("The traffic for {} is {} of today's.", keys, value);
    } else if (whatIf.kind == WhatIf::Kind::ValueSize) {
        change.inApplication.say("The application writes {} with values of {}{}.", keys, value,
                                 whatIf.bytes ? "" : " their present size");
    } else if (whatIf.kind == WhatIf::Kind::Ttl) {
        change.inApplication.say("The application writes {} with {}.", keys,
                                 whatIf.ttl.empty() ? "no TTL" : "a TTL of " + assignment.value);
    } else {
        change.inApplication.say("Stored keys of {} that have no TTL get one of {}.", keys, value);
    }
    if ((whatIf.kind != WhatIf::Kind::Ttl && whatIf.kind != WhatIf::Kind::Backfill) || whatIf.ttl.empty()) {
        return;
    }
    // A glob that is a family's pattern means that family alone, though its * would fit others too.
    const bool namesOne = std::ranges::count(stakes.all(), whatIf.glob, &Stake::pattern) > 0;
    for (const Stake& stake : stakes.all()) {
        const bool isReached = namesOne ? stake.pattern == whatIf.glob : matchesGlob(whatIf.glob, stake.pattern);
        change.losesWork = change.losesWork || (isReached && stake.holdsWork() && !stake.isMostlyFinished());
        if (isReached && whatIf.kind == WhatIf::Kind::Backfill && whatIf.ttl.size() == 1 && stake.hasPermanentKeys) {
            change.script += backfillScript(stakes, stake, whatIf.ttl.front());
        }
    }
}

} // namespace

void ProposedChange::judge(const Stakes& stakes, const RunRecord& before, const RunRecord& after) {
    const double refused = after.judged.refusedWrites();
    refusesWrites = refused > 0 && refused >= before.judged.refusedWrites();
    losses = whoIsEvicted(before, after);
    const std::vector<Remedy> passed = throughGate({{.words = "", .settings = settings}}, stakes, before.settings);
    losesWork = passed.empty();
    warning = !passed.empty() && passed.front().loses != Loses::Nothing ? priceOf(passed.front()) : "";
    for (const Assignment& one : settings) {
        if (one.isWhatIf()) {
            describeWhatIf(*this, one, stakes);
        } else if (configLines(after.settings, std::array{one}).empty()) {
            onlyInModel.push_back(one);
        }
    }
    script = losesWork ? "" : script;
    lines = refusesWrites || losesWork ? "" : configLines(after.settings, settings);
    if (!lines.empty()) {
        place = configPlace(after.settings);
        commands = configCommands(after.settings, settings);
    }
}

std::string linesForLane(const Settings& settings, const Summary& summary) {
    return settings.policyCaveat().empty() && summary.refusedWrites() == 0 ? configLines(settings, settings.given())
                                                                           : "";
}

} // namespace ttlscope
