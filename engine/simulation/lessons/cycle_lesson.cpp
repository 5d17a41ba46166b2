// The active expiry cycle: a batch at a time on 30 keys, and then its time budget on 50,000.
#include "engine/base/quantities.h"
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/small_server.h"
#include "engine/simulation/live/inspection.h"
#include "engine/simulation/run/simulation.h"

#include <fmt/format.h>
#include <map>

namespace ttlscope {
namespace {

/// Nothing can come between the batches of a cycle, so a whole cycle runs, and its record is played on the board.
class StepThroughBatches final : public Exercise {
public:
    StepThroughBatches() {
        for (int key = 1; key <= kLessonKeys; ++key) {
            small_.send(fmt::format("SET key:{} hello EX 600", key));
        }
        small_.wait(1s); // the tables finish growing
        // Some early keys and some late ones die, and between them lie enough live ones for a whole batch.
        std::vector<std::string> names;
        for (const EntryId id : small_.tableOfTtls()) {
            names.push_back(small_.server().keyName(id));
        }
        for (const int place : {0, 2, 3, 6, 7, 20, 22, 23, 26, 28, 29}) {
            small_.send("PEXPIRE " + names.at(static_cast<std::size_t>(place)) + " 10");
        }
        small_.configure("strategy=lazy"); // no cycle runs meanwhile, and the next starts at the table's front
        small_.wait(3s + 20ms);
        small_.configure("strategy=default");
        for (const std::string& name : names) {
            board_.keys.push_back(small_.key(name));
        }
        board_.caption = "The keys are in the order in which the server walks its table. Each batch gets a frame.";
        small_.server().setCycleLog(&log_);
        outcome_ = "The server does not know which keys are dead. It has to look.";
        actions_ = {{"Check the next batch", [this] { checkBatch(); }}};
    }

    [[nodiscard]] Scene scene() const override {
        Scene shown{.readings = countsOf(board_), .boards = {board_}, .outcome = outcome_};
        shown.readings.push_back({"Cycles so far", std::to_string(cycles_)});
        return shown;
    }

private:
    void checkBatch() {
        if (log_.cycles.empty() || ++batch_ >= log_.cycles.back().batches.size()) {
            small_.runCycle();
            batch_ = 0;
            ++cycles_;
        }
        const CycleRecord& cycle = log_.cycles.back();
        if (cycle.batches.empty()) {
            outcome_ = "No key with a TTL is left, so the cycle has nothing to check.";
            return;
        }
        const BatchRecord& batch = cycle.batches[batch_];
        const auto visits = std::span(cycle.visits).subspan(batch.firstVisit, batch.endOfVisits - batch.firstVisit);
        for (Scene::Key& key : board_.keys) {
            const auto visit =
                std::ranges::find(visits, small_.server().names().hashOf(key.name), &CycleRecord::Visit::hash);
            const bool found = visit != visits.end() && visit->dead;
            key = found ? Scene::Key{key.name, Scene::Key::State::Gone, "deleted"} : key;
            key.framed = visit != visits.end();
            key.remark = found ? "was dead" : "";
        }
        outcome_ = explain(batch);
        const bool stops = batch_ + 1 == cycle.batches.size();
        if (const auto left = countOf(board_, Scene::Key::State::Dead); stops && left > 0) {
            outcome_ += fmt::format(" It never reached {} other dead {}, which must wait for a later cycle.", left,
                                    left == 1 ? "key" : "keys");
        }
        actions_[0].wanted = cycles_ == 1 && !stops ? 1 : 0;
    }

    CycleLog log_;
    SmallServer small_{"sample-size=5"};
    Scene::Board board_;
    std::size_t batch_ = 0;
    int cycles_ = 0;
};

class ExpireManyAtOnce final : public Exercise {
public:
    explicit ExpireManyAtOnce(const DialValues& dials) : keys_(dials.at(0)) {
        play(10);
        actions_ = {{"Run it with hz 100", [this] { play(100); }}, {"Run it with hz 10", [this] { play(10); }, 0}};
    }

    [[nodiscard]] Scene scene() const override { return scene_; }
    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        const double ratio = pauses_.at(100) / pauses_.at(10);
        return choice == (ratio < 0.8 ? 0U : ratio < 1.25 ? 1U : 2U);
    }

private:
    void play(int hz) {
        using enum Scene::Tone;
        const auto keys = static_cast<double>(keys_);
        Simulation simulation(
            lessonScenario(fmt::format("duration = '300ms'\n[[stream]]\npreload = {}\nexpire-at = '50ms'\n"
                                       "[[stream]]\nkeyspace = 100\nrate = 5000\nreads = 1.0\n",
                                       keys_),
                           fmt::format("hz={}", hz)));
        CycleLog log{.keepsBatches = false, .cycles = {}, .marks = {}};
        simulation.server().setCycleLog(&log);
        Scene::Diagram diagram{.title = "Dead keys. Grey stripes are slow cycles, and purple stripes are fast cycles.",
                               .across = "Time",
                               .right = 300,
                               .top = 1.1 * keys,
                               .yTicks = {{0, "0"}, {keys / 2, roundedCount(keys / 2)}, {keys, roundedCount(keys)}},
                               .lines = {{"dead keys", Dead}}};
        for (int millis = 0; millis <= 300; millis += 50) {
            diagram.xTicks.push_back({static_cast<double>(millis), fmt::format("{} ms", millis)});
        }
        simulation.observe(1ms, [&](const Sample& sample) {
            diagram.lines[0].points.emplace_back(inMillis(sample.time), sample.residueKeys);
        });
        simulation.run();
        for (const CycleMark& mark : log.marks) {
            // A sample sees the whole of a cycle that has begun, so the line goes straight from its start to its end.
            std::erase_if(diagram.lines[0].points, [&](const auto& point) {
                return mark.seconds > inSeconds(2ms) && point.first >= 1000 * mark.startSeconds &&
                       point.first < 1000 * (mark.startSeconds + mark.seconds);
            });
            diagram.bars.push_back({1000 * mark.startSeconds, 1000 * (mark.startSeconds + mark.seconds), diagram.top,
                                    mark.kind == CycleKind::Fast ? Fast : Slow});
        }
        const Summary summary = simulation.record().summary;
        pauses_[hz] = summary.worstPauseMillis;
        scene_ = {
            .readings = {{"Slow cycles a second (hz)", std::to_string(hz)},
                         {"Longest cycle", roundedMillis(summary.worstPauseMillis)},
                         {"Fast cycles", roundedCount(summary.last.fastCycles), Fast}},
            .diagram = std::move(diagram),
            .outcome = fmt::format(
                "With hz {}, a slow cycle's budget is {}, a quarter of the time between two cycles. {}", hz,
                roundedMillis(250.0 / hz),
                summary.last.fastCycles > 0
                    ? "It runs a little over, because it checks the clock only now and then. Fast cycles do the rest."
                    : "That is enough for these keys, so no fast cycle runs.")};
    }

    int keys_;
    std::map<int, double> pauses_; ///< By hz.
    Scene scene_;
};

} // namespace

Lesson cycleLesson() {
    return {
        .title = "The cycle",
        .steps = {{"The server checks a batch at a time",
                   "Ten times a second, Redis runs an expiry cycle. The cycle checks a batch of keys, and deletes "
                   "the dead ones.\n\nIf over 10% of the batch was dead, there are probably more, so it checks "
                   "another batch. Otherwise it stops.\n\nA real batch has about 20 keys. Here it has about 5.",
                   makeExercise<StepThroughBatches>},
                  {"Slow cycles and fast cycles",
                   "Clients wait while a cycle runs, so a cycle has a time budget: 25 ms by default.\n\nHere, "
                   "many keys expire at once. If the regular, slow cycle runs out of time, Redis adds "
                   "fast cycles of 1 ms between requests, until it has caught up.",
                   makeExercise<ExpireManyAtOnce>,
                   {{"Keys that expire at once", {5000, 10'000, 20'000, 30'000, 50'000, 70'000}, 50'000}},
                   {"With hz 100, ten times as many cycles run. What happens to the longest pause?",
                    {"It gets shorter", "It stays the same", "It gets longer"}}}},
        .recap = {"The cycle finds dead keys by checking batches of keys. Redis has no list of keys by expiry time.",
                  "One batch with few dead keys ends the cycle, however many dead keys are elsewhere. So a key can "
                  "outlive its TTL even while cycles run.",
                  "A slow cycle stops at its time budget, and fast cycles are added between requests. A higher hz "
                  "gives more cycles "
                  "and shorter pauses."},
        .remembered = 0,
        .preset = "tour",
        .next = "The next lesson shows how many dead keys the cycle leaves. Or watch it work on 360,000 keys, and "
                "press Step there to see single batches."};
}

} // namespace ttlscope
