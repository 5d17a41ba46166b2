#include "engine/base/glob.h"
#include "engine/evidence/snapshot/family_index.h"
#include "engine/evidence/snapshot/frameworks.h"
#include "engine/evidence/snapshot/key_pattern.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace ttlscope::test {

/// Every name here is made up.
class NamesTest : public QObject {
    Q_OBJECT

    Random random_{1, Drawer::Requests};

    std::string drawn(std::size_t length, std::string_view alphabet) {
        std::string text;
        while (text.size() < length) {
            text += alphabet[random_.below(alphabet.size())];
        }
        return text;
    }
    std::string token(std::size_t length) {
        return drawn(length, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_");
    }
    std::string word() { return drawn(7, "ghjklmnpqrstvwxz"); }

    static void add(FamilyIndex& index, std::string_view name) { index.familyOf(0, name).permanent += {1, 100}; }
    static std::string listing(FamilyIndex& index) {
        std::string text;
        for (const Family& family : index.finish()) {
            text += fmt::format("{}{}={}", text.empty() ? "" : " ", family.pattern, family.all().keys);
        }
        return text;
    }

private Q_SLOTS:
    void namesWithOnePrefixBeforeAnIdHaveOnePattern() {
        const auto whole = [](const std::string& name) {
            std::string pattern;
            appendPattern(pattern, name);
            return pattern;
        };
        const auto hex = [&](std::size_t length) { return drawn(length, "0123456789abcdef"); };
        int shortcuts = 0;
        for (int trial = 0; trial < 50'000 / kShortening; ++trial) {
            const std::string prefix = drawn(random_.below(14), "ab1xZ::::-_/.@{}? \xac") + ":";
            const std::string id = trial % 3 == 0 ? hex(8) + "-" + hex(4) + "-" + hex(4) + "-" + hex(4) + "-" + hex(12)
                                   : trial % 3 == 1 ? hex(1 + random_.below(40))
                                                    : drawn(1 + random_.below(8), "01af-gA_");
            if (const std::string name = prefix + id; !prefixBeforeId(name).empty()) {
                ++shortcuts;
                QCOMPARE(std::string(prefixBeforeId(name)), prefix);
                QCOMPARE(whole(name), whole(prefix + "123456"));
            }
        }
        QVERIFY(shortcuts > 25'000 / kShortening);
    }

    void idsShowByTheirLooks() {
        using namespace std::string_view_literals;
        for (const auto& [name, expected] : std::initializer_list<std::pair<std::string_view, std::string_view>>{
                 {"settings", "settings"},
                 {"cart:1234", "cart:*"},
                 {"getUserById::7", "getUserById::*"},
                 {"2fa:7", "2fa:*"},
                 {"session:550e8400-e29b-41d4-a716-446655440000", "session:*"},
                 {"page:9e107d9d372bb6826bd81d3542a419d6:html", "page:*:html"},
                 {"refresh:-1023975", "refresh:*"},
                 {"chat_-100123", "chat_*"},
                 {"sess:-C0_rKFMNujAtH5sbnU-Aglb94bNgfL3", "sess:*"},
                 {"reset_QwErTyUiOpAsDfGhJkLz", "reset_*"},
                 {"key:ab/Zk9+Qx1LmPw7TtY/cd==", "key:*"},
                 {"auth:eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJ4In0.sig-nature:seen", "auth:*:seen"},
                 {"{1eIApNchaTgk3QGE}:jobs:meta", "{*}:jobs:meta"},
                 {"page:https://shop.example/blog/spring?token=secret", "page:*"},
                 {"GET:/people/maria", "GET:*"},
                 {"otp:+49 170 5550123", "otp:*"},
                 {"otp:maria.garcia@mail.example:tries", "otp:*:tries"},
                 {"otp:maria.garcia%40mail.example", "otp:*"},
                 {"rl:2001:db8::7", "rl:*"},
                 {"rl:::ffff:192.0.2.1", "rl:*"},
                 {"\xac\xed\0\5t\0\7cart:10"sv, "*cart:*"},
                 {"blob:ab\xff:\1", "blob:*"},
                 {"größe:7", "größe:*"}}) {
            std::string pattern;
            appendPattern(pattern, name);
            QCOMPARE(pattern, expected);
        }
    }

    void randomTokensMakeOneFamily() {
        for (const int keys : {3, 300, 30'000}) {
            FamilyIndex index;
            for (int key = 0; key < keys; ++key) {
                add(index, "sess:" + token(32));
                add(index, "{" + token(21) + "}:meta");
            }
            QCOMPARE(QString::fromStdString(listing(index)), QString("sess:*=%1 {*}:meta=%1").arg(keys));
        }
    }

    void peopleAreMaskedHoweverFewOrBusy() {
        FamilyIndex index;
        add(index, "profile:maria_garcia");
        add(index, "search:night clinic");
        for (const char* name : {"hiro", "olga", "amara"}) {
            for (int message = 0; message < 50; ++message) {
                add(index, fmt::format("user:{}:message:{}", name, message));
            }
        }
        QCOMPARE(listing(index), "user:*:message:*=150 profile:*=1 search:*=1");
    }

    void countsAreTrueAmongManyPatterns() {
        FamilyIndex index;
        for (int key = 0; key < 60'000; ++key) {
            add(index, key % 100 == 0 ? fmt::format("voucher:{}", key) : word() + ":" + word() + ":7");
        }
        add(index, "queue:default");
        add(index, "retry");
        QCOMPARE(listing(index), "*:*:*=59400 voucher:*=600 queue:default=1 retry=1");
    }

    void manyFirstWordsAreFamiliesOnlyIfEachHasManyKeys() {
        for (const auto& [keysOfEach, families] : {std::pair{1000, 120U}, {50, 1U}}) {
            FamilyIndex index;
            for (int family = 0; family < 120; ++family) {
                const std::string first = word();
                for (int key = 0; key < keysOfEach; ++key) {
                    add(index, fmt::format("{}:{}", first, key));
                }
            }
            QCOMPARE(index.finish().size(), families);
        }
    }

    void aCrowdInOnePlaceLeavesTheOthersAlone() {
        FamilyIndex index;
        for (int key = 0; key < 20'000; ++key) {
            add(index, "shop:search:" + word());
        }
        for (int key = 0; key < 100; ++key) {
            add(index, fmt::format("shop:voucher:{}", key));
        }
        QCOMPARE(listing(index), "shop:search:*=20000 shop:voucher:*=100");
    }

    void aWordThatOnePersonMayHaveIsNotShown() {
        FamilyIndex index;
        add(index, "maria.garcia");
        add(index, "api_key=sk_live_abcdefghijklmnop");
        for (int key = 0; key < 300; ++key) {
            add(index, fmt::format("cart:maria_garcia:{}", key));
            add(index, fmt::format("order:{}:{}", key < 60 ? "maria_garcia" : "wholesale", key));
        }
        QCOMPARE(listing(index), "cart:*:*=300 order:wholesale:*=240 order:*:*=60 *=1 api_key=*=1");
    }

    void aKeyGoesToTheFirstGlobThatItFits() {
        FamilyIndex index({"tenant:acme:*", "tenant:*"});
        for (const char* name : {"tenant:acme:1", "tenant:acme:cart:2", "tenant:other:3", "cart:4"}) {
            add(index, name);
        }
        QCOMPARE(listing(index), "tenant:acme:*=2 cart:*=1 tenant:*=1");
    }

    void globsAreThoseOfRedis() {
        QVERIFY(matchesGlob("h?llo*", "hello") && matchesGlob("*a*b", "aab") && matchesGlob("", ""));
        QVERIFY(matchesGlob("h[a-e]llo", "hello") && !matchesGlob("h[^e]llo", "hello"));
        QVERIFY(matchesGlob("a\\*", "a*") && !matchesGlob("a\\*", "ab") && !matchesGlob("*a", "ab"));
        QVERIFY(matchesGlob("*b", std::string_view("a\0b", 3)));
    }

    void frameworksAreKnownByTheNamesThatTheyWrite() {
        struct Case {
            std::string_view name;
            std::string_view type;
            std::string_view framework;
            bool lossMatters = false;
        };
        for (const Case& one : std::initializer_list<Case>{
                 {"queue:billing", "list", "Sidekiq", true},
                 {"shop:retry", "zset", "Sidekiq", true},
                 {"bull:{mails}:wait", "list", "BullMQ", true},
                 {"bull:mails:17", "hash", "BullMQ", true},
                 {"03f4edbd-98af-4d64-83de-472cd59dfb6e.reply.celery.pidbox", "list", "Celery", false},
                 {"celery\x06\x16"
                  "3",
                  "list", "Celery", true},
                 {"rq:job:03f4edbd-98af-4d64-83de-472cd59dfb6e", "hash", "RQ", true},
                 {"rq:canceled:default", "zset", "RQ", true},
                 {"bull:mails:de:17", "string", "BullMQ", true},
                 {":1:django.contrib.sessions.cached_dbk3j2h4g5f6d7s8a9q0w1e2r3t4y5u6i7", "string", "Django", false},
                 {":1:views.decorators.cache.cache_page..GET.9e107d9d372bb6826bd81d3542a419d6.en-us.UTC", "string",
                  "Django", false},
                 {"shop-database-shop-cache-9e107d9d372bb6826bd81d3542a419d6", "string", "Laravel", false},
                 {"shop_horizon:03f4edbd-98af-4d64-83de-472cd59dfb6e", "hash", "Laravel", false},
                 {"celery-task-meta-03f4edbd-98af-4d64-83de-472cd59dfb6e", "string", "Celery", false},
                 {"rack::attack:29876543:req/ip:192.0.2.1", "string", "Rack::Attack", false},
                 {"shop_database_queues:default", "list", "Laravel", true},
                 {"laravel_database_laravel_cache_:tag:people:entries", "zset", "Laravel", false},
                 {":1:django.contrib.sessions.cachek3j2h4g5f6d7s8a9q0w1e2r3t4y5u6i7", "string", "Django", true},
                 {"_session_id:2::9e107d9d372bb6826bd81d3542a419d6", "string", "Rails", true},
                 {"spring:session:sessions:03f4edbd-98af-4d64-83de-472cd59dfb6e", "hash", "Spring Session", true},
                 {"sess:10BLPZ_CfaUSnkaiChKCraoZ69fk7KE4", "string", "express-session", true},
                 {"rlflx:192.0.2.1", "string", "rate-limiter-flexible", false},
                 {"resque:queue:mail", "list", "Resque", true},
                 {"{hangfire}:schedule", "zset", "Hangfire", true},
                 {"asynq:{default}:retry", "zset", "asynq", true},
                 {"PHPREDIS_SESSION:k3j2h4g5f6d7s8a9q0w1e2r3t4", "string", "PHP", true},
                 {"sess_k3j2h4g5f6d7s8a9q0w1e2r3t4", "hash", "Magento", true},
                 {"zc:k:69d_CONFIG", "hash", "Magento", false},
                 {"wp:posts:17", "string", "WordPress", false},
                 {"products::17", "string", "Spring Cache", false},
                 {":2:product:17", "string", "Django", false},
                 {"redisson__timeout__set:{carts}", "zset", "Redisson", true},
                 {"order:7:lock", "string", "Locks", true}}) {
            FamilyIndex index;
            add(index, one.name);
            const KnownFamily* known = knownFamily(index.finish().at(0).pattern, one.type);
            QVERIFY2(known != nullptr, one.name.data());
            QCOMPARE(known->framework, one.framework);
            QCOMPARE(known->lossMatters(), one.lossMatters);
        }
        QVERIFY(knownFamily("retry", "string") == nullptr && knownFamily("user:*:schedule", "zset") == nullptr);
        QVERIFY(knownFamily("block:*") == nullptr && knownFamily("*") == nullptr);
        for (const KnownFamily& known : knownFamilies()) {
            QVERIFY(known.cure.empty() || !known.listsWork());
            QVERIFY(known.holds < Holds::Heartbeats || jobSystemOf(known.framework) != nullptr);
        }
    }
};

TTLSCOPE_SUITE(NamesTest, "names")

} // namespace ttlscope::test

#include "names_test.moc"
