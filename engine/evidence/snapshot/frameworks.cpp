#include "engine/evidence/snapshot/frameworks.h"

#include "engine/base/glob.h"
#include "engine/base/text.h"

#include <algorithm>
#include <array>
#include <string>

namespace ttlscope {
namespace {

using enum Holds;

constexpr std::string_view kBullCleanUp =
    "Set removeOnComplete and removeOnFail in the jobs' options. Remove the old ones with queue.clean(), for the "
    "states 'completed' and 'failed' only";
constexpr std::string_view kRqCleanUp =
    "Give jobs a result_ttl other than -1, and a failure_ttl shorter than the default of a year";
constexpr std::string_view kAsynqCleanUp =
    "Give tasks a shorter asynq.Retention, and delete the archived ones with asynq task deleteall --state=archived";
constexpr std::string_view kHangfireCleanUp =
    "Lower WithJobExpirationTimeout, and requeue or delete the failed jobs in the dashboard, as those never expire";

// The globs are matched against a family's pattern, in which a * is one more byte. Each also fits after a namespace
// that ends in a colon. They hold for the frameworks' default prefixes. Narrow rows come before wide ones.
constexpr auto kKnownFamilies = std::to_array<KnownFamily>({
    {"BullMQ", "bull:*:lock", "string", "BullMQ's locks on running jobs", Logins},
    {"BullMQ", "bull:*:stalled-check", "string", "BullMQ's sign of a worker", Heartbeats},
    {"BullMQ", "bull:*:wait bull:*:paused bull:*:prioritized", "list zset", "BullMQ's job queues", Waiting},
    {"BullMQ", "bull:*:delayed bull:*:waiting-children", "zset", "BullMQ's delayed jobs", Scheduled},
    {"BullMQ", "bull:*:active", "list", "BullMQ's running jobs", Running},
    {"BullMQ", "bull:*:completed", "zset", "BullMQ's finished jobs", Finished, kBullCleanUp},
    {"BullMQ", "bull:*:failed", "zset", "BullMQ's failed jobs", Failed, kBullCleanUp},
    {"BullMQ", "bull:*:events", "stream", "BullMQ's events", Cache},
    {"BullMQ",
     "bull:*:priority bull:*:meta bull:*:id bull:*:marker bull:*:pc bull:*:de:* bull:*:repeat bull:*:limiter "
     "bull:*:stalled",
     "", "BullMQ's own records", Structure},
    {"BullMQ", "bull:*", "hash list mixed", "BullMQ's jobs", Records, kBullCleanUp},
    {"BullMQ", "bull:*:*", "set zset", "BullMQ's own records", Structure},

    // Kombu's Redis transport has long ignored control_queue_expires, so that setting is no cure.
    {"Celery", "_kombu.binding.*", "set", "Celery's routes to its queues", Structure},
    {"Celery", "*.reply.celery.pidbox*", "list", "replies to Celery's remote control", Cache,
     "Start the workers with --without-mingle, and regularly delete the reply lists that have been idle for an hour"},
    {"Celery", "celery-task-meta-*", "string", "Celery's task results", Results,
     "Set Celery's result_expires to a shorter time than its default of a day, or task_ignore_result if nothing reads "
     "the results"},
    {"Celery", "celery-taskset-meta-* chord-unlock-*", "", "Celery's groups and chords", Structure},
    {"Celery", "celery celery[*]", "list", "Celery's task queue", Waiting},
    {"Celery", "unacked", "hash", "Celery's running tasks, and those with an ETA", Running},
    {"Celery", "unacked_index unacked_mutex", "", "Celery's index of its running tasks", Structure},

    {"RQ", "rq:job:*", "hash mixed", "RQ's jobs", Records, kRqCleanUp},
    {"RQ", "rq:results:*", "stream", "RQ's job results", Results, kRqCleanUp},
    {"RQ", "rq:queue:*", "list", "RQ's job queues", Waiting},
    {"RQ", "rq:scheduled:* rq:deferred:*", "zset", "RQ's scheduled jobs", Scheduled},
    {"RQ", "rq:wip:*", "zset", "RQ's running jobs", Running},
    {"RQ", "rq:finished:* rq:canceled:*", "zset", "RQ's finished jobs", Finished, kRqCleanUp},
    {"RQ", "rq:failed:*", "zset", "RQ's failed jobs", Failed, kRqCleanUp},
    {"RQ", "rq:worker:*", "hash", "RQ's workers", Heartbeats},
    {"RQ", "rq:job:* rq:queues rq:ready:* rq:execution* rq:group* rq:rl:* rq:workers*", "", "RQ's own records",
     Structure},

    {"Resque", "resque:queue:*", "list", "Resque's job queues", Waiting},
    {"Resque", "resque:delayed:*", "list", "Resque's delayed jobs", Scheduled},
    {"Resque", "resque:failed resque:*_failed", "list", "Resque's failed jobs", Failed,
     "Retry the failed jobs that still matter, and remove the others with Resque::Failure.clear"},
    {"Resque", "resque:stat:* resque:worker:*:started", "string", "Resque's counters", Cache},
    {"Resque", "resque:worker:*", "string", "Resque's running jobs", Running},
    {"Resque", "resque:* resque:workers:heartbeat", "", "Resque's own records", Structure},

    {"asynq", "asynq:*:t:*", "hash", "asynq's tasks", Records, kAsynqCleanUp},
    {"asynq", "asynq:*:pending", "list", "asynq's task queues", Waiting},
    {"asynq", "asynq:*:scheduled asynq:*:retry", "zset", "asynq's scheduled tasks", Scheduled},
    {"asynq", "asynq:*:active", "list", "asynq's running tasks", Running},
    {"asynq", "asynq:*:completed", "zset", "asynq's finished tasks", Finished, kAsynqCleanUp},
    {"asynq", "asynq:*:archived", "zset", "asynq's failed tasks", Failed, kAsynqCleanUp},
    {"asynq", "asynq:servers:*", "string", "asynq's servers", Heartbeats},
    {"asynq", "asynq:*", "", "asynq's own records", Structure},

    {"Hangfire", "hangfire:job:*:state hangfire:job:*:history", "", "the states of Hangfire's jobs", Structure},
    {"Hangfire", "hangfire:job:*", "hash mixed", "Hangfire's jobs", Records, kHangfireCleanUp},
    {"Hangfire", "hangfire:queue:*:dequeued hangfire:processing", "", "Hangfire's running jobs", Running},
    {"Hangfire", "hangfire:queue:*", "list", "Hangfire's job queues", Waiting},
    {"Hangfire", "hangfire:schedule", "zset", "Hangfire's scheduled jobs", Scheduled},
    {"Hangfire", "hangfire:succeeded hangfire:deleted", "list", "Hangfire's finished jobs", Finished},
    {"Hangfire", "hangfire:failed", "zset", "Hangfire's failed jobs", Failed, kHangfireCleanUp},
    {"Hangfire", "hangfire:*", "", "Hangfire's own records", Structure},

    {"Redisson", "redisson__timeout__set:* redisson__idle__set:*", "zset", "the deadlines of a Redisson map cache",
     Structure},
    {"Redisson", "redisson__map_cache__last_access__set:* redisson__execute_task_once_latch:* *:redisson_options", "",
     "Redisson's own records", Structure},

    {"Spring Session", "spring:session:*expirations* spring:session:sessions:expires:*", "",
     "Spring Session's records of when logins end", Logins},
    {"Spring Session", "spring:session:index:*", "set", "Spring Session's index of logins by user", Structure,
     "Keep notify-keyspace-events at Egx, as the index is only cleaned by a running application that hears a session "
     "expire"},
    {"Spring Session", "spring:session:*", "", "Spring Session's logins", Logins},

    {"Django", "django.contrib.sessions.cached_*", "string", "Django's copies of logins in its database", Cache},
    {"Django", "django.contrib.sessions.*", "string", "Django's logins", Logins},
    {"Django", "views.decorators.cache.*", "string", "Django's cached pages", Cache},
    {"Django", "template.cache.*", "string", "Django's cached template fragments", Cache},

    {"Laravel", "*tag:*:entries", "zset", "Laravel's cache tags", Cache,
     "Schedule php artisan cache:prune-stale-tags to run every hour"},
    {"Laravel", "*:standard_ref *:forever_ref", "set", "Laravel's cache tags", Cache,
     "Flush the tags regularly, or move to Laravel 10 or later and schedule php artisan cache:prune-stale-tags"},
    {"Laravel", "*queues:*:notify", "list", "Laravel's signals to its workers", Structure},
    {"Laravel", "*queues:*:reserved", "zset", "Laravel's running jobs", Running},
    {"Laravel", "queues:* *database[-_]queues:*", "list mixed", "Laravel's job queues", Waiting},
    {"Laravel", "queues:* *database[-_]queues:* *queues:*:delayed", "zset", "Laravel's delayed jobs", Scheduled},
    {"Laravel", "*horizon:completed_jobs", "zset", "the finished jobs that Laravel Horizon lists", Finished},
    {"Laravel", "*horizon:failed_jobs", "zset", "the failed jobs that Laravel Horizon lists", Failed},
    {"Laravel", "horizon:* *_horizon:*", "", "Laravel Horizon's records of jobs", Cache,
     "Lower the times under 'trim' in config/horizon.php"},
    // Its sessions and its locks are in the same store, under names that cannot be told from the cache's.
    {"Laravel", "laravel[-_]cache* *[-_]database[-_]*[-_]cache[-_:]*", "string",
     "Laravel's cache, with any logins that are kept in it", Cache},

    {"Sidekiq", "queue:*", "list", "Sidekiq's job queues", Waiting},
    {"Sidekiq", "retry", "zset", "Sidekiq's jobs to retry", Scheduled},
    {"Sidekiq", "schedule", "zset", "Sidekiq's scheduled jobs", Scheduled},
    {"Sidekiq", "dead", "zset", "Sidekiq's jobs that failed for good", Failed,
     "Retry the dead jobs that still matter in Sidekiq's Web UI, delete the others there, and lower dead_max_jobs"},
    {"Sidekiq", "queues processes", "set", "Sidekiq's lists of queues and processes", Structure},
    {"Sidekiq", "stat:processed* stat:failed*", "string", "Sidekiq's counters", Cache, "", true},

    {"Rails", "_session_id:*", "string", "Rails's logins", Logins},
    {"Rails", "views/* views:*", "string", "Rails's cached views", Cache,
     "Give the cache store an expires_in, as Rails leaves outdated entries for Redis to evict"},

    {"express-session", "sess:*", "string", "express-session's logins", Logins},
    {"PHP", "PHPREDIS_SESSION:*", "string", "PHP's logins", Logins},
    {"Magento", "sess_*", "hash", "Magento's logins", Logins},
    {"Magento", "zc:k:*", "hash", "Magento's cache", Cache},
    {"Magento", "zc:ti:* zc:tags zc:ids", "set", "the tags of Magento's cache", Structure,
     "See that Magento's cron job backend_clean_cache runs, as only that takes expired entries out of their tags"},
    {"WordPress", "wp:*:* post_meta:* term_meta:* post-queries:* site-transient:* options:alloptions", "string",
     "WordPress's object cache", Cache,
     "Define WP_REDIS_MAXTTL in wp-config.php, as most entries have no TTL without it"},

    {"rate-limiter-flexible", "rlflx:*", "string", "a rate limiter's counters", Cache},
    {"express-rate-limit", "rl:*", "string", "a rate limiter's counters", Cache},
    {"Rack::Attack", "rack::attack:*", "string", "a rate limiter's counters", Cache},

    // These are customs that many libraries and applications share.
    {"Rate limiters", "ratelimit* rate[-_:]limit* throttle[-_:]* limiter[:/]* LIMITER[:/]*", "",
     "a rate limiter's counters", Cache},
    {"Locks", "lock[-_:]* locks:* redlock[-_:]* mutex:* *[-_:.~]lock", "string hash", "locks", Logins},
    {"Sessions", "session:* sessions:*", "string hash", "logins", Logins},

    // Only punctuation shows these two, so they come last.
    {"Django", ":?:* :??:*", "string", "Django's cache", Cache},
    {"Spring Cache", "*::*", "string", "a cache with Spring Cache's form of name", Cache,
     "If that is Spring Cache, set spring.cache.redis.time-to-live, as its entries have no TTL without it"},
});

constexpr auto kJobSystems = std::to_array<JobSystem>({
    {"Sidekiq", "brpop", "with sidekiqmon, or on the Busy page of Sidekiq's Web UI"},
    {"RQ", "blpop lpop blmove lmove", "with rq info"},
    {"Celery", "brpop", "with celery -A YOUR_APP inspect active_queues"},
    {"BullMQ", "bzpopmin rpoplpush brpoplpush", "with queue.getWorkers() and queue.isPaused()"},
    {"Laravel", "lpop blpop", "with php artisan horizon:status, or look for php artisan queue:work"},
    {"Resque", "lpop", "with Resque.workers, or on the Workers page of resque-web"},
    {"asynq", "rpoplpush", "with asynq server list"},
    {"Hangfire", "rpoplpush brpoplpush", "on the Servers page of Hangfire's dashboard"},
});

template <class Test> bool anyOfList(std::string_view list, const Test& test) {
    while (!list.empty()) {
        const std::size_t end = std::min(list.find(' '), list.size());
        if (test(list.substr(0, end))) {
            return true;
        }
        list.remove_prefix(std::min(end + 1, list.size()));
    }
    return false;
}

/// A name of one word, such as "dead", is too common to count after more than one namespace, or after an id.
bool fitsAfterNamespace(std::string_view glob, std::string_view pattern) {
    const bool isOneWord = glob.find_first_of(":*") == std::string_view::npos;
    for (std::size_t at = 0; !matchesGlob(glob, pattern.substr(at));) {
        const std::size_t colon = pattern.find(':', at);
        if (colon == std::string_view::npos || (isOneWord && (at > 0 || contains(pattern, '*')))) {
            return false;
        }
        at = colon + 1;
    }
    return true;
}

} // namespace

std::span<const KnownFamily> knownFamilies() { return kKnownFamilies; }

const KnownFamily* knownFamily(std::string_view pattern, std::string_view type) {
    // Braces only choose a slot in a cluster.
    std::string plain(pattern);
    std::erase_if(plain, [](char c) { return c == '{' || c == '}'; });
    for (const KnownFamily& known : kKnownFamilies) {
        if ((type.empty() || known.types.empty() ||
             anyOfList(known.types, [&](std::string_view one) { return one == type; })) &&
            anyOfList(known.patterns, [&](std::string_view glob) { return fitsAfterNamespace(glob, plain); })) {
            return &known;
        }
    }
    return nullptr;
}

const JobSystem* jobSystemOf(std::string_view framework) {
    const auto* found = std::ranges::find(kJobSystems, framework, &JobSystem::framework);
    return found == kJobSystems.end() ? nullptr : found;
}

bool hasHeartbeats(const JobSystem& system) {
    return system.framework == kSidekiqProcess.framework ||
           std::ranges::any_of(kKnownFamilies, [&](const KnownFamily& known) {
               return known.framework == system.framework && known.holds == Heartbeats;
           });
}

} // namespace ttlscope
