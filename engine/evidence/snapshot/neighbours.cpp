#include "engine/evidence/snapshot/neighbours.h"

#include "engine/evidence/snapshot/key_pattern.h"

namespace ttlscope {
namespace {

/// Django puts its cache's VERSION in each name, and reads only the present one.
void recogniseOldVersions(std::vector<Family>& families) {
    for (Family& family : families) {
        const std::optional<DjangoVersion> own = djangoVersionOf(family.pattern);
        const auto isNewer = [&](const Family& other) {
            const std::optional<DjangoVersion> version = djangoVersionOf(other.pattern);
            return other.database == family.database && version && version->prefix == own->prefix &&
                   version->number > own->number;
        };
        const KnownFamily* known = family.known();
        if (own && known != nullptr && !known->lossMatters() && std::ranges::any_of(families, isNewer)) {
            family.recognise(&kOldDjangoVersion, family.all().keys);
        }
    }
}

/// BullMQ's prefix is often changed, as a cluster needs a hash tag in it. Each of its queues still has a counter called
/// id, and a hash called meta or a list called wait.
std::vector<Family*> recogniseBullQueues(std::vector<Family>& families) {
    std::vector<Family*> recognised;
    for (const Family& counter : families) {
        if (counter.type != "string" || !counter.pattern.ends_with(":id")) {
            continue;
        }
        const std::string prefix = counter.pattern.substr(0, counter.pattern.size() - 2);
        const auto isInQueue = [&](const Family& one) {
            return one.database == counter.database && one.pattern.starts_with(prefix);
        };
        const bool isQueue = std::ranges::any_of(families, [&](const Family& one) {
            return isInQueue(one) && ((one.pattern == prefix + "meta" && one.type == "hash") ||
                                      (one.pattern == prefix + "wait" && one.type == "list"));
        });
        for (Family& family : families) {
            if (isQueue && isInQueue(family) && family.known() == nullptr) {
                family.recognise(bullKey(family.pattern.substr(prefix.size()), family.type), family.all().keys);
                recognised.push_back(&family);
            }
        }
    }
    return recognised;
}

} // namespace

const KnownFamily* bullKey(const std::string& lastPart, std::string_view type) {
    return knownFamily("bull:queue:" + lastPart, type);
}

std::vector<Family*> recogniseByNeighbours(std::vector<Family>& families) {
    recogniseOldVersions(families);
    return recogniseBullQueues(families);
}

} // namespace ttlscope
