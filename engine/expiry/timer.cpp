// A timer for each key. Nothing outlives its deadline, but nothing bounds the work either: all the timers
// that fall due together fire before the next request is served.
#include "engine/expiry/cycle.h"
#include "engine/expiry/deadline_heap.h"

namespace ttlscope {
namespace {

class TimerPerKey final : public Strategy {
public:
    using Strategy::Strategy;

    void configure(const Settings& /*settings*/) override {}

    void run() override {
        Cycle cycle(server_, CycleKind::Slow);
        while (!timers_.empty() && server_.hasPassed(timers_.front().deadline)) {
            cycle.examine(timers_.front().id);
        }
        cycle.endBatch(BatchRecord::kAllDatabases, "Stop: every timer that was due has fired");
    }

    void track(EntryId id) override {
        if (const Entry& entry = server_.keyspace()[id]; entry.hasDeadline()) {
            heaps_.push(timers_, {entry.deadline, id});
            rearm();
        }
    }

    void untrack(EntryId id) override {
        if (server_.keyspace()[id].hasDeadline()) {
            heaps_.erase(timers_, id);
            rearm();
        }
    }

private:
    /// A timer object with its callback, and a pointer to it in the queue.
    static constexpr Bytes kTimer{64 + 8};

    void rearm() {
        nextRun_ = timers_.empty() ? kNever : timeAfter(timers_.front().deadline);
        indexBytes_ = kTimer * std::ssize(timers_);
    }

    DeadlineHeaps heaps_;
    DeadlineHeaps::Heap timers_;
};

} // namespace

StrategyInfo timerStrategy() {
    return {.name = "timer",
            .summary = "One timer for each key: no residue, and no limit on a pause.",
            .create = makeStrategy<TimerPerKey>,
            .keepsIndex = true};
}

} // namespace ttlscope
