#include "engine/advice/answer/standing.h"
#include "tests/support/suite.h"

namespace ttlscope::test {

class StandingTest : public QObject {
    Q_OBJECT

    static const Figure& figure(std::string_view name) {
        return *std::ranges::find(figuresTable(), name, &Figure::name);
    }
    static Summary lane(double megabytes, double hitPercent, double refused = 0) {
        Summary summary;
        summary.meanUsedBytes = megabytes * 1024 * 1024;
        summary.hitPercent = hitPercent;
        summary.first.rejectedWrites = 0;
        summary.last.rejectedWrites = refused;
        return summary;
    }
    /// A sign for each lane: + for the best, - for the worst, and a dot for the others.
    static std::string signs(std::string_view name, const std::vector<Summary>& lanes) {
        std::vector<const Summary*> all(lanes.size());
        std::ranges::transform(lanes, all.begin(), [](const Summary& one) { return &one; });
        std::string text;
        for (const Summary& one : lanes) {
            const Standing standing = standingAmong(figure(name), one, all);
            text += standing == Standing::Better ? '+' : standing == Standing::Worse ? '-' : '.';
        }
        return text;
    }

private Q_SLOTS:
    void theBestAndTheWorstAreMarkedUnlessTheyDifferByChance() {
        const std::vector<Summary> lanes{lane(10, 50), lane(20, 90), lane(30, 70), lane(10.05, 50.2)};
        QCOMPARE(signs("mean_used_bytes", lanes), "+.-+");
        QCOMPARE(signs("hit_ratio_pct", lanes), "-+.-");
        QCOMPARE(signs("hit_ratio_pct", {lane(10, 80), lane(10, 80.4)}), "..");
        QCOMPARE(signs("hit_ratio_pct", {lane(10, Sample::kNone), lane(10, 80), lane(10, 60)}), ".+-");
    }

    void aLaneThatRefusesWritesIsNeverTheBest() {
        const std::vector<Summary> lanes{lane(5, 95, 1000), lane(20, 90), lane(30, 70)};
        QCOMPARE(signs("mean_used_bytes", lanes), ".+-");
        QCOMPARE(signs("hit_ratio_pct", lanes), ".+-");
        QCOMPARE(signs("rejected_writes", lanes), "-++");
    }

    void aLaneThatRefusesMoreWritesIsNeverBetterThanTheBaseline() {
        const Figure& memory = figure("mean_used_bytes");
        QCOMPARE(standingBeside(memory, lane(10, 80), lane(20, 80)), Standing::Better);
        QCOMPARE(standingBeside(memory, lane(10, 80, 500), lane(20, 80)), Standing::Neither);
        QCOMPARE(standingBeside(memory, lane(10, 80, 500), lane(20, 80, 900)), Standing::Better);
        QCOMPARE(standingBeside(memory, lane(30, 80), lane(20, 80, 900)), Standing::Worse);
    }
};
TTLSCOPE_SUITE(StandingTest, "standing")

} // namespace ttlscope::test

#include "standing_test.moc"
