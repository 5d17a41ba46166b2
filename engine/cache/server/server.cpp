#include "engine/cache/server/server.h"

#include "engine/base/fail.h"

namespace ttlscope {
namespace {

constexpr std::uint32_t kLargestFreedInline = 64;

} // namespace

Server::Server(Clock& clock, const Settings& settings, std::uint64_t seed, std::int64_t reduction)
    : clock_(clock),
      names_(seed, settings.text("key-ids") == "counted" ? settings.storeRules(reduction).tableSlots() : 1),
      keyspace_(static_cast<int>(settings.count("databases")),
                static_cast<memory::Jemalloc>(settings.count("jemalloc"))),
      expiryScope_{keyspace_, time_, *this, totals(), activity(), Random(seed, Drawer::Expiry)},
      evictor_(*this, keyspace_, time_, activity(), Random(seed, Drawer::Eviction)) {
    expiryScope_.reduction = reduction;
    adopt(settings);
}

void Server::configure(const Settings& settings) {
    for (const SettingInfo& info : settingsTable()) {
        if (info.fixedAtStart && settings.number(info.id) != settings_.number(info.id)) {
            fail("{} cannot change during a run", info.name);
        }
    }
    readClock();
    adopt(settings);
    beginCommand();
    listeners_.deliver();
}

void Server::adopt(const Settings& settings) {
    settings.check();
    settings_ = settings;
    evictor_.setLimits(settings, reduction());
    expiresLazily_ = settings.applies("lazyfree-lazy-expire") && settings.flag("lazyfree-lazy-expire");
    evictsLazily_ = settings.applies("lazyfree-lazy-eviction") && settings.flag("lazyfree-lazy-eviction");
    const auto cost = [&](SettingId id) { return settings.duration(id) * reduction(); };
    costs_ = {cost("delete-cost"), cost("element-cost"), cost("request-cost")};
    expiryScope_.sampleCost = cost("sample-cost");

    const Strategy& strategy = settings.strategy();
    const bool newStrategy = std::exchange(plan_, &strategy.expiry) != &strategy.expiry;
    time_.setDiesAtDeadline(plan_->diesAtDeadline);
    keyspace_.setRules(settings.storeRules(reduction()));
    readClock();
    if (newStrategy) {
        expiry_ = plan_->create(expiryScope_);
        fastDue_ = kNever;
        soonDue_ = evictor_.due();
    }
    expiry_->configure(settings);
    if (newStrategy && plan_->keepsIndex) {
        keyspace_.forEach([this](EntryId id) { expiry_->track(id); });
    }
    evictor_.setPolicy(settings);
}

bool Server::store(int db, const Key& key, EntryId found, const Value& value, const std::optional<Lifetime>& lifetime) {
    if (found == kNoEntry && plan_->hidesDeadKeys) {
        if (const EntryId hidden = keyspace_.find(db, key); hidden != kNoEntry) {
            remove(hidden, RemovalCause::Replaced);
        }
    }
    EntryId id = found;
    if (id == kNoEntry) {
        if (!evictor_.makeRoomForKey()) {
            return false;
        }
        id = keyspace_.insert(db, key, value, room());
        evictor_.policy().added(id);
        if (plan_->keepsIndex) {
            expiry_->track(id);
        }
    } else {
        if (listeners_.any()) {
            report(id, RemovalCause::Replaced);
        }
        keyspace_.setValue(id, value);
        evictor_.policy().modified(id);
    }
    if (lifetime) {
        const Millis idle = lifetime->maxIdle > 0ms ? now() + lifetime->maxIdle : kNoDeadline;
        if (std::min(lifetime->deadline, idle) != kNoDeadline || keyspace_[id].hasDeadline()) {
            moveDeadlines(id, {lifetime->deadline, idle, lifetime->maxIdle});
        }
    }
    keyspace_.note(id, found == kNoEntry ? Touch::Added : Touch::Rewritten);
    return true;
}

void Server::restore(int db, const Key& key, const Value& value, const Lifetime& lifetime, const PastUse& use) {
    const Evictor::Limits limits = evictor_.exchangeLimits({});
    store(db, key, keyspace_.find(db, key), value, lifetime);
    if (use.idle > 0s || use.count > 0) {
        evictor_.policy().restored(keyspace_.find(db, key), use);
    }
    evictor_.exchangeLimits(limits);
    restored_ = true;
}

void Server::setDeadline(EntryId id, Millis deadline) {
    Deadlines deadlines = deadline == kNoDeadline ? Deadlines{} : keyspace_.deadlines(id);
    deadlines.ttl = deadline;
    evictor_.policy().modified(id);
    moveDeadlines(id, deadlines);
    keyspace_.note(id, Touch::Renewed);
}

void Server::renewIdleDeadline(EntryId id) {
    Deadlines deadlines = keyspace_.deadlines(id);
    deadlines.idle = now() + deadlines.maxIdle;
    moveDeadlines(id, deadlines);
}

void Server::moveDeadlines(EntryId id, const Deadlines& deadlines) {
    if (plan_->keepsIndex) {
        expiry_->untrack(id);
    }
    keyspace_.setDeadlines(id, deadlines, room());
    if (plan_->keepsIndex) {
        expiry_->track(id);
    }
}

void Server::meetDead(EntryId id) {
    if (!plan_->hidesDeadKeys) {
        remove(id, RemovalCause::ExpiredOnAccess);
    } else {
        keyspace_.note(id, Touch::Read);
    }
}

void Server::remove(EntryId id, RemovalCause cause) {
    keepAccounts();
    const Entry& entry = keyspace_[id];
    const bool expiry = cause == RemovalCause::ExpiredByCycle || cause == RemovalCause::ExpiredOnAccess;
    accounts_.countRemoval(entry, cause);
    keyspace_.note(id, Touch::Removed, cause);
    const bool freedElsewhere = (expiry ? expiresLazily_ : evictsLazily_ && cause == RemovalCause::Evicted) &&
                                entry.elements > kLargestFreedInline;
    clock_.spend(costs_.remove + (entry.elements > 1 && !freedElsewhere ? costs_.element * entry.elements : 0ns));

    if (listeners_.any()) {
        report(id, expiry && entry.deadline < keyspace_.deadlines(id).ttl ? RemovalCause::Idle : cause);
    }
    if (plan_->keepsIndex) {
        expiry_->untrack(id);
    }
    evictor_.policy().removed(id);
    keyspace_.erase(id);
}

void Server::report(EntryId id, RemovalCause cause) {
    listeners_.queue({keyspace_[id].database, keyName(id), std::string(keyspace_.valueBytes(id)), cause, now()});
}

void Server::flush(int db) {
    const Table& keys = keyspace_.database(db).keys;
    for (std::uint64_t cursor = 0; !keys.empty();) {
        cursor = keys.scan(cursor, Order::Index, [this](EntryId id) { remove(id, RemovalCause::Deleted); });
    }
    keyspace_.releaseTables(db);
}

bool Server::evictToLimits() {
    const bool writable = evictor_.evictToLimits(hasEventLoop_ && clock_.kind() != Clock::Kind::Manual);
    soonDue_ = std::min(fastDue_, evictor_.due());
    return writable;
}

void Server::runBackground() {
    readClock();
    if (fastDue_ != kNever) {
        fastDue_ = kNever;
        expiry_->runFast();
        listeners_.deliver();
    } else if (evictor_.due() < expiry_->nextRun()) {
        evictToLimits();
        evictor_.continueNextTurn(evictor_.due());
        endCommand();
    } else {
        expiry_->run();
        keepAccounts();
        keyspace_.tidyTables(room());
        endCommand();
    }
    soonDue_ = std::min(fastDue_, evictor_.due());
}

void Server::runUntil(Time time) {
    while (nextBackground() <= time) {
        clock_.advanceTo(nextBackground());
        runBackground();
    }
    clock_.advanceTo(time);
}

void Server::startEventLoop() {
    hasEventLoop_ = true;
    accounts_.start(usedBytes());
    // Restored keys may be over the limit. As after CONFIG SET, eviction starts without waiting for a request.
    soonDue_ = overLimit() && restored_ ? clock_.now() : kNever;
    evictor_.continueNextTurn(soonDue_);
}

std::string Server::keyName(EntryId id) const {
    return keyspace_[id].generated ? names_.generatedName(keyspace_[id].hash) : std::string(keyspace_.keyText(id));
}

} // namespace ttlscope
