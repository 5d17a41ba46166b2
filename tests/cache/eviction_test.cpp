#include "tests/support/runs.h"

#include <ttlscope/cache.h>

#include <list>

namespace ttlscope::test {

class EvictionTest : public QObject {
    Q_OBJECT

    /// Fills 200 keys, lets `prepare` tell the first 100 from the others, and adds 60. How many of the first survive?
    static int survivors(const std::string& policy, const std::function<void(Cache&, const std::string&)>& prepare) {
        Clock clock(Clock::Kind::Manual);
        Cache cache(clock, {{"maxmemory-policy", policy}, {"max-keys", "200"}, {"maxmemory-samples", "10"}});
        for (int key = 0; key < 200; ++key) {
            cache.set(std::to_string(key), "v", 1h);
        }
        cache.advance(5s);
        for (int key = 0; key < 100; ++key) {
            prepare(cache, std::to_string(key));
        }
        for (int key = 200; key < 260; ++key) {
            cache.set(std::to_string(key), "v", 1h);
        }
        int count = 0;
        for (int key = 0; key < 100; ++key) {
            count += cache.ttl(std::to_string(key)) ? 1 : 0;
        }
        return count;
    }

private Q_SLOTS:
    void eachPolicySparesWhatItValues() {
        const auto read = [](Cache& cache, const std::string& key) { cache.get(key); };
        const auto write = [](Cache& cache, const std::string& key) { cache.set(key, "w", 1h); };
        for (const std::string scope : {"allkeys-", "volatile-"}) {
            QBETWEEN(survivors(scope + "lru", read), 95, 100);
            QBETWEEN(survivors(scope + "lfu", read), 95, 100);
            QBETWEEN(survivors(scope + "lrm", write), 95, 100);
            QBETWEEN(survivors(scope + "lrm", read), 55, 85);    // 70 by chance
            QBETWEEN(survivors(scope + "random", read), 60, 88); // 100 * (199/200)^60 = 74
        }
        QBETWEEN(survivors("volatile-ttl", [](Cache& cache, const std::string& key) { cache.expire(key, 2h); }), 95,
                 100);
    }

    void exactPoliciesMissAsSimpleModelsDo() {
        for (const bool byCount : {false, true}) {
            Clock clock(Clock::Kind::Manual);
            Cache cache(clock, {{"maxmemory-policy", byCount ? "exact-lfu" : "exact-lru"}, {"max-keys", "40"}});
            std::list<std::pair<std::uint64_t, int>> model; // least recently used first
            Random random(7, Drawer::Requests);
            for (int request = 0; request < 20'000; ++request) {
                const std::uint64_t key = random.below(1 + random.below(200));
                const auto held =
                    std::find_if(model.begin(), model.end(), [&](const auto& item) { return item.first == key; });
                QCOMPARE(cache.get(std::to_string(key)).has_value(), held != model.end());
                if (held != model.end()) {
                    ++held->second;
                    model.splice(model.end(), model, held);
                    continue;
                }
                if (model.size() == 40) {
                    model.erase(std::min_element(model.begin(), model.end(), [&](const auto& a, const auto& b) {
                        return byCount && a.second < b.second;
                    }));
                }
                model.emplace_back(key, 1);
                cache.set(std::to_string(key), "v");
            }
        }
    }

    void theLfuCounterGrowsAsRedisDocumentsAndDecays() {
        for (const auto& [factor, hits, typical] :
             {std::tuple{1, 100, 18}, {1, 1000, 49}, {10, 1000, 18}, {10, 100'000, 142}, {100, 100'000, 49}}) {
            Clock clock(Clock::Kind::Manual);
            Cache cache(clock, {{"maxmemory-policy", "allkeys-lfu"}, {"lfu-log-factor", std::to_string(factor)}});
            const auto counter = [&] { return std::stoi(cache.command("OBJECT FREQ k").substr(10)); };
            cache.set("k", "v");
            for (int hit = 0; hit < hits; ++hit) {
                cache.get("k");
            }
            const int reached = counter();
            QBETWEEN(reached, typical * 0.7, typical * 1.3);
            cache.advance(3min);
            QCOMPARE(counter(), reached - 3);
        }
    }

    void withNoVictimWritesFailButReadsAndDeletesWork() {
        Clock clock(Clock::Kind::Manual);
        Cache cache(clock, {{"maxmemory-policy", "volatile-lru"}});
        cache.set("kept", "v");
        cache.set("volatile", "v", 1h);
        cache.configure("maxmemory", "1");
        QVERIFY(!cache.set("new", "v"));
        QVERIFY(!cache.get("volatile"));
        QVERIFY(cache.get("kept") && cache.erase("kept"));
    }
};
TTLSCOPE_SUITE(EvictionTest, "eviction")

} // namespace ttlscope::test

#include "eviction_test.moc"
