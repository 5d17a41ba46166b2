#include "engine/forecast/course/course_model.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/forecast/course/course_fit.h"
#include "engine/forecast/course/fitted_groups.h"
#include "engine/forecast/course/remainder.h"
#include "engine/forecast/model/memory_fit.h"
#include "engine/forecast/moment/info_model.h"
#include "engine/forecast/moment/snapshot_model.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// A younger server shows its start, and not its day.
constexpr double kLeastUptime = 8 * kHourSeconds;
/// Fewer keys show no shape in their deadlines.
constexpr double kLeastFittedKeys = 50;
/// A key has a bucket or two in each of its tables.
constexpr double kBucketBytes = 12;
constexpr double kLeastKeyBytes = 64;

CourseEvidence evidenceOf(const ServerModel& model, const MetricHistory* history, const Settings& settings) {
    const ServerLoad& load = model.load;
    CourseEvidence evidence{.now = inSeconds(model.date.value_or(0s)), .load = load, .usedBytes = model.usedBytes};
    evidence.history = history != nullptr ? HourlyHistory(*history, evidence.now + 60) : HourlyHistory();
    // A cache that is full at each day's peak may have room just now.
    const bool hasEvicted = load.dump != nullptr && load.dump->number("evicted_keys") > model.keys / 10 &&
                            model.usedBytes > 0.7 * settings.number("maxmemory");
    evidence.evicts = (load.isFull && load.rates.evicted > 0) ||
                      (hasEvicted && settings.flag("maxmemory") && (history == nullptr || evidence.history.evictsNow));
    evidence.evictsAnyKey = settings.policy().evicts && settings.policy().among == PolicyInfo::Among::AllKeys;
    const InfoDump* dump = load.dump;
    evidence.uptime = dump != nullptr ? dump->number("uptime_in_seconds") : std::nan("");
    if (dump != nullptr && dump->hasSection("commandstats")) {
        const auto calls = [&](std::initializer_list<std::string_view> commands) {
            double sum = 0;
            for (const std::string_view command : commands) {
                sum += dump->part("cmdstat_" + std::string(command), "calls");
            }
            return sum;
        };
        const double deleted = calls({"del", "unlink", "getdel"});
        const double written =
            std::max(calls({"set", "setex", "psetex", "getex"}), calls({"expire", "pexpire", "expireat", "pexpireat"}));
        const double made =
            dump->numberOr("expired_keys", 0) + dump->numberOr("evicted_keys", 0) + model.keys + deleted;
        // Far fewer writes than keys were of other kinds, or came before a restart.
        evidence.writesPerKey =
            written > 0.8 * made && calls({"flushall", "flushdb"}) == 0 ? std::max(1.0, written / made) : std::nan("");
        evidence.deletions = deleted / evidence.uptime;
    }
    return evidence;
}

/// Keys without a TTL look all alike, so they are fitted as one unless something tells their families apart.
std::vector<KeysSeen> keysSeenIn(const ServerModel& model, std::span<const ObservedFamily> cohorts,
                                 const CourseEvidence& evidence) {
    std::vector<KeysSeen> all;
    KeysSeen pooled;
    for (std::size_t i = 0; i < cohorts.size(); ++i) {
        const Family& family = cohorts[i].family;
        const double live = family.volatileKeys() - cohorts[i].deadKeys;
        if (DeadlinePieces bins = mergedInto(deadlinesOf(family), 48);
            live >= kLeastFittedKeys * family.keysPerDraw && !bins.empty() && family.live.keys > 0) {
            all.push_back({live,
                           family.live.bytes / family.live.keys + 2 * kBucketBytes,
                           true,
                           &cohorts[i],
                           {i},
                           std::move(bins)});
            all.back().withDead = std::min(family.volatileKeys() / live, 1.3);
        }
        const KeyTotals& held = family.permanent;
        if (held.keys < 1 || std::ranges::count(model.families[i].groups, KeyRole::Fields, &KeyGroup::role) > 0) {
            continue;
        }
        KeysSeen own{held.keys, held.bytes / held.keys + kBucketBytes, false, &cohorts[i], {i}};
        // Collections that are themselves mostly new keys are played as such.
        own.areCollections = mayGrowWithin(family) && !(family.keysPerDay > 0.1 * held.keys);
        if (own.areCollections && evidence.load.dump != nullptr) {
            double elements = 0;
            for (const ObservedFamily& other : cohorts) {
                elements += other.family.type == family.type ? other.family.all().elements : 0;
            }
            own.onlyGrew = std::abs(appendsTo(family, *evidence.load.dump) - elements) < 0.05 * elements;
        }
        if (own.areCollections || evidence.evicts || evidence.betweenSnapshots > 0) {
            all.push_back(own);
        } else if (held.keys > 1) {
            pooled.bytesEach = std::lerp(pooled.bytesEach, own.bytesEach, held.keys / (pooled.keys + held.keys));
            pooled.keys += held.keys;
            pooled.members.push_back(i);
        }
    }
    if (pooled.keys > 0) {
        all.push_back(pooled);
    }
    std::ranges::stable_sort(all, std::greater(), [](const KeysSeen& one) { return one.keys * one.bytesEach; });
    return all;
}

Basis basisOfGrowth(const KeysSeen& seen, const CourseEvidence& evidence) {
    if (evidence.betweenSnapshots > 0) {
        return Basis::Measured;
    }
    return evidence.history.bytes.known() > 0 || seen.onlyGrew ? Basis::Modelled : Basis::Guessed;
}

/// Puts the groups of one fitted course in the place of those that the moment gave its families.
void adopt(ServerModel& model, const CourseFit& fit, std::size_t place, std::span<const ObservedFamily> cohorts,
           const CourseEvidence& evidence) {
    const KeysSeen& seen = fit.seen[place];
    const Explanation& how = fit.found[place].value();
    const FamilyCourse course = fit.courseOf(place);
    for (const std::size_t member : seen.members) {
        const Family& family = cohorts[member].family;
        FamilyModel& own = model.families[member];
        std::erase_if(own.groups, [&](const KeyGroup& group) {
            return group.role != KeyRole::Dead && group.role != KeyRole::Fields &&
                   group.stream.hasDeadlines() == seen.haveTtls;
        });
        const double share = seen.haveTtls ? 1 : family.permanent.keys / seen.keys;
        double left = share * seen.keys;
        if (how.requests != Explanation::Requests::None) {
            KeyGroup group = groupOf(how, course, evidence.now, share, &family);
            if (group.role == KeyRole::Leak || group.role == KeyRole::Appended) {
                group.basis = basisOfGrowth(seen, evidence);
            }
            left -= static_cast<double>(group.stream.start.preload);
            own.add(group);
        }
        own.add(
            KeyGroup::of(KeyRole::Permanent, Basis::Measured, seen.haveTtls ? 0 : left, meanSizeOf(family.permanent)));
    }
    if (seen.members.empty() && how.requests != Explanation::Requests::None) {
        const KeyGroup group = groupOf(how, course, evidence.now, 1, nullptr);
        model.families.push_back({seen.keys == 0  ? "keys-of-other-hours"
                                  : seen.haveTtls ? "keys-with-ttl"
                                                  : "keys-without-ttl",
                                  model.families.empty() ? 0 : model.families.front().database,
                                  {group}});
    }
}

/// What the whole server shows: its demand, how far that is known, and the reads that no family accounts for.
void takeDemand(ServerModel& model, const ServerDemand& demand, const CourseEvidence& evidence) {
    const Hours& bytes = evidence.history.bytes;
    const auto hours = static_cast<double>(std::max(bytes.values.size(), evidence.history.hits.values.size()));
    Arrivals usual;
    giveWeek(usual, demand.week, demand.trend);
    model.demand = usual.rhythm;
    model.demandNow = std::max(0.05, demand.usual.over(evidence.now - kHourSeconds, evidence.now) / kHourSeconds);
    const double days = std::max(hours, model.coveredHours) / kHoursOfADay;
    if (days >= 0.5) {
        const double scatter = demand.isMeasured ? prior::kScatterOfNewDays * demand.scatter
                               : hours > 0       ? 0
                                                 : prior::kScatterOfAMoment;
        // Days come in moods, so a week of them counts as about one.
        model.doubt = {
            threeDigits(std::min(scatter, 1.0)),
            threeDigits(std::min(std::hypot(scatter / std::sqrt(1 + days / 7), prior::kDoubtOfTheLevel), 1.0)),
            threeDigits(std::min(demand.trendDoubt, 1.0)),
            hours > 0 || evidence.betweenSnapshots > 0 ? 0.1 : model.doubt.growth,
            hours > 0 ? 0.02 : model.doubt.memory};
    }
    model.coveredHours = std::max(model.coveredHours, hours > 0 ? hours + 1 : 0);
    if (const double total = evidence.history.hits.mean() + evidence.history.misses.mean();
        model.sum(&KeyGroup::hits) > 0) {
        model.usualReads = {0, 0};
    } else if (total >= 0) {
        const double now = model.demandNow * (bytes.end() - bytes.first) / demand.usual.over(bytes.first, bytes.end());
        model.usualReads = {now * evidence.history.hits.mean(), now * evidence.history.misses.mean()};
    }
}

double firstKnown(std::initializer_list<double> figures) {
    return *std::find_if(figures.begin(), figures.end() - 1, [](double one) { return !std::isnan(one); });
}

/// Completes a history's model with the dead keys, and with the keys that nothing moves, which take the rest of
/// `bytes`. `keys` are all without a TTL and all with one. Those turn over steadily if the fit has left most new keys
/// unexplained.
void addOtherKeys(ServerModel& model, std::array<double, 2> keys, double bytes, double newKeys,
                  const Settings& settings) {
    newKeys = firstKnown({newKeys, model.load.rates.expired});
    const auto deathsOf = [](const KeyGroup& group) {
        return group.stream.lifetime.ttl.empty() || group.role == KeyRole::Swing ? 0 : group.stream.arrivals.rate;
    };
    const double steadyRate = model.sum(deathsOf) < newKeys / 2 ? newKeys - model.sum(deathsOf) : 0;
    const double deaths = model.sum(deathsOf) + steadyRate;
    const double deadShare = deaths > 0 ? deadShareOf(0, deaths, settings).value : 0;
    const double dead = deadShare * keys[1];
    keys[1] -= dead;
    double dyingBytes = 0;
    for (FamilyModel& family : model.families) {
        for (KeyGroup& group : family.groups) {
            Stream& stream = group.stream;
            const bool expires = !stream.lifetime.ttl.empty();
            // The history counts dead keys too, and their number follows that of the live ones.
            if (group.role == KeyRole::Inferred) {
                stream.arrivals.rate = rateOf((1 - deadShare) * stream.arrivals.rate);
                stream.start.preload = std::llround((1 - deadShare) * static_cast<double>(stream.start.preload));
            }
            dyingBytes += deathsOf(group) * group.size.bytes;
            bytes -= static_cast<double>(stream.start.preload) * group.size.bytes;
            keys.at(expires ? 1 : 0) =
                std::max(0.0, keys.at(expires ? 1 : 0) - static_cast<double>(stream.start.preload));
            group.size.bytes -= group.size.bytes > kLeastKeyBytes ? kBucketBytes : 0;
        }
    }
    const double deadOfSteady = deaths > 0 ? dead * steadyRate / deaths : 0;
    const double deadBytes = deaths > 0 ? dead * dyingBytes / deaths : 0;
    const KeySize size{std::max(kLeastKeyBytes, (bytes - deadBytes) / std::max(keys[0] + keys[1] + deadOfSteady, 1.0)) -
                       kBucketBytes};
    KeyGroup deadKeys = KeyGroup::of(KeyRole::Dead, Basis::Guessed, dead,
                                     {(deadBytes + deadOfSteady * size.bytes) / std::max(dead, 1.0)});
    deadKeys.stream.start.deadFor = ttlOf(deaths > 0 ? 2 * dead / deaths : 1);
    KeyGroup live = KeyGroup::of(steadyRate > 0 ? KeyRole::Steady : KeyRole::Renewed,
                                 steadyRate > 0 ? Basis::Modelled : Basis::Guessed, keys[1], size);
    live.stream.lifetime.ttl = onlyTtl(steadyRate > 0 ? ttlOf(keys[1] / steadyRate) : kBeyondAnyRun);
    if (steadyRate > 0 && keys[1] >= 1) {
        giveWeek(live.stream.arrivals, std::vector(kHoursOfAWeek, steadyRate));
        live.stream.start.ttlLeft = {{1ms, ttlOf(keys[1] / steadyRate)}};
    }
    model.families.push_back({"keys-with-ttl"});
    model.families.back().add(deadKeys);
    model.families.back().add(live);
    model.families.push_back({"keys-without-ttl"});
    model.families.back().add(KeyGroup::of(KeyRole::Permanent, Basis::Modelled, keys[0], size));
}

std::optional<Seconds> dateOfModel(const ServerNode& node) {
    const InfoDump* dump = node.latestDump();
    const Census* snapshot = node.latestSnapshot();
    const double time = snapshot != nullptr && snapshot->hasTime()
                            ? inSeconds(snapshot->files.front().time.value_or(0s))
                        : dump != nullptr && dump->hasClock() ? dump->seconds(true)
                        : node.history                        ? node.history->end()
                                                              : 0;
    return time > inSeconds(kWeek) && time < inSeconds(kLatestDate) ? std::optional(Seconds(std::llround(time)))
                                                                    : std::nullopt;
}

} // namespace

ServerModel withCourse(ServerModel model, const ServerNode& node, const Settings& settings, const Progress& goOn) {
    model.date = dateOfModel(node);
    if (!model.date) {
        return model;
    }
    CourseEvidence evidence = evidenceOf(model, node.history ? &*node.history : nullptr, settings);
    const Census* snapshot = node.latestSnapshot();
    if (snapshot == nullptr) {
        if (const auto demand = ServerDemand::of(evidence.history, evidence.now)) {
            takeDemand(model, *demand, evidence);
            model.usualReads.reset();
        }
        return model;
    }
    evidence.betweenSnapshots = snapshot->files.front().growth.value_or(GrowthSince()).seconds;
    evidence.usedBytes = firstKnown({model.usedBytes, snapshot->total().all().bytes});
    const bool showsPast = node.history || evidence.betweenSnapshots > 0;
    const bool isYoung = evidence.uptime < kLeastUptime && !showsPast;
    if (isYoung && !(evidence.writesPerKey > 1.5)) {
        return model;
    }
    const std::vector<ObservedFamily> cohorts = cohortsOf(*snapshot);
    const CourseFit fit(keysSeenIn(model, cohorts, evidence), evidence, goOn);
    model.followsDays = !isYoung && (showsPast || fit.coveredHours > 0 || evidence.uptime >= kDaySeconds);
    for (std::size_t place = 0; place < fit.seen.size(); ++place) {
        // Of one moment, the course adds only that keys are written again.
        if (const auto& how = fit.found[place];
            how && (model.followsDays ||
                    (how->requests == Explanation::Requests::Rewrites && model.sum(&KeyGroup::hits) == 0))) {
            adopt(model, fit, place, cohorts, evidence);
        }
    }
    if (model.followsDays) {
        std::erase_if(model.families, [](const FamilyModel& family) {
            return family.pattern == "unseen" && family.groups.size() == 1;
        });
        model.calibratesMisses = model.calibratesMisses && model.sum([](const KeyGroup& group) {
            return group.role == KeyRole::Read ? 1 : 0;
        }) > 0;
        model.coveredHours = fit.coveredHours;
        takeDemand(model, fit.demand, evidence);
        if (const Hours& bytes = evidence.history.bytes; !model.load.isFull && !evidence.history.evictsNow) {
            addRemainder(model, bytes, fit.bytesOver(bytes.first, bytes.end()), settings);
        }
    }
    return model;
}

ServerModel modelFromHistory(const MetricHistory& history, double now, const ServerLoad& load, const Settings& settings,
                             const Progress& goOn) {
    using enum MetricHistory::Metric;
    constexpr double kGuessedKeyBytes = 1024;
    constexpr std::size_t kLeastHoursOfALife = 96;
    const auto inInfo = [&](double InfoDump::DatabaseLine::* figure) {
        return load.dump != nullptr ? load.dump->total(figure) : std::nan("");
    };
    const auto lastOf = [&](MetricHistory::Metric metric) {
        const auto& points = history.series.at(metric);
        const auto after = std::ranges::upper_bound(points, now, {}, &MetricHistory::Point::time);
        return after == points.begin() ? std::nan("") : std::prev(after)->value;
    };
    ServerModel model{.load = load,
                      .keys = firstKnown({inInfo(&InfoDump::DatabaseLine::keys), lastOf(Keys)}),
                      .usedBytes = firstKnown({load.usedBytes, lastOf(UsedBytes)}),
                      .otherBytes = load.dump != nullptr ? otherMemoryOf(*load.dump, settings) : 0,
                      .date = Seconds(std::llround(now)),
                      .followsDays = true};
    if (std::isnan(model.usedBytes)) {
        fail("{}: this history has no series for the server's used memory; add that series, or INFO", history.file);
    }
    const double bytesLeft =
        std::max(0.0, model.usedBytes - model.otherBytes - static_cast<double>(settings.atRest().count));
    const double keys = std::max(1.0, firstKnown({model.keys, bytesLeft / kGuessedKeyBytes}));
    const double withTtl =
        std::min(keys, firstKnown({inInfo(&InfoDump::DatabaseLine::volatileKeys), lastOf(VolatileKeys), keys}));
    const double mean = std::max(kLeastKeyBytes, bytesLeft / keys);
    model.meanKey = {{mean}, Basis::Guessed};
    const CourseEvidence evidence = evidenceOf(model, &history, settings);
    std::vector<KeysSeen> seen;
    if (withTtl >= 1 && evidence.history.keysWithTtl.known() > kLeastHoursOfALife &&
        ServerDemand::of(evidence.history, now)) {
        seen.push_back({withTtl, mean, true});
    }
    if (keys - withTtl >= 1 && evidence.history.permanentKeys.known() > 0) {
        seen.push_back({keys - withTtl, mean, false});
    }
    const CourseFit fit(seen, evidence, goOn);
    for (std::size_t place = 0; place < fit.seen.size(); ++place) {
        if (fit.found[place]) {
            adopt(model, fit, place, {}, evidence);
        }
    }
    takeDemand(model, fit.demand, evidence);
    const Hours& bytes = evidence.history.bytes;
    if (history.end() - history.start() < MetricHistory::kNearlyADay) {
        addShortRise(model, history.series.at(UsedBytes));
    } else {
        addRemainder(model, bytes, fit.bytesOver(bytes.first, bytes.end()), settings);
    }
    if (model.sum([](const KeyGroup& group) { return group.role == KeyRole::Inferred ? 1 : 0; }) == 0 &&
        model.lastDayError >= 0) {
        model.doubt.days = 0; // the scatter of the memory itself has been measured, and must not count twice
    }
    // In a short history, a cache that is still filling looks like part of the growth, however straight that is.
    const double days = std::max(static_cast<double>(bytes.known()) / kHoursOfADay, 0.5);
    model.doubt.growth = std::max(model.doubt.growth, threeDigits(prior::kDoubtOfOneDaysGrowth / days));
    addOtherKeys(model, {keys - withTtl, withTtl}, bytesLeft, evidence.history.newKeysWithTtl.mean(), settings);
    if (evidence.history.evictsNow) {
        model.gaps.push_back({ModelGap::Kind::PastEvictions});
    }
    return model;
}

ServerModel followingDemand(ServerModel model) {
    for (FamilyModel& family : model.families) {
        for (KeyGroup& group : family.groups) {
            if (Arrivals& arrivals = group.stream.arrivals; arrivals.rate > 0 && arrivals.rhythm.empty()) {
                arrivals.rate = rateOf(arrivals.rate / model.demandNow);
                arrivals.rhythm = model.demand;
            }
        }
    }
    return model;
}

} // namespace ttlscope
