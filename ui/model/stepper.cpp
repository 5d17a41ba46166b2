#include "ui/model/stepper.h"

namespace ttlscope {

Stepper::Stepper(RunController& run) : run_(run) {
    held_.setSingleShot(true);
    held_.setInterval(1800ms);
    connect(&held_, &QTimer::timeout, this, &Stepper::turn);
    connect(&run, &RunController::inspected, this, &Stepper::take);
    connect(&run, &RunController::started, this, [this](bool fresh) {
        inspection_ = {};
        cycle_.reset();
        eviction_.reset();
        refusedWrites_ = 0;
        refusing_ = false;
        chosen_ = fresh ? std::nullopt : chosen_;
        held_.stop();
        Q_EMIT inspected();
        Q_EMIT turned();
    });
    connect(&run, &RunController::jumped, this, [this] { stepping_ = false; });
    run.setInspected(0);
}

void Stepper::choose(Subject subject) {
    chosen_ = subject;
    Q_EMIT inspected();
}

Stepper::Subject Stepper::subject() const {
    if (!run_.settings().limited()) {
        return Subject::Expiry;
    }
    const bool isAboutMemory = inspection_.eviction || inspection_.order.refusedWrites > 0 ||
                               run_.document().scenario.charts.find("hits") != std::string::npos;
    return chosen_.value_or(isAboutMemory ? Subject::Eviction : Subject::Expiry);
}

Time Stepper::momentOnShow() const {
    return stepping() && cycle_ && batch_ < cycle_->batches.size() ? cycle_->start + cycle_->batches[batch_].elapsed
                                                                   : run_.status().position;
}

bool Stepper::evictionIsFresh() const {
    return eviction_ && !refusing_ && !run_.status().playing && run_.status().position - eviction_->at < 1ms;
}

void Stepper::step(bool toTheEnd) {
    if (toTheEnd) {
        choose(Subject::Expiry);
    }
    if (subject() == Subject::Eviction) {
        stepping_ = false;
        run_.step(StepTo::EvictionOrRefusal);
    } else if (stepping() && run_.caughtUp() && cycle_ && batch_ + 1 < cycle_->batches.size()) {
        show(toTheEnd ? cycle_->batches.size() - 1 : batch_ + 1);
    } else {
        stepping_ = true;
        toTheEnd_ = toTheEnd;
        chosen_ = run_.settings().limited() ? Subject::Expiry : chosen_;
        run_.step();
    }
    Q_EMIT stepped();
}

void Stepper::take(const Inspection& inspection) {
    inspection_ = inspection;
    const bool playing = run_.status().playing;
    stepping_ = stepping_ && (!playing || !run_.caughtUp());
    const auto numberOf = [](const std::optional<CycleRecord>& cycle) { return cycle ? cycle->number : 0; };
    const auto timeOf = [](const std::optional<EvictionRecord>& eviction) { return eviction ? eviction->at : kNever; };
    const EvictionOrder& order = inspection.order;
    const bool stuck = order.refusedWrites > 0 && order.full && order.evictableKeys == 0;
    const bool pressed = timeOf(eviction_) != timeOf(inspection.eviction) || order.refusedWrites != refusedWrites_;
    // A policy that has just been chosen must not be shown with what the one before it did.
    if (!inspection.eviction) {
        eviction_.reset();
    }
    refusing_ = refusing_ && order.evictableKeys == 0;
    const bool isFirstEviction = inspection.eviction && !eviction_;
    if ((pressed || numberOf(cycle_) != numberOf(inspection.cycle)) &&
        (!playing || !held_.isActive() || isFirstEviction)) {
        refusing_ = stuck || (order.refusedWrites > refusedWrites_ && order.evictableKeys == 0);
        refusedWrites_ = order.refusedWrites;
        const std::size_t batches = inspection.cycle ? inspection.cycle->batches.size() : 0;
        cycle_ = inspection.cycle;
        eviction_ = inspection.eviction;
        // At rest it shows why the cycle stopped. In play, a batch after which it went on comes first.
        show(stepping_ && !toTheEnd_ ? 0 : batches - std::min<std::size_t>(batches, playing ? 2 : 1));
    }
    Q_EMIT inspected();
}

void Stepper::turn() {
    if (!stepping_ && cycle_ && batch_ + 1 < cycle_->batches.size()) {
        show(batch_ + 1);
    }
}

void Stepper::show(std::size_t batch) {
    batch_ = batch;
    held_.start();
    Q_EMIT turned();
}

} // namespace ttlscope
