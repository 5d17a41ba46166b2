#include "engine/expiry/strategy.h"

// A line for each strategy: the function, in the strategy's own file, that describes it.
// clang-format off
#define TTLSCOPE_STRATEGIES(ENTRY) \
    ENTRY(redis74Strategy) \
    ENTRY(redis70Strategy) \
    ENTRY(redis50Strategy) \
    ENTRY(lazyStrategy) \
    ENTRY(timerStrategy) \
    ENTRY(scanStrategy) \
    ENTRY(sortedStrategy) \
    ENTRY(randomBatchStrategy) \
    ENTRY(redissonStrategy) \
    ENTRY(wheelStrategy)
// clang-format on

namespace ttlscope {

#define TTLSCOPE_DECLARE(function) StrategyInfo function();
TTLSCOPE_STRATEGIES(TTLSCOPE_DECLARE)
#undef TTLSCOPE_DECLARE

std::span<const StrategyInfo> strategies() {
#define TTLSCOPE_CALL(function) function(),
    static const std::vector<StrategyInfo> all{TTLSCOPE_STRATEGIES(TTLSCOPE_CALL)};
#undef TTLSCOPE_CALL
    return all;
}

} // namespace ttlscope
