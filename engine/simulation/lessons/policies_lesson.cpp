// The eight eviction policies side by side: whom each evicts, and why those that want a TTL can refuse writes.
#include "engine/simulation/lessons/each_lesson.h"
#include "engine/simulation/lessons/small_server.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

struct StoredKey {
    const char* name;
    int ttlMinutes; ///< If it has a TTL.
    int reads;
    int idleSeconds;
};
/// Each policy that ranks keys finds another of these the worst. Those with a TTL are the last ones.
constexpr auto kStoredKeys = std::to_array<StoredKey>({{"config", 50, 9, 55},
                                                       {"queue", 45, 1, 20},
                                                       {"stats", 40, 8, 10},
                                                       {"login", 30, 7, 45},
                                                       {"page", 20, 3, 30},
                                                       {"token", 5, 5, 5}});
constexpr auto kEightPolicies =
    std::to_array<const char*>({"noeviction", "allkeys-lru", "allkeys-lfu", "allkeys-random", "volatile-ttl",
                                "volatile-lru", "volatile-lfu", "volatile-random"});

/// It samples more keys than it holds, and its LFU counter counts each read, so that its choice can be checked by eye.
class ServerOfSix {
public:
    ServerOfSix(const char* policy, int withTtl)
        : small_(fmt::format("max-keys=6,maxmemory-samples=64,lfu-log-factor=0,lfu-decay-time=0,maxmemory-policy={}",
                             policy)) {
        for (const StoredKey& key : kStoredKeys) {
            const bool hasTtl = std::ssize(kStoredKeys) - std::ssize(names_) <= withTtl;
            small_.send(
                fmt::format("SET {} x{}", key.name, hasTtl ? fmt::format(" EX {}", 60 * (key.ttlMinutes + 1)) : ""));
            names_.emplace_back(key.name);
        }
        for (int ago = 60; ago > 0; --ago) {
            for (const StoredKey& key : kStoredKeys) {
                for (int read = 0; read < key.reads && key.idleSeconds == ago; ++read) {
                    small_.send(std::string("GET ") + key.name);
                }
            }
            small_.wait(1s);
        }
    }

    void write(const std::string& name) {
        std::optional<EvictionRecord> eviction;
        small_.wait(1s);
        const std::vector<Scene::Key> before = keys();
        small_.server().recordNextEviction(&eviction);
        refusals_ += small_.send("SET " + name + " x").type == Reply::Type::Error ? 1 : 0;
        small_.server().recordNextEviction(nullptr);
        victim_.reset();
        latest_ = name;
        if (eviction) {
            victim_ = *std::ranges::find(before, eviction->victimName, &Scene::Key::name);
            *std::ranges::find(names_, eviction->victimName) = name;
        }
    }

    [[nodiscard]] Scene::Column column() const {
        Scene::Column shown{.title = std::string(policy().name), .subtitle = rule(), .keys = keys()};
        if (victim_) {
            shown.footer = fmt::format("It evicted {} ({}).", victim_->name,
                                       policy().by == PolicyInfo::By::Chance ? "by chance" : victim_->note);
            shown.footerTone = Scene::Tone::Good;
        } else if (refusals_ > 0) {
            shown.footer =
                policy().evicts ? "OOM error: no key with a TTL is left to evict." : "OOM error: it never evicts.";
            shown.footerTone = Scene::Tone::Bad;
        }
        return shown;
    }

    [[nodiscard]] const PolicyInfo& policy() const { return small_.server().settings().policy(); }
    [[nodiscard]] bool hasRefused() const { return refusals_ > 0; }
    [[nodiscard]] bool holds(const char* name) const { return small_.find(name) != kNoEntry; }

private:
    [[nodiscard]] std::string rule() const {
        using enum PolicyInfo::By;
        if (!policy().evicts) {
            return "Evicts nothing";
        }
        const char* choice = policy().by == LastUse     ? "Longest idle"
                             : policy().by == Frequency ? "Least used"
                             : policy().by == Deadline  ? "Shortest TTL"
                                                        : "Any one";
        return fmt::format("{}, of {}", choice,
                           policy().among == PolicyInfo::Among::AllKeys ? "all keys" : "keys with a TTL");
    }

    /// Each key shows the one thing that this policy knows about it.
    [[nodiscard]] std::vector<Scene::Key> keys() const {
        constexpr int kFirstCount = 5;
        const Policy& own = small_.server().policy();
        std::vector<Scene::Key> all;
        for (const std::string& name : names_) {
            Scene::Key& key = all.emplace_back(small_.key(name));
            const EntryId id = small_.find(name);
            key.framed = victim_ && name == latest_;
            if (!own.ranked(id).evictable) {
                key.state = Scene::Key::State::Spared;
            } else if (const auto count = own.frequency(id)) {
                key.note = fmt::format("{} read{}", *count - kFirstCount, *count - kFirstCount == 1 ? "" : "s");
            } else if (policy().by == PolicyInfo::By::LastUse) {
                key.note = fmt::format("idle {}s", own.idleTime(id).count());
            }
        }
        return all;
    }

    SmallServer small_;
    std::vector<std::string> names_;
    std::optional<Scene::Key> victim_; ///< Of the latest write, as it was.
    std::string latest_;
    int refusals_ = 0;
};

class EightServers final : public Exercise {
public:
    EightServers(int writes, const DialValues& dials) : writes_(writes) {
        for (const char* policy : kEightPolicies) {
            servers_.emplace_back(policy, dials.at(0));
        }
        outcome_ = "All eight servers are full. A policy may evict its blue keys, and never its grey ones.";
        actions_ = {{"Write a key without a TTL", [this] { write(); }, writes}};
    }

    [[nodiscard]] Scene scene() const override {
        Scene shown{.outcome = outcome_};
        std::ranges::transform(servers_, std::back_inserter(shown.columns), &ServerOfSix::column);
        return shown;
    }

    [[nodiscard]] bool bearsOut(std::size_t choice) const override {
        return choice < firstVictims_.size() && (writes_ == 1 ? firstVictims_[choice]
                                                              : choice == (refusedInTime_ == 1   ? 0U
                                                                           : refusedInTime_ == 5 ? 1U
                                                                                                 : 2U));
    }

private:
    void write() {
        constexpr std::size_t kVolatileLru = 5;
        ++written_;
        for (ServerOfSix& server : servers_) {
            server.write(fmt::format("new:{}", written_));
        }
        const auto refusing = std::ranges::count_if(servers_, &ServerOfSix::hasRefused);
        refusedInTime_ = written_ <= writes_ ? refusing : refusedInTime_;
        if (written_ == 1) {
            std::ranges::transform(kStoredKeys, firstVictims_.begin(),
                                   [&](const StoredKey& key) { return !servers_[kVolatileLru].holds(key.name); });
        }
        outcome_ =
            refusing > 1
                ? "The volatile policies have evicted every key that had a TTL. They may not touch the others, so they "
                  "now refuse writes, as noeviction does."
                : fmt::format("Seven servers evicted a key, and stored new:{} in its place. The server with noeviction "
                              "refused the write.",
                              written_);
    }

    int writes_;
    int written_ = 0;
    std::ptrdiff_t refusedInTime_ = 0;
    std::array<bool, kStoredKeys.size()> firstVictims_{}; ///< Of volatile-lru.
    std::deque<ServerOfSix> servers_;
};

} // namespace

Lesson policiesLesson() {
    std::vector<std::string_view> names(kStoredKeys.size());
    std::ranges::transform(kStoredKeys, names.begin(), &StoredKey::name);
    return {
        .title = "Eight policies",
        .steps =
            {{"Whom does each policy evict?",
              "A policy's name has two parts. The first says which keys it may evict: allkeys, or only the volatile "
              "keys, "
              "which are those with a TTL. The second says how it chooses among them.\n\nThese eight servers hold the "
              "same six keys, and have no room for a seventh. Redis chooses among a small sample of keys, which here "
              "covers all six.",
              makeExercise<EightServers, 1>,
              {{"Keys with a TTL", {1, 2, 3, 4, 5, 6}, 3}},
              {"Which key will volatile-lru evict first?", names}},
             {"Why a volatile policy can refuse writes",
              "The application now writes keys without a TTL, one after another.\n\nMany hosted services start with "
              "volatile-lru. It protects keys without a TTL, such as a queue, but it is no promise that a write will "
              "succeed.",
              makeExercise<EightServers, 4>,
              {{"Keys with a TTL", {0, 1, 2, 3, 4, 5, 6}, 3}},
              {"Which servers will refuse the fourth write?",
               {"Only noeviction", "noeviction and all volatile ones", "All eight"}}}},
        .recap =
            {"An allkeys policy can always make room, but it may evict anything, a queue too.",
             "A volatile policy evicts only keys with a TTL. When none is left, it refuses writes, as noeviction does.",
             "Of the keys that it samples, LRU evicts the one that has been idle longest, LFU the one that is used "
             "least, and ttl the one that "
             "would expire first."},
        .remembered = 1,
        .preset = "refused-writes",
        .next =
            "The next lesson is about choosing a TTL. Or watch volatile-lru run out of keys on a full-size server."};
}

} // namespace ttlscope
