#pragma once

#include "engine/simulation/lessons/lesson.h"
#include "engine/simulation/lessons/small_server.h"

namespace ttlscope {

/// The same keys and reads under timers, lazy deletion, Redis's cycle, a sorted index and Redisson.
class FiveCaches final : public Exercise {
public:
    enum class Asked { NeverHoldsADeadKey, HoldsMostDeadKeys };

    /// The dials are the keys and, if there is a second one, the reads a second.
    FiveCaches(Asked asked, const DialValues& dials);

    [[nodiscard]] Scene scene() const override;
    [[nodiscard]] bool bearsOut(std::size_t choice) const override;

private:
    struct Way;
    struct Cache {
        explicit Cache(const Way& own);

        const Way& way;
        CycleLog log;
        SmallServer small;
        std::vector<Scene::Structure::Item> reads;
        std::int64_t mostDead = 0;

        [[nodiscard]] std::int64_t dead() const { return small.server().residue().keys; }
    };

    void playFrame();
    [[nodiscard]] static Scene::Structure structureOf(const Cache& cache);

    Asked asked_;
    int keys_;
    int readsASecond_;
    int frames_ = 0;
    Random random_{1, Drawer::Requests};
    std::deque<Cache> caches_;
};

} // namespace ttlscope
