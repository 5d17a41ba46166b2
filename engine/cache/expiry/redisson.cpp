// The clean-up task of Redisson's RMapCache. Redis sees the map as one key, so the clients expire its entries
// themselves, from sorted sets of deadlines. The batch is fixed and the delay adapts only after three runs,
// so the task is cheap when idle, slow to wake, and has a low ceiling.
#include "engine/cache/expiry/cycle.h"
#include "engine/cache/expiry/deadline_heap.h"

#include <cmath>
#include <map>

namespace ttlscope {
namespace {

constexpr Duration kOffset = 100ms;
constexpr Duration kJitter = 100ms;

class RedissonTask final : public ExpiryJob {
public:
    using ExpiryJob::ExpiryJob;

    void configure(const SettingValues& settings) override {
        minDelay_ = std::chrono::floor<Seconds>(settings.duration("min-cleanup-delay"));
        maxDelay_ = std::max(minDelay_, std::chrono::floor<Seconds>(settings.duration("max-cleanup-delay")));
        batchSize_ = settings.count("batch-size");
        const auto clients = static_cast<std::size_t>(settings.count("clients"));
        const bool newClients = std::exchange(clients_, clients) != clients;
        endsWhenEmpty_ = settings.flag("remove-empty-task");
        if (maps_.empty()) {
            startTasks(maps_[0]);
        }
        for (auto& [db, map] : maps_) {
            if (!endsWhenEmpty_ || (newClients && !map.tasks.empty())) {
                startTasks(map);
            }
            for (Task& task : map.tasks) {
                task.delay = std::clamp(task.delay, minDelay_, maxDelay_);
                task.due = std::min(task.due, after(task.delay));
            }
        }

        findNextRun();
    }

    void run() override {
        for (auto& [db, map] : maps_) {
            const auto task = std::ranges::find_if(map.tasks, [&](const Task& t) { return t.due == nextRun_; });
            if (task != map.tasks.end()) {
                runTask(db, map, *task);
                if (endsWhenEmpty_ && map.entries == 0) {
                    map.tasks.erase(task);
                }
                break;
            }
        }
        findNextRun();
    }

    void track(EntryId id) override {
        Map& map = mapOf(keyspace_[id].database);
        ++map.entries;
        const Deadlines deadlines = keyspace_.deadlines(id);
        if (deadlines.ttl != kNoDeadline) {
            ttlHeaps_.push(map.byTtl, {deadlines.ttl, id});
            indexBytes_ += memberBytes(id);
        }
        if (deadlines.idle != kNoDeadline) {
            idleHeaps_.push(map.byIdle, {deadlines.idle, id});
            indexBytes_ += memberBytes(id);
        }
    }

    void untrack(EntryId id) override {
        Map& map = mapOf(keyspace_[id].database);
        --map.entries;
        const Deadlines deadlines = keyspace_.deadlines(id);
        if (deadlines.ttl != kNoDeadline) {
            ttlHeaps_.erase(map.byTtl, id);
            indexBytes_ -= memberBytes(id);
        }
        if (deadlines.idle != kNoDeadline) {
            idleHeaps_.erase(map.byIdle, id);
            indexBytes_ -= memberBytes(id);
        }
    }

    void show(Sample& sample) const override { sample.delaySeconds = nextDelay_; }

    [[nodiscard]] JobView view(int db) const override {
        JobView shown{.shape = JobView::Shape::Queue,
                      .caption = "The sorted set of deadlines, the earliest first",
                      .rows = {{}},
                      .batch = batchSize_};
        const Map& map = maps_.contains(db) ? maps_.at(db) : maps_.begin()->second;
        for (const Millis deadline :
             DeadlineHeaps::earliest(map.byTtl.empty() ? map.byIdle : map.byTtl, JobView::kMostQueued)) {
            shown.rows[0].push_back(viewOf(deadline, 1));
        }
        const auto next =
            std::ranges::min_element(map.tasks, [](const Task& a, const Task& b) { return a.due < b.due; });
        if (next != map.tasks.end()) {
            shown.delay = {next->trend,
                           next->before,
                           next->delay,
                           (next->due - scope_.clock.exactNow()) / scope_.reduction,
                           {next->sums.end() - std::min<std::int64_t>(next->runs, 3), next->sums.end()}};
        }
        return shown;
    }

private:
    using Trend = JobView::Delay::Trend;
    struct Task {
        Time due;
        Seconds delay;
        Seconds before{};
        Trend trend = Trend::TooFewRuns;
        std::array<std::int64_t, 3> sums{}; ///< Oldest first.
        std::int64_t runs = 0;
    };
    struct Map {
        DeadlineHeaps::Heap byTtl;
        DeadlineHeaps::Heap byIdle;
        std::int64_t entries = 0;
        Time latchedUntil{};
        std::vector<Task> tasks;
    };

    void runTask(int db, Map& map, Task& task) {
        constexpr Seconds kLongestLatch = 30s;
        if (scope_.clock.exactNow() >= map.latchedUntil) {
            map.latchedUntil = after(std::min(task.delay, kLongestLatch));
            Cycle cycle(scope_, CycleKind::Slow);
            const std::int64_t timedOut = removeDue(cycle, db, map.byTtl);
            task.sums = {task.sums[1], task.sums[2], timedOut + removeDue(cycle, db, map.byIdle)};
            task.trend = ++task.runs < 3 ? Trend::TooFewRuns : trendOf(task);
            task.before = std::exchange(task.delay, adaptedDelay(task));
        }
        // Each client hears the reply a little sooner or later, so rivals for the latch change places.
        task.due = after(task.delay + (clients_ > 1 ? randomUpTo(kJitter) : Duration()));
    }

    Duration randomUpTo(Duration most) { return std::chrono::duration_cast<Duration>(most * scope_.random.unit()); }

    std::int64_t removeDue(Cycle& cycle, int db, const DeadlineHeaps::Heap& set) {
        if (set.empty()) {
            return 0;
        }
        const auto anyDue = [&] { return !set.empty() && scope_.clock.hasPassed(set.front().deadline); };
        while (anyDue() && cycle.batch().dead < batchSize_) {
            cycle.examine(set.front().id);
        }
        const std::int64_t removed = cycle.batch().dead;
        cycle.endBatch(db, anyDue() ? BatchVerdict::stop("the batch is full, though more entries are due")
                                    : BatchVerdict::stop("no more entries of this set are due"));
        return removed;
    }

    [[nodiscard]] Trend trendOf(const Task& task) const {
        const auto [a, b, c] = task.sums;
        const bool level = a == b && b == c;
        return a > b && b > c             ? Trend::Falling
               : level && c == 0          ? Trend::Idle
               : level && c >= batchSize_ ? Trend::Full
                                          : Trend::Mixed;
    }

    [[nodiscard]] Seconds adaptedDelay(const Task& task) const {
        if (task.trend == Trend::Falling || task.trend == Trend::Idle) {
            return std::min(maxDelay_, task.delay * 3 / 2);
        }
        return task.trend == Trend::Full ? std::max(minDelay_, task.delay / 4) : task.delay;
    }

    /// One map's tasks run from the start, before any write has shown which database it stands for. Another
    /// map's start with its first write, which stands for getMapCache. No later write starts one.
    Map& mapOf(int db) {
        if (!std::exchange(written_, true)) {
            auto first = maps_.extract(maps_.begin());
            first.key() = db;
            maps_.insert(std::move(first));
        }
        const auto [map, isNew] = maps_.try_emplace(db);
        if (isNew) {
            startTasks(map->second);
            findNextRun();
        }
        return map->second;
    }

    /// Clients do not start at the same moment.
    void startTasks(Map& map) {
        map.tasks.resize(std::min(map.tasks.size(), clients_), {});
        while (map.tasks.size() < clients_) {
            map.tasks.push_back({after(minDelay_ + (map.tasks.empty() ? Duration() : randomUpTo(kOffset))), minDelay_});
        }
    }

    void findNextRun() {
        nextRun_ = kNever;
        nextDelay_ = Sample::kNone;
        for (const auto& [db, map] : maps_) {
            for (const Task& task : map.tasks) {
                nextRun_ = std::min(nextRun_, task.due);
                nextDelay_ = std::fmin(nextDelay_, inSeconds(task.delay));
            }
        }
    }

    /// A skip-list node, a table entry with its bucket, and a copy of the key.
    [[nodiscard]] Bytes memberBytes(EntryId id) const {
        constexpr Bytes kSkipListNode{48};
        return kSkipListNode + memory::tableEntry(keyspace_.heap()) + memory::kPointer +
               memory::string(keyspace_.keySize(id), keyspace_.heap());
    }

    Seconds minDelay_{};
    Seconds maxDelay_{};
    std::int64_t batchSize_ = 0;
    std::size_t clients_ = 0;
    bool endsWhenEmpty_ = false;

    bool written_ = false;
    double nextDelay_ = Sample::kNone;
    DeadlineHeaps ttlHeaps_;
    DeadlineHeaps idleHeaps_;
    std::map<int, Map> maps_;
};

} // namespace

Design redissonDesign() {
    return {.name = "redisson",
            .summary = "Redisson's RMapCache: clients delete a batch of due entries after an adaptive delay.",
            .plan = {.create = makeJob<RedissonTask>,
                     .settings = {{.id = "batch-size", .tried = {100, 200, 500, 1000, 2000, 5000}},
                                  {.id = "min-cleanup-delay", .tried = {nanos(1s), nanos(2s), nanos(5s)}},
                                  {.id = "max-cleanup-delay",
                                   .tried = {nanos(5s), nanos(15s), nanos(1min), nanos(5min), nanos(30min)}},
                                  {"clients"},
                                  {"remove-empty-task"}},
                     .keepsIndex = true,
                     .hidesDeadKeys = true,
                     .diesAtDeadline = true}};
}

} // namespace ttlscope
