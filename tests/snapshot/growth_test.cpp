#include "engine/evidence/readers/reader.h"
#include "engine/evidence/snapshot/growth_report.h"
#include "engine/evidence/snapshot/kinship.h"
#include "tests/support/files.h"

#include <QtEndian>

namespace ttlscope::test {

class GrowthTest : public QObject {
    Q_OBJECT

    /// Each name has its deadline in seconds after the first snapshot, or 0 for none.
    using Keys = std::map<std::string, int>;
    static constexpr int kFirst = 1'793'577'600;
    static constexpr int kDaySeconds = 86'400;

    Scratch scratch_;

    static Keys numbered(const std::string& prefix, int from, int to, int deadline = 0) {
        Keys keys;
        for (int id = from; id < to; ++id) {
            keys[prefix + std::to_string(id)] = deadline;
        }
        return keys;
    }
    static Keys both(Keys one, Keys other) {
        one.merge(other);
        return one;
    }

    Census snapshot(int time, const Keys& keys, const std::string& replicationId = "") {
        const auto text = [](const std::string& bytes) { return static_cast<char>(bytes.size()) + bytes; };
        std::string file = "REDIS0004\xfa" + text("ctime") + text(std::to_string(kFirst + time));
        file += "\xfa" + text("repl-id") + text(replicationId);
        for (const auto& [name, deadline] : keys) {
            std::string seconds(4, '\0');
            qToLittleEndian(kFirst + deadline, seconds.data());
            file += (deadline > 0 ? "\xfd" + seconds : "") + '\0' + text(name) + text("value");
        }
        const QString path = scratch_.write(QString("%1.rdb").arg(time), QByteArray::fromStdString(file + "\xff"));
        return takeCensus(std::filesystem::path(path.toStdString()));
    }
    static Evidence evidenceOf(const std::vector<Census>& snapshots) {
        Evidence facts;
        for (const Census& one : snapshots) {
            readInto(one, facts);
        }
        return facts;
    }
    static Family familyIn(const Evidence& facts, const std::string& pattern) {
        const std::vector<Family>& all = facts.latestSnapshot()->families;
        const auto found = std::ranges::find(all, pattern, &Family::pattern);
        expect(found != all.end(), "there is no " + pattern);
        return *found;
    }

private Q_SLOTS:
    void slotsAreThoseOfRedis() {
        // The check value of CRC-16/XMODEM, and what CLUSTER KEYSLOT answers.
        QCOMPARE(slotOfKeyName("123456789"), 0x31c3U);
        QCOMPARE(slotOfKeyName("foo"), 12'182U);
        QCOMPARE(slotOfKeyName("a{foo}b{c}"), 12'182U);
        QVERIFY(slotOfKeyName("{}foo") != slotOfKeyName("{}bar"));
    }

    void snapshotsOfOneServerAreComparedInAnyOrder() {
        const Census first = snapshot(0, both(both(numbered("job:", 100, 200), numbered("tmp:", 0, 40, 60)),
                                              numbered("session:", 0, 100, 3 * kDaySeconds)));
        const Census last = snapshot(
            2 * kDaySeconds, both(both(numbered("job:", 100, 300), numbered("session:", 0, 25, 4 * kDaySeconds)),
                                  numbered("session:", 25, 100, 3 * kDaySeconds)));
        for (const Evidence& facts : {evidenceOf({first, last}), evidenceOf({last, first})}) {
            QCOMPARE(facts.snapshotsAddedUp()->total().all().keys, 300);
            const Family jobs = familyIn(facts, "job:*");
            QVERIFY(jobs.keysPerDay == 50 && jobs.keptShare == 0.5 && jobs.renewedShare == 0);
            QCOMPARE(jobs.bytesPerDay, jobs.all().bytes / 4);
            const Family sessions = familyIn(facts, "session:*");
            QVERIFY(sessions.keysPerDay == 0 && sessions.keptShare == 1 && sessions.renewedShare == 0.25);
            QCOMPARE(totalGrowth(*facts.latestSnapshot()).keysPerDay, 30);
            QHAS(facts.conclusions().at(0), "as one server");
        }
        QVERIFY(std::isnan(familyIn(evidenceOf({last}), "job:*").keysPerDay));
        const Evidence twice = evidenceOf({last, last});
        QVERIFY(twice.snapshotsAddedUp()->total().all().keys == 300 && std::isnan(familyIn(twice, "job:*").keysPerDay));
    }

    void wholeDaysArePreferredAndMinutesAreAnExtrapolation() {
        const Census last = snapshot(30 * 3600, numbered("job:", 0, 100));
        const Evidence three =
            evidenceOf({last, snapshot(0, numbered("job:", 0, 10)), snapshot(6 * 3600, numbered("job:", 0, 80))});
        QCOMPARE(familyIn(three, "job:*").keysPerDay, 20);
        const Evidence near = evidenceOf({snapshot((30 * 3600) - 600, numbered("job:", 0, 99)), last});
        QCOMPARE(familyIn(near, "job:*").keysPerDay, 144);
        QHAS(growthCaveat(*near.latestSnapshot()), "extrapolation");
    }

    void aFamilyHasOneNameInBoth() {
        // With 96 keys a word is masked, and with 100 it is kept.
        Keys few;
        Keys more;
        for (const std::string tenant : {"tenant:acme:", "tenant:globex:", "tenant:initech:"}) {
            few.merge(numbered(tenant, 0, 96));
            more.merge(numbered(tenant, 0, 100));
        }
        const Census first = snapshot(0, few);
        const Census last = snapshot(kDaySeconds, more);
        QVERIFY(first.families.size() == 1 && last.families.size() == 3);
        const Evidence facts = evidenceOf({first, last});
        QCOMPARE(familyIn(facts, first.families.front().pattern).keysPerDay, 12);
        QVERIFY(facts.latestSnapshot()->files.front().growth->gone.empty());
    }

    void aClustersNodesAreAddedUpAndEachIsComparedWithItself() {
        const auto node = [&](int time, std::size_t half, int count) {
            Keys keys = numbered("job:", 0, count);
            std::erase_if(keys, [&](const auto& key) { return slotOfKeyName(key.first) / 8192 != half; });
            return snapshot(time, keys);
        };
        const Evidence once = evidenceOf({node(0, 0, 2000), node(7200, 1, 2000)});
        QCOMPARE(once.snapshotsAddedUp()->total().all().keys, 2000);
        QHAS(once.conclusions().at(0), "nodes of a cluster");
        const Evidence twice =
            evidenceOf({node(0, 0, 2000), node(kDaySeconds, 1, 2500), node(0, 1, 2000), node(kDaySeconds, 0, 2500)});
        const Family sum = twice.snapshotsAddedUp()->families.at(0);
        QVERIFY(sum.all().keys == 2500 && sum.keysPerDay == 500);
    }

    void withoutCommonKeysOtherEvidenceDecides() {
        const auto kind = [](const Census& a, const Census& b) { return kinshipOf(a, b).kind; };
        using enum Kinship::Kind;
        const Census lasting = snapshot(0, numbered("job:", 0, 50), "one");
        QCOMPARE(kind(lasting, snapshot(5 * 3600, numbered("job:", 50, 99))), OtherServers);
        QCOMPARE(kind(lasting, snapshot(kDaySeconds, numbered("job:", 50, 99))), OneServer);
        QCOMPARE(kind(lasting, snapshot(kDaySeconds, numbered("job:", 50, 99), "one")), OneServer);
        const Census brief = snapshot(0, numbered("job:", 0, 50, 600));
        QCOMPARE(kind(brief, snapshot(5, numbered("job:", 50, 99, 600))), OtherServers);
        QCOMPARE(kind(brief, snapshot(5, numbered("job:", 0, 50, 300))), OtherServers);
        QHAS(std::string(kinshipOf(brief, snapshot(kDaySeconds, numbered("job:", 50, 99, 90'000))).because), "a guess");
    }
};
TTLSCOPE_SUITE(GrowthTest, "growth")

} // namespace ttlscope::test

#include "growth_test.moc"
