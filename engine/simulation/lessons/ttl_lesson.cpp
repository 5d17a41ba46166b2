// Choosing a TTL: hits against memory, hits against freshness, and jitter.
#include "engine/base/quantities.h"
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/small_server.h"

#include <fmt/format.h>
#include <map>

namespace ttlscope {
namespace {

std::string itemName(std::size_t item) { return fmt::format("item:{}", item + 1); }

/// An hour of a shop that caches 30 prices. Every TTL meets the same reads and the same changes of price.
class TryTtls final : public Exercise {
public:
    explicit TryTtls(bool pricesChange) : pricesChange_(pricesChange) {
        play(10s);
        for (const Seconds ttl : {10s, 60s, 600s}) {
            actions_.push_back(
                {"Use a TTL of " + roundedSeconds(inSeconds(ttl)), [this, ttl] { play(ttl); }, ttl > 10s ? 1 : 0});
        }
    }

    [[nodiscard]] Scene scene() const override { return scene_; }

private:
    void play(Seconds ttl) {
        using enum Scene::Tone;
        constexpr int kReads = 3600;
        constexpr std::uint64_t kSecondsBetweenChanges = 600;
        SmallServer small("");
        Random random(1, Drawer::Requests);
        std::array<int, kLessonKeys> prices{};
        double hits = 0;
        double stale = 0;
        double stored = 0;
        for (int read = 0; read < kReads; ++read) {
            small.wait(1s);
            if (const std::uint64_t changed = random.below(kSecondsBetweenChanges);
                pricesChange_ && changed < prices.size()) {
                ++prices.at(changed);
            }
            // The n-th item is read about 1/n as often as the first.
            const auto item = static_cast<std::size_t>(std::pow(kLessonKeys + 1, random.unit())) - 1;
            const Reply reply = small.send("GET " + itemName(item));
            if (reply.type == Reply::Type::Nil) {
                small.send(fmt::format("SET {} {} EX {}", itemName(item), prices.at(item), ttl.count()));
            } else {
                hits += 1;
                stale += reply.text != std::to_string(prices.at(item)) ? 1 : 0;
            }
            stored += static_cast<double>(small.server().keyspace().keys());
        }
        const auto share = [](double count) { return fmt::format("{:.0f}%", 100 * count / kReads); };
        const std::string name = roundedSeconds(inSeconds(ttl));
        const std::string keys = fmt::format("{:.0f}", stored / kReads);
        scene_ = {.readings = {{"TTL", name}, {"Hit ratio", share(hits), Good}, {"Keys in memory, on average", keys}},
                  .boards = {boardOf(small, prices)},
                  .outcome =
                      fmt::format("With a TTL of {}, {} of the reads hit, and the cache holds {} keys on average.",
                                  name, share(hits), keys)};
        trials_[ttl] = fmt::format("TTL {:<8}{:>4} hits {:>4} keys", name, share(hits), keys);
        if (pricesChange_) {
            scene_.readings.push_back({"Reads of an old price", share(stale), 200 * stale < kReads ? Good : Bad});
            scene_.outcome =
                fmt::format("With a TTL of {}, {} of the reads return an old price. A price can be out of date for "
                            "up to {}.",
                            name, share(stale), name);
            trials_[ttl] += fmt::format(" {:>4} old prices", share(stale));
        }
        for (const auto& [tried, result] : trials_) {
            scene_.log.push_back(result);
        }
    }

    static Scene::Board boardOf(const SmallServer& small, std::span<const int> prices) {
        Scene::Board board{.caption = "The cache after an hour. The most popular items come first."};
        for (std::size_t item = 0; item < prices.size(); ++item) {
            Scene::Key& key = board.keys.emplace_back(small.key(itemName(item)));
            if (key.state == Scene::Key::State::Gone) {
                key.note = "not cached";
            } else if (key.state == Scene::Key::State::Live &&
                       small.server().keyspace().valueBytes(small.find(key.name)) != std::to_string(prices[item])) {
                key.state = Scene::Key::State::Stale;
                key.remark = "old price";
            }
        }
        return board;
    }

    bool pricesChange_;
    std::map<Seconds, std::string> trials_;
    Scene scene_;
};

class AddJitter final : public Exercise {
public:
    explicit AddJitter(const DialValues& dials) {
        const auto jitter = static_cast<std::uint64_t>(dials.at(0));
        play(0);
        actions_ = {
            {fmt::format("Use random TTLs of {} to {} s", 60 - jitter, 60 + jitter), [this, jitter] { play(jitter); }},
            {"Use a TTL of exactly 60 s", [this] { play(0); }, 0}};
    }

    [[nodiscard]] Scene scene() const override { return scene_; }
    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        const double ratio = misses_[1] / misses_[0];
        return choice == (ratio < 0.7 ? 0U : ratio < 1.4 ? 1U : 2U);
    }

private:
    void play(std::uint64_t jitter) {
        constexpr int kSeconds = 200;
        SmallServer small("");
        Random random(1, Drawer::Requests);
        Scene::Diagram diagram{.title = "Misses in each second. Each miss is a query to your database.",
                               .across = "Time since all 30 keys were written",
                               .right = kSeconds,
                               .top = 33,
                               .xTicks = {{0, "0 s"}, {60, "60 s"}, {120, "120 s"}, {180, "180 s"}},
                               .yTicks = {{0, "0"}, {10, "10"}, {20, "20"}, {30, "30"}}};
        double worst = 0;
        double all = 0;
        for (int second = 0; second < kSeconds; ++second) {
            double misses = 0;
            for (std::size_t item = 0; item < kLessonKeys; ++item) {
                if (small.send("GET " + itemName(item)).type == Reply::Type::Nil) {
                    small.send(
                        fmt::format("SET {} x EX {}", itemName(item), 60 - jitter + random.below(2 * jitter + 1)));
                    misses += second > 0 ? 1 : 0;
                }
            }
            diagram.bars.push_back({second - 0.5, second + 0.5, misses, Scene::Tone::Bad});
            worst = std::max(worst, misses);
            all += misses;
            small.wait(1s);
        }
        misses_.at(jitter > 0 ? 1 : 0) = all;
        scene_ = {
            .readings = {{"TTL", jitter > 0 ? fmt::format("{} to {} s", 60 - jitter, 60 + jitter) : "60 s"},
                         {"Most misses in a second", roundedCount(worst), Scene::Tone::Bad},
                         {"Misses in all", roundedCount(all)}},
            .diagram = std::move(diagram),
            .outcome =
                jitter > 0
                    ? fmt::format("The misses are about as many, but no more than {} come in one second.", worst)
                    : "All 30 keys expire together and are refilled together, so the spike comes back every minute."};
    }

    std::array<double, 2> misses_{}; ///< Without jitter, and with it.
    Scene scene_;
};

} // namespace

Lesson ttlLesson() {
    return {
        .title = "Choosing a TTL",
        .steps =
            {{"A longer TTL buys hits with memory",
              "A shop caches the prices of 30 items, and reads one each second. After a miss, it asks its "
              "database and stores the price with a TTL.\n\nEach button plays the same hour of reads.",
              makeExercise<TryTtls, false>},
             {"A longer TTL serves older data",
              "Now each price changes about every 10 minutes. The cache does not hear of that, so it serves the "
              "old price until the key expires.\n\nHow old may a price be? That is the longest TTL that you can use.",
              makeExercise<TryTtls, true>},
             {"Keys that are written together expire together",
              "After a deploy, the shop loads all 30 prices at once, and then reads each of them every "
              "second.\n\nA small random part in each TTL, called jitter, spreads their expiry out.",
              makeExercise<AddJitter>,
              {{"Jitter, in seconds either way", {1, 2, 5, 10, 15, 30}, 15}},
              {"With jitter, how many misses are there in all?", {"Far fewer", "About as many", "Far more"}}}},
        .recap = {"Start from how old your data may be. That is the upper limit for the TTL.",
                  "A longer TTL gives more hits and needs more memory. Popular keys gain little from it, so each "
                  "further hit costs more memory.",
                  "Add jitter to the TTLs of keys that are written together."},
        .remembered = 1,
        .preset = "ttl-cut",
        .next =
            "That was the last lesson. See why a shorter TTL takes a day to free memory, or look at your own server."};
}

} // namespace ttlscope
