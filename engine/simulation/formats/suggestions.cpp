#include "engine/simulation/formats/suggestions.h"

#include "engine/simulation/formats/presets.h"

#include <algorithm>

namespace ttlscope {
namespace {

std::span<const Suggestion> allSuggestions() {
    using enum Suggestion::From;
    static const std::vector<Suggestion> all{
        {"tour",
         "Expired keys, in orange, stay in memory until a cycle finds them. At 8 s, 300,000 expire at once. After "
         "that, a fifth of the keys stay dead, and more cycles a second find them sooner.",
         "Raise hz to 100", "hz=100", Now, "mean_residue_pct", 0.75},
        {"cache-aside",
         "Reads delete only the popular dead keys. Let each cycle work harder, and over half of the others go too.",
         "Raise the effort to 10", "active-expire-effort=10", Now, "residue_keys", 0.5},
        {"client-scans",
         "From 40 s on, SCAN cleans the keys just ahead of the cycle, which then stops early. Redis 7.0 walks its "
         "table in another order.",
         "Switch to Redis 7.0", "strategy=redis-7.0", Now, "residue_keys", 0.5},
        {"copy-to-pick",
         "Each random pick copies all keys, so a cycle takes 100 ms. With an index, it takes under a millisecond.",
         "Pick by index", "pick=indexed", TheStart, "worst_pause_ms", 0.01},
        {"daily-wave", "A limit of 16 MB looks generous in the morning. Set it, and writes are refused every evening.",
         "Set the limit to 16 MB", "maxmemory=16mb", Now, "rejected_writes", 100},
        {"field-ttls",
         "Valkey samples hashes to find dead fields, and misses most. Redis 8.0 keeps fields in order of expiry, and "
         "leaves almost none.",
         "Switch to Redis 8.0", "strategy=redis-8.0", Now, "mean_field_residue_pct", 0.05},
        {"large-hashes",
         "At 3 s, freeing large hashes makes a cycle run far past its 25 ms. Free them in the background, and it keeps "
         "to its budget.",
         "Free in the background", "lazyfree-lazy-expire=yes", TheStart, "worst_pause_ms", 0.6},
        {"lazy-leaks",
         "Without a background cycle, keys that nobody reads stay for ever. Switch the cycle on, and they go within "
         "seconds.",
         "Switch to Redis 7.4", "strategy=redis-7.4", Now, "residue_keys", 0.05},
        {"lfu-survives-scan",
         "At 15 s, a job writes keys that nobody reads, and LFU keeps the popular keys. Under LRU, the same job "
         "flushes them out.",
         "Run it with LRU", "maxmemory-policy=allkeys-lru", TheStart, "misses", 20},
        {"login-sessions",
         "The cycle keeps up with these logins. Switch it off, and the sessions of users who have left stay in memory.",
         "Switch the cycle off", "strategy=lazy", Now, "residue_keys", 10},
        {"memory-pressure",
         "The keys in use do not fit in 12 MB, and no policy gains more than a few points. With more memory, the hit "
         "ratio rises by about ten points.",
         "Raise the limit to 48 MB", "maxmemory=48mb", Now, "hit_ratio_pct", 1.14},
        {"midnight",
         "At 5 s, a million keys expire, and each slow cycle blocks clients for 25 ms. With a higher hz, the same work "
         "comes in shorter pauses.",
         "Run it with hz 100", "hz=100", TheStart, "worst_pause_ms", 0.15},
        {"mixed-ttl",
         "Most keys live long, so each batch looks clean and the cycle stops early. More cycles with larger batches "
         "halve the dead keys.",
         "Use hz 100 and effort 5", "hz=100,active-expire-effort=5", Now, "residue_keys", 0.5},
        {"redisson-falls-behind",
         "Redisson deletes 20 entries a second while 50 expire. Raise its cleanUpKeysAmount, and it catches up.",
         "Delete 500 in a run", "batch-size=500", Now, "residue_keys", 0.05},
        {"redisson-wakes-slowly",
         "Writes start at 3 h, when Redisson cleans up only every 30 minutes. Limit that delay, and far fewer dead "
         "entries pile up.",
         "Limit the delay to 1 min", "max-cleanup-delay=1m", TheStart, "mean_residue_bytes", 0.2},
        {"refused-writes",
         "volatile-lru evicts only keys with a TTL, and they soon run out. Let the server evict any key, and it "
         "accepts every write.",
         "Switch to allkeys-lru", "maxmemory-policy=allkeys-lru", Now, "rejected_writes", 0},
        {"scan-starves",
         "Each cycle starts at the front of the table, and never reaches the rest. Let it go on where it stopped, and "
         "most dead keys go.",
         "Resume the scan", "scan-resume=yes", Now, "residue_keys", 0.1},
        {"slot-overhead",
         "Redis 8.0 spends 40 MB of this node on its slots. Valkey 8.1 needs far less for them, and evicts nothing.",
         "Run it on Valkey 8.1", "strategy=valkey-8.1", TheStart, "evicted", 0},
        {"slow-leak",
         "Job results have no TTL, so they fill the server on the second day. No expiry setting helps, but a TTL does.",
         "Give results 6 hours", "ttl[result:*]=6h", TheStart, "rejected_writes", 0},
        {"sorted-ceiling",
         "This design deletes 100 keys a second while 400 expire. With a larger batch, it catches up.",
         "Delete 500 in a run", "batch-size=500", Now, "residue_keys", 0.05},
        {"steady",
         "From 10 s on, about a fifth of the keys are dead. With effort 8, under a tenth of the keys are dead.",
         "Raise the effort to 8", "active-expire-effort=8", Now, "residue_keys", 0.5},
        {"timers-stall",
         "At 5 s, 500,000 timers fire together and block all clients. A timing wheel does the same work in pauses of "
         "25 ms.",
         "Run it with a wheel", "strategy=wheel", TheStart, "worst_pause_ms", 0.05},
        {"ttl-cut",
         "From 06:00, sessions get 2 hours instead of 24. Double the traffic: by the second day, there are still far "
         "fewer keys than the first 8,640.",
         "Double the traffic", "traffic=2x", Now, "keys", 1.9},
        {"twitter-15",
         "Nobody reads these keys, so only the cycle deletes them, from 30 s on. A higher effort leaves less than half "
         "as many dead.",
         "Raise the effort to 10", "active-expire-effort=10", Now, "residue_keys", 0.5},
        {"twitter-23",
         "At 2 minutes, the first large group of keys expires. With more cycles, far fewer of them stay in memory.",
         "Raise hz to 100", "hz=100", Now, "residue_keys", 0.7},
        {"twitter-4",
         "Values are large here, so a few percent of dead keys hold many megabytes. A higher effort frees over half of "
         "that.",
         "Raise the effort to 10", "active-expire-effort=10", Now, "mean_residue_bytes", 0.5},
        {"twitter-52",
         "A few keys get most of the reads. Limit memory to 32 MB under LFU, and watch how little the hit ratio "
         "changes.",
         "Limit it to 32 MB", "maxmemory=32mb,maxmemory-policy=allkeys-lfu", Now, "mean_used_bytes", 0.7},
        {"upgrade",
         "Newer releases store each key in fewer bytes. The same keys take about a fifth less memory on Valkey 9.1.",
         "Switch to Valkey 9.1", "strategy=valkey-9.1", Now, "mean_used_bytes", 0.85},
    };
    return all;
}

} // namespace

const Figure& Suggestion::figure() const { return *std::ranges::find(figuresTable(), figureName, &Figure::name); }

const Suggestion* suggestionFor(const Scenario& scenario) {
    const Scenario* preset = findPreset(scenario.name);
    const auto all = allSuggestions();
    const auto found = std::ranges::find(all, scenario.name, &Suggestion::preset);
    return preset != nullptr && *preset == scenario && found != all.end() ? &*found : nullptr;
}

} // namespace ttlscope
