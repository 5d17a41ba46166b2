#include "engine/remote/queue_keys.h"

#include "engine/base/text.h"
#include "engine/evidence/snapshot/key_pattern.h"
#include "engine/evidence/snapshot/neighbours.h"

namespace ttlscope {
namespace {

constexpr std::size_t kMostQueueKeys = 500;
constexpr std::string_view kCeleryRoute = "_kombu.binding.";
constexpr std::string_view kUsualQueueKeys =
    "celery unacked schedule retry dead processes queue:default rq:queue:default resque:failed {hangfire}:schedule "
    "{hangfire}:processing {hangfire}:failed";

/// A set that lists a framework's queues, and the keys of each, with {0} for its member.
struct QueueRegister {
    std::string_view set;
    std::string_view keys;
};
constexpr auto kQueueRegisters = std::to_array<QueueRegister>({
    {"queues", "queue:{0}"},
    {"rq:queues", "rq:queue:{0} rq:scheduled:{0} rq:wip:{0} rq:finished:{0} rq:failed:{0}"},
    {"resque:queues", "resque:queue:{0}"},
    {"asynq:queues", "asynq:{{{0}}}:pending asynq:{{{0}}}:active asynq:{{{0}}}:scheduled asynq:{{{0}}}:retry "
                     "asynq:{{{0}}}:archived asynq:{{{0}}}:completed"},
    {"{hangfire}:queues", "{{hangfire}}:queue:{0}"},
});

void addNames(std::set<std::string>& names, std::string_view forms, std::string_view part) {
    for (const std::string_view form : split(forms, ' ')) {
        if (names.size() < kMostQueueKeys) {
            names.insert(fmt::format(fmt::runtime(form), part));
        }
    }
}

const KnownFamily* knownByName(const WalkedKey& key) {
    std::string pattern;
    appendPattern(pattern, key.name);
    return knownFamily(pattern, key.type);
}

/// What the key would be if it were BullMQ's, whose prefix can be anything. Null unless that is a list of jobs.
const KnownFamily* asBullList(const WalkedKey& key) {
    const std::size_t colon = key.name.rfind(':');
    const KnownFamily* known = colon == std::string::npos ? nullptr : bullKey(key.name.substr(colon + 1), key.type);
    return known != nullptr && known->holds > Holds::Records ? known : nullptr;
}

/// Each of BullMQ's queues has a counter beside its lists.
const KnownFamily* confirmedBullList(const WalkedKey& key, KeyReader& reader) {
    const KnownFamily* known = asBullList(key);
    return known != nullptr && !reader.describe(std::array{key.name.substr(0, key.name.rfind(':')) + ":id"}).empty()
               ? known
               : nullptr;
}

} // namespace

bool QueueKeys::takes(const WalkedKey& key) {
    if (key.name.starts_with(kCeleryRoute) && celeryQueues_.size() < kMostQueueKeys) {
        celeryQueues_.insert(key.name.substr(kCeleryRoute.size()));
    } else if (key.name.starts_with("bull:") && key.type == "hash") {
        addNames(
            wanted_,
            "{0}:wait {0}:active {0}:delayed {0}:prioritized {0}:paused {0}:completed {0}:failed {0}:stalled-check",
            std::string_view(key.name).substr(0, key.name.find(':', 5)));
    }
    // Only its route shows that a list is a queue of Celery's, and that may come later.
    const bool isList = key.type == "list" || key.type == "zset";
    const auto mayBeAQueue = [&] {
        const KnownFamily* known = knownByName(key);
        return known != nullptr ? known->holds > Holds::Records
                                : asBullList(key) != nullptr || (key.type == "list" && !contains(key.name, ':'));
    };
    if (!isList && key.name != "unacked" && key.name != "processes" && !key.name.ends_with(":stalled-check")) {
        return false;
    }
    return kept_.contains(key.name) ||
           (kept_.size() < kMostQueueKeys && (!isList || mayBeAQueue()) && kept_.emplace(key.name, key).second);
}

void QueueKeys::addUsualNames(KeyReader& reader) {
    for (const std::string_view name : split(kUsualQueueKeys, ' ')) {
        wanted_.emplace(name);
    }
    for (const char* prefix : {"", "laravel_database_", "laravel-database-"}) {
        addNames(wanted_, "{0}queues:default {0}queues:default:delayed {0}queues:default:reserved", prefix);
    }
    wanted_.insert(celeryQueues_.begin(), celeryQueues_.end());
    for (const auto& [set, keys] : kQueueRegisters) {
        // Only a key that is there is asked for its members, so that no error is counted on the server.
        const std::vector<WalkedKey> found = reader.describe(std::array{std::string(set)});
        const Session::Command members{"SSCAN", std::string(set), "0", "COUNT", "100"};
        const Reply reply =
            found.empty() || found.front().type != "set" ? Reply::nil() : reader.ask({&members, 1}).front();
        for (const Reply& member : reply.items.size() == 2 ? reply.items[1].items : std::vector<Reply>()) {
            constexpr std::string_view kOfRq = "rq:queue:";
            addNames(wanted_, keys, member.text.substr(member.text.starts_with(kOfRq) ? kOfRq.size() : 0));
        }
    }
}

void QueueKeys::finish(KeyReader& reader, KeyCounter& counter, bool looksUp) {
    try {
        if (looksUp) {
            addUsualNames(reader);
        }
        for (const std::string& name : looksUp ? wanted_ : std::set<std::string>()) {
            for (const WalkedKey& key : kept_.contains(name) ? std::vector<WalkedKey>() : reader.describe({&name, 1})) {
                takes(key);
            }
        }
        // Unlike the other commands, these count as a use of the key, so they are for queues alone.
        for (auto& [name, key] : kept_) {
            const bool listsJobs = key.type != "string" && key.type != "set" &&
                                   (celeryQueues_.contains(name) || knownByName(key) != nullptr ||
                                    confirmedBullList(key, reader) != nullptr);
            const Session::Command length{key.type == "list" ? "LLEN" : key.type == "zset" ? "ZCARD" : "HLEN", name};
            key.elements = listsJobs ? reader.ask({&length, 1}).front().number : 0;
        }
    } catch (const WaitStopped&) { // the keys that were kept back still count
    }
    for (const auto& [name, key] : kept_) {
        const bool isKnown = knownByName(key) != nullptr;
        if (isKnown || celeryQueues_.contains(name)) {
            counter.addLookedUp(key, isKnown ? nullptr : &kNamedCeleryQueue);
        } else {
            counter.addMet(key);
        }
    }
}

} // namespace ttlscope
