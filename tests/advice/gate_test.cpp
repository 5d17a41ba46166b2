#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/backfill_script.h"
#include "engine/advice/remedies/gate.h"
#include "engine/advice/remedies/losses.h"
#include "tests/support/runs.h"
#include "tests/support/snapshots.h"

namespace ttlscope::test {

/// What advice may do to keys, and what its scripts do on a real server.
class GateTest : public QObject {
    Q_OBJECT

    static std::vector<Remedy> passed(const Remedy& remedy, const QString& streams, const std::string& server = "") {
        const Scenario scenario = with(scenarioFrom(streams), "maxmemory=1gb" + server);
        return throughGate({remedy}, Stakes(scenario, nullptr), scenario.settings);
    }
    static Remedy policy(const std::string& name) { return {"Set it", {{"maxmemory-policy", name}}}; }

    static QByteArray ran(RealRedis& server, const std::string& script, bool applies) {
        QByteArray lines = QByteArray::fromStdString(script);
        lines.replace("-h YOUR_HOST -p YOUR_PORT", "-s " + shellWord(server.socketPath().toStdString()));
        return filtered("env", {applies ? "APPLY=1" : "APPLY=", "sh"}, lines);
    }

    static std::set<std::string> keysWithTtl(RealRedis& server) {
        std::set<std::string> names;
        for (const Reply& name : server
                                     .send({"EVAL",
                                            "local all = {} for _, key in ipairs(redis.call('KEYS', '*')) do if "
                                            "redis.call('TTL', key) > 0 then all[#all + 1] = key end end return all",
                                            "0"})
                                     .items) {
            names.insert(name.text);
        }
        return names;
    }

    /// A name from a template, in which N is a number, H a hash, U a UUID and W a word.
    static std::string nameFrom(std::string_view form, Random& random) {
        const auto drawn = [&](std::string_view letters, int count) {
            std::string text;
            while (std::ssize(text) < count) {
                text += letters[random.below(letters.size())];
            }
            return text;
        };
        const auto hex = [&](int count) { return drawn("0123456789abcdef", count); };
        std::string name;
        for (const char c : form) {
            name += c == 'N'   ? std::to_string(random.below(1'000'000))
                    : c == 'H' ? hex(16)
                    : c == 'U' ? fmt::format("{}-{}-{}-{}-{}", hex(8), hex(4), hex(4), hex(4), hex(12))
                    : c == 'W' ? drawn("ghijklmnop", 6)
                               : std::string{c};
        }
        return name;
    }

private Q_SLOTS:
    void noPolicyIsOfferedThatEvictsAQueue() {
        const QString queue = "[[stream]]; name='queue'; preload=1; [[stream]]; name='cache'; rate=1; ttl='1h'";
        QVERIFY(passed(policy("allkeys-lru"), queue).empty());
        QVERIFY(passed(policy("allkeys-lfu"), queue, ",maxmemory-policy=allkeys-lru").empty());
        QVERIFY(passed({"Lower it", {{"maxmemory", "10mb"}}}, queue, ",maxmemory-policy=allkeys-lru").empty());
        QCOMPARE(passed(policy("volatile-lru"), queue).at(0).loses, Loses::Cache);
        QVERIFY(passed(policy("volatile-lru"), "[[stream]]; name='queue'; rate=1; ttl='1h'").empty());
    }

    void aPolicyThatEvictsLoginsSaysSoFirst() {
        Finding finding;
        finding.remedies = passed(policy("volatile-lru"), "[[stream]]; name='session'; rate=1; ttl='1h'");
        QCOMPARE(finding.loses(), Loses::Data);
        QVERIFY(remedyOf(finding).starts_with("With the following change, session:* (logins) can be evicted."));
        QHAS(remedyOf(finding), "It can lose data: at the limit, volatile-lru deletes keys with a TTL");
    }

    void aTtlForWaitingWorkGivesWayToItsWorkers() {
        for (const char* pattern : {"queue:default", "rq:job:*", "celery", "bull:mail:wait", "queues:default",
                                    "resque:queue:mail", "asynq:{default}:t:*", "{hangfire}:job:*"}) {
            const std::vector<Remedy> remedies = passed(giveTtl(pattern), "[[stream]]; rate=1");
            QHAS(remedies.at(0).words, "Check the workers");
            QVERIFY(std::ranges::all_of(remedies, [](const Remedy& one) { return one.drops.empty(); }));
        }
        QCOMPARE(passed(giveTtl("cart:*"), "[[stream]]; rate=1").at(0).loses, Loses::Data);
        QHAS(passed(giveTtl("celery-task-meta-*"), "[[stream]]; rate=1").at(0).words, "result_expires");
    }

    void aScriptOnlyCountsUntilItIsApplied() {
        RealRedis server;
        server.ask("SELECT 2");
        repeatOn(server, 450, "call('SET', [=[it's[a]$(x):]=] .. i, 'v')");
        server.send({"SET", "it's[a]$(x):999", "v", "EX", "99999"});
        server.send({"RPUSH", "it's[a]$(x):998", "v"});
        server.send({"SET", "it'sa$(x):7", "v"});
        const Census census = takeCensus(snapshotOf(server));
        const Stakes stakes(Scenario(), &census);
        const std::string script = backfillScript(stakes, stakes.all().at(0), {1h, 2h});
        const QByteArray counted = ran(server, script, false);
        QHAS(counted.toStdString(), "450 keys would get a TTL");
        QBETWEEN(counted.count("such as it's[a]$(x):"), 1, 5);
        QHAS(server.ask("INFO keyspace").text, "keys=453,expires=1,");
        QHAS(ran(server, script, true).toStdString(), "450 keys got a TTL");
        QHAS(server.ask("INFO keyspace").text, "keys=453,expires=451,");
        QBETWEEN(server.send({"TTL", "it's[a]$(x):999"}).number, 99'000, 99'999);
        QBETWEEN(server.send({"TTL", "it's[a]$(x):7"}).number, 3000, 7200);
    }

    /// The test knows the template of each key. A script may change the keys of one template, of one type, and no
    /// other.
    void noScriptChangesAKeyOutsideItsFamily() {
        constexpr auto kForms = std::to_array<std::string_view>(
            {"order:N", "order:counter", "order:queue", "order:N:invoice", "order:N:N", "order:H", "order:U",
             "order:W", "orderN",        "order.N",     "order:N:W",       "N",         "H",       "U",
             "W",       "N:N",           "user:N",      "user:{N}:cart",   "a%b+:N",    "order-N"});
        constexpr auto kWrites = std::to_array<std::string_view>({"SET", "SADD", "RPUSH"});
        RealRedis server;
        int scripts = 0;
        for (std::uint64_t seed = 1; seed <= 20; ++seed) {
            Random random(seed, Drawer::Requests);
            server.ask("FLUSHALL");
            std::map<std::string, std::string> kindOf;
            for (int family = 0; family < 7; ++family) {
                const std::string_view form = kForms.at(random.below(kForms.size()));
                const std::string write(kWrites.at(random.below(kWrites.size())));
                for (std::uint64_t left = 1 + random.below(random.below(3) == 0 ? 3 : 60); left > 0; --left) {
                    const std::string name = nameFrom(form, random);
                    if (kindOf.try_emplace(name, fmt::format("{} {}", write, form)).second) {
                        server.send({write, name, "v"});
                    }
                }
            }
            const CensusRequest request{.families = seed % 4 == 0 ? std::vector<std::string>{"order:1*[0-9]:invoice"}
                                                                  : std::vector<std::string>()};
            const Census census = takeCensus(snapshotOf(server), request);
            const Stakes stakes(Scenario(), &census);
            for (const Stake& stake : stakes.all()) {
                const std::string script = backfillScript(stakes, stake, {1h, 2h});
                if (script.empty()) {
                    continue;
                }
                ran(server, script, true);
                std::set<std::string> kinds;
                const std::set<std::string> changed = keysWithTtl(server);
                for (const std::string& name : changed) {
                    kinds.insert(kindOf.at(name));
                }
                QVERIFY2(kinds.size() == 1 && !kinds.begin()->starts_with("RPUSH"), script.c_str());
                // The census itself must find all those TTLs in the one family.
                for (const Family& family : takeCensus(snapshotOf(server), request).families) {
                    QCOMPARE(family.live.keys,
                             family.pattern == stake.pattern ? static_cast<double>(changed.size()) : 0);
                }
                for (const std::string& name : changed) {
                    server.send({"PERSIST", name});
                }
                ++scripts;
            }
        }
        QVERIFY(scripts >= 30);
    }

    void aLimitOnClientsSparesHealthyOnes() {
        const auto commandsFor = [](const std::string& fields) {
            const auto evidence = std::make_shared<Evidence>();
            readInto(TextFile::of("info", "redis_version:7.2.5\nused_memory:209715200\nmaxmemory:335544320\n"
                                          "mem_clients_normal:104857600\n" +
                                              fields),
                     *evidence);
            return scriptOf(*findingOf(assessEvidence(evidence, settingsOf(evidence->node())), "client-buffers"));
        };
        // 1,000 connections hold 62.5 MB at most. Twice that, and 16 MB for one large buffer, is 141 MB.
        QHAS(commandsFor("connected_clients:1000\nclient_recent_max_output_buffer:4194304\n"),
             "maxmemory-clients 141mb");
        const std::string stuck = "connected_clients:5\nclient_recent_max_output_buffer:94371840\n";
        QHAS(commandsFor(stuck), "\"normal 0 16mb 60\"");
        QHAS(commandsFor(stuck + "pubsub_channels:1\n"), "\"pubsub 32mb 8mb 60\"");
        QHAS(commandsFor(stuck + "pubsub_channels:1\ncmdstat_monitor:calls=1,usec=1\n"), "\"normal 0 16mb 60\"");
    }
};

TTLSCOPE_SUITE(GateTest, "gate")

} // namespace ttlscope::test

#include "gate_test.moc"
