#include "engine/cache/commands/interpreter.h"
#include "engine/cache/store/slot_code.h"
#include "tests/support/runs.h"

#include <set>

#include <fmt/format.h>

namespace ttlscope::test {

class ReleasesTest : public QObject {
    Q_OBJECT

    static Settings settingsOf(std::string_view text) { return with({}, text).settings; }

    struct Console {
        explicit Console(std::string_view settings) : server(clock, settingsOf(settings), 1) {}
        Reply ask(std::string_view line) { return interpreter.execute(splitWords(line).value()); }
        void wait(Duration time) { clock.advanceTo(clock.now() + time); }

        Clock clock{Clock::Kind::Manual};
        Server server;
        Interpreter interpreter{server, Interpreter::presentEpoch()};
    };

private Q_SLOTS:
    /// By hand, from each release's structures: a name of 20 bytes, with a deadline.
    void aKeyCostsWhatEachReleaseAllocates() {
        for (const auto& [release, value, bytes] : {std::tuple{"redis-7.2", 100U, 24 + 24 + 16 + 112 + 24},
                                                    {"redis-8.0", 100U, 24 + 24 + 16 + 112 + 24},
                                                    {"valkey-8.0", 100U, 48 + 16 + 112 + 24},
                                                    {"redis-8.6", 100U, 48 + 112},
                                                    {"redis-8.6", 16U, 80},
                                                    {"valkey-8.1", 16U, 48 + 24},
                                                    {"valkey-8.1", 10U, 64},
                                                    {"valkey-9.1", 40U, 96},
                                                    {"valkey-9.1", 100U, 48 + 112}}) {
            QCOMPARE(settingsOf(std::string("strategy=") + release).strategy().memory.key({20, value, 1, true}).count,
                     bytes);
        }
    }

    void valkeysBucketsHoldSevenKeysAndThenSixMore() {
        QCOMPARE(kSevenKeyBuckets.bytes(1, 7).count, 64);
        QCOMPARE(kSevenKeyBuckets.bytes(1, 13).count, 128);
        QCOMPARE(kSevenKeyBuckets.bytes(1, 14).count, 192);
        QCOMPARE(kSevenKeyBuckets.bucketsFor(7 * 1024 + 1), 2048U);
    }

    void slotsCostRedis8FortyMegabytes() {
        const auto used = [](std::string_view settings) {
            return play(with(scenarioFrom("duration='1s'; [[stream]]; preload=200_000"), settings)).last().usedBytes;
        };
        QBETWEEN(used("strategy=redis-8.0,cluster-slots=16384") - used("strategy=redis-8.0"), 41e6, 45e6);
        QBETWEEN(used("strategy=redis-7.4,cluster-slots=16384") - used("strategy=redis-7.4"), 1e6, 4e6);
    }

    /// The bytes are those of MEMORY USAGE on Valkey 9.0.3 and 9.1.0.
    void aVersionCanHaveItsOwnLayout() {
        const auto bytes = [](std::string_view settings) {
            return settingsOf(settings).storeRules().memory.key({16, 50, 1, true}).count;
        };
        QCOMPARE(bytes("strategy=valkey-9.1,server-version=9.0"), 104);
        QCOMPARE(bytes("server-version=9.0,strategy=valkey-9.1"), 104);
        QCOMPARE(bytes("strategy=valkey-9.1"), 96);
    }

    void aVersionOfOneProductIsNotTakenForTheOthers() {
        QCOMPARE(settingsOf("strategy=valkey-9.1,server-version=9.0,strategy=redis-8.6").text("server-version"), "8.6");
        QCOMPARE(settingsOf("strategy=redis-8.6,server-version=8.8,strategy=valkey-8.1").text("server-version"), "8.1");
    }

    /// The first value is the one in the cluster's specification.
    void aNumberedKeyLiesInTheSlotOfItsName() {
        QCOMPARE(crc16("123456789"), 0x31C3);
        for (const std::uint64_t slots : {2U, 5461U, 16'384U}) {
            KeyNames names(7, slots);
            names.addFamily("first", 20);
            const auto family = names.addFamily("cart", 20);
            for (const std::uint64_t number : {0ULL, 1ULL, 999ULL, 1000ULL, 123'456'789ULL, 999'999'999'999ULL}) {
                const std::uint64_t hash = family.key(number).hash;
                const auto slotWith = [&](int digits) {
                    return crc16(fmt::format("cart:{:02}{:016}", digits, number)) % 16'384U;
                };
                int digits = 0;
                while (slots > 2 && slotWith(digits) >= slots) {
                    ++digits;
                }
                QCOMPARE(Table::slotOf(hash, slots), slots > 2 ? slotWith(digits) : slotWith(0) / 8192);
                QCOMPARE(names.generatedName(hash), fmt::format("cart:{}", number));
            }
        }
    }

    void aScanReturnsEveryKeyOfEveryKindOfTable() {
        for (const auto* settings : {"strategy=redis-7.0", "strategy=redis-8.6,cluster-slots=100",
                                     "strategy=valkey-9.1", "strategy=valkey-8.1,cluster-slots=5461"}) {
            Console console(settings);
            for (int key = 0; key < 3000; ++key) {
                console.ask(fmt::format("SET k{} v PX {}", key, key < 1000 ? 1 : 100'000));
            }
            console.wait(5ms);
            std::set<std::string> seen;
            int added = 0;
            for (std::string cursor; cursor != "0";) {
                const Reply reply = console.ask("SCAN " + (cursor.empty() ? "0" : cursor) + " MATCH k*");
                cursor = reply.items.at(0).text;
                for (const Reply& key : reply.items.at(1).items) {
                    seen.insert(key.text);
                }
                for (int more = 0; more < 20 && added < 5000; ++more) { // the tables grow on the way
                    console.ask(fmt::format("SET other{} v", added++));
                }
            }
            QCOMPARE(seen.size(), 2000U);
            QCOMPARE(console.server.totals().expired, 1000);
        }
    }

    void lrmIsStampedByChangesAlone() {
        for (const auto& [command, stamps] : {std::pair{"GET k", false},
                                              {"SET k w NX", false},
                                              {"GETEX k", false},
                                              {"PERSIST k", false},
                                              {"INCR k", false},
                                              {"EXPIRE k 99 XX", false},
                                              {"GETEX k EX 99", true},
                                              {"EXPIRE k 99", true},
                                              {"SET k w", true}}) {
            Console console("strategy=redis-8.6,maxmemory-policy=allkeys-lrm");
            console.ask("SET k v");
            console.wait(10s);
            console.ask(command);
            QVERIFY2(console.ask("OBJECT IDLETIME k").number == (stamps ? 0 : 10), command);
        }
    }

    void maxmemoryHoldsBackAShrinkWhereTheSourceSaysSo() {
        for (const auto& [release, waits] :
             {std::pair{"redis-7.2", false}, {"redis-7.4", true}, {"valkey-8.1", true}, {"valkey-9.1", false}}) {
            Keyspace keyspace(1);
            StoreRules rules = settingsOf(std::string("strategy=") + release).storeRules(1);
            rules.tables.rehashesGradually = false;
            keyspace.setRules(rules);
            const auto family = KeyNames(1).addFamily("k", 20);
            std::vector<EntryId> ids;
            while (ids.size() < 1000) {
                ids.push_back(keyspace.insert(0, family.key(ids.size()), {100}, {1 << 30}));
            }
            for (const EntryId id : std::span(ids).subspan(50)) {
                keyspace.erase(id);
            }
            const Bytes before = keyspace.bytes();
            keyspace.tidyTables({});
            QCOMPARE(keyspace.bytes() == before, waits);
            keyspace.tidyTables({1 << 30});
            QVERIFY(keyspace.bytes() < before);
        }
    }

    void aDeadFieldIsHiddenAndTakesItsHashWithIt() {
        for (const auto* release : {"strategy=redis-7.4", "strategy=valkey-9.1"}) {
            Console console(release);
            console.ask("HSET h f 1 g 2");
            console.ask("HPEXPIRE h 100 FIELDS 1 f");
            console.ask("HPEXPIRE h 200 FIELDS 1 g");
            console.wait(150ms);
            QCOMPARE(console.ask("HGETALL h").items.size(), 2U);
            QCOMPARE(console.ask("HLEN h").number, 2);
            console.wait(100ms);
            console.ask("HGET h f");
            QCOMPARE(console.ask("HGET h g").type, Reply::Type::Nil);
            // Valkey leaves dead fields to its sweep, which has not run.
            QCOMPARE(console.ask("EXISTS h").number, std::string_view(release).ends_with("9.1") ? 1 : 0);
        }
    }

    void everyFieldThatWasWrittenIsStoredOrExpired() {
        const Scenario scenario = scenarioFrom(
            "duration='8s'; [[stream]]; preload=2000; keyspace=300; rate=1000; until='5s'; field-ttl='1s..6s'; "
            "[[stream]]; rate=20; scan-count=50; [[stream]]; rate=500; ttl='1s'");
        for (const std::string release : {"redis-7.4", "redis-8.0", "redis-8.6", "valkey-9.1"}) {
            for (const auto* slots : {"0", "700"}) {
                const Sample last = play(with(scenario, "strategy=" + release + ",cluster-slots=" + slots)).last();
                QCOMPARE(last.volatileFields + last.expiredFields, 2000.0 + 5000);
                QBETWEEN(last.volatileFields - last.residueFields, 800,
                         1000); // 1,000 a second, times the integral of (t - 2) / 5 from 2 to 5
            }
        }
    }

    void aReleaseLacksWhatItLacks() {
        QHAS(Console("strategy=valkey-8.1").ask("HEXPIRE h 1 FIELDS 1 f").text, "unknown command");
        QHAS(Console("strategy=redis-7.4").ask("HSETEX h FIELDS 1 f v").text, "unknown command");
        QCOMPARE(Console("strategy=redis-7.0").ask("CONFIG SET maxmemory-samples 65").text, "OK");
        QCOMPARE(Console("strategy=redis-7.4").ask("CONFIG SET maxmemory-samples 65").type, Reply::Type::Error);
        QVERIFY(settingsOf("strategy=valkey-8.0").flag("lazyfree-lazy-expire") &&
                !settingsOf("strategy=redis-8.6").flag("lazyfree-lazy-expire"));
    }

    void theLanesOfReleasesLeaveOutThoseThatCannotPlay() {
        auto lanes = laneForEachChoice("release");
        QVERIFY(lanes.size() == 10 && lanes.front().name == "redis-5.0" && lanes.back().name == "valkey-9.1");
        QHAS(dropUnableLanes(preset("field-ttls"), lanes), "redis-5.0, redis-7.0, redis-7.2, valkey-8.0, valkey-8.1");
        QCOMPARE(lanes.size(), 5U);
    }
};
TTLSCOPE_SUITE(ReleasesTest, "releases")

} // namespace ttlscope::test

#include "releases_test.moc"
