#include "engine/evidence/readers/reader.h"
#include "engine/evidence/snapshot/census_report.h"
#include "engine/evidence/snapshot/family_index.h"
#include "engine/evidence/snapshot/family_report.h"
#include "tests/support/real_redis.h"
#include "tests/support/runs.h"

#include <QDateTime>
#include <fmt/format.h>
#include <map>

namespace ttlscope::test {

class SnapshotTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    Census censusOf(const QByteArray& bytes, const CensusRequest& request = {}) {
        return takeCensus(std::filesystem::path(scratch_.write("dump.rdb", bytes).toStdString()), request);
    }
    std::string refusal(const QByteArray& bytes) {
        return errorOf<InputError>([&] { censusOf(bytes); });
    }
    static QByteArray sample() { return contentsOf(dataPath("snapshots/redis-7.4.rdb")); }

    static Census save(RealRedis& redis, const CensusRequest& request = {}) {
        expect(redis.ask("SAVE").text == "OK", "SAVE failed");
        return takeCensus(std::filesystem::path(redis.ask("CONFIG GET dir").items.at(1).text) / "dump.rdb", request);
    }
    static void lua(RealRedis& redis, const std::string& script) {
        const Reply reply = redis.send({"EVAL", script, "0"});
        expect(reply.type != Reply::Type::Error, reply.text);
    }

private Q_SLOTS:
    void countsAreThoseOfTheServersThatWroteThem() {
        const QStringList rows =
            QString(contentsOf(dataPath("snapshots/expected.csv"))).remove('\r').split('\n', Qt::SkipEmptyParts).mid(1);
        QCOMPARE(rows.size(), 6);
        for (const QString& row : rows) {
            const QStringList cells = row.split(',');
            const Family total = censusOf(contentsOf(dataPath("snapshots/" + cells[0]))).total();
            QCOMPARE(total.all().keys, cells[1].toDouble());
            QCOMPARE(total.volatileKeys(), cells[2].toDouble());
            QCOMPARE(total.dead.keys, cells[3].toDouble());
        }
    }

    /// The elements are those of ARCOUNT and XLEN. The arrays hold every kind of element, and the streams have entries
    /// that were given back.
    void theTypesOfVersion14AreCounted() {
        std::map<std::string, double> elements;
        for (const Family& family :
             takeCensus(dataPath("snapshots/redis-8.8.rdb").toStdString(), {.families = {"mixed:*", "ring:*"}})
                 .families) {
            elements[family.pattern] = family.all().elements;
        }
        QCOMPARE(elements["mixed:*"], 5 * 6);
        QCOMPARE(elements["ring:*"], 3 * 10);
        QCOMPARE(elements["jobs:*"], 2 * 8);
    }

    /// Each row is what a family added to a real server's used_memory. There is one for each type and encoding.
    void familiesTakeWhatTheyAddedToARealServer() {
        const QStringList rows = QString(contentsOf(dataPath("snapshots/sizes/expected.csv")))
                                     .remove('\r')
                                     .split('\n', Qt::SkipEmptyParts)
                                     .mid(1);
        QCOMPARE(rows.size(), 39);
        std::map<QString, KeyTotals> found;
        for (const QString file : {"redis-6.2.rdb.zst", "redis-8.8.rdb.zst", "valkey-9.1.rdb.zst"}) {
            for (const Family& family : censusOf(contentsOf(dataPath("snapshots/sizes/" + file))).families) {
                found[file + QString::fromStdString(family.pattern)] = family.all();
            }
        }
        for (const QString& row : rows) {
            const QStringList cells = row.split(',');
            const KeyTotals& ours = found[cells[0] + cells[1]];
            QCOMPARE(ours.keys, cells[2].toDouble());
            QVERIFY2(std::abs(ours.bytes / cells[3].toDouble() - 1) < 0.08,
                     qPrintable(row + QString(": %1").arg(ours.bytes)));
        }
    }

    void packedFilesReadAlike() {
        for (const char* tool : {"gzip", "zstd"}) {
            QCOMPARE(censusOf(filtered(tool, {"-c"}, sample())).total().all().keys, 196);
        }
    }

    void aTruncatedOrDamagedFileIsNeverASmallerCount() {
        const QByteArray whole = sample();
        for (qsizetype place = 9; place < whole.size(); place += place < whole.size() - 700 ? 613 : 1) {
            QHAS(refusal(whole.left(place)), "at byte");
            QByteArray damaged = whole;
            damaged[place] = static_cast<char>(damaged[place] ^ 0x10);
            QVERIFY2(!refusal(damaged).empty(), qPrintable(QString::number(place)));
        }
    }

    void whatIsNoSnapshotIsRefused() {
        QHAS(refusal(""), "it is empty");
        QHAS(refusal("redis_version:7.4.0\n"), "expected an RDB snapshot");
        QHAS(refusal("REDIS0016\xff"), "version 16");
        QHAS(refusal(QByteArray("REDIS0014\x1c\x01k\x01\x00\x00\x04", 16)), "unknown tag 4");
        QHAS(refusal(QByteArray("REDIS0011\x63\x01k\x01v", 14)), "at byte 10");
        // A string that claims four exabytes.
        QHAS(refusal(QByteArray("REDIS0011\x00\x01k\x81\x40\x00\x00\x00\x00\x00\x00\x00", 21)), "at byte");
    }

    /// Two strings. The first has a slot, a deadline and an age in RAM before it.
    void redisEnterpriseIsCountedAndNotModelled() {
        const QByteArray records =
            QByteArray::fromHex("fe00 794123 fc0100000000000000 6b4043 0001610162 0001630164 ff");
        const QByteArray noChecksum(8, '\0');
        const Census census = censusOf("REDIS0012\xfa\x09redis-ver\0057.4.2" + records + noChecksum);
        QCOMPARE(census.total().all().keys, 2.0);
        QCOMPARE(census.total().volatileKeys(), 1.0);
        FoundSettings found;
        addSettings(census.files.front(), false, found);
        QCOMPARE(found.leftOut.size(), 1U);
        QHAS(found.leftOut.front(), "Redis Enterprise");
        QVERIFY(!censusOf(sample()).files.front().isEnterprise);
        QHAS(refusal("VALKEY080" + records + noChecksum), "unknown type 121");
    }

    void oneKeyIsSingular() {
        const Census census = censusOf("REDIS0012" + QByteArray::fromHex("fe00 0001610162 ff") + QByteArray(8, '\0'));
        QHAS(CensusReport(census).verdict(), "1 key, 0 with a TTL");
    }

    void familiesStayFewWhateverTheNames() {
        FamilyIndex index;
        Random random(1, Drawer::Requests);
        for (int key = 0; key < 100'000; ++key) {
            std::string name;
            for (int letter = 0; letter < 15; ++letter) {
                name += letter % 4 == 3 ? ':' : static_cast<char>('g' + random.below(20));
            }
            ++index.familyOf(0, name).permanent.keys;
        }
        const Census census{{}, index.finish(), {}};
        // At most 200 are listed, and one more holds the rest. There are 8,000 first words with about 12 keys each,
        // and none with 30, so those that keep their first word cannot hold over 6,000.
        QVERIFY(census.families.size() <= 201);
        double named = 0;
        for (const Family& family : census.families) {
            named += family.pattern.starts_with('*') ? 0 : family.all().keys;
        }
        QVERIFY(named <= 6000);
        QCOMPARE(census.total().all().keys, 100'000);
    }

    void theDeadKeysOfARealServerAreThoseThatItWasGiven() {
        RealRedis redis({"--enable-debug-command", "yes"});
        QCOMPARE(redis.ask("DEBUG SET-ACTIVE-EXPIRE 0").text, "OK");
        lua(redis, "for i = 1, 700 do redis.call('SET', 'gone:' .. i, 'TOPSECRET', 'PX', 1) end "
                   "for i = 1, 300 do redis.call('HSET', 'cart:' .. i, 'f', 'TOPSECRET') redis.call('EXPIRE', 'cart:' "
                   ".. i, 3600) end "
                   "for i = 1, 50 do redis.call('SADD', 'tags:' .. i, i) end");
        const Census census = save(redis);
        const Family total = census.total();
        QCOMPARE(total.all().keys, 1050);
        QCOMPARE(total.volatileKeys(), 1000);
        // The snapshot's time is known to the second, and the 700 die in that second or the one before.
        const std::filesystem::path file =
            std::filesystem::path(redis.ask("CONFIG GET dir").items.at(1).text) / "dump.rdb";
        const Census later = takeCensus(file, {.at = census.files.front().time.value_or(0s) + 2s});
        QVERIFY(total.dead.keys <= 700);
        QCOMPARE(later.total().dead.keys, 700);
        for (const Family& family : later.families) {
            QCOMPARE(family.dead.keys, family.pattern == "gone:*" ? 700 : 0);
        }
        QCOMPARE(later.families.size(), 3);

        Evidence facts;
        readInto(later, facts);
        const std::string scenario = writeScenario(importFacts(facts).scenario);
        QHAS(scenario, "cart:*");
        QVERIFY(scenario.find("cart:1") == std::string::npos && scenario.find("TOPSECRET") == std::string::npos);
    }

    void aMassExpiryAndALargeKeyAreFlagged() {
        RealRedis redis;
        const std::string at = std::to_string(QDateTime::currentSecsSinceEpoch() + 7200);
        lua(redis,
            "for i = 1, 30000 do redis.call('SET', 'coupon:' .. i, 'x', 'EXAT', " + at +
                ") end "
                "for i = 1, 30000 do redis.call('SET', 'plan:' .. i, 'x', 'EX', 600 + i) end "
                "for i = 1, 20000 do redis.call('HSET', 'big', 'f' .. i, i) end redis.call('EXPIRE', 'big', 500)");
        const Census census = save(redis);
        const SnapshotInfo& file = census.files.front();
        QCOMPARE(file.masses.size(), 1);
        QBETWEEN(file.masses[0].keys, 30'000, 30'003);
        QCOMPARE(file.masses[0].family, "coupon:*");
        QCOMPARE(std::to_string(file.time.value_or(0s).count() + std::llround(file.masses[0].inSeconds)), at);
        QCOMPARE(census.largeKeys.size(), 1);
        QCOMPARE(census.largeKeys[0].elements, 20'000);
    }

    void largeKeysAreMaskedUnlessNamesAreAskedFor() {
        RealRedis redis;
        lua(redis, "for i = 1, 200 do redis.call('SET', 'inbox:' .. i, string.rep('x', 1000)) end "
                   "for i = 1, 9000 do redis.call('HSET', 'inbox:maria_garcia', 'f' .. i, i) end "
                   "redis.call('EXPIRE', 'inbox:maria_garcia', 500)");
        const Census census = save(redis);
        QCOMPARE(census.families.size(), 1);
        const Family& family = census.families.front();
        QCOMPARE(family.type, "mixed");
        QVERIFY(family.types.at(0).type == "string" && family.types.at(0).keys == 200 && family.types.at(1).keys == 1);
        // 1,000 bytes take a block of 1,024, and the name and the entry less than 100 more.
        QBETWEEN(keyBytesAt(family, 50), 1024, 1200);
        QCOMPARE(family.largest.at(0).elements, 9000);
        QCOMPARE(family.largest.at(0).name, "inbox:*");
        QCOMPARE(census.largeKeys.at(0).name, "inbox:*");

        const Census named = save(redis, {.showsNames = true});
        QCOMPARE(named.families.at(0).pattern, "inbox:*");
        QCOMPARE(named.families.at(0).largest.at(0).name, "inbox:maria_garcia");
        QCOMPARE(named.largeKeys.at(0).name, "inbox:maria_garcia");
    }

    void twoSnapshotsSampleTheSameKeys() {
        RealRedis redis;
        lua(redis, "for i = 1, 2000 do redis.call('SET', 'cart:' .. i, 'x') end");
        const KeySample before = save(redis).families.at(0).sample;
        lua(redis, "for i = 2001, 4000 do redis.call('SET', 'cart:' .. i, 'x') end");
        const KeySample after = save(redis).families.at(0).sample;
        QCOMPARE(after.keys().size(), KeySample::kMostKeys);
        int shared = 0;
        for (const SampledKey& key : before.keys()) {
            const bool isHeld = std::ranges::count(after.keys(), key.hash, &SampledKey::hash) == 1;
            QCOMPARE(isHeld, after.covers(key.hash));
            shared += isHeld ? 1 : 0;
        }
        // Half of the keys are old: 128 of 256, with a standard deviation of 8.
        QBETWEEN(shared, 96, 160);
    }

    /// The formula against the simulation, which the recordings hold to real servers.
    void theStallOfAMassIsThatOfARun() {
        for (const auto& [mass, others] : {std::pair{200'000, 20'000}, {10'000, 2000}}) {
            const Run run = play(
                QString(
                    "duration='8s'; [[stream]]; preload=%1; expire-at='2s'; [[stream]]; name='b'; preload=%2; ttl='1h'")
                    .arg(mass)
                    .arg(others));
            const Stall stall = stallOf({.keys = 1.0 * mass, .volatileKeys = 1.0 * mass + others}, Settings());
            QBETWEEN(inMillis(stall.pause) / run.summary.worstPauseMillis, 0.8, 1.25);
        }
    }

    void severalFilesAddUp() {
        Census census = censusOf(sample());
        census.add(censusOf(contentsOf(dataPath("snapshots/valkey-8.1.rdb"))));
        QCOMPARE(census.total().dead.keys, 45 + 56);
        QCOMPARE(CensusReport(census).files().back().at(1), "420");
    }
};

TTLSCOPE_SUITE(SnapshotTest, "snapshot")

} // namespace ttlscope::test

#include "snapshot_test.moc"
