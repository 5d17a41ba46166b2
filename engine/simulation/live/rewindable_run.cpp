#include "engine/simulation/live/rewindable_run.h"

#include "engine/base/fail.h"

namespace ttlscope {
namespace {

constexpr std::size_t kMostMilestones = 8;
/// At 65 bytes a key, the spare runs' keys take 130 MB at most.
constexpr std::int64_t kMostSpareKeys = 2'000'000;

} // namespace

RewindableRun::RewindableRun(Scenario scenario, Update& news, Duration stride)
    : scenario_(std::move(scenario)), news_(news), stride_(stride),
      run_(std::make_unique<LiveRun>(scenario_, news, log_)) {
    told_.settings = scenario_.settings;
}

std::unique_ptr<LiveRun> RewindableRun::freshRun() const {
    auto run = std::make_unique<LiveRun>(scenario_, news_, log_);
    run->setHidden(true);
    run->setInspected(inspected_);
    return run;
}

bool RewindableRun::advance(Time until) { return drive(*run_, until); }

bool RewindableRun::drive(LiveRun& run, Time until) {
    const auto start = std::chrono::steady_clock::now();
    const bool arrived = run.advance(until);
    if (run.position() >= furthest_) {
        furthest_ = run.position();
        sinceMilestone_ += std::chrono::steady_clock::now() - start;
    }
    // When they run out, every other one goes, so that the rest stay evenly spread over a long run.
    if (sinceMilestone_ >= stride_ && milestones_.size() == kMostMilestones && furthest_ < scenario_.end()) {
        for (std::size_t kept = 0; kept < kMostMilestones / 2; ++kept) {
            spares_.erase(milestones_[2 * kept]);
            milestones_[kept] = milestones_[2 * kept + 1];
        }
        milestones_.resize(kMostMilestones / 2);
        stride_ *= 2;
    }
    const bool roomForOne = run.storedKeys() * (std::ssize(milestones_) + 1) <= kMostSpareKeys;
    if (sinceMilestone_ >= stride_ && roomForOne && !run.loading() && furthest_ < scenario_.end() &&
        (milestones_.empty() || milestones_.back() < furthest_)) {
        milestones_.push_back(furthest_);
        sinceMilestone_ = {};
    }
    return arrived;
}

void RewindableRun::steer(const std::function<void(LiveRun&)>& act) {
    const std::size_t before = run_->interventionsMade();
    act(*run_);
    if (run_->interventionsMade() == before) {
        return;
    }
    replay_ = std::make_shared<Replay>(Replay{scenario_, *log_});
    const Time now = run_->position();
    if (std::exchange(furthest_, now) > now) {
        news_.branchedAt = news_.branchedAt.value_or(now);
    }
    // Those at the very instant go too, as they may have got further into it.
    spares_.erase(spares_.lower_bound(now), spares_.end());
    std::erase_if(milestones_, [&](Time milestone) { return milestone >= now; });
    if (inTheMaking_ && inTheMaking_->position() >= now) {
        inTheMaking_.reset();
    }
}

void RewindableRun::seek(Time moment) {
    if (!canSeek()) {
        fail("a run on the wall clock cannot be repeated, so it cannot be rewound");
    }
    moment = std::max<Time>(std::chrono::floor<Micros>(moment), 0s);
    const auto startOf = [&](const LiveRun* run) {
        return run != nullptr && !run->failed() && run->position() <= moment ? run->position() : Time(-1);
    };
    const auto spare = spares_.upper_bound(moment);
    const Time nearest = spare == spares_.begin() ? Time(-1) : std::prev(spare)->first;
    if (nearest > std::max(startOf(run_.get()), startOf(seeker_.get()))) {
        seeker_ = std::move(spares_.extract(nearest).mapped());
    } else if (startOf(run_.get()) >= std::max<Time>(0s, startOf(seeker_.get()))) {
        seeker_.reset();
    } else if (startOf(seeker_.get()) < 0s) {
        seeker_ = freshRun();
    }
    furthest_ = std::max(furthest_, run_->position());
    run_->setHidden(true);
    target_ = moment;
}

void RewindableRun::goOnSeeking() {
    LiveRun& run = seeker_ ? *seeker_ : *run_;
    const Time target = target_.value_or(0s);
    // The last stretch is played by itself, so that the eviction on show is from it.
    const Time lastStretch = std::chrono::floor<Micros>(target - chartInterval(scenario_));
    const Time until = run.position() < lastStretch && !run.ended() ? lastStretch : target;
    try {
        if (drive(run, until) && until == target) {
            arrive();
        }
    } catch (const std::exception&) {
        if (!seeker_) {
            run_->abandon();
        }
        stopSeeking();
        throw;
    }
}

void RewindableRun::stopSeeking() {
    seeker_.reset();
    arrive();
}

void RewindableRun::arrive() {
    if (seeker_) {
        std::swap(run_, seeker_);
        // The run that was rewound waits where it was, so that the way back to live takes no time.
        if (const Time left = seeker_->position(); left >= furthest_ && !seeker_->failed()) {
            spares_[left] = std::move(seeker_);
        }
        seeker_.reset();
    }
    std::erase_if(spares_, [this](const auto& spare) {
        return spare.first < furthest_ && std::ranges::count(milestones_, spare.first) == 0;
    });
    target_.reset();
    run_->setInspected(inspected_);
    run_->setReportsRemovals(reportsRemovals_);
    run_->setHidden(false);
}

bool RewindableRun::prepare() {
    const auto wanted = std::ranges::find_if(milestones_, [this](Time at) { return !spares_.contains(at); });
    if (wanted == milestones_.end() || !canSeek() || seeking()) {
        return false;
    }
    try {
        if (!inTheMaking_ || inTheMaking_->position() > *wanted) {
            inTheMaking_ = freshRun();
        }
        if (inTheMaking_->advance(*wanted)) {
            spares_[*wanted] = std::move(inTheMaking_);
        }
    } catch (const std::exception&) {
        // Memory is short, or the trace has gone. A seek will meet the same fault, and report it.
        inTheMaking_.reset();
        milestones_.erase(wanted, milestones_.end());
    }
    return true;
}

void RewindableRun::setInspected(std::optional<int> database) {
    inspected_ = database;
    run_->setInspected(database);
}

void RewindableRun::setReportsRemovals(bool reports) {
    reportsRemovals_ = reports;
    run_->setReportsRemovals(reports);
}

void RewindableRun::tell(bool full) {
    usedWallClock_ = usedWallClock_ || run_->onWallClock();
    if (seeking()) {
        news_.status = told_;
    } else {
        run_->tell(full);
        furthest_ = std::max(furthest_, run_->position());
        told_ = news_.status;
    }
    news_.status.furthest = furthest_;
    news_.status.seeking = target_;
    news_.status.canSeek = canSeek();
    news_.status.replay = replay_;
}

} // namespace ttlscope
