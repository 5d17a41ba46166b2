// A full server: a refusal, then LRU and LFU side by side on the same commands, then Redis's sampling.
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/small_server.h"

#include <fmt/format.h>
#include <map>

namespace ttlscope {
namespace {

constexpr int kHotKeys = 20;

/// Room for 30 keys. It holds 20 that are read often, and after them those that a job wrote and nobody has read.
class FullServer {
public:
    FullServer(std::string_view policy, int jobKeys)
        : small_(fmt::format("max-keys={},maxmemory-policy={}", kLessonKeys, policy)) {
        for (int key = 1; key <= kHotKeys; ++key) {
            places_.push_back(fmt::format("hot:{}", key));
            small_.send("SET " + places_.back() + " x");
        }
        for (std::size_t turn = 0; turn < kHotKeys; ++turn) {
            const std::size_t place = (turn * 7 + 4) % kHotKeys;
            for (std::size_t times = 12 + place * 11 % 30; times > 0; --times) {
                read(places_[place]);
            }
            small_.wait(1s);
        }
        while (written_ < jobKeys) {
            write();
        }
        latest_.clear();
    }

    bool read(const std::string& name) {
        const bool hit = small_.send("GET " + name).type != Reply::Type::Nil;
        reads_[name] += hit ? 1 : 0;
        latest_ = name;
        eviction_.reset();
        return hit;
    }

    /// The job's next key takes its victim's place on the board. False if it is refused.
    bool write(bool logged = false) {
        small_.wait(1s);
        latest_ = fmt::format("job:{}", written_ + 1);
        eviction_.reset();
        small_.server().recordNextEviction(&eviction_);
        const std::string command = "SET " + latest_ + " x";
        if ((logged ? small_.show(command) : small_.send(command)).type == Reply::Type::Error) {
            return false;
        }
        ++written_;
        (eviction_ ? *std::ranges::find(places_, eviction_->victimName) : places_.emplace_back()) = latest_;
        return true;
    }

    [[nodiscard]] Scene::Board board(std::string title) const {
        const bool byCount = small_.server().settings().policy().by == PolicyInfo::By::Frequency;
        Scene::Board shown{.title = std::move(title),
                           .caption = "Hot keys are read often. Nobody reads the job's keys."};
        for (const std::string& name : places_) {
            const bool isNew = name == latest_;
            const std::uint64_t hash = small_.server().names().hashOf(name);
            const bool sampled = eviction_ && std::ranges::count(eviction_->samples, hash, &RankedKey::hash) > 0;
            shown.keys.push_back(
                {.name = name,
                 .state = Scene::Key::State::Live,
                 .note = byCount ? fmt::format("{} reads", readsOf(name)) : fmt::format("idle {}s", idle(name).count()),
                 .family = name.starts_with("hot") ? 0 : 1,
                 .framed = isNew || sampled,
                 .remark = isNew && eviction_ ? "was " + eviction_->victimName
                           : sampled          ? "sampled"
                                              : ""});
        }
        shown.keys.resize(kLessonKeys, {.note = "free"});
        if (eviction_) {
            shown.caption = fmt::format("It evicted {}, which had been idle for {} s and read {} times.",
                                        eviction_->victimName, eviction_->idle.count(), readsOf(eviction_->victimName));
        }
        return shown;
    }

    [[nodiscard]] Seconds idle(const std::string& name) const {
        return small_.server().policy().idleTime(small_.find(name));
    }
    [[nodiscard]] std::string longestIdle() const {
        return std::ranges::max(places_, {}, [this](const std::string& name) { return idle(name); });
    }
    [[nodiscard]] std::ptrdiff_t hotKeys() const {
        return std::ranges::count_if(places_, [](const std::string& name) { return name.starts_with("hot"); });
    }
    [[nodiscard]] std::size_t keys() const { return places_.size(); }
    [[nodiscard]] EvictionRecord eviction() const { return eviction_.value_or(EvictionRecord()); }
    [[nodiscard]] const std::vector<std::string>& log() const { return small_.log(); }

private:
    [[nodiscard]] int readsOf(const std::string& name) const { return reads_.contains(name) ? reads_.at(name) : 0; }

    std::optional<EvictionRecord> eviction_;
    SmallServer small_;
    std::vector<std::string> places_;
    std::map<std::string, int> reads_;
    std::string latest_;
    int written_ = 0;
};

class FillTheServer final : public Exercise {
public:
    FillTheServer() {
        outcome_ = "There is room for two more keys.";
        actions_ = {{"Write a key",
                     [this] {
                         outcome_ =
                             server_.write(true)
                                 ? fmt::format("The key is stored. The server holds {} of 30.", server_.keys())
                                 : "The server is full, and noeviction lets it delete nothing. It refuses the write.";
                     },
                     3}};
    }

    [[nodiscard]] Scene scene() const override {
        return {.boards = {server_.board("noeviction")}, .log = server_.log(), .outcome = outcome_};
    }

private:
    FullServer server_{"noeviction", 8};
};

class TwoPolicies : public Exercise {
public:
    [[nodiscard]] Scene scene() const override {
        return {
            .boards = {lru_.board(fmt::format("LRU evicts the least recently used key. It holds {} of the 20 hot keys.",
                                              lru_.hotKeys())),
                       lfu_.board(
                           fmt::format("LFU evicts the least frequently used key. It holds {} of the 20 hot keys.",
                                       lfu_.hotKeys()))},
            .outcome = outcome_};
    }

protected:
    FullServer lru_{"exact-lru", 10};
    FullServer lfu_{"exact-lfu", 10};
};

class OneWriteTwoVictims final : public TwoPolicies {
public:
    OneWriteTwoVictims() {
        outcome_ = "Which key will each server evict? Look for the longest idle time above. Below, look for the fewest "
                   "reads: among equals, the oldest goes.";
        readKey = [this](const std::string& name) {
            lru_.read(name);
            lfu_.read(name);
            outcome_ =
                "You read " + name + ". If they hold it, LRU resets its idle time, and LFU counts one more read.";
        };
        actions_ = {{"Write a key to both", [this] { write(); }},
                    {"Read the longest idle key", [this] { readKey(lru_.longestIdle()); }, 0}};
    }

private:
    void write() {
        lru_.write();
        lfu_.write();
        outcome_ = fmt::format("LRU evicted {}, which had been idle longest, however often it was read. LFU evicted "
                               "{}, which had the fewest reads, however new it was.",
                               lru_.eviction().victimName, lfu_.eviction().victimName);
    }
};

class RunTheJob final : public TwoPolicies {
public:
    explicit RunTheJob(const DialValues& dials) : half_(dials.at(0) / 2) {
        outcome_ = "Both servers hold all 20 hot keys.";
        actions_ = {{fmt::format("Let the job write {} keys", half_), [this] { write(); }, 2},
                    {"Read the 20 hot keys", [this] { read(); }}};
    }

    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        return choice == (lru_.hotKeys() > lfu_.hotKeys() ? 0U : lru_.hotKeys() < lfu_.hotKeys() ? 1U : 2U);
    }

private:
    void write() {
        for (int key = 0; key < half_; ++key) {
            lru_.write();
            lfu_.write();
        }
        outcome_ =
            "To LRU, each of the job's keys is newer than any hot key. To LFU, they have the fewest reads, so they "
            "only replace one another.";
    }

    void read() {
        int lruHits = 0;
        int lfuHits = 0;
        for (int key = 1; key <= kHotKeys; ++key) {
            lruHits += lru_.read(fmt::format("hot:{}", key)) ? 1 : 0;
            lfuHits += lfu_.read(fmt::format("hot:{}", key)) ? 1 : 0;
        }
        outcome_ = fmt::format("Of 20 reads, {} hit under LRU, and {} hit under LFU. Each miss goes to your database.",
                               lruHits, lfuHits);
    }

    int half_; ///< Of the job's keys.
};

class SampleForAVictim final : public Exercise {
public:
    SampleForAVictim() {
        outcome_ = "The longest idle key is " + server_.longestIdle() + ". Will the server find it?";
        actions_ = {{"Write a key", [this] { write(); }, 2}};
    }

    [[nodiscard]] Scene scene() const override {
        return {.boards = {server_.board("allkeys-lru")}, .outcome = outcome_};
    }

private:
    void write() {
        const std::string ideal = server_.longestIdle();
        server_.write();
        const EvictionRecord eviction = server_.eviction();
        const bool sampledNow = std::ranges::count(eviction.samples, eviction.victim.hash, &RankedKey::hash) > 0;
        outcome_ = fmt::format("The server sampled {} keys, and evicted {}, {}. {}", eviction.samples.size(),
                               eviction.victimName,
                               sampledNow ? "the longest idle of them" : "which it remembered from an earlier sample",
                               ideal == eviction.victimName ? "Exact LRU would have chosen the same key."
                                                            : "Exact LRU would have chosen " + ideal + ".");
    }

    FullServer server_{"allkeys-lru", 10};
};

} // namespace

Lesson evictionLesson() {
    return {
        .title = "Eviction",
        .steps = {{"A full server refuses writes",
                   "This server has room for 30 keys, set by max-keys. A real one counts bytes, up to "
                   "maxmemory.\n\nWhat happens at the "
                   "limit depends on maxmemory-policy. The default is noeviction. Write keys until the server is full.",
                   makeExercise<FillTheServer>},
                  {"One write, two different victims",
                   "Other policies evict a key to make room. These two full servers have had exactly the same "
                   "commands.\n\nEach key shows the one thing that its server's policy knows about it. You can click "
                   "a key to read it on both servers.",
                   makeExercise<OneWriteTwoVictims>},
                  {"A batch job flushes LRU",
                   "A batch job writes many keys in a row, faster than the application comes back to its hot "
                   "keys.\n\nLet the job run, and then read the hot keys.",
                   makeExercise<RunTheJob>,
                   {{"Keys that the job writes", {4, 8, 12, 16, 20, 30}, 20}},
                   {"After the job, which server holds more of the hot keys?", {"LRU", "LFU", "Both the same"}}},
                  {"Redis only samples",
                   "So far, the servers compared all keys. Redis saves time and memory: it samples 5 keys "
                   "(maxmemory-samples), and evicts the best candidate that it has seen so far.\n\nIts LFU is "
                   "approximate too. The counter grows ever more slowly, and falls while a key is idle.",
                   makeExercise<SampleForAVictim>}},
        .recap = {"At maxmemory, the server either evicts a key or refuses the write. Eviction can take keys that have "
                  "not expired.",
                  "LRU asks when a key was last used, and LFU asks how often. A key that was just written and never "
                  "read is the last to go under LRU, and among the first under LFU.",
                  "So a batch job flushes LRU and not LFU. In return, LFU is slower to drop keys that are no longer "
                  "popular."},
        .remembered = 2,
        .preset = "lfu-survives-scan",
        .next = "The next lesson shows all eight policies. Or watch a job run against 20,000 hot keys, first under LFU "
                "and then under LRU."};
}

} // namespace ttlscope
