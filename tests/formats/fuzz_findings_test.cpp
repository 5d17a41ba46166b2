#include "tests/fuzz/targets.h"
#include "tests/support/files.h"

namespace ttlscope::test {

/// Inputs on which a fuzz target has failed, each in a file named after the target, and the seeds.
class FuzzFindingsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void noTargetFailsOnThem() {
        int tried = 0;
        for (const auto& [name, target] : fuzz::targets()) {
            for (const QFileInfo& file :
                 QDir(dataPath("fuzz")).entryInfoList({QString::fromStdString(name) + "-*"}, QDir::Files)) {
                QVERIFY_THROWS_NO_EXCEPTION(target(contentsOf(file.filePath()).toStdString()));
                ++tried;
            }
        }
        QCOMPARE(tried, QDir(dataPath("fuzz")).entryList(QDir::Files).size());
        QVERIFY(tried > 0);
    }
};
TTLSCOPE_SUITE(FuzzFindingsTest, "fuzz_findings")

} // namespace ttlscope::test

#include "fuzz_findings_test.moc"
