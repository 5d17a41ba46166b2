#pragma once

#include "ui/model/run_controller.h"

namespace ttlscope {

/// What the window shows of the server's inside, and which batch of a cycle is on show.
///
/// A step runs a whole cycle, as nothing can come between its batches. Its record is then played a batch at a time.
/// While the run plays, a cycle is held long enough to be read.
class Stepper : public QObject {
    Q_OBJECT

public:
    enum class Subject { Expiry, Eviction };

    explicit Stepper(RunController& run);

    /// One batch, or if the subject is eviction, one eviction or refusal.
    void stepBatch() { step(false); }
    /// To the last batch of this cycle, or if that is on show, of the next.
    void stepCycle() { step(true); }
    void setDatabase(int database) { run_.setInspected(database); }
    /// Until this is called, the subject follows the run.
    void choose(Subject subject);

    [[nodiscard]] Subject subject() const;
    [[nodiscard]] const Settings& settings() const { return run_.status().settings; }
    [[nodiscard]] const Inspection& inspection() const { return inspection_; }
    /// Whether the run rests after a step, so that the batch on show is of the inspection's own cycle.
    [[nodiscard]] bool stepping() const {
        return stepping_ && cycle_ && inspection_.cycle && cycle_->number == inspection_.cycle->number;
    }
    [[nodiscard]] const std::optional<CycleRecord>& cycle() const { return cycle_; }
    [[nodiscard]] std::size_t batch() const { return batch_; }
    /// The end of the batch that was stepped to, and otherwise where the run is.
    [[nodiscard]] Time momentOnShow() const;
    [[nodiscard]] const std::optional<EvictionRecord>& eviction() const { return eviction_; }
    /// Whether the run rests just after that eviction, so that the inspection's keys are those that it chose from.
    [[nodiscard]] bool evictionIsFresh() const;
    /// Whether the latest write that found the server full was refused.
    [[nodiscard]] bool refusing() const { return refusing_; }

Q_SIGNALS:
    void inspected();
    /// Another batch or eviction is on show.
    void turned();
    void stepped();

private:
    void step(bool toTheEnd);
    void take(const Inspection& inspection);
    void turn();
    void show(std::size_t batch);

    RunController& run_;
    Inspection inspection_;
    std::optional<CycleRecord> cycle_;
    std::optional<EvictionRecord> eviction_;
    std::optional<Subject> chosen_;
    double refusedWrites_ = 0;
    bool refusing_ = false;
    std::size_t batch_ = 0;
    bool stepping_ = false;
    bool toTheEnd_ = false;
    QTimer held_;
};

} // namespace ttlscope
