#include "engine/simulation/live/worker.h"

#include "engine/base/limits.h"

namespace ttlscope {
namespace {

using SteadyClock = std::chrono::steady_clock;

/// At full speed a light run makes samples faster than they can be drawn. Past this many, the run waits.
constexpr std::size_t kMostSamplesWaiting = 4096;
constexpr Duration kPaceStep = 4ms;
constexpr Duration kReportEvery = 200ms;
constexpr Duration kMostCatchingUp = 250ms;

} // namespace

Worker::Worker() : thread_([this] { loop(); }) {}

Worker::~Worker() {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    changed_.notify_all();
    thread_.join();
}

void Worker::post(Command::Needs needs, std::function<void()> act) {
    {
        const std::scoped_lock lock(mutex_);
        queue_.push_back({needs, std::move(act)});
    }
    ++commandsGiven_;
    changed_.notify_all();
}

std::uint64_t Worker::load(Scenario scenario, std::optional<double> speed) {
    post(Command::Needs::NoSeek, [this, speed, scenario = std::move(scenario), number = commandsGiven_ + 1] {
        auto reel = std::make_unique<RewindableRun>(scenario, news_);
        playing_ = playing_ || speed || (run_ && run_->run().ended());
        speed_ = speed.value_or(speed_);
        pauseAt_ = kNever;
        run_ = std::move(reel);
        run_->setInspected(inspected_);
        run_->setReportsRemovals(reportsRemovals_);
        Update fresh;
        fresh.loaded = number;
        news_.append(std::move(fresh));
        steps_ = 0;
        restartPace();
    });
    return commandsGiven_;
}

void Worker::play(Time until) {
    post(Command::Needs::Run, [this, until] {
        playing_ = true;
        pauseAt_ = until;
        restartPace();
    });
}

void Worker::pause() {
    post(Command::Needs::NoSeek, [this] { playing_ = false; });
}

void Worker::step(StepTo goal) {
    post(Command::Needs::Run, [this, goal] {
        stepTo_ = goal;
        playing_ = false;
        ++steps_;
    });
}

void Worker::seek(Time moment) {
    post(Command::Needs::RewindableRun, [this, moment] {
        run_->seek(moment);
        playing_ = false;
        steps_ = 0;
    });
}

void Worker::setSpeed(double speed) {
    post(Command::Needs::Nothing, [this, speed] {
        speed_ = speed;
        restartPace();
    });
}

void Worker::change(Assignment assignment) {
    post(Command::Needs::Run,
         [this, assignment = std::move(assignment)] { run_->steer([&](LiveRun& run) { run.change(assignment); }); });
}

void Worker::inject(Burst burst) {
    post(Command::Needs::Run,
         [this, burst] { run_->steer([&](LiveRun& run) { news_.injected.push_back(run.inject(burst)); }); });
}

void Worker::execute(std::string line) {
    post(Command::Needs::SettledRun,
         [this, line = std::move(line)] { run_->steer([&](LiveRun& run) { run.execute(line); }); });
}

std::uint64_t Worker::requestSnapshot() {
    post(Command::Needs::SettledRun,
         [this, number = commandsGiven_ + 1] { news_.snapshots.emplace(number, run_->run().snapshot()); });
    return commandsGiven_;
}

void Worker::setInspected(std::optional<int> database) {
    post(Command::Needs::Nothing, [this, database] {
        inspected_ = database;
        if (run_) {
            run_->setInspected(database);
        }
    });
}

void Worker::setReportsRemovals(bool reports) {
    post(Command::Needs::Nothing, [this, reports] {
        reportsRemovals_ = reports;
        if (run_) {
            run_->setReportsRemovals(reports);
        }
    });
}

std::optional<Update> Worker::take(Duration patience) {
    std::unique_lock lock(mutex_);
    if (patience > 0s) {
        changed_.wait_for(lock, patience, [this] { return mailbox_.has_value(); });
    }
    changed_.notify_all();
    return std::exchange(mailbox_, std::nullopt);
}

void Worker::loop() {
    for (bool busy = false;;) {
        if (!busy) {
            useSpareTime();
        }
        {
            std::unique_lock lock(mutex_);
            const auto wanted = [this] { return closing_ || !queue_.empty(); };
            if (!busy && playing_) {
                changed_.wait_for(lock, kPaceStep, wanted);
            } else if (!busy) {
                changed_.wait(lock, wanted);
            }
            changed_.wait(lock,
                          [&] { return wanted() || !mailbox_ || mailbox_->samples.size() < kMostSamplesWaiting; });
            if (closing_) {
                return;
            }
            std::move(queue_.begin(), queue_.end(), std::back_inserter(commands_));
            queue_.clear();
        }
        busy = false;
        guarded([this] { takeCommands(); }, true);
        if (run_ && run_->seeking()) {
            guarded([this] { run_->goOnSeeking(); }, false);
            busy = true;
        } else {
            guarded([&] { busy = run_ && work(); }, true);
        }
        busy = busy || !commands_.empty();
        publish(!busy && !playing_);
    }
}

void Worker::useSpareTime() {
    const auto start = SteadyClock::now();
    const auto wanted = [&] {
        const std::scoped_lock lock(mutex_);
        return closing_ || !queue_.empty() || (playing_ && SteadyClock::now() - start >= kPaceStep);
    };
    while (run_ && !wanted() && run_->prepare()) {
    }
}

void Worker::takeCommands() {
    for (; !commands_.empty(); commands_.pop_front(), ++commandsDone_) {
        const Command& command = commands_.front();
        if (run_ && run_->seeking() && std::ranges::count(commands_, Command::Needs::NoSeek, &Command::needs) > 0) {
            run_->stopSeeking();
        }
        if (run_ && run_->seeking() && command.needs >= Command::Needs::Run) {
            return;
        }
        if (run_) {
            run_->run().setHeld(false);
        }
        if (run_ && command.needs == Command::Needs::SettledRun && !run_->run().settle()) {
            return;
        }
        if (run_ || command.needs <= Command::Needs::NoSeek) {
            guarded(command.act, false);
        }
    }
}

bool Worker::work() {
    if (!commands_.empty()) {
        return true;
    }
    if (run_->run().loading()) {
        restartPace();
    }
    if (steps_ > 0) {
        steps_ -= run_->run().step(stepTo_) ? 1 : 0;
        return true;
    }
    if (commandsSettled_ < commandsDone_ || !playing_) {
        if (!run_->run().settle()) {
            return true;
        }
        commandsSettled_ = commandsDone_;
    }
    return playing_ && keepPace();
}

bool Worker::keepPace() {
    Time target = pauseAt_;
    if (run_->run().onWallClock()) {
        target = std::min(target, run_->run().position() + kPaceStep); // the clock itself keeps the pace
        restartPace();
    } else if (speed_ != kFullSpeed) {
        const double seconds = inSeconds(pacePosition_) + speed_ * inSeconds(SteadyClock::now() - paceOrigin_);
        target = std::min(target, fromSeconds(std::min(seconds, inSeconds(limits::kRun))));
        if (seconds - inSeconds(run_->run().position()) > speed_ * inSeconds(kMostCatchingUp)) {
            lagging_ = true;
            restartPace();
        }
    }
    const bool arrived = run_->advance(target);
    lagging_ = lagging_ && !(arrived && SteadyClock::now() - paceOrigin_ > kMostCatchingUp);
    if (run_->run().ended() || (arrived && target == pauseAt_)) {
        playing_ = false;
        lastReport_ = {}; // the news that it has stopped comes with a report on where
        return true;
    }
    return !arrived || run_->run().onWallClock();
}

void Worker::restartPace() {
    paceOrigin_ = SteadyClock::now();
    pacePosition_ = run_ ? run_->run().position() : 0s;
}

void Worker::publish(bool idle) {
    if (run_) {
        const bool full = idle || SteadyClock::now() - lastReport_ >= kReportEvery;
        lastReport_ = full ? SteadyClock::now() : lastReport_;
        run_->run().setHeld(idle);
        guarded([&] { run_->tell(full); }, true);
    }
    news_.status.playing = playing_;
    news_.status.lagging = lagging_ && playing_ && speed_ != kFullSpeed;
    news_.status.commandsDone = run_ ? commandsSettled_ : commandsDone_;
    const std::scoped_lock lock(mutex_);
    (mailbox_ ? *mailbox_ : mailbox_.emplace()).append(std::exchange(news_, {}));
    changed_.notify_all();
}

void Worker::guarded(const std::function<void()>& act, bool fatal) {
    try {
        act();
    } catch (const std::exception&) {
        if (fatal && run_) {
            run_->run().abandon();
            playing_ = false;
        }
        news_.errors.push_back(std::current_exception());
    }
}

} // namespace ttlscope
