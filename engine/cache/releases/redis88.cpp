// 8.6's keys and cycle. In a cluster, a slot has no histogram any more.

#include "engine/cache/releases/lineage.h"

namespace ttlscope {

Strategy redis86();

Strategy redis88() {
    Strategy release = redis86();
    release.name = "redis-8.8";
    release.summary = "Redis 8.8: as 8.6, but each slot of a cluster node is small again.";
    release.version = "8.8.0";
    release.standsFor = {{&kRedis, {8, 8}, true},
                         {&kRedis, {8, 9}},
                         {.product = &kRedis, .first = {8, 10}, .settings = {{"fast-on-stale", 1}}}};
    release.memory.cluster = ClusterLayout{.atRest = {1'376'000}, .slots = SlotHeaders{{96}, {64}}};
    return release;
}

} // namespace ttlscope
