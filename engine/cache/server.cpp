#include "engine/cache/server.h"

#include "engine/base/fail.h"

#include <limits>

namespace ttlscope {
namespace {

constexpr std::uint32_t kLargestFreedInline = 64;

} // namespace

Server::Server(Clock& clock, const Settings& settings, std::uint64_t seed)
    : clock_(clock), names_(seed), keyspace_(static_cast<int>(settings.count("databases")),
                                             static_cast<memory::Jemalloc>(settings.count("jemalloc"))),
      expiryRandom_(seed, Drawer::Expiry), evictionRandom_(seed, Drawer::Eviction) {
    adopt(settings);
}

void Server::configure(const Settings& settings) {
    for (const SettingInfo& info : settingsTable()) {
        if (info.fixedAtStart && settings.number(info.name) != settings_.number(info.name)) {
            fail("{} cannot change during a run", info.name);
        }
    }
    adopt(settings);
    beginCommand();
    listeners_.deliver();
}

void Server::adopt(const Settings& settings) {
    settings_ = settings;
    const auto orUnlimited = [&](std::string_view name) {
        return settings.count(name) > 0 ? settings.count(name) : std::numeric_limits<std::int64_t>::max();
    };
    maxMemory_ = {orUnlimited("maxmemory")};
    maxKeys_ = orUnlimited("max-keys");
    scale_ = settings.count("scale");
    freesLazily_ = settings.applies("lazyfree-lazy-expire") && settings.flag("lazyfree-lazy-expire");
    costs_ = {settings.duration("sample-cost"), settings.duration("delete-cost"), settings.duration("element-cost"),
              settings.duration("request-cost")};

    const bool newStrategy = std::exchange(strategyInfo_, &settings.strategy()) != &settings.strategy();
    bytesAtRest_ = strategyInfo_->bytesAtRest;
    deadlineShift_ = strategyInfo_->diesAtDeadline ? 1ms : 0ms;
    keyspace_.setRules(strategyInfo_->tables);
    readClock();
    if (newStrategy) {
        strategy_ = strategyInfo_->create(*this);
        fastDue_ = kNever;
    }
    strategy_->configure(settings);
    if (newStrategy && strategyInfo_->keepsIndex) {
        keyspace_.forEach([this](EntryId id) { strategy_->track(id); });
    }

    if (std::exchange(policyInfo_, &settings.policy()) != &settings.policy()) {
        policy_ = policyInfo_->create(*this, *policyInfo_);
    }
    policy_->configure(settings);
}

bool Server::store(int db, const Key& key, EntryId found, const Value& value, const std::optional<Lifetime>& lifetime) {
    if (found == kNoEntry && strategyInfo_->hidesDeadKeys) {
        if (const EntryId hidden = keyspace_.find(db, key); hidden != kNoEntry) {
            remove(hidden, RemovalCause::Replaced);
        }
    }
    EntryId id = found;
    if (id == kNoEntry) {
        if (keyspace_.keys() >= maxKeys_ && (!evictOne() || keyspace_.keys() >= maxKeys_)) {
            return false;
        }
        id = keyspace_.insert(db, key, value, room());
        policy_->added(id);
        if (strategyInfo_->keepsIndex) {
            strategy_->track(id);
        }
    } else {
        if (listeners_.any()) {
            report(id, RemovalCause::Replaced);
        }
        keyspace_.setValue(id, value);
    }
    if (lifetime) {
        const Millis idle = lifetime->maxIdle > 0ms ? now_ + lifetime->maxIdle : kNoDeadline;
        if (std::min(lifetime->deadline, idle) != kNoDeadline || keyspace_[id].hasDeadline()) {
            moveDeadlines(id, {lifetime->deadline, idle, lifetime->maxIdle});
        }
    }
    return true;
}

void Server::setDeadline(EntryId id, Millis deadline) {
    Deadlines deadlines = deadline == kNoDeadline ? Deadlines{} : keyspace_.deadlines(id);
    deadlines.ttl = deadline;
    moveDeadlines(id, deadlines);
}

void Server::renewIdleDeadline(EntryId id) {
    Deadlines deadlines = keyspace_.deadlines(id);
    deadlines.idle = now_ + deadlines.maxIdle;
    moveDeadlines(id, deadlines);
}

void Server::moveDeadlines(EntryId id, const Deadlines& deadlines) {
    if (strategyInfo_->keepsIndex) {
        strategy_->untrack(id);
    }
    keyspace_.setDeadlines(id, deadlines, room());
    if (strategyInfo_->keepsIndex) {
        strategy_->track(id);
    }
}

void Server::meetDead(EntryId id) {
    if (!strategyInfo_->hidesDeadKeys) {
        remove(id, RemovalCause::ExpiredOnAccess);
    }
}

void Server::remove(EntryId id, RemovalCause cause) {
    const Entry& entry = keyspace_[id];
    const bool expiry = cause == RemovalCause::ExpiredByCycle || cause == RemovalCause::ExpiredOnAccess;
    const bool dead = isDead(id);
    if (dead) {
        activity_.lags.add(now_ - entry.deadline);
    }
    if (expiry) {
        ++totals_.expired;
        totals_.expiredLazily += cause == RemovalCause::ExpiredOnAccess ? 1 : 0;
    } else if (cause == RemovalCause::Evicted) {
        ++totals_.evicted;
        totals_.evictedLive += dead ? 0 : 1;
    }
    const bool freedElsewhere = expiry && freesLazily_ && entry.elements > kLargestFreedInline;
    clock_.spend(costs_.remove + (entry.elements > 1 && !freedElsewhere ? costs_.element * entry.elements : 0ns));

    if (listeners_.any()) {
        report(id, expiry && entry.deadline < keyspace_.deadlines(id).ttl ? RemovalCause::Idle : cause);
    }
    if (strategyInfo_->keepsIndex) {
        strategy_->untrack(id);
    }
    policy_->removed(id);
    keyspace_.erase(id);
}

void Server::report(EntryId id, RemovalCause cause) {
    listeners_.queue({keyspace_[id].database, keyName(id), std::string(keyspace_.valueBytes(id)), cause, now_});
}

void Server::flush(int db) {
    const Table& keys = keyspace_.database(db).keys;
    for (std::size_t bucket = 0; !keys.empty(); ++bucket) {
        while (keys.head(bucket) != kNoEntry) {
            remove(keys.head(bucket), RemovalCause::Deleted);
        }
    }
    keyspace_.releaseTables(db);
}

bool Server::evictToLimits() {
    while (overLimit() && evictOne()) {
    }
    return usedBytes() <= maxMemory_;
}

bool Server::evictOne() {
    const EntryId victim = policy_->victim();
    if (victim != kNoEntry) {
        remove(victim, RemovalCause::Evicted);
    }
    return victim != kNoEntry;
}

void Server::runBackground() {
    readClock();
    const bool fast = std::exchange(fastDue_, kNever) != kNever;
    if (fast) {
        strategy_->runFast();
        listeners_.deliver();
    } else {
        strategy_->run();
        keyspace_.tidyTables();
        endCommand();
    }
}

void Server::runUntil(Time time) {
    while (nextBackground() <= time) {
        clock_.advanceTo(nextBackground());
        runBackground();
    }
    clock_.advanceTo(time);
}

Residue Server::residue() { return keyspace_.residue(wholeMillis(clock_.now()) + deadlineShift_); }

std::string Server::keyName(EntryId id) const {
    return keyspace_[id].generated ? names_.generatedName(keyspace_[id].hash) : std::string(keyspace_.keyText(id));
}

} // namespace ttlscope
