// One key is very large. Reading, deleting or moving it stalls the server, and it hides in its family's mean.
#include "engine/advice/findings/finding.h"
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

} // namespace

Findings largeKeys(const ServerState& server) {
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
    for (const auto& [owner, key] : std::span(large).first(std::min(large.size(), kMostKeysNamed))) {
        finding.evidence.say("{} is a {} of {}{}.", fact::text(excerpt(key->name)), fact::text(key->type),
                             fact::bytes("key_bytes", key->bytes),
                             fact::text(key->type == "string" || std::isnan(key->elements)
                                            ? ""
                                            : ", with " + roundedCount(key->elements) + " elements"));
    }
    finding.evidence.say("Other clients wait while such a key is read whole or freed.");
    if (largest->name == family->pattern && family->pattern.find('*') != std::string::npos) {
        finding.evidence.say("To see its name, read the server or its snapshot with --names.");
    }
    finding.remedies = {cureForLarge(*family, largest->type)};
    return {finding};
}

} // namespace ttlscope
