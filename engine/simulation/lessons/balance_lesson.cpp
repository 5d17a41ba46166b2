// Why the dead share settles near twice the threshold, and why the server's own estimate is higher.
#include "engine/base/quantities.h"
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/small_server.h"
#include "engine/simulation/run/simulation.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

constexpr int kDeathsASecond = 2000;
constexpr Duration kSettledAfter = 40s;

Scenario steadyWrites(std::string_view settings, int rate = kDeathsASecond) {
    return lessonScenario(fmt::format("[[stream]]\nrate = {}\nttl = '10s'\n", rate), settings);
}

/// The oldest release, which is the last to pick at random.
std::string classicStrategy() { return fmt::format("strategy={}", strategyFor(kRedis, {5, 0}).first.name); }

std::vector<Scene::Diagram::Mark> percentTicks(int first, int last, int step) {
    std::vector<Scene::Diagram::Mark> ticks;
    for (int percent = first; percent <= last; percent += step) {
        ticks.push_back({static_cast<double>(percent), fmt::format("{}%", percent)});
    }
    return ticks;
}

/// Holds the dead share at one level after another, and measures what the cycles delete there.
class RaiseTheDeadShare final : public Exercise {
public:
    RaiseTheDeadShare() {
        small_.wait(1s);
        raise();
        actions_ = {{"Let more keys die", [this] { raise(); }}};
    }

    [[nodiscard]] Scene scene() const override {
        return {.readings = readings_, .diagram = diagram_, .outcome = outcome_};
    }

private:
    static constexpr int kLiveKeys = 10 * kDeathsASecond;

    void refill() {
        Server& server = small_.server();
        while (server.keyspace().keys() < kLiveKeys * 100 / (100 - percent_)) {
            const bool live = written_ < kLiveKeys;
            server.store(0, family_.key(written_++), kNoEntry, {100},
                         Lifetime{live ? Millis(24h) : server.now() + 1ms});
        }
    }

    void raise() {
        using enum Scene::Tone;
        constexpr int kCycles = 200;
        if (caughtUp_) {
            outcome_ =
                "The dead share can rise no further, because the cycles now delete keys faster than they expire.";
            return;
        }
        percent_ += 5;
        const Totals before = small_.server().totals();
        for (int cycle = 0; cycle < kCycles; ++cycle) {
            refill();
            small_.wait(100ms);
        }
        const Totals& after = small_.server().totals();
        const double deleted = static_cast<double>(after.expired - before.expired) / (kCycles / 10.0);
        const double batches = static_cast<double>(after.examined - before.examined) / 20 / kCycles;
        caughtUp_ = deleted >= kDeathsASecond;
        diagram_.bars.push_back(
            {percent_ - 1.7, percent_ + 1.7, deleted, caughtUp_ ? Good : Dead, roundedCount(deleted)});
        diagram_.top = std::max(diagram_.top, 1.1 * deleted);
        readings_ = {{"Dead share", fmt::format("{}%", percent_), Dead},
                     {"Batches in a cycle", fmt::format("{:.1f}", batches)},
                     {"Deleted each second", roundedCount(deleted)},
                     {"Expire each second", roundedCount(kDeathsASecond)}};
        outcome_ = caughtUp_
                       ? fmt::format("With {}% dead, a lucky batch is rare, and cycles delete keys faster than they "
                                     "expire. So the share settles just below {}%: about twice the threshold.",
                                     percent_, percent_)
                       : fmt::format("With {}% dead, a lucky batch ends the cycle after {:.1f} batches on average. "
                                     "Cycles delete too few keys, so the dead share goes on rising.",
                                     percent_, batches);
        for (Action& action : actions_) {
            action.wanted = caughtUp_ ? 0 : 1;
        }
    }

    SmallServer small_{classicStrategy()};
    KeyNames::Family family_ = small_.server().names().addFamily("key", 16);
    std::uint64_t written_ = 0;
    int percent_ = 20;
    bool caughtUp_ = false;
    std::vector<Scene::Reading> readings_;
    Scene::Diagram diagram_{.title = "Keys that the cycles delete each second",
                            .across = "Share of the keys that is dead",
                            .left = 22,
                            .right = 53,
                            .top = 1.6 * kDeathsASecond,
                            .xTicks = percentTicks(25, 50, 5),
                            .yTicks = {{0, "0"}, {1000, "1,000"}, {2000, "2,000"}, {3000, "3,000"}},
                            .guides = {{kDeathsASecond, "2,000 expire each second"}},
                            .cursor = {{25, "threshold"}}};
};

class WatchItSettle final : public Exercise {
public:
    explicit WatchItSettle(const DialValues& dials) : rate_(dials.at(0)) {
        play("Redis 5.0", classicStrategy());
        actions_ = {{"Run Redis 7.4", [this] { play("Redis 7.4", ""); }},
                    {"Run Redis 7.4 with hz 100", [this] { play("Redis 7.4, hz 100", "hz=100"); }}};
    }

    [[nodiscard]] Scene scene() const override {
        return {.readings = readings_, .diagram = diagram_, .outcome = outcome_};
    }

    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        return choice == (byDefault_ < 10 ? 0U : byDefault_ < 15 ? 1U : 2U);
    }

private:
    void play(const std::string& name, std::string_view settings) {
        std::erase_if(diagram_.lines, [&](const Scene::Diagram::Line& earlier) { return earlier.name == name; });
        for (Scene::Diagram::Line& earlier : diagram_.lines) {
            earlier.tone = Scene::Tone::Slow;
        }
        auto& points = diagram_.lines.emplace_back(Scene::Diagram::Line{name, Scene::Tone::Dead}).points;
        Simulation simulation(steadyWrites(settings, rate_));
        simulation.observe(250ms,
                           [&](const Sample& now) { points.emplace_back(inSeconds(now.time), now.residuePercent); });
        simulation.runTo(kSettledAfter);
        double settled = 0;
        const std::span last = std::span(points).last(points.size() / 4);
        for (const auto& [time, percent] : last) {
            settled += percent / static_cast<double>(last.size());
        }
        byDefault_ = settings.empty() ? settled : byDefault_;
        const double threshold = simulation.server().settings().number("stale-threshold");
        if (std::ranges::count(diagram_.guides, threshold, &Scene::Diagram::Mark::at) == 0) {
            diagram_.guides.push_back({threshold, "threshold of " + name});
        }
        readings_ = {{"Threshold", fmt::format("{}%", threshold)},
                     {"Dead share settles at", fmt::format("{:.0f}%", settled), Scene::Tone::Dead}};
        outcome_ = fmt::format("{}: the first keys expire at 10 s. The dead share rises until the cycles keep up, at "
                               "{:.1f} times the threshold.",
                               name, settled / threshold);
    }

    int rate_;
    double byDefault_ = 0; ///< Where it settled under today's defaults.
    std::vector<Scene::Reading> readings_;
    Scene::Diagram diagram_{.title = "Share of the keys that is dead",
                            .across = "Time",
                            .right = inSeconds(kSettledAfter),
                            .top = 60,
                            .xTicks = {{0, "0 s"}, {10, "10 s"}, {20, "20 s"}, {30, "30 s"}, {40, "40 s"}},
                            .yTicks = percentTicks(0, 60, 20)};
};

class FollowTheCursor final : public Exercise {
public:
    FollowTheCursor() {
        simulation_.observe(1s, [this](const Sample& sample) { latest_ = sample; });
        simulation_.runTo(kSettledAfter);
        look();
        actions_ = {{"Wait a second",
                     [this] {
                         simulation_.runTo(simulation_.position() + 1s);
                         look();
                     },
                     2}};
    }

    [[nodiscard]] Scene scene() const override { return scene_; }

private:
    void look() {
        using enum Scene::Tone;
        constexpr std::size_t kSlices = 32;
        Server& server = simulation_.server();
        server.readClock();
        const Table& table = server.keyspace().database(0).deadlines;
        const Sweep sweep = server.expiry().sweep(0).value_or(Sweep());
        const std::string truth = fmt::format("{:.0f}%", latest_.residuePercent);
        const std::string estimate = fmt::format("{:.0f}%", latest_.staleEstimatePercent);
        Scene::Diagram diagram{
            .title = "Share of the keys that is dead, in each part of the table",
            .across = "The table of keys with a TTL. The cursor moves to the right, and then starts again.",
            .right = kSlices,
            .top = 45,
            .yTicks = percentTicks(0, 40, 10),
            .guides = {{latest_.staleEstimatePercent, "server's estimate, " + estimate},
                       {latest_.residuePercent, "actual share, " + truth, Dead}},
            .cursor = {{static_cast<double>(kSlices * table.stepOf(sweep.cursor, sweep.order)) /
                            static_cast<double>(table.steps()),
                        "cursor"}}};
        for (std::size_t slice = 0; slice < kSlices; ++slice) {
            double keys = 0;
            double dead = 0;
            for (std::size_t step = slice * table.steps() / kSlices; step < (slice + 1) * table.steps() / kSlices;
                 ++step) {
                table.peek(step, sweep.order, [&](EntryId id) {
                    keys += 1;
                    dead += server.isDead(id) ? 1 : 0;
                });
            }
            const auto at = static_cast<double>(slice);
            diagram.bars.push_back({at + 0.08, at + 0.92, 100 * dead / std::max(keys, 1.0), Dead});
        }
        scene_ = {.readings = {{"Actual dead share", truth, Dead}, {"The server's estimate", estimate}},
                  .diagram = std::move(diagram),
                  .outcome =
                      "Behind the cursor, the table has just been cleaned. Ahead of it, dead keys have had a whole "
                      "lap to gather, and those are the only keys that the server sees."};
    }

    Sample latest_;
    Simulation simulation_{steadyWrites("")};
    Scene scene_;
};

} // namespace

Lesson balanceLesson() {
    return {
        .title = "How many stay dead",
        .steps =
            {{"More keys stay dead than the threshold suggests",
              "This is easiest to see in Redis 5, which has the simplest cycle. It picks 20 keys at random, and picks "
              "again if over 25% were dead.\n\nYou might expect at most 25% of all keys to be dead. But one batch that "
              "happens to have 5 dead keys or fewer ends the cycle. We call that a lucky batch.\n\nHere 2,000 keys "
              "expire each second. Raise the dead share until the cycles delete 2,000 a second too.",
              makeExercise<RaiseTheDeadShare>},
             {"It settles at about twice the threshold",
              "Now the server runs freely. Each second brings new keys with a TTL of 10 s, which nobody "
              "reads.\n\nSince Redis 6, the threshold is 10%, and a cursor walks the table in place of random "
              "picks. A lucky batch still ends the cycle. With a higher hz, there are more cycles and each has less to "
              "delete, so the share settles lower.",
              makeExercise<WatchItSettle>,
              {{"New keys a second", {50, 100, 200, 500, 1000, 2000, 4000}, kDeathsASecond}},
              {"The threshold of Redis 7.4 is 10%. Where does its dead share settle?",
               {"Under 10%", "From 10% to 15%", "Over 15%"}}},
             {"Why the server's own estimate differs",
              "INFO reports expired_stale_perc. That is not a count of dead keys. It is a running average of "
              "the dead share in the batches that the cycles checked.\n\nThose batches all lie just ahead of "
              "the cursor, in the part of the table that has waited longest.",
              makeExercise<FollowTheCursor>}},
        .recap = {"The threshold is no limit on dead keys. One lucky batch ends a cycle, so dead keys gather until "
                  "lucky batches are rare.",
                  "With a few thousand expiries a second, the dead share settles at about twice the threshold. With "
                  "fewer expiries or a higher hz, it settles lower.",
                  "expired_stale_perc describes the keys just ahead of the cursor. Under steady traffic, it is higher "
                  "than the actual share."},
        .remembered = 0,
        .preset = "steady",
        .next =
            "The next lesson shows other ways to delete. Or move the sliders for hz and effort on a running server, "
            "and watch the dead share follow."};
}

} // namespace ttlscope
