#include "engine/forecast/importer.h"
#include "tests/support/files.h"
#include "tests/support/imports.h"
#include "tests/support/runs.h"

#include <QDir>

namespace ttlscope::test {

class ConfigTest : public QObject {
    Q_OBJECT

    static Imported importFile(const QString& path) {
        const TextFile file = TextFile::read(path.toStdString());
        return importFiles({&file, 1});
    }
    static Imported importText(std::string_view text) {
        const TextFile file = TextFile::of("pasted", text);
        return importFiles({&file, 1});
    }
    static QString given(const Imported& imported) {
        QStringList words;
        for (const auto& [name, value] : imported.scenario.settings.given()) {
            words << QString::fromStdString(name + "=" + value);
        }
        return words.join(' ');
    }

private Q_SLOTS:
    void aWindowsConfIsReadAndItsPasswordIsNot() {
        const Imported imported = importFile(dataPath("samples/windows.conf"));
        QCOMPARE(given(imported), "hz=20 active-expire-effort=3 maxmemory=800mb maxmemory-policy=allkeys-lru");
        QHAS(imported.warnings.at(0), "windows.conf:2: a real server refuses a comment after a value");
        QVERIFY(writeScenario(imported.scenario).find("example-secret") == std::string::npos);
    }

    void includesAreReadInPlace() {
        QCOMPARE(given(importFile(dataPath("samples/node.conf"))),
                 "hz=15 maxmemory=100000000 maxmemory-policy=volatile-ttl");
        const Scratch scratch;
        QHAS(importFile(scratch.write("node.conf", contentsOf(dataPath("samples/node.conf")))).warnings.at(0),
             "\"common.conf\" was not found");
        scratch.write("1.part", "hz 1\ndatabases 2");
        scratch.write("2.part", "hz 2");
        QCOMPARE(given(importFile(scratch.write("glob.conf", "hz 9\ninclude *.part"))), "hz=2 databases=2");
        scratch.write("b.conf", "include a.conf");
        QHAS(errorOf<InputError>([&] { importFile(scratch.write("a.conf", "include b.conf")); }), "in a loop");
    }

    void aBadValueNamesItsLine() {
        QHAS(errorOf<InputError>([] { importFile(dataPath("samples/template.conf")); }),
             "template.conf:2: maxmemory: found the unexpanded variable \"${CACHE_MEMORY}\"");
        QHAS(errorOf<InputError>([] { importText("port 1\nmaxmemory 1 gb"); }),
             "pasted:2: maxmemory: found several words");
    }

    void configGetIsReadInEachForm() {
        QCOMPARE(given(importFile(dataPath("samples/config-get.txt"))),
                 "maxmemory=256mb maxmemory-policy=volatile-lru maxmemory-samples=3");
        QCOMPARE(given(importText("masterauth\n\nhz\n25\nrequirepass\nhz\nsave\n60 1\nmaxmemory\n1024\n")),
                 "hz=25 maxmemory=1kb");
        QCOMPARE(given(importText("1# \"hz\" => \"25\"\n2# \"dir\" => \"hz\"")), "hz=25");
    }

    void redissonsYamlAndJsonAgree() {
        const QString expected = "strategy=redisson batch-size=1000 min-cleanup-delay=2s max-cleanup-delay=10m";
        QCOMPARE(given(importFile(dataPath("samples/redisson.yaml"))), expected);
        QCOMPARE(
            given(importText(
                "// ours\n{\n\t\"minCleanUpDelay\": 2.0, \"maxCleanUpDelay\": 600,\n\"cleanUpKeysAmount\": 1000}")),
            expected);
        QCOMPARE(given(importText("spring:\n  redis:\n    redisson:\n      config: |\n        minCleanUpDelay: 2\n     "
                                  "   maxCleanUpDelay: 600\n        cleanUpKeysAmount: 1000\n")),
                 expected);
    }

    void redissonIsReadAsFrameworksWriteIt() {
        for (const char* text : {"redisson:\n  clean-up-keys-amount: 500\n", "a: 1\n---\n---\ncleanUpKeysAmount: 500\n",
                                 "cleanUpKeysAmount: ${BATCH:-500}\n"}) {
            QCOMPARE(given(importText(text)), "strategy=redisson batch-size=500");
        }
        QHAS(importText("cleanUpKeysAmount: ${BATCH:-500}\n").warnings.at(0), "BATCH");
    }

    void otherYamlAndJsonIsNotTakenForRedissons() {
        const Scratch scratch;
        for (const auto& [name, text] : {std::pair{"ci.yaml", "name: nightly\n"},
                                         {"package.json", "{\"name\": \"shop\"}"},
                                         {"robot.yml", "camera:\n  hz: 50\n"},
                                         {"nginx.conf", "user www-data;\ninclude mime.types;\n"},
                                         {"empty.conf", ""}}) {
            QHAS(errorOf<InputError>([&] { importFile(scratch.write(name, text)); }), "expected a redis.conf");
        }
    }

    void settingsAreFoundWhereDeploymentsKeepThem_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("kind");
        const auto row = [](const char* name, const char* kind, const char* text) {
            QTest::newRow(name) << text << kind;
        };
        row("Helm, a block", "Helm",
            "auth:\n  password: hunter2\ncommonConfiguration: |-\n  # hz 7\n  hz 50\n  requirepass hunter2\n  "
            "maxmemory 2gb\nreplica:\n  configuration: maxmemory 1gb\n");
        row("Helm, flags", "Helm", "master:\n  extraFlags:\n    - \"--maxmemory 2gb\"\n    - --hz\n    - 50\n");
        row("Helm, keys", "Helm", "redis:\n  config:\n    hz: 50\n    maxmemory: 2gb\n    requirepass: hunter2\n");
        row("a ConfigMap and a flag that wins", "Kubernetes",
            "apiVersion: v1\ndata:\n  redis.conf: |\n    hz 20\n    maxmemory 2gb\n---\napiVersion: apps/v1\nspec:\n  "
            "containers:\n  - image: redis:7\n    args: [\"--requirepass\", \"hunter2\", \"--hz\", \"50\"]\n  - image: "
            "robot\n    args: [--hz, 3]\n");
        row("variables", "Kubernetes",
            "apiVersion: v1\nenv:\n- name: REDIS_EXTRA_FLAGS\n  value: --hz 50\n- name: REDIS_MAXMEMORY\n  value: "
            "2gb\n");
        row("compose", "compose",
            "services:\n  cache:\n    image: valkey/valkey\n    command: >\n      valkey-server --requirepass "
            "hunter2\n      --hz ${HZ:-50} --maxmemory 2gb\n");
        row("compose, environment", "compose",
            "services:\n  cache:\n    image: redis/redis-stack\n    environment:\n      - REDIS_ARGS=--hz 50 "
            "--maxmemory 2gb\n");
        row("a shell", "command line",
            "$ redis-server /etc/redis.conf --hz 50 \\\n  --requirepass hunter2 --maxmemory 2gb\n");
        row("a Dockerfile", "command line",
            "FROM redis:7\nCMD [\"redis-server\", \"--hz\", \"50\", \"--maxmemory\", \"2gb\"]\n");
        row("--json, RESP3", "JSON", R"({"hz":"50","requirepass":"hunter2","maxmemory":"2147483648"})");
        row("--json, RESP2", "JSON", R"(["requirepass","hunter2","hz","50","maxmemory","2147483648"])");
        row("--csv", "--csv", R"("requirepass","hunter2","hz","50","save","","maxmemory","2147483648")");
    }

    void settingsAreFoundWhereDeploymentsKeepThem() {
        QFETCH(QString, text);
        QFETCH(QString, kind);
        const Imported imported = importText(text.toStdString());
        QCOMPARE(given(imported), "hz=50 maxmemory=2gb");
        QHAS(imported.scenario.remarks.at(0), kind.toStdString());
        QVERIFY(writeScenario(imported.scenario).find("hunter2") == std::string::npos);
    }

    void aManagedServicesParametersNameItsProvider() {
        for (
            const char* text :
            {R"({"Parameters":[{"ParameterName":"maxmemory-policy","ParameterValue":"allkeys-lfu"},{"ParameterName":"hz"}]})",
             "resource \"aws_elasticache_parameter_group\" \"a\" {\n name = \"hz\"\n parameter {\n  name = "
             "\"maxmemory-policy\"\n  value = \"allkeys-lfu\" # why\n }\n}\n",
             "variable \"p\" {\n default = \"allkeys-lfu\"\n}\nresource \"aws_elasticache_parameter_group\" \"a\" {\n "
             "parameter {\n value = var.p\n name = \"maxmemory-policy\"\n }\n}\n"}) {
            QCOMPARE(given(importText(text)), "maxmemory-policy=allkeys-lfu maxmemory-samples=3 provider=elasticache");
        }
    }

    void aDeploymentWithoutOurSettingsIsRefused() {
        QHAS(errorOf<InputError>([] { importText("services:\n  redis:\n    image: redis:7\n"); }),
             "looks like a compose file, but holds nothing that ttlscope uses");
    }

    void twoServersInOneFileAreWarnedAbout() {
        QHAS(importText("services:\n  a:\n    command: redis-server --hz 20\n  b:\n    command: redis-server --hz 30\n")
                 .warnings.at(0),
             "pasted:5: hz is set to both 20 and 30");
    }

    void anIncludeIsRelativeToDir() {
        const Scratch scratch;
        const QString conf = scratch.write("redis.conf", "dir data\ninclude more.conf\n");
        scratch.write("more.conf", "hz 20");
        QVERIFY(QFileInfo(conf).dir().mkdir("data"));
        scratch.write("data/more.conf", "hz 30");
        QCOMPARE(given(importFile(conf)), "hz=30");
    }

    void noErrorQuotesAPassword() {
        for (const char* text : {"{\"minCleanUpDelay\": 2, \"password\": \"hunter2",
                                 "minCleanUpDelay: 2\npassword: *hunter2", "requirepass \"hunter2\nhz x"}) {
            const std::string error = errorOf<InputError>([&] { importText(text); });
            QVERIFY2(error.starts_with("pasted:") && error.find("hunter2") == std::string::npos, error.c_str());
        }
        const Scratch scratch;
        const std::string conf = scratch.write("redis.conf", "requirepass hunter2\nport 1\n").toStdString();
        for (const std::string& error : {errorOf<InputError>([&] { play(traceScenario({conf})); }),
                                         errorOf<InputError>([&] { openScenario(conf); })}) {
            QVERIFY2(!error.empty() && error.find("hunter2") == std::string::npos, error.c_str());
        }
    }
};
TTLSCOPE_SUITE(ConfigTest, "config")

} // namespace ttlscope::test

#include "config_test.moc"
