#include "engine/forecast/moment/info_model.h"
#include "engine/forecast/moment/other_traffic.h"
#include "engine/forecast/moment/read_streams.h"
#include "engine/forecast/moment/snapshot_model.h"
#include "engine/forecast/scenario_builder.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace ttlscope::test {

/// Each estimator alone, against figures that are worked out in the comments.
class EstimatorsTest : public QObject {
    Q_OBJECT

    static Settings settingsWith(const char* name, const char* value) {
        Settings settings;
        settings.set("strategy", "redis-7.0");
        settings.set(Assignment{name, value});
        return settings;
    }
    static InfoDump dumpOf(const std::string& text) { return InfoDump::read(TextFile::of("info", text)).back(); }
    static KeyGroup keysOf(KeyRole role, double keys, double rate, Millis ttl) {
        KeyGroup group = KeyGroup::of(role, Basis::Modelled, keys);
        group.stream.arrivals.rate = rate;
        group.stream.lifetime.ttl = onlyTtl(ttl);
        return group;
    }
    static DeadlineShape shapeOf(const DeadlinePieces& pieces) { return DeadlineShape(pieces); }

private Q_SLOTS:
    void aServerIsFullOnlyNearItsLimit() {
        const Settings settings = settingsWith("maxmemory-policy", "allkeys-lru");
        const InfoDump near = dumpOf("used_memory:960\nmem_not_counted_for_evict:10\nmaxmemory:1000\n");
        const ServerLoad full = loadOf(near, {.evicted = 5}, settings);
        QVERIFY(full.isFull && !full.wasFull && full.usedBytes == 1000);
        QCOMPARE(loadOf(near, {}, settings).usedBytes, 950);
        const InfoDump half = dumpOf("used_memory:500\nmaxmemory:1000\n");
        const ServerLoad past = loadOf(half, {.evicted = 5}, settings);
        QVERIFY(!past.isFull && past.wasFull && past.rates.evicted == 0);
    }

    void keysThatAreEvictedAtOnceAreNotTheOnesThatAreRead() {
        const auto areRead = [](int volatileKeys, double refused) {
            const InfoDump dump =
                dumpOf(fmt::format("used_memory:1000\nmaxmemory:1000\ndb0:keys=9000,expires={}\n", volatileKeys));
            return loadOf(dump, {.evicted = 100, .refused = refused}, settingsWith("maxmemory-policy", "volatile-lru"))
                .evictsReadKeys;
        };
        QVERIFY(!areRead(89, 10)); // under a hundredth of 9,000
        QVERIFY(areRead(5000, 500));
        QVERIFY(areRead(3, 0));
    }

    void evictionsFallOnTheKeysThatThePolicyMayTake() {
        const auto under = [](const char* policy) {
            const Evictions evictions = evictionsOf({.rates = {.evicted = 100}, .isFull = true},
                                                    settingsWith("maxmemory-policy", policy).policy(), 1000, 250);
            return std::pair(evictions.withTtl, evictions.withoutTtl);
        };
        QCOMPARE(under("allkeys-lru"), std::pair(25.0, 75.0));
        QCOMPARE(under("volatile-lru"), std::pair(100.0, 0.0));
        QCOMPARE(under("noeviction"), std::pair(0.0, 0.0));
    }

    void theDeadShareFollowsTheCyclesSamples() {
        const Settings cursor = settingsWith("hz", "10");
        QCOMPARE(deadShareOf(20, 0, cursor).value, 0.1);
        QCOMPARE(deadShareOf(20, 0, cursor).basis, Basis::Modelled);
        QCOMPARE(deadShareOf(20, 0, settingsWith("strategy", "redis-5.0")).value, 0.2);
        // With a tenth dead, a batch of 20 has 2 or fewer with the chance 0.677, which ends the cycle. So ten cycles
        // remove 10 * 2 / 0.677 = 29.55 keys.
        QBETWEEN(deadShareOf(0, 29.55, cursor).value, 0.0499, 0.0501);
        QCOMPARE(deadShareOf(0, 29.55, cursor).basis, Basis::Guessed);
    }

    void evictedKeysCountTwice() {
        QCOMPARE(expiringShareOf(100, 50), 0.5);
        QCOMPARE(expiringShareOf(0, 0), 1);
    }

    void turnoverComparesExpiriesWithTheMeanTtl() {
        // 10,000 keys with a TTL of 100 s imply 100 a second.
        const auto at = [](double expired, double uptime, double evicted = 0) {
            return turnoverOf({.seconds = uptime, .expired = expired}, 10'000, 100, evicted);
        };
        QVERIFY(at(110, 1e4).ratio == 1.1 && at(110, 1e4).cause == Turnover::Cause::OneTtl);
        QVERIFY(at(25, 1e4).ratio == 0.25 && at(25, 1e4).cause == Turnover::Cause::Renewals);
        QVERIFY(at(400, 1e4).ratio == 4 && at(400, 1e4).cause == Turnover::Cause::ShortTtls);
        QCOMPARE(at(25, 1e4, 500).cause, Turnover::Cause::OneTtl);
        QVERIFY(at(25, 130).ratio == 1 && at(25, 130).basis == Basis::Guessed); // up for 1.3 TTLs
    }

    void expiringKeysStayLevel() {
        const Stream one = expiringKeysOf(1000, 10, {1}, 0.5).at(0).stream;
        QVERIFY(one.arrivals.rate == 5 && one.lifetime.ttl == onlyTtl(100s));
        // A quarter expire: 250 keys at 5 a second.
        const auto renewals = expiringKeysOf(1000, 5, {0.25, Turnover::Cause::Renewals}, 1);
        QVERIFY(renewals.at(0).role == KeyRole::Renewed && renewals.at(0).stream.start.preload == 750);
        QCOMPARE(renewals.at(1).stream.lifetime.ttl, onlyTtl(50s));
        // 400 a second are implied. 9,500 keys expire at 400 * 0.95^2 = 361, and 500 at the other 1,239.
        const auto mixed = expiringKeysOf(10'000, 1600, {4, Turnover::Cause::ShortTtls}, 1);
        QVERIFY(mixed.at(0).stream.arrivals.rate == 361 && mixed.at(0).stream.lifetime.ttl == onlyTtl(26'300ms));
        QVERIFY(mixed.at(1).stream.start.preload == 500 && mixed.at(1).stream.lifetime.ttl == onlyTtl(404ms));
    }

    void missesBringTheKeysThatAreEvicted() {
        // Each stays for 1000 / 100 = 10 s of its 60.
        const auto [none, written] = evictedKeysOf({1000, 100, 60});
        QVERIFY(none.empty() && written.stream.start.preload == 1000 && written.stream.arrivals.rate == 100);
        QCOMPARE(written.stream.start.ttlLeft, (std::vector<TtlShare>{{50s, 60s}}));
        const auto [read, rest] = evictedKeysOf({.keys = 1000, .rate = 100, .hits = 300, .misses = 150});
        QVERIFY(rest.empty() && read.stream.start.preload == 1000 && read.stream.arrivals.rate == 400);
        QVERIFY(read.hits == 300 && read.misses == 100 && read.stream.arrivals.fillOnMiss);
    }

    void guessedFieldsLiveByLittlesLaw() {
        const Stream fields = guessedFieldsOf(1000, 50).stream;
        QVERIFY(fields.start.preload == 5000 && fields.choice.keyspace == 1000 && fields.lifetime.ttl.empty());
        QCOMPARE(fields.lifetime.fieldTtl, onlyTtl(100s));
    }

    void oneSizeMakesTheMemoryAddUp() {
        QCOMPARE(evenSizeOf(1e6, 1000, {}).bytes, 1000);
        QCOMPARE(evenSizeOf(1e6, 1000, {.strings = 1000, .mostStringBytes = 64'000}).bytes, 480); // 1.25 * 64 + 400
        QCOMPARE(evenSizeOf(1e6, 1000, {.strings = 200, .collections = 800, .elements = 30'000}).elements, 30);
    }

    void aFamilyHasItsMeanSize() {
        const KeySize size = meanSizeOf({.keys = 10, .bytes = 5000, .nameBytes = 120, .elements = 900, .blocks = 70});
        QVERIFY(size.bytes == 500 && size.nameBytes == 12 && size.elements == 7);
    }

    void theAgesOfDeadKeysTellTheLap() {
        LogHistogram ages;
        ages.add(23); // eighths of a second, so the median is 3 s, and a lap 3 / 0.293 + 1 = 11.2 s
        ages.add(24);
        QCOMPARE(lapOf(ages), 11'200ms);
        QCOMPARE(lapOf({}), 1s);
    }

    void infoTellsWhereNewKeysGo() {
        const auto of = [](double expired, double change, bool anyLater) {
            const NewKeys keys =
                newKeysOf({.measured = true, .expired = expired, .volatileChange = change}, 0, 1000, anyLater, false);
            return std::tuple(keys.pace, keys.later, keys.unseen);
        };
        QVERIFY(of(900, 0, true) == std::tuple(0.9, 0, 0));
        QVERIFY(of(1000, 500, true) == std::tuple(1, 500, 0));
        QVERIFY(of(3000, 0, false) == std::tuple(1.25, 0, 1750)); // 3000 - 1.25 * 1000
    }

    /// All the stored keys are in one mass, 5,000 a second are evicted, and 2,000 a second expire unseen.
    void keysThatDoNotExpireAreNotTakenForShortLivedOnes() {
        const NewKeys flood = newKeysOf({.expired = 0}, 5000, 0, false, true);
        QVERIFY(flood.unseen == 0 && flood.likeMass == 5000);
        const NewKeys both = newKeysOf({.measured = true, .expired = 2000}, 5000, 0, false, true);
        QVERIFY(both.unseen == 2000 && both.likeMass == 5000);
    }

    void livingKeysAreSteadyLaterOrRenewed() {
        // 100 a second die for 50 s, and 900 a second in the next 10, of which 800 are surplus.
        const auto [steady, none, renewed] =
            livingKeysOf(shapeOf({{0, 1, 100}, {1, 50, 4900}, {50, 60, 9000}}), 14'000, 1.1, 0);
        QVERIFY(none.empty() && renewed.stream.start.preload == 8000 && steady.stream.start.preload == 6000);
        QVERIFY(steady.stream.arrivals.rate == 110 && steady.stream.lifetime.ttl == onlyTtl(59'500ms));
        // 40 a second were written for 50 s, and the newest has 90 s left.
        const DeadlineShape young = shapeOf({{0, 1, 0}, {1, 40.5, 0}, {40.5, 90.5, 2000}});
        QCOMPARE(livingKeysOf(young, 2000, 1, 40)[1].stream.lifetime.ttl, onlyTtl(90s));
        QCOMPARE(livingKeysOf(young, 2000, 1, 4)[1].stream.lifetime.ttl, (std::vector<TtlShare>{{40s, 90s}}));
    }

    void measuredFieldsShareTheirHashesBytes() {
        Family family{.permanent = {.keys = 80, .bytes = 160'000}, .hashesWithFieldTtls = 80};
        QVERIFY(!measuredFieldsOf(family));
        for (std::uint64_t eighth = 0; eighth < 32; ++eighth) {
            family.untilFieldDeadline.add(eighth, 50);
        }
        const KeyGroup fields = measuredFieldsOf(family).value_or(KeyGroup());
        QVERIFY(fields.stream.start.preload == 1600 && fields.stream.arrivals.rate == 400 && fields.size.bytes == 100);
    }

    void aMassCountsFromTheMiddleOfTheSecond() {
        const auto leftOf = [](double overSeconds) {
            MassExpiry mass;
            mass.inSeconds = 60;
            mass.overSeconds = overSeconds;
            return massKeysOf(mass).stream.start.ttlLeft;
        };
        QCOMPARE(leftOf(1), onlyTtl(59'999ms));
        QCOMPARE(leftOf(5), (std::vector<TtlShare>{{59'500ms, 64'500ms}}));
    }

    void withoutIdleTimesReadsFollowTheNewKeys() {
        const ObservedFamily cohort{{}, shapeOf({})};
        const KeyGroup keys = KeyGroup::of(KeyRole::Permanent, Basis::Measured, 10'000);
        const std::vector<ReadCandidate> candidates{{&cohort, false, 10'000, 300, keys},
                                                    {&cohort, false, 10'000, 100, keys},
                                                    {&cohort, false, 10'000, 0, keys}};
        const InfoDump dump = dumpOf("used_memory:1\n");
        const ServerLoad load{
            .dump = &dump, .rates = {.hits = 2000, .misses = 400}, .isFull = true, .evictsReadKeys = true};
        const auto reads = readKeysOf(candidates, {}, load, settingsWith("maxmemory-policy", "allkeys-lru"));
        const KeyGroup first = reads.at(0).value_or(KeyGroup());
        QVERIFY(first.stream.arrivals.rate == 1800 && first.basis == Basis::Guessed); // 3/4 of 2000, and 300
        QBETWEEN(first.misses, 299, 301);
        QVERIFY(reads.at(1) && !reads.at(2));
    }

    void otherTrafficIsWhatTheFamiliesLeave() {
        const ServerModel model =
            withOtherTraffic({.load = {.rates = {.commands = 1000, .hits = 300, .misses = 100, .scans = 50}},
                              .families = {{"page:*", 0, {keysOf(KeyRole::Steady, 50'000, 5, 10'000s)}}}},
                             settingsWith("hz", "10"));
        const std::vector<KeyGroup>& groups = model.families.at(0).groups;
        QCOMPARE(groups.at(0).stream.start.preload, 50'000 - 1000 - 1);
        QVERIFY(groups.at(1).stream.arrivals.rate == 400 && groups.at(1).stream.choice.keyspace == 1333); // 1000 / 75%
        QCOMPARE(groups.at(2).stream.arrivals.rate, 1000 - 400 - 50 - 5);
        QCOMPARE(model.families.at(1).groups.at(0).stream.arrivals.rate, 50);
    }

    void aRunLastsThreeLaps() {
        // The cycle examines 10 * 20 keys a second, or ten for each of 100 deaths.
        QCOMPARE(durationFor(scenarioFrom("[[stream]]; preload=40_000; ttl='1d'")), 10min);
        QCOMPARE(durationFor(scenarioFrom("[[stream]]; preload=40_000; rate=100; ttl='400s'")), 2min);
    }

    void theBuilderKeepsAFamilyTogether() {
        const KeyGroup mass = keysOf(KeyRole::Mass, 10, 0, 1min);
        Scenario scenario;
        buildScenario(scenario, {.families = {{"cart:*", 20, {keysOf(KeyRole::Steady, 10, 1, 10s), mass, mass}}}});
        std::vector<std::string> names;
        for (const Stream& stream : scenario.streams) {
            QVERIFY(stream.family == "cart:*" && stream.database == 20);
            names.push_back(stream.name);
        }
        QCOMPARE(names, (std::vector<std::string>{"db20/cart:*/steady", "db20/cart:*/mass", "db20/cart:*/mass-2"}));
        QCOMPARE(scenario.settings.count("databases"), 21);
    }
};
TTLSCOPE_SUITE(EstimatorsTest, "estimators")

} // namespace ttlscope::test

#include "estimators_test.moc"
