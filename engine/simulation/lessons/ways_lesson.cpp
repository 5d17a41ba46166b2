// Five ways to delete a key, and three details of a cycle: its table, its round of the databases, and picking at
// random.
#include "engine/base/quantities.h"
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/five_caches.h"
#include "engine/simulation/run/simulation.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

class TwoTables final : public Exercise {
public:
    explicit TwoTables(const DialValues& dials) {
        for (int key = 0; key < kLessonKeys; ++key) {
            const int place = key * 7 % kLessonKeys;
            small_.send(fmt::format("SET key:{} hello{}", key + 1,
                                    place >= dials.at(0) ? ""
                                    : place % 2 == 0     ? " EX 2"
                                                         : " EX 600"));
        }
        small_.wait(5s);
        small_.configure("strategy=default");
        small_.server().setCycleLog(&log_);
        for (const EntryId id : small_.tableOfTtls()) {
            withTtl_.push_back(small_.server().keyName(id));
        }
        outcome_ = fmt::format("{} of the 30 keys have a TTL, and so stand in both tables.", withTtl_.size());
        actions_ = {{"Run one cycle", [this] { runCycle(); }}};
    }

    [[nodiscard]] Scene scene() const override {
        Scene shown{.boards = {{.title = "The main table holds every key"},
                               {.title = "The table of TTLs holds only the keys that have one",
                                .caption = log_.cycles.empty() ? "" : "Framed: the keys that the cycle checked."}},
                    .outcome = outcome_};
        for (int key = 1; key <= kLessonKeys; ++key) {
            Scene::Key& one = shown.boards[0].keys.emplace_back(small_.key(fmt::format("key:{}", key)));
            one.state = one.note == "no TTL" ? Scene::Key::State::Spared : one.state;
        }
        for (const std::string& name : withTtl_) {
            shown.boards[1].keys.push_back(small_.key(name));
            shown.boards[1].keys.back().framed =
                !log_.cycles.empty() &&
                std::ranges::count(log_.cycles.back().visits, small_.server().names().hashOf(name),
                                   &CycleRecord::Visit::hash) > 0;
        }
        return shown;
    }

private:
    void runCycle() {
        small_.runCycle();
        outcome_ = fmt::format(
            "The cycle walked only the table of TTLs, and deleted {} from both tables. It spent no time on the {} "
            "keys without a TTL.",
            roundedKeys(static_cast<double>(log_.cycles.back().dead)), kLessonKeys - std::ssize(withTtl_));
    }

    CycleLog log_;
    SmallServer small_{"strategy=lazy"};
    std::vector<std::string> withTtl_;
};

/// A whole cycle runs at once, and its record is then played a database at a time.
class RoundOfDatabases final : public Exercise {
public:
    explicit RoundOfDatabases(const DialValues& dials)
        : small_(fmt::format("strategy=lazy,databases={}", dials.at(0))) {
        constexpr int kKeysInEach = 4;
        for (int db = 0; db < dials.at(0); ++db) {
            small_.send(fmt::format("SELECT {}", db));
            dead_.push_back(1 + db * 5 % 3);
            for (int key = 0; key < kKeysInEach; ++key) {
                small_.send(fmt::format("SET key:{} hello EX {}", key, key < dead_.back() ? 1 : 600));
            }
        }
        small_.wait(5s);
        small_.configure("strategy=default");
        small_.server().setCycleLog(&log_);
        outcome_ = "Each database has its own two tables, and each holds a few dead keys.";
        actions_ = {{"Play one cycle", [this] { visitNext(); }, kDatabasesInACycle, true}};
    }

    [[nodiscard]] Scene scene() const override {
        Scene::Board board{.caption = "Each square is a database. Framed: the one that the cycle is in."};
        for (std::size_t db = 0; db < dead_.size(); ++db) {
            board.keys.push_back({.name = fmt::format("db {}", db),
                                  .state = dead_[db] > 0 ? Scene::Key::State::Dead : Scene::Key::State::Live,
                                  .note = dead_[db] > 0 ? fmt::format("{} dead", dead_[db]) : "clean",
                                  .framed = std::cmp_equal(db, latest_)});
        }
        return {.boards = {board}, .outcome = outcome_};
    }

private:
    static constexpr int kDatabasesInACycle = 16;

    void visitNext() {
        if (log_.cycles.empty()) {
            small_.runCycle();
        }
        const std::vector<BatchRecord>& batches = log_.cycles.back().batches;
        latest_ = batch_ < batches.size() ? batches[batch_].database : latest_;
        for (; batch_ < batches.size() && batches[batch_].database == latest_; ++batch_) {
            dead_.at(static_cast<std::size_t>(latest_)) -= batches[batch_].dead;
        }
        const auto waiting = std::ssize(dead_) - 1 - latest_;
        outcome_ = batch_ < batches.size()
                       ? fmt::format("The cycle checks db {} until a batch is clean, and then moves on.", latest_)
                   : waiting > 0 ? fmt::format("The cycle ends after db {}. The other {} databases wait for the next "
                                               "cycle, which starts at db {}.",
                                               latest_, waiting, latest_ + 1)
                                 : "One cycle has been round all the databases. They share its one time budget.";
    }

    CycleLog log_;
    SmallServer small_;
    std::vector<std::int64_t> dead_;
    std::size_t batch_ = 0;
    int latest_ = -1;
};

class PickAtRandom final : public Exercise {
public:
    explicit PickAtRandom(const DialValues& dials) {
        for (std::size_t way = 0; way < kPicks.size(); ++way) {
            Simulation simulation(
                lessonScenario(fmt::format("duration = '1500ms'\n[[stream]]\npreload = {}\nttl = '1h'\n", dials.at(0)),
                               fmt::format("strategy=random-batch,period=1s,batch-size=20,slow-budget=100,pick={}",
                                           kPicks.at(way).setting)));
            simulation.run();
            millis_.at(way) = simulation.record().summary.worstPauseMillis;
            diagram_.xTicks.push_back({static_cast<double>(way) + 0.5, kPicks.at(way).name});
            actions_.push_back({kPicks.at(way).action, [this, way] { show(way); }});
        }
        diagram_.top = 1.15 * millis_[0];
        diagram_.yTicks = {{0, "0"}};
        outcome_ = fmt::format("Each cycle picks 20 of {} keys at random, and clients wait meanwhile.",
                               roundedCount(dials.at(0)));
    }

    [[nodiscard]] Scene scene() const override { return {.diagram = diagram_, .outcome = outcome_}; }
    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        const double ratio = millis_[0] / millis_[1];
        return choice == (ratio < 1.2 ? 0U : ratio < 10 ? 1U : 2U);
    }

private:
    struct Pick {
        const char* setting;
        const char* name;
        const char* action;
        const char* how;
    };
    static constexpr auto kPicks = std::to_array<Pick>(
        {{"copy", "Copying", "Pick by copying", "Each pick copies all keys into a list, and takes one"},
         {"walk", "Walking", "Pick by walking", "Each pick walks to a random position, which is half way on average"},
         {"indexed", "An index", "Pick by an index", "Each pick goes straight to a place in an array"}});

    void show(std::size_t way) {
        const auto left = static_cast<double>(way);
        diagram_.bars.push_back(
            {left + 0.25, left + 0.75, millis_.at(way), Scene::Tone::Slow, roundedMillis(millis_.at(way))});
        outcome_ = fmt::format("{}. The cycle takes {}.", kPicks.at(way).how, roundedMillis(millis_.at(way)));
    }

    std::array<double, 3> millis_{};
    Scene::Diagram diagram_{.title = "Time for one cycle, at 150 ns for each key that is passed", .right = 3};
};

} // namespace

Lesson waysLesson() {
    using enum FiveCaches::Asked;
    const std::vector<std::string_view> ways{"Timers", "Lazy", "The cycle", "Sorted", "Redisson"};
    const Dial keys{"Keys", {6, 12, 18, 24, 30}, 24};
    return {
        .title = "Five ways to delete",
        .steps =
            {{"Who deletes a dead key, and when?",
              "The same keys expire in five caches, which get the same reads. None ever returns a dead key. The last "
              "is Redisson, a Java client that expires the entries of its maps by itself.\n\nThe "
              "caches "
              "are slowed down, and have small batches, so that you can see each run.",
              makeExercise<FiveCaches, NeverHoldsADeadKey>,
              {keys, {"Reads a second", {1, 2, 4, 8}, 1}},
              {"Which cache never holds a dead key?", ways}},
             {"When nobody reads",
              "Now nobody reads the keys, so only background work can delete them.\n\nThe last key expires after 25 "
              "seconds.",
              makeExercise<FiveCaches, HoldsMostDeadKeys>,
              {keys},
              {"Which cache holds the most dead keys after 45 seconds?", ways}},
             {"The table of TTLs",
              "Redis keeps two hash tables. One has every key. The other has only the keys with a TTL, in no order of "
              "time.\n\nThe cycle checks the second table, so keys without a TTL never slow it down.",
              makeExercise<TwoTables>,
              {{"Keys with a TTL", {5, 10, 15, 20}, 10}}},
             {"A cycle goes round 16 databases",
              "A server has 16 numbered databases by default. One cycle visits up to 16 that hold keys with a TTL, "
              "and the next cycle goes on from where it stopped.\n\nSo one busy database cannot starve the others.",
              makeExercise<RoundOfDatabases>,
              {{"Databases", {16, 20, 24, 30}, 16}}},
             {"What it costs to pick a random key",
              "A home-made cache often imitates Redis by checking random keys. But the hash maps of most languages "
              "cannot "
              "give a random key.\n\nThe cache can copy all keys into a list, walk through the map to a random "
              "position, or keep an array as an index.",
              makeExercise<PickAtRandom>,
              {{"Keys in the cache", {1000, 3000, 10'000, 30'000, 100'000}, 10'000}},
              {"How much faster is walking to a key than copying all keys?",
               {"No faster", "About twice as fast", "Over ten times as fast"}}}},
        .recap = {"Timers and a sorted index find dead keys without searching, and pay with memory and with work on "
                  "each write.",
                  "Lazy deletion is free, but never frees a key that nobody reads.",
                  "Redis adds a cycle to lazy deletion. It keeps no index, so some dead keys stay for a while.",
                  "Redisson deletes a fixed batch after a delay, so it falls behind when more keys expire than that."},
        .remembered = 0,
        .preset = "timers-stall",
        .next = "The next lesson is about a full server. Or see what timers do to clients when 500,000 fire at once."};
}

} // namespace ttlscope
