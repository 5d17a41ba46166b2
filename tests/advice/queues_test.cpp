#include "engine/advice/findings/wording.h"
#include "tests/support/runs.h"
#include "tests/support/snapshots.h"

namespace ttlscope::test {

/// Keys in the forms that frameworks write, on a real server. tests/recorder/queues.py tries the frameworks themselves.
class QueuesTest : public QObject {
    Q_OBJECT

    static constexpr auto kSidekiqJob =
        R"(call('LPUSH', 'queue:default', '{"jid":"' .. i .. '","enqueued_at":' .. (now - 7200 + i) .. '.25}'))";

    /// Two dumps a minute apart, between which BRPOP was called so often.
    static std::vector<std::string> dumpsWith(int pops, int blocked = 0) {
        const auto dump = [&](int uptime, int calls) {
            return fmt::format("redis_version:7.0.15\nuptime_in_seconds:{}\nused_memory:9000000\nblocked_clients:{}\n"
                               "# Commandstats\ncmdstat_brpop:calls={},usec=1\n",
                               uptime, blocked, calls);
        };
        return {dump(1000, 50), dump(1060, 50 + pops)};
    }

private Q_SLOTS:
    /// Each row writes one job in each state, for each i. A waiting job is two hours old where it can say so.
    void jobsAreCountedByState_data() {
        QTest::addColumn<QString>("lua");
        QTest::addColumn<QString>("counts");
        QTest::addColumn<bool>("hasAge");
        QTest::newRow("Sidekiq") << R"(call('LPUSH', 'queue:mail', '{"enqueued_at":' .. (now - 7200) .. '000}')
            call('ZADD', 'schedule', now + 99, i) call('ZADD', 'retry', now + 99, i) call('ZADD', 'dead', now, i))"
                                 << "200 400 0 200" << true;
        QTest::newRow("RQ") << R"(for n, state in ipairs({'queued', 'scheduled', 'finished', 'failed'}) do
            call('HSET', 'rq:job:' .. n .. '0000' .. i, 'status', state, 'data', string.rep('x', i)) end
            call('RPUSH', 'rq:queue:default', i) call('XADD', 'rq:results:30000' .. i, '*', 'type', 1))"
                            << "200 200 200 200" << false;
        QTest::newRow("Celery") << R"(call('SET', 'celery-task-meta-' .. i, '{}') call('LPUSH', 'emails',
            '{"body": "e30=", "headers": {"task": "send"}, "properties": {"delivery_tag": "' .. i .. '"}}'))"
                                << "200 0 200 0" << false;
        QTest::newRow("BullMQ") << R"(local made = (now - 7200) .. '000' call('LPUSH', 'bull:mail:wait', i)
            call('HSET', 'bull:mail:1' .. i, 'timestamp', made, 'delay', 0)
            call('HSET', 'bull:mail:20000' .. i, 'timestamp', made, 'delay', 9000000)
            call('HSET', 'bull:mail:30000' .. i, 'timestamp', made, 'finishedOn', made, 'returnvalue', 1)
            call('HSET', 'bull:mail:40000' .. i, 'timestamp', made, 'finishedOn', made, 'failedReason', 'no'))"
                                << "200 200 200 200" << true;
        QTest::newRow("Laravel")
            << R"(call('RPUSH', 'shop_database_queues:default', '{"createdAt":' .. (now - 7200) .. '}')
            call('RPUSH', 'shop_database_queues:default:notify', 1)
            call('ZADD', 'shop_database_queues:default:delayed', now + 99, i))"
            << "200 200 0 0" << true;
        QTest::newRow("Resque") << R"(call('RPUSH', 'resque:queue:mail', '{}') call('RPUSH', 'resque:failed', '{}')
            call('RPUSH', 'resque:delayed:' .. (now + i), '{}'))"
                                << "200 200 0 200" << false;
        QTest::newRow("asynq") << R"(for n, state in ipairs({'pending', 'retry', 'completed', 'archived'}) do
            call('HSET', 'asynq:{default}:t:' .. n .. '0000' .. i, 'state', state) end
            call('HSET', 'asynq:{default}:t:10000' .. i, 'pending_since', (now - 7200) .. '000000000'))"
                               << "200 200 200 200" << true;
        QTest::newRow("Hangfire") << R"(for n, state in ipairs({'Enqueued', 'Scheduled', 'Succeeded', 'Failed'}) do
            call('HSET', '{hangfire}:job:' .. n .. '0000' .. i, 'State', state, 'CreatedAt', (now - 7200) .. '000')
            call('HSET', '{hangfire}:job:' .. n .. '0000' .. i .. ':state', 'State', state) end)"
                                  << "200 200 200 200" << true;
    }

    void jobsAreCountedByState() {
        QFETCH(QString, lua);
        QFETCH(QString, counts);
        QFETCH(bool, hasAge);
        RealRedis server;
        repeatOn(server, 200, lua.toStdString());
        const Answer answer = measuredOn(server);
        QCOMPARE(answer.census->jobs.size(), 1);
        const Jobs& jobs = answer.census->jobs.front();
        QCOMPARE(jobs.system->framework, QTest::currentDataTag());
        QCOMPARE(fmt::format("{} {} {} {}", jobs.in(Holds::Waiting).jobs(), jobs.in(Holds::Scheduled).jobs(),
                             jobs.in(Holds::Finished).jobs(), jobs.in(Holds::Failed).jobs()),
                 counts.toStdString());
        const double age = jobs.in(Holds::Waiting).oldestSeconds;
        QVERIFY(hasAge ? age >= 7200 && age < 7500 : std::isnan(age));
        QVERIFY(findingOf(answer, "stalled-queue") != nullptr);
    }

    void aLongQueueIsStalledOnlyIfNothingTakesFromIt() {
        RealRedis server;
        repeatOn(server, 2000, kSidekiqJob);
        const auto isStalled = [&](const std::vector<std::string>& dumps) {
            return findingOf(measuredOn(server, dumps), "stalled-queue") != nullptr;
        };
        QVERIFY(isStalled({}) && isStalled(dumpsWith(0)));
        server.ask("HSET host:1:abc beat 1 busy 3");
        server.ask("EXPIRE host:1:abc 6000");
        QVERIFY(!isStalled({}) && !isStalled(dumpsWith(0)) && !isStalled(dumpsWith(40)));
        // Its threads are now idle, beside jobs that are two hours old.
        server.ask("HSET host:1:abc busy 0");
        QVERIFY(isStalled(dumpsWith(40, 5)) && !isStalled(dumpsWith(40)));
    }

    void workersMayTakeJobsWithAnotherCommand() {
        RealRedis server;
        repeatOn(server, 2000, kSidekiqJob);
        const auto dump = [](int uptime, int bytes) {
            return fmt::format("redis_version:7.0.15\nuptime_in_seconds:{0}\nused_memory:{1}\n"
                               "# Commandstats\ncmdstat_rpoplpush:calls={0},usec=1\n",
                               uptime, bytes);
        };
        QVERIFY(findingOf(measuredOn(server, {dump(1000, 2'000'000), dump(1060, 1'900'000)}), "stalled-queue") ==
                nullptr);
        const Answer growing = measuredOn(server, {dump(1000, 1'900'000), dump(1060, 2'000'000)});
        QCOMPARE(findingOf(growing, "stalled-queue")->basis, Basis::Guessed);
    }

    /// The queue is nearly all of the memory, which moves by a tenth between the dumps.
    void theDumpsShowWhetherAQueueDrains() {
        RealRedis server;
        repeatOn(
            server, 5000,
            R"(call('LPUSH', 'queue:mail', '{"args":"' .. string.rep('x', 2000) .. '","enqueued_at":' .. (now - 30) .. '}'))");
        const auto dump = [](int uptime, double megabytes) {
            return fmt::format("redis_version:7.0.15\nuptime_in_seconds:{0}\nused_memory:{1:.0f}\nmaxmemory:30000000\n#"
                               " Commandstats\ncmdstat_brpop:calls={0},usec=1\ndb0:keys=2,expires=0\n",
                               uptime, 1e6 * megabytes);
        };
        QVERIFY(findingOf(measuredOn(server, {dump(1000, 12), dump(1060, 11)}), "stalled-queue") == nullptr);
        // Jobs that all came half a minute ago may be one batch, so one moment gives no time until full.
        QVERIFY(!measuredOn(server, {dump(1000, 11)}).fullInSeconds);

        server.ask("HSET host:1:abc beat 1 busy 3");
        server.ask("EXPIRE host:1:abc 6000");
        QCOMPARE(measuredOn(server, {dump(1000, 10), dump(1060, 11)}).verdict()->id, "stalled-queue");
        QCOMPARE(measuredOn(server, {dump(1000, 11)}).areas.at(static_cast<std::size_t>(Area::Queues)).state,
                 AreaState::State::Unseen);
    }

    void bullJobsUnderAnotherPrefixAreCountedAndProtected() {
        RealRedis server;
        repeatOn(server, 500,
                 "call('HSET', '{shop}:mail:' .. call('INCR', '{shop}:mail:id'), 'data', i) "
                 "call('LPUSH', '{shop}:mail:wait', i)");
        const Answer answer = measuredOn(server);
        const Stake jobs = answer.stakes().of("{shop}:mail:*", 0);
        QVERIFY(jobs.family != nullptr && jobs.holdsWork());
        QHAS(jobs.cures().at(0).words, "queue.getWorkers()");
        QHAS(evidenceOf(*findingOf(answer, "stalled-queue")), "BullMQ's jobs: 500 waiting");
        server.ask("SET {shop}:mail:stalled-check 1 PX 600000");
        server.ask("RPOPLPUSH {shop}:mail:wait {shop}:mail:active");
        QVERIFY(findingOf(measuredOn(server), "stalled-queue") == nullptr);
    }

    void jobsThatAreNotDueYetAreNoStall() {
        RealRedis server;
        repeatOn(server, 2000, "call('ZADD', 'schedule', now + 86400, i)");
        QVERIFY(findingOf(measuredOn(server), "stalled-queue") == nullptr);
        repeatOn(server, 2000, "call('ZADD', 'schedule', now - 86400, i)");
        QHAS(evidenceOf(*measuredOn(server).verdict()), "2,000 of the scheduled jobs are overdue");
    }

    void acknowledgingGivesBackWhatPendingEntriesTake() {
        RealRedis server;
        server.ask("XGROUP CREATE events g 0 MKSTREAM");
        repeatOn(server, 150'000, "call('XADD', 'events', i .. '-1', 'a', 1)");
        server.send({"EVAL", "redis.call('XREADGROUP', 'GROUP', 'g', 'c', 'STREAMS', 'events', '>')", "0"});
        server.ask("XTRIM events MAXLEN 150");
        const Answer answer = measuredOn(server);
        QCOMPARE(answer.verdict()->id, "pending-entries");
        QVERIFY(findingOf(answer, "large-keys") == nullptr);
        const auto used = [&] {
            server.ask("SCRIPT FLUSH SYNC"); // from Redis 7.4, used_memory includes Lua's garbage
            return InfoDump::read(TextFile::of("info", server.ask("INFO memory").text)).at(0).number("used_memory");
        };
        const double before = used();
        repeatOn(server, 150'000, "call('XACK', 'events', 'g', i .. '-1')");
        QBETWEEN(answer.verdict()->remedies.at(0).frees / (before - used()), 0.8, 1.2);
    }

    /// 3,000 entries are past their TTL and 3,000 are idle, and 1,000 of those are both.
    void aMapCacheEntryThatIsDeadTwiceCountsOnce() {
        RealRedis server;
        repeatOn(server, 6000, R"(call('HSET', 'carts', i, 'v')
            call('ZADD', 'redisson__timeout__set:{carts}', (now + (i <= 3000 and -100 or 900)) * 1000, i)
            call('ZADD', 'redisson__idle__set:{carts}', (now + (i > 2000 and i <= 5000 and -100 or 900)) * 1000, i))");
        server.ask("ZADD redisson__idle__set:{carts} 92233720368547758 redisson__expiretag");
        const Answer answer = measuredOn(server);
        QCOMPARE(answer.census->total().mapEntries, 6000);
        QCOMPARE(answer.census->total().deadMapEntries, 5000);
        QCOMPARE(answer.verdict()->id, "map-cache-backlog");
        // About 50 expire each second. The default removes 20, and 500 every 5 s remove 100.
        const Remedy& remedy = answer.verdict()->remedies.at(0);
        QHAS(remedy.words, "cleanUpKeysAmount to 500,");
        QVERIFY(remedy.gain.value().before > 20'000 && remedy.gain.value().after < 1000);
    }

    void oldVersionsOfDjangosCacheAreOrphans() {
        RealRedis server;
        repeatOn(server, 3000, R"(call('SET', ':1:page:' .. i, string.rep('x', 4000))
            call('SET', ':2:page:' .. i, 'v'))");
        const Answer answer = measuredOn(server);
        QCOMPARE(answer.verdict()->family, ":1:page:*");
        QHAS(evidenceOf(*answer.verdict()), "no longer reads");
        QCOMPARE(answer.verdict()->loses(), Loses::Cache);
    }
};

TTLSCOPE_SUITE(QueuesTest, "queues")

} // namespace ttlscope::test

#include "queues_test.moc"
