#pragma once

#include "engine/simulation/live/rewindable_run.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace ttlscope {

/// The thread that owns the cache. Commands go into a queue and news comes out of a mailbox, so neither side
/// waits for the other. Commands are carried out in order; one that fails leaves the run as it was, and its
/// error comes back as news.
class Worker {
public:
    static constexpr double kFullSpeed = std::numeric_limits<double>::infinity();

    Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    /// Returns the number that Update::loaded will have if it succeeds. With `speed`, the new run plays at
    /// that speed; without, it plays or rests as the one before did.
    std::uint64_t load(Scenario scenario, std::optional<double> speed = {});
    /// It pauses by itself on reaching `until`.
    void play(Time until = kNever);
    void pause();
    /// Pauses, and runs to the end of the next cycle, or of the next eviction or refusal.
    void step(StepTo goal = StepTo::Cycle);
    /// Pauses, and winds the run to that moment. Another seek, a pause or a load ends the seek; other commands wait.
    void seek(Time moment);
    void setSpeed(double speed);
    void change(Assignment assignment);
    void inject(Burst burst);
    void execute(std::string line);
    /// Returns its number in Update::snapshots. Without a run, the command is done and no snapshot comes.
    std::uint64_t requestSnapshot();
    void setInspected(std::optional<int> database);
    void setReportsRemovals(bool reports);

    /// Empties the mailbox. Nothing if there is no news within `patience`.
    std::optional<Update> take(Duration patience = 0s);
    /// Once RunStatus::commandsDone has reached this, the news reflects every command given so far.
    [[nodiscard]] std::uint64_t commandsGiven() const { return commandsGiven_; }

private:
    using RealTime = std::chrono::steady_clock::time_point;
    struct Command {
        /// A command that needs NoSeek ends one, even from further back in the queue.
        enum class Needs { Nothing, NoSeek, RewindableRun, Run, SettledRun };
        Needs needs;
        std::function<void()> act;
    };

    void post(Command::Needs needs, std::function<void()> act);
    void loop();
    void useSpareTime();
    void takeCommands();
    /// These two return false when there is nothing to do for now.
    bool work();
    bool keepPace();
    void restartPace();
    void publish(bool idle);
    void guarded(const std::function<void()>& act, bool fatal);

    // The caller's.
    std::uint64_t commandsGiven_ = 0;

    // Shared.
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<Command> queue_;
    std::optional<Update> mailbox_;
    bool closing_ = false;

    // The thread's.
    std::deque<Command> commands_;
    Update news_;
    std::unique_ptr<RewindableRun> run_;
    std::uint64_t commandsDone_ = 0;
    std::uint64_t commandsSettled_ = 0;
    bool playing_ = false;
    bool lagging_ = false;
    int steps_ = 0;
    StepTo stepTo_ = StepTo::Cycle;
    Time pauseAt_ = kNever;
    double speed_ = 1;
    RealTime paceOrigin_;
    Time pacePosition_{};
    RealTime lastReport_;
    std::optional<int> inspected_;
    bool reportsRemovals_ = false;

    std::thread thread_;
};

} // namespace ttlscope
