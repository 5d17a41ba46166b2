#include "engine/advice/findings/wording.h"
#include "tests/support/runs.h"
#include "tests/support/snapshots.h"

namespace ttlscope::test {

/// What is said of a real server that evicts.
class EvictionAdviceTest : public QObject {
    Q_OBJECT

    static constexpr auto kPages = "call('SET', 'page:' .. i, string.rep('x', 2000), 'EX', 9000)";
    static constexpr auto kSessions = "call('SET', 'session:' .. i, string.rep('x', 2000), 'EX', 9000)";

    /// Lowers the limit to just under what it holds, so that it has evicted.
    static Answer whenFull(RealRedis& server) {
        const auto info = [&] { return server.ask("INFO ALL").text; };
        const double used = InfoDump::read(TextFile::of("info", info())).back().number("used_memory");
        server.ask("CONFIG SET maxmemory-eviction-tenacity 100 maxmemory-policy allkeys-lru");
        server.ask(fmt::format("CONFIG SET maxmemory {:.0f}", 0.97 * used));
        server.ask("SET one more");
        return measuredOn(server, {info()});
    }

private Q_SLOTS:
    void keysWithoutATtlBesideACacheAreNoAllClear() {
        RealRedis server;
        repeatOn(server, 6000, kPages);
        repeatOn(server, 3000, "call('HSET', 'user:' .. i, 'balance', i, 'address', string.rep('x', 500))");
        const Answer answer = whenFull(server);
        QCOMPARE(answer.verdict()->id, "jobs-at-risk");
        QCOMPARE(answer.verdict()->basis, Basis::Guessed);
        QHAS(evidenceOf(*answer.verdict()), "user:*");

        // Followed, the advice keeps every user.
        const Assignment advice = answer.verdict()->fix().at(0);
        server.ask(fmt::format("CONFIG SET {} {}", advice.name, advice.value));
        const auto users = [&] { return server.ask("KEYS user:*").items.size(); };
        const std::size_t before = users();
        for (int page = 10'000; page < 16'000; ++page) {
            QCOMPARE(server.send({"SET", fmt::format("page:{}", page), std::string(2000, 'x'), "EX", "9000"}).text,
                     "OK");
        }
        QCOMPARE(users(), before);
    }

    /// The 300 users are a five-hundredth of the memory.
    void whatEvictionHasLeftOfAFamilyIsNamed() {
        for (const char* others : {kPages, kSessions}) {
            RealRedis server;
            repeatOn(server, 6000, others);
            repeatOn(server, 300, "call('HSET', 'user:' .. i, 'balance', i)");
            const Answer answer = whenFull(server);
            QVERIFY(answer.worst() > Severity::Note);
            QHAS(evidenceOf(*answer.verdict()), "those of user:* have no TTL");
        }
    }

    void aCacheThatIsKnownOnlyByItsNamesIsAGuess() {
        RealRedis server;
        repeatOn(server, 6000, kPages);
        const Answer answer = whenFull(server);
        QCOMPARE(answer.verdict()->id, "healthy");
        QCOMPARE(answer.verdict()->basis, Basis::Guessed);
    }

    /// On this server, noeviction would refuse the next login.
    void evictedLoginsNeedMemoryBeforeAnotherPolicy() {
        RealRedis server;
        repeatOn(server, 6000, kSessions);
        const Answer answer = whenFull(server);
        QCOMPARE(answer.verdict()->id, "jobs-at-risk");
        QHAS(answer.verdict()->remedies.at(0).words, "Raise maxmemory");
        QHAS(answer.verdict()->remedies.at(1).words, "noeviction refuses writes");
    }

    void aVolatilePolicyIsNotSaidToProtectLogins() {
        RealRedis server;
        repeatOn(server, 3000, kSessions);
        repeatOn(server, 3000, kPages);
        repeatOn(server, 200, "call('LPUSH', 'queue:mail' .. string.char(97 + i % 20), '{}')");
        const Answer answer = whenFull(server);
        QHAS(answer.verdict()->remedies.at(0).words, "Raise maxmemory");
        QHAS(answer.verdict()->bySettings()->words, "but not session:*");
    }
};
TTLSCOPE_SUITE(EvictionAdviceTest, "eviction_advice")

} // namespace ttlscope::test

#include "eviction_advice_test.moc"
