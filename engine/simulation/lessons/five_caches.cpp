#include "engine/simulation/lessons/five_caches.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>

namespace ttlscope {

struct FiveCaches::Way {
    const char* title;
    const char* subtitle;
    const char* settings; ///< Slowed down and with small batches, so that each run can be seen.
    Scene::Structure::Shape shape;
    const char* caption;
    const char* price;
};

namespace {

constexpr int kFramesASecond = 4;
constexpr int kLongestLessonTtl = 25;

std::string shortKeyName(std::uint64_t key) { return fmt::format("k{}", key + 1); }

/// The keys that the latest cycle checked, and then those that follow its cursor.
std::vector<Scene::Structure::Item> aroundTheCursor(const SmallServer& small, const CycleLog& log) {
    using enum Scene::Tone;
    constexpr std::size_t kMostChecked = 8;
    const Server& server = small.server();
    std::vector<Scene::Structure::Item> items;
    const auto visits = log.cycles.empty() ? std::span<const CycleRecord::Visit>() : log.cycles.back().visits;
    for (const CycleRecord::Visit& visit : visits.last(std::min(visits.size(), kMostChecked))) {
        items.push_back({inSeconds(visit.left), visit.dead ? Plain : Live, true});
    }
    std::vector<EntryId> ids = small.tableOfTtls();
    const Table& table = server.keyspace().database(0).deadlines;
    const Sweep sweep = server.expiry().sweep(0).value_or(Sweep());
    std::ranges::stable_partition(ids, [&](EntryId id) {
        return table.stepOf(server.keyspace()[id].hash, sweep.order) >= table.stepOf(sweep.cursor, sweep.order);
    });
    for (const EntryId id : ids) {
        if (std::ranges::count(visits, server.keyspace()[id].hash, &CycleRecord::Visit::hash) == 0) {
            items.push_back({0, server.isDead(id) ? Dead : Live});
        }
    }
    return items;
}

} // namespace

FiveCaches::Cache::Cache(const Way& own) : way(own), small(own.settings) { small.server().setCycleLog(&log); }

FiveCaches::FiveCaches(Asked asked, const DialValues& dials)
    : asked_(asked), keys_(dials.at(0)), readsASecond_(dials.size() > 1 ? dials[1] : 0) {
    using enum Scene::Structure::Shape;
    static constexpr auto kWays = std::to_array<Way>({
        {"A timer for each key", "Fires at the deadline", "strategy=timer", Clocks, "The next timers",
         "If many timers fire at once, all clients wait for them."},
        {"Lazy", "Deletes only on a read", "strategy=lazy", Requests, "The latest reads",
         "It does no work, but unread keys stay for ever."},
        {"A cycle, as in Redis", "Checks a batch each second", "hz=1,sample-size=4", Table, "The table of TTLs",
         "It keeps no order of time, so many checks find nothing."},
        {"Sorted by deadline", "Deletes due keys every 3 s", "strategy=sorted,period=3s,batch-size=6", Deadlines,
         "Deadlines, in order", "No check is wasted, but each write updates the index."},
        {"Redisson's task", "Deletes 4 keys, then waits", "strategy=redisson,batch-size=4", Deadlines,
         "A sorted set on the server", "A client does the work, in fixed batches, and can fall behind."},
    });
    for (const Way& way : kWays) {
        SmallServer& small = caches_.emplace_back(way).small;
        for (int key = 0; key < keys_; ++key) {
            small.send(fmt::format("SET {} hello PX {}", shortKeyName(static_cast<std::uint64_t>(key)),
                                   1900 + 1000 * (key * 7 % (kLongestLessonTtl - 1))));
        }
    }
    const int seconds = asked == Asked::HoldsMostDeadKeys ? 45 : 18;
    outcome_ = "Blue keys are live, and show their TTL. Orange keys have expired, and still take memory.";
    actions_ = {{"Play it and see", [this] { playFrame(); }, seconds * kFramesASecond, true}};
}

void FiveCaches::playFrame() {
    constexpr std::size_t kReadsShown = 3;
    ++frames_;
    for (Cache& cache : caches_) {
        cache.small.wait(Millis(1s) / kFramesASecond);
    }
    for (int read = (frames_ - 1) * readsASecond_ / kFramesASecond; read < frames_ * readsASecond_ / kFramesASecond;
         ++read) {
        const std::string name = shortKeyName(random_.below(static_cast<std::uint64_t>(keys_)));
        for (Cache& cache : caches_) {
            const bool wasStored = cache.small.find(name) != kNoEntry;
            const bool hit = cache.small.send("GET " + name).type != Reply::Type::Nil;
            cache.reads.erase(cache.reads.begin(), cache.reads.begin() + (cache.reads.size() == kReadsShown ? 1 : 0));
            cache.reads.push_back({.tone = hit         ? Scene::Tone::Live
                                           : wasStored ? Scene::Tone::Dead
                                                       : Scene::Tone::Plain,
                                   .text = std::string(hit         ? "A live key: a hit"
                                                       : wasStored ? "A dead key: deleted"
                                                                   : "A deleted key: a miss")});
        }
    }
    std::array<std::int64_t, 5> dead{};
    for (std::size_t i = 0; i < dead.size(); ++i) {
        dead.at(i) = caches_[i].dead();
        caches_[i].mostDead = std::max(caches_[i].mostDead, dead.at(i));
    }
    outcome_ = fmt::format("Dead keys after {} s: {} with timers, {} with lazy deletion, {} with the cycle, {} with "
                           "the sorted index and {} with Redisson.",
                           frames_ / kFramesASecond, dead[0], dead[1], dead[2], dead[3], dead[4]);
}

bool FiveCaches::bearsOut(std::size_t choice) const {
    const Cache& chosen = caches_.at(choice);
    return asked_ == Asked::NeverHoldsADeadKey
               ? chosen.mostDead == 0
               : std::ranges::none_of(caches_, [&](const Cache& other) { return other.dead() > chosen.dead(); });
}

Scene::Structure FiveCaches::structureOf(const Cache& cache) {
    using enum Scene::Structure::Shape;
    Scene::Structure shown{cache.way.shape, cache.way.caption};
    if (shown.shape == Requests) {
        shown.items = cache.reads;
        shown.remark = cache.reads.empty() ? "No key has been read" : "";
        return shown;
    }
    if (shown.shape == Table) {
        shown.items = aroundTheCursor(cache.small, cache.log);
        if (!cache.log.cycles.empty() && cache.log.cycles.back().sampled > 0) {
            const CycleRecord& cycle = cache.log.cycles.back();
            shown.remark = fmt::format("Checked {}, deleted {}", cycle.sampled, cycle.dead);
        }
        return shown;
    }
    const Server& server = cache.small.server();
    const JobView view = server.expiry().view(0);
    for (const JobView::Slot& slot : view.rows.at(0)) {
        shown.items.push_back({inSeconds(slot.left), slot.dead ? Scene::Tone::Dead : Scene::Tone::Live});
    }
    if (const Time next = server.expiry().nextRun(); next != kNever) {
        shown.remark = fmt::format("{} in {:.1f} s", shown.shape == Clocks ? "One fires" : "Next run",
                                   inSeconds(next) - inSeconds(server.now()));
    }
    return shown;
}

Scene FiveCaches::scene() const {
    constexpr double kChecksForAKey = 5;
    constexpr double kMostBytesForAKey = 110;
    Scene shown{.outcome = outcome_};
    for (const Cache& cache : caches_) {
        const Server& server = cache.small.server();
        const auto dead = static_cast<double>(cache.dead());
        const auto checked = static_cast<double>(server.totals().examined);
        const auto index = static_cast<double>(server.expiry().indexBytes().count);
        Scene::Column& column = shown.columns.emplace_back(Scene::Column{
            .title = cache.way.title,
            .subtitle = cache.way.subtitle,
            .structure = structureOf(cache),
            .gauges = {{{"Dead keys", roundedCount(dead), Scene::Tone::Dead}, dead / keys_},
                       {{"Keys checked", roundedCount(checked), Scene::Tone::Slow}, checked / keys_ / kChecksForAKey},
                       {{"Timers or index", index > 0 ? roundedBytes(index) : "none", Scene::Tone::Slow},
                        index / keys_ / kMostBytesForAKey}},
            .footer = cache.way.price});
        for (int key = 0; key < keys_; ++key) {
            Scene::Key one = cache.small.key(shortKeyName(static_cast<std::uint64_t>(key)));
            using enum Scene::Key::State;
            column.keys.push_back({.state = one.state, .note = one.state == Live ? one.note.substr(4) : ""});
        }
    }
    return shown;
}

} // namespace ttlscope
