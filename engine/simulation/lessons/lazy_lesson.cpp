// Why a key outlives its TTL: nothing happens at a deadline, and a read deletes only the key that it names.
#include "engine/base/quantities.h"
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/small_server.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

/// Thirty keys with TTLs of 1 to 30 seconds, on a server that does no background work.
class LazyKeys : public Exercise {
public:
    [[nodiscard]] Scene scene() const override {
        Scene shown{.readings = countsOf(board()), .boards = {board()}, .log = small_.log(), .outcome = outcome_};
        shown.readings.push_back({"Time", roundedSeconds(std::floor(inSeconds(small_.server().now())))});
        return shown;
    }

protected:
    explicit LazyKeys(Duration age) {
        for (int key = 1; key <= kLessonKeys; ++key) {
            small_.send(fmt::format("SET {} hello EX {}", nameOf(key), key * 7 % kLessonKeys + 1));
        }
        small_.wait(age + 1ms); // a key is still alive in the millisecond of its deadline
    }

    static std::string nameOf(int key) { return fmt::format("key:{}", key); }

    [[nodiscard]] Scene::Board board() const {
        Scene::Board shown{.caption = "Blue keys are live. Orange keys are dead: expired, but still in memory."};
        for (int key = 1; key <= kLessonKeys; ++key) {
            shown.keys.push_back(small_.key(nameOf(key)));
            shown.keys.back().framed = shown.keys.back().name == lastRead_;
        }
        return shown;
    }

    SmallServer small_{"strategy=lazy"};
    std::string lastRead_;
};

class WatchKeysDie final : public LazyKeys {
public:
    WatchKeysDie() : LazyKeys(0s) {
        outcome_ = "All 30 keys are live. Each shows the time that it has left.";
        actions_ = {{"Wait 5 seconds", [this] { wait(); }, 2}};
    }

private:
    void wait() {
        small_.wait(5s);
        const std::int64_t stored = small_.show("DBSIZE").number;
        outcome_ = fmt::format("{} keys have expired, but DBSIZE still counts {}. No memory has been freed.",
                               countOf(board(), Scene::Key::State::Dead), stored);
    }
};

class ReadADeadKey final : public LazyKeys {
public:
    ReadADeadKey() : LazyKeys(12s) {
        outcome_ = "Click any key to read it with GET.";
        readKey = [this](const std::string& name) { read(name); };
        actions_ = {{"Read a live key", [this] { readOne(Scene::Key::State::Live); }},
                    {"Read a dead key", [this] { readOne(Scene::Key::State::Dead); }}};
    }

private:
    void readOne(Scene::Key::State state) {
        const std::vector<Scene::Key> keys = board().keys;
        const auto found = std::ranges::find(keys, state, &Scene::Key::state);
        if (found != keys.end()) {
            read(found->name);
        } else {
            outcome_ = "You have read every dead key, so none is left.";
        }
    }

    void read(const std::string& name) {
        const bool wasStored = small_.find(name) != kNoEntry;
        const bool hit = small_.show("GET " + name).type != Reply::Type::Nil;
        const std::int64_t stored = small_.show("DBSIZE").number;
        lastRead_ = name;
        outcome_ = hit         ? name + " is live, so the server returned its value."
                   : wasStored ? fmt::format("{} was dead. The server deleted it just now, and answered as if it did "
                                             "not exist. DBSIZE fell to {}.",
                                             name, stored)
                               : name + " had been deleted already. The client gets the same answer as for a dead key.";
    }
};

class LeaveKeysUnread final : public LazyKeys {
public:
    explicit LeaveKeysUnread(const DialValues& dials) : LazyKeys(12s), read_(dials.at(0)) {
        outcome_ = fmt::format("The application reads {} of the keys once a minute, and never the other {}.", read_,
                               kLessonKeys - read_);
        actions_ = {{"Wait an hour", [this] { waitAnHour(); }}};
    }

    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        const auto left = countOf(board(), Scene::Key::State::Dead);
        return choice == (left == 0 ? 0U : left < kLessonKeys - read_ ? 1U : 2U);
    }

private:
    void waitAnHour() {
        for (int minute = 0; minute < 60; ++minute) {
            small_.wait(1min);
            for (int key = 1; key <= read_; ++key) {
                small_.send("GET " + nameOf(key));
            }
        }
        outcome_ = fmt::format(
            "Reads deleted {} keys. The other {} had TTLs of 30 seconds at most, and they are still in memory.", read_,
            small_.show("DBSIZE").number);
    }

    int read_;
};

} // namespace

Lesson lazyLesson() {
    return {.title = "Expired keys",
            .steps = {{"Nothing happens when a TTL runs out",
                       "Here are 30 keys, each with a TTL. Redis sets no timer for them. It only stores the time at "
                       "which each key expires.\n\nWe call a key dead when it has expired but is still in memory. In "
                       "this lesson, the server's background clean-up is switched off.",
                       makeExercise<WatchKeysDie>},
                      {"A read deletes a dead key",
                       "Before Redis serves a key, it checks the key's expiry time. If that has passed, it deletes the "
                       "key and answers nil. This is called lazy deletion.\n\nRead a live key and then a dead one, and "
                       "watch the number of keys in memory.",
                       makeExercise<ReadADeadKey>},
                      {"A key that nobody reads stays",
                       "Lazy deletion needs a read. Many keys are never read again, such as the session of a user who "
                       "has left.\n\nSee what remains of these keys after an hour.",
                       makeExercise<LeaveKeysUnread>,
                       {{"Keys that are read", {0, 5, 10, 15, 20, 25}, 10}},
                       {"How many of the keys that nobody reads are still in memory after an hour?",
                        {"None", "Some", "All"}}}},
            .recap = {"A key outlives its TTL because nothing happens at the moment when it expires. It keeps its "
                      "memory until the server looks at it.",
                      "Clients never see a dead key. A read deletes it and returns nil.",
                      "Keys that nobody reads would stay for ever, so Redis also searches for them in the background."},
            .remembered = 2,
            .preset = "lazy-leaks",
            .next = "The next lesson shows that background search. Or see memory leak without it, at 2,000 keys a "
                    "second."};
}

} // namespace ttlscope
