// A week of requests cannot be replayed in seconds, so this server follows expected numbers of keys. In each step, the
// pools work out their requests. If they would pass the limit, the server finds the least eviction pressure under which
// they fit. Then the cycle's formula removes dead keys, and the tables are resized. The time that this takes does not
// depend on the number of keys; the price is that no single pause or wait is seen.
#include "engine/simulation/coarse/coarse_server.h"

#include "engine/simulation/workload/popularity.h"
#include "engine/simulation/workload/what_if.h"

namespace ttlscope::coarse {
namespace {

/// Up to each time of the run, steps are so long. Each length divides the next.
constexpr auto kSteps = std::to_array<std::pair<Duration, Duration>>(
    {{1min, 1s}, {10min, 10s}, {2h, 1min}, {72h, 5min}, {960h, 20min}, {kNever, 1h}});
/// A step is solved until memory is within this share of the limit.
constexpr double kLimitSlack = 2e-5;
/// A strategy that keeps an index removes dead keys as good as at once. This is their share that goes each second.
constexpr double kPromptRemoval = 100;

/// The x in [low, high] at which `excess`, which falls as x rises, is zero, or the nearer end. It searches outwards
/// from `guess`, as each step's answer is close to the last one's, and then narrows by the Illinois method.
template <class Function> double solveFalling(double low, double high, double guess, double stride, Function excess) {
    constexpr int kMostTries = 30;
    double a = guess;
    double atA = excess(a);
    double b = a;
    double atB = atA;
    for (const bool rises = atA > 0; std::abs(atB) > kLimitSlack && (atB > 0) == rises; stride *= 3) {
        if (b == (rises ? high : low)) {
            return b;
        }
        a = std::exchange(b, std::clamp(b + (rises ? stride : -stride), low, high));
        atA = std::exchange(atB, excess(b));
    }
    for (int tries = 0; tries < kMostTries && std::abs(atB) > kLimitSlack; ++tries) {
        const double next = b - atB * (b - a) / (atB - atA);
        const double atNext = excess(next);
        std::tie(a, atA) = (atNext > 0) == (atB > 0) ? std::pair(a, atA / 2) : std::pair(b, atB);
        std::tie(b, atB) = std::pair(next, atNext);
    }
    return b;
}

Settings withoutWhatIfs(Settings settings) {
    for (const Assignment& whatIf : std::vector(settings.whatIfs())) {
        settings.set({whatIf.name, std::string(Settings::kDefault)});
    }
    return settings;
}

} // namespace

CoarseServer::CoarseServer(const Scenario& scenario)
    : scenario_(scenario), changes_(scenario.changes), settings_(withoutWhatIfs(scenario.settings)),
      rules_(settings_.storeRules()), cycle_(settings_) {
    std::ranges::stable_sort(changes_, {}, &Change::at);
    std::ranges::reverse(changes_);
    for (std::size_t i = 0; i < scenario.streams.size(); ++i) {
        pools_.emplace_back(scenario.streamUnder(i, settings_), settings_);
    }
    for (const Burst& burst : scenario.bursts) {
        pools_.emplace_back(Stream{.name = fmt::format("burst{}", pools_.size() - scenario.streams.size() + 1),
                                   .database = burst.database,
                                   .lifetime = {.expireAt = burst.at + burst.ttl},
                                   .shape = {.valueSize = burst.valueSize},
                                   .start = {.preload = burst.keys}},
                            settings_, inSeconds(burst.at));
    }
    for (std::size_t i = 0; i < pools_.size(); ++i) {
        databases_[pools_[i].stream().database].pools.push_back(i);
        keysAtStart_.push_back(pools_[i].held().keys + pools_[i].dead());
    }
    for (const TableRoom& room : rules_.tableSlots() == 1 ? tableRoomsOf(scenario) : std::vector<TableRoom>()) {
        databases_[room.database].keys.hold(room.keys, rules_, HUGE_VAL);
        databases_[room.database].deadlines.hold(room.volatileKeys, rules_, HUGE_VAL);
    }
    follow(scenario.settings);
    applyChanges();
    resizeTables();
    for (const Metric& metric : kMetrics) {
        sample_.*metric.value = metric.kind == Metric::Kind::Total ? 0 : Sample::kNone;
    }
    sample_.cycleMaxMicros = sample_.mode = 0;
    measure(sample_, 0);
}

void CoarseServer::follow(const Settings& settings) {
    const Settings before = std::exchange(settings_, settings);
    rules_ = settings_.storeRules();
    cycle_ = CycleModel(settings_);
    for (std::size_t i = 0; i < scenario_.streams.size(); ++i) {
        pools_[i].follow(scenario_.streamUnder(i, settings_), settings_);
        for (const Assignment& assignment : settings_.whatIfs()) {
            const WhatIf whatIf = WhatIf::parse(assignment);
            if (whatIf.kind == WhatIf::Kind::Backfill && whatIf.reaches(pools_[i].stream()) &&
                std::ranges::count(before.whatIfs(), assignment) == 0) {
                pools_[i].backfill(whatIf.ttl, now_);
            }
        }
    }
}

void CoarseServer::applyChanges() {
    Settings settings = settings_;
    for (; !changes_.empty() && inSeconds(changes_.back().at) <= now_ + 1e-6; changes_.pop_back()) {
        settings.set(changes_.back().assignment);
    }
    if (settings != settings_) {
        follow(settings);
        changedAt_ = fromSeconds(now_);
    }
}

double CoarseServer::endOfStep(double end) const {
    const double length = inSeconds(
        std::ranges::find_if(kSteps, [&](const auto& row) { return now_ + 1e-6 < inSeconds(row.first); })->second);
    end = std::min(end, (std::floor((now_ + 1e-6) / length) + 1) * length);
    for (const StreamKeys& pool : pools_) {
        end = std::min(end, pool.nextBreak(now_, length));
    }
    return changes_.empty() ? end : std::min(end, inSeconds(changes_.back().at));
}

CoarseServer::Level CoarseServer::levelUnder(const Pressure* pressure) const {
    Level level{0, static_cast<double>(rules_.atRest().count)};
    for (const auto& [index, database] : databases_) {
        Held held;
        for (const std::size_t i : database.pools) {
            held += pressure != nullptr ? pools_[i].trial(settings_, *pressure) : pools_[i].held();
            held += {pools_[i].dead(), pools_[i].deadBytes()};
        }
        level.keys += held.keys;
        level.bytes += held.bytes + database.keys.bytes(held.keys, rules_, &SlotHeaders::keys) +
                       database.deadlines.bytes(held.keys - held.permanentKeys, rules_, &SlotHeaders::others);
    }
    return level;
}

double CoarseServer::excess(const Level& level) const {
    const auto over = [&](double amount, SettingId limit) {
        return settings_.flag(limit) ? amount / settings_.number(limit) - 1 : -1;
    };
    return std::max(over(level.bytes, "maxmemory"), over(level.keys, "max-keys"));
}

/// A server evicts all that it may before it refuses a write.
Pressure CoarseServer::pressureNeeded() const {
    const auto excessUnder = [&](const Pressure& pressure) { return excess(levelUnder(&pressure)); };
    if (!settings_.limited() || excessUnder({}) <= 0) {
        return {};
    }
    Pressure pressure;
    if (settings_.policy().evicts) {
        const double most = std::log(Pressure::kMost);
        const bool isNew = pressure_.eviction == 0;
        const double found = solveFalling(std::log(Pressure::kLeast), most, std::log(isNew ? 1e-4 : pressure_.eviction),
                                          isNew ? 1 : 0.05, [&](double x) { return excessUnder({std::exp(x)}); });
        pressure.eviction = std::exp(found);
        if (found < most) {
            return pressure;
        }
    }
    pressure.accepted = 1 - solveFalling(0, 1, 1 - pressure_.accepted, 0.05,
                                         [&](double refused) { return excessUnder({pressure.eviction, 1 - refused}); });
    return pressure;
}

/// Finds the share of the dead keys that goes each second, at which the cycle removes just that many.
void CoarseServer::runCycles(Database& database, double seconds, Sample& next) {
    double live = 0;
    double keys = 0;
    double scanned = 0;
    double atOnce = 0;
    for (const std::size_t i : database.pools) {
        live += pools_[i].held().keys - pools_[i].held().permanentKeys;
        keys += pools_[i].held().keys + pools_[i].dead();
        scanned += pools_[i].requestRate() * static_cast<double>(pools_[i].stream().arrivals.scanCount);
        atOnce += pools_[i].diedAtOnce();
    }
    const double scanRate = 2 * scanned / std::max(keys, 1.0); // a dead key waits for half a pass on average
    const auto deadAfter = [&](double rate) {
        double dead = 0;
        for (const std::size_t i : database.pools) {
            dead += pools_[i].deadAfter(rate + scanRate);
        }
        return dead;
    };
    const bool samples = settings_.applies("stale-threshold");
    const double rate = !samples ? kPromptRemoval
                                 : solveRising(
                                       1e-8, 1e4,
                                       [&](double tried) {
                                           const double dead = deadAfter(tried);
                                           return tried * dead - cycle_.workOn(dead, live + dead).removed;
                                       },
                                       14);
    const double dead = deadAfter(rate);
    for (const std::size_t i : database.pools) {
        pools_[i].removeDead(rate + scanRate);
    }
    if (!samples || live + dead < 1) {
        return;
    }
    const CycleModel::Work work = cycle_.workOn(dead, live + dead);
    const double cycles = cycle_.hz() * seconds;
    next.examined += work.examined * seconds;
    next.cycleCpuMillis += 1000 * work.cpuSeconds * seconds;
    next.cappedCycles += work.isCapped ? cycles : 0;
    next.cycleMaxMicros += 1e6 * cycle_.longestOf(cycles, dead + atOnce, live + dead + atOnce);
    next.staleEstimatePercent = std::max(next.staleEstimatePercent, 100 * cycle_.sampledShare(dead, live + dead));
    if (work.removed * seconds >= 1) {
        next.lagP50Millis = std::fmax(next.lagP50Millis, 1000 * cycle_.lagAt(0.5, 1 / (rate + scanRate)));
        next.lagP99Millis = std::fmax(next.lagP99Millis, 1000 * cycle_.lagAt(0.99, 1 / (rate + scanRate)));
    }
}

void CoarseServer::resizeTables() {
    const double room =
        settings_.flag("maxmemory") && now_ > 0 ? settings_.number("maxmemory") - levelUnder(nullptr).bytes : HUGE_VAL;
    for (auto& [index, database] : databases_) {
        Held held;
        for (const std::size_t i : database.pools) {
            held += pools_[i].held();
            held += {pools_[i].dead()};
        }
        database.keys.hold(held.keys, rules_, room);
        database.deadlines.hold(held.keys - held.permanentKeys, rules_, room);
    }
}

void CoarseServer::step(Time end) {
    applyChanges();
    const TimeSpan step{now_, endOfStep(inSeconds(end))};
    for (StreamKeys& pool : pools_) {
        pool.prepare(step);
    }
    const Pressure before = std::exchange(pressure_, pressureNeeded());
    const auto pushes = [](const Pressure& pressure) { return pressure.eviction > 0 || pressure.accepted < 1; };
    filledAt_.reset();
    if (const Pressure none; pushes(pressure_) && !pushes(before)) {
        const double below = std::max(0.0, -excess(levelUnder(nullptr)));
        filledAt_ = step.from + step.length() * below / (below + excess(levelUnder(&none)));
    }
    for (StreamKeys& pool : pools_) {
        pool.commit(settings_, pressure_);
    }
    Sample next = sample_;
    next.cycleMaxMicros = next.staleEstimatePercent = 0;
    next.lagP50Millis = next.lagP99Millis = Sample::kNone;
    for (auto& [index, database] : databases_) {
        runCycles(database, step.length(), next);
    }
    next.slowCycles += cycle_.hz() * step.length();
    next.slowMaxMicros = next.cycleMaxMicros;
    next.mode = static_cast<double>(next.cappedCycles > sample_.cappedCycles ? Mode::Fast : Mode::Slow);
    now_ = step.to;
    resizeTables();
    next.time = now_ + 1e-6 >= inSeconds(end) ? end : std::chrono::round<Micros>(fromSeconds(now_));
    measure(next, step.length());
    sample_ = next;
}

void CoarseServer::measure(Sample& next, double seconds) const {
    const Sample before = sample_;
    next.liveKeys = next.volatileKeys = next.residueKeys = next.residueBytes = next.volatileFields = 0;
    next.requests = next.hits = next.misses = next.rejectedWrites = next.evicted = 0;
    next.expired = next.expiredLazily = next.expiredFields = 0;
    for (const StreamKeys& pool : pools_) {
        const Events& events = pool.events();
        next.liveKeys += pool.held().keys;
        next.volatileKeys += pool.held().keys - pool.held().permanentKeys + pool.dead();
        next.residueKeys += pool.dead();
        next.residueBytes += pool.deadBytes();
        next.volatileFields += pool.fields();
        next.requests += events.requests;
        next.hits += events.hits;
        next.misses += events.misses;
        next.rejectedWrites += events.refused;
        next.evicted += events.evicted;
        (pool.hasFields() ? next.expiredFields : next.expired) += events.expired;
        next.expiredLazily += events.expiredLazily;
    }
    next.evictedLive = next.evicted;
    next.keys = next.liveKeys + next.residueKeys;
    next.maxMemory = settings_.flag("maxmemory") ? settings_.number("maxmemory") : Sample::kNone;
    // Dead keys and tables follow a step late, which must not take a server that holds its limit over it.
    next.usedBytes = levelUnder(nullptr).bytes;
    if (seconds > 0 && pressure_.accepted > 0) {
        next.usedBytes = std::fmin(next.usedBytes, next.maxMemory);
    }
    next.peakUsedBytes = next.usedBytes;
    next.residueFields = next.residueFieldBytes = next.onWallClock = 0;
    next.cycleNanos = 1e6 * next.cycleCpuMillis;
    next.staleEstimatePercent = std::fmax(next.staleEstimatePercent, 0);
    next.thresholdPercent = settings_.number("stale-threshold");
    next.slowBudgetMicros = 1e4 * settings_.number("slow-budget") / static_cast<double>(settings_.runningHz());
    next.derive();
    next.peakResiduePercent = next.residuePercent;
    next.integratedMillis += 1000 * seconds;
    for (const auto& [area, level] : {std::pair(&Sample::residuePercentArea, &Sample::residuePercent),
                                      std::pair(&Sample::residueKeysArea, &Sample::residueKeys),
                                      std::pair(&Sample::residueBytesArea, &Sample::residueBytes),
                                      std::pair(&Sample::usedBytesArea, &Sample::usedBytes)}) {
        next.*area += seconds > 0 ? 500 * seconds * (before.*level + next.*level) : 0;
    }
}

std::vector<FamilyResult> CoarseServer::families() const {
    std::vector<FamilyResult> families;
    std::map<std::pair<std::string, std::int64_t>, std::size_t> places;
    for (std::size_t i = 0; i < pools_.size(); ++i) {
        const StreamKeys& pool = pools_[i];
        const Stream& stream = pool.stream();
        const auto [place, isNew] = places.try_emplace({stream.pattern(), stream.database}, families.size());
        FamilyResult& family =
            isNew ? families.emplace_back(FamilyResult{stream.pattern(), stream.database}) : families[place->second];
        family.keys += std::llround(pool.held().keys + pool.dead());
        family.bytes += std::llround(pool.held().bytes + pool.deadBytes());
        family.hits += std::llround(pool.events().hits);
        family.misses += std::llround(pool.events().misses);
        family.evictedLive = family.evicted += std::llround(pool.events().evicted);
        family.expired += pool.hasFields() ? 0 : std::llround(pool.events().expired);
        family.keysAtStart += std::llround(keysAtStart_[i]);
        family.permanentKeys += std::llround(pool.held().permanentKeys);
        family.permanentBytes += std::llround(pool.held().permanentBytes);
    }
    return families;
}

} // namespace ttlscope::coarse
