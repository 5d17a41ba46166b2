#include "engine/cache/releases/strategy.h"

// A line for each strategy: the function, in its own file, that describes it. A design also names the real system
// that has it, if one does.
// clang-format off
#define TTLSCOPE_STRATEGIES(RELEASE, DESIGN) \
    RELEASE(redis74) \
    RELEASE(redis70) \
    RELEASE(redis50) \
    RELEASE(redis72) \
    RELEASE(redis80) \
    RELEASE(redis86) \
    RELEASE(redis88) \
    RELEASE(valkey80) \
    RELEASE(valkey81) \
    RELEASE(valkey91) \
    DESIGN(lazyDesign, nullptr) \
    DESIGN(timerDesign, nullptr) \
    DESIGN(scanDesign, nullptr) \
    DESIGN(sortedDesign, nullptr) \
    DESIGN(randomBatchDesign, nullptr) \
    DESIGN(redissonDesign, &kRedisson) \
    DESIGN(wheelDesign, nullptr)
// clang-format on

namespace ttlscope {

#define TTLSCOPE_RELEASE(function) Strategy function();
#define TTLSCOPE_DESIGN(function, product) Design function();
TTLSCOPE_STRATEGIES(TTLSCOPE_RELEASE, TTLSCOPE_DESIGN)
#undef TTLSCOPE_DESIGN
#undef TTLSCOPE_RELEASE

namespace {

/// A design borrows a release's keys and tables, but not its cluster or its way of shrinking.
Strategy borrowing(Strategy release, Design design, const Product* product) {
    release.name = design.name;
    release.summary = design.summary;
    release.product = product;
    release.standsFor.clear();
    release.memory.cluster.reset();
    release.tables.rehashesGradually = false;
    release.tables.shrinkingHeedsMaxmemory = false;
    release.expiry = std::move(design.plan);
    return release;
}

} // namespace

std::span<const Strategy> strategies() {
#define TTLSCOPE_RELEASE(function) function(),
#define TTLSCOPE_DESIGN(function, product) borrowing(redis74(), function(), product),
    static const std::vector<Strategy> all{TTLSCOPE_STRATEGIES(TTLSCOPE_RELEASE, TTLSCOPE_DESIGN)};
#undef TTLSCOPE_DESIGN
#undef TTLSCOPE_RELEASE
    return all;
}

} // namespace ttlscope
