// One key is very large. Reading, deleting or moving it stalls the server, and it hides in its family's mean.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/finding.h"
#include "engine/advice/findings/signs.h"
#include "engine/base/lists.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"

namespace ttlscope {
namespace {

constexpr double kHugeKey = 100 * kMegabyte;
constexpr std::size_t kMostKeysNamed = 3;

Remedy cureForLarge(const Family& family, std::string_view type) {
    if (type == "string") {
        return {"Split the value into smaller keys, or keep it outside the server"};
    }
    return {.words = type == "list" ? "Find out what reads this list. If it is a queue, its consumer has stopped or is "
                                      "too slow, so mend that. Only if it is a log, limit its length with LTRIM"
                     : type == "stream"
                         ? "Find out what reads this stream. If its old entries are not needed, limit its length "
                           "with MAXLEN ~ on each XADD"
                         : "Ask the key's owner which elements are no longer needed, and remove those a few at a "
                           "time, or split the key into several",
            .drops = family.pattern};
}

Findings largeKeysStored(const ServerState& server) {
    std::vector<std::pair<const Family*, const LargeKey*>> large;
    for (const Family& family :
         server.census != nullptr ? std::span(server.census->families) : std::span<const Family>()) {
        for (const LargeKey& key : family.largest) {
            if (key.bytes >= kBytesThatMatter) {
                large.emplace_back(&family, &key);
            }
        }
    }
    if (large.empty()) {
        return {};
    }
    std::ranges::stable_sort(large, std::greater(), [](const auto& one) { return one.second->bytes; });
    const auto& [family, largest] = large.front();
    Finding finding{.id = "large-keys",
                    .title = Sentence("One key takes {}", fact::bytes("", largest->bytes)),
                    .harm = Harm::Waste,
                    .severity = largest->bytes >= kHugeKey ? Severity::Warning
                                                           : severityOfWaste(largest->bytes, server.memory.used),
                    .basis = Basis::Measured,
                    .family = family->pattern,
                    .bytes = largest->bytes};
    for (const auto& [owner, key] : firstFew(large, kMostKeysNamed)) {
        finding.evidence.say("{} is a {} of {}{}.", excerpt(key->name), key->type, fact::bytes("key_bytes", key->bytes),
                             key->type == "string" || std::isnan(key->elements)
                                 ? ""
                                 : ", with " + roundedCount(key->elements) + " elements");
    }
    finding.evidence.say("Other clients wait while such a key is read whole or freed.");
    if (largest->name == family->pattern && contains(family->pattern, '*')) {
        finding.evidence.say("To see its name, read the server or its snapshot with --names.");
    }
    finding.remedies = {cureForLarge(*family, largest->type)};
    return {finding};
}

/// A value of this share of the limit displaces a large part of the cache with each write.
constexpr double kCrowdingValueShare = 0.1;

/// One write is a large part of the limit, or more than all of it.
Findings valuesCrowdTheLimit(const Case& run) {
    const auto sizeOf = [&](const Stream& stream) {
        return stream.arrivals.rate > 0 ? meanBytesOfOne(stream, run.settings) : 0;
    };
    const auto largest = std::ranges::max_element(run.scenario.streams, {}, sizeOf);
    const double evicted = run.judged.gain(&Sample::evictedLive);
    if (evicted == 0 || largest == run.scenario.streams.end() ||
        !(sizeOf(*largest) >= std::max(kMegabyte, kCrowdingValueShare * run.summary.last.maxMemory))) {
        return {};
    }
    Finding finding{.id = "large-keys",
                    .title = Sentence("Values are too large for the memory limit"),
                    .harm = Harm::LostKeys,
                    .family = largest->pattern(),
                    .bytes = sizeOf(*largest)};
    finding.evidence.say("A key of {} takes {}, and maxmemory is {}, so {} live keys were evicted to make room.",
                         finding.family, fact::bytes("key_bytes", finding.bytes),
                         fact::bytes("maxmemory", run.summary.last.maxMemory), fact::count("evicted_live", evicted));
    finding.remedies = {{"Store smaller values, or raise maxmemory until it holds all those that are in use"}};
    return {finding};
}

} // namespace

Findings largeKeys(const Subject& subject) { return combined(subject, largeKeysStored, valuesCrowdTheLimit); }

} // namespace ttlscope
