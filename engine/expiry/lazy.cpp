// No background expiry at all. It costs nothing, and a dead key that nobody asks for stays for ever.
#include "engine/cache/server.h"

namespace ttlscope {
namespace {

class LazyOnly final : public Strategy {
public:
    using Strategy::Strategy;

    void configure(const Settings& /*settings*/) override { runWithin(kHousekeeping); }
    void run() override { runAgainAfter(kHousekeeping); }

private:
    /// The tick is no cycle: it only lets the server shrink its tables.
    static constexpr Duration kHousekeeping = 100ms;
};

} // namespace

StrategyInfo lazyStrategy() {
    return {.name = "lazy",
            .summary = "No background work: a dead key goes only when a command touches it.",
            .create = makeStrategy<LazyOnly>};
}

} // namespace ttlscope
