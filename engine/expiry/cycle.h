#pragma once

#include "engine/cache/server.h"

namespace ttlscope {

/// One background run. It charges the work to the clock, watches the budget, and books the run when it ends.
class Cycle {
public:
    static constexpr std::string_view kOutOfTime = "Stop: the time budget is used up";

    Cycle(Server& server, CycleKind kind, Duration budget = kNever);
    Cycle(const Cycle&) = delete;
    Cycle& operator=(const Cycle&) = delete;
    ~Cycle();

    /// Looks at a key, and removes it if it is dead. True if it was.
    bool examine(EntryId id) {
        ++batch_.sampled;
        server_.clock().spend(server_.costs().sample);
        if (record_ != nullptr) [[unlikely]] {
            noteVisit(id);
        }
        if (!server_.isDead(id)) {
            return false;
        }
        ++batch_.dead;
        server_.remove(id, RemovalCause::ExpiredByCycle);
        return true;
    }

    /// Examines the whole chain that `cursor` selects.
    void examineBucket(const Table& table, std::uint64_t cursor) {
        for (EntryId id = table.head(cursor); id != kNoEntry;) {
            examine(std::exchange(id, table.next(id)));
        }
    }

    /// Reads the clock. Once it has returned true, the cycle counts as capped.
    bool outOfTime();
    [[nodiscard]] bool capped() const { return capped_; }
    [[nodiscard]] Duration elapsed() const { return server_.clock().stopwatch() - started_; }

    /// The batch in progress.
    [[nodiscard]] const BatchRecord& batch() const { return batch_; }
    void endBatch(int database, std::string_view verdict);

    /// Of the batches that have ended; 0 if they sampled nothing.
    [[nodiscard]] double deadShare() const;

private:
    void noteVisit(EntryId id);

    Server& server_;
    CycleKind kind_;
    Duration budget_;
    Duration started_;
    BatchRecord batch_;
    std::int64_t sampled_ = 0;
    std::int64_t dead_ = 0;
    bool capped_ = false;
    CycleRecord* record_ = nullptr;
};

} // namespace ttlscope
