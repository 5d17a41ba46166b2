#include "engine/evidence/account/memory_account.h"

#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// The sizes of keys are worked out from a snapshot to within some 15%. If the room that INFO leaves for them is
/// within this factor of their sum, the difference is that error. A larger one is something else, such as a module.
constexpr double kMostSizeError = 1.25;

double orZero(double bytes) { return std::fmax(bytes, 0); }

double bucketBytes(const Settings& settings, double keys) {
    const TableKind kind = settings.storeRules().tables.kind;
    const auto count = static_cast<std::size_t>(keys);
    return count == 0 ? 0 : static_cast<double>(kind.bytes(kind.bucketsFor(count), count).count);
}

/// What servers before 5.0 count as the overhead of keys: for each key an entry of 24 bytes and an object of 16, for
/// each TTL another entry, and the buckets, which may be twice as many as are needed now.
double overheadOfKeys(const InfoDump& info, const Settings& settings) {
    double bytes = 0;
    for (const InfoDump::DatabaseLine& line : info.databases()) {
        bytes += 40 * line.keys + 24 * line.volatileKeys +
                 2 * (bucketBytes(settings, line.keys) + bucketBytes(settings, line.volatileKeys));
    }
    return bytes;
}

double luaHeap(const InfoDump& info) {
    return orZero(std::fmax(info.number("used_memory_vm_total"), info.number("used_memory_lua")));
}

/// Redis 7.4 began to count Lua's heap in used_memory, and there in the data set. Valkey leaves it out.
bool countsLua(const InfoDump& info) {
    return info.text("valkey_version").empty() && majorAndMinor(info.text("redis_version")) >= Version(7, 4);
}

/// The part of the data set that is really Lua's. What it held at first is in used_memory_startup.
double luaInDataSet(const InfoDump& info) {
    constexpr double kLuaAtStart = 66 << 10;
    return countsLua(info) ? orZero(luaHeap(info) - kLuaAtStart) : 0;
}

/// Fills in the parts that are not keys, and returns the room that they leave.
double takeBuffers(MemoryAccount& account, const InfoDump& info, const Settings& settings) {
    // From 7.0, replicas and the backlog share one buffer.
    account.replication = std::fmax(info.number("mem_total_replication_buffers"),
                                    info.number("mem_replication_backlog") + orZero(info.number("mem_clients_slaves")));
    if (std::isnan(account.replication) && !std::isnan(info.number("repl_backlog_active"))) {
        account.replication = info.number("repl_backlog_active") * orZero(info.number("repl_backlog_size"));
    }
    account.replication += orZero(info.number("mem_aof_buffer")) + orZero(info.number("mem_replica_full_sync_buffer"));
    account.scripts = info.number("used_memory_scripts") + luaInDataSet(info);
    account.clients = info.number("mem_clients_normal");
    const double fixed =
        info.numberOr("used_memory_startup", static_cast<double>(settings.strategy().memory.atRest.count)) +
        orZero(info.number("mem_cluster_links"));
    if (std::isnan(account.clients) && info.hasSection("keyspace")) {
        const double unexplained = info.number("used_memory_overhead") - fixed - orZero(account.replication) -
                                   orZero(account.scripts) - overheadOfKeys(info, settings);
        account.clients = std::fmax(std::isnan(unexplained) ? unexplained : orZero(unexplained),
                                    info.number("client_biggest_input_buf"));
        account.clientsInferred = !std::isnan(account.clients);
    }
    // The server measures clients only now and then, so the figures may add up to more than there is.
    double room = orZero(account.used - fixed);
    for (double* part : {&account.replication, &account.scripts, &account.clients}) {
        *part = std::isnan(*part) ? *part : std::clamp(*part, 0.0, room);
        room -= orZero(*part);
    }
    return room;
}

void takeKeys(MemoryAccount& account, const Census& snapshot, const Settings& settings, double room, bool roomIsKnown) {
    const Family total = snapshot.total();
    account.tables = 0;
    for (const Family& database : snapshot.databases()) {
        account.tables += bucketBytes(settings, database.all().keys) + bucketBytes(settings, database.volatileKeys());
    }
    account.tables = std::fmin(account.tables, room);
    const double fits = (room - account.tables) / std::max(total.all().bytes, 1.0);
    const double factor = fits < (roomIsKnown ? kMostSizeError : 1) ? fits : 1;
    account.expiring = std::floor(total.live.bytes * factor);
    account.dead = snapshot.showsDeadKeys() ? std::floor(total.dead.bytes * factor) : MemoryAccount::kUnknown;
    account.permanent = std::floor(total.permanent.bytes * factor);
    account.split = snapshot.hasSizes() ? MemoryAccount::Split::Counted : MemoryAccount::Split::ByNumber;
}

void takeKeys(MemoryAccount& account, const InfoDump& info, double room) {
    if (const double dataset = info.number("used_memory_dataset"); dataset >= 0) {
        account.tables = orZero(room - orZero(dataset - luaInDataSet(info)));
        room -= account.tables;
    }
    const double keys = info.total(&InfoDump::DatabaseLine::keys);
    const double withTtl = info.total(&InfoDump::DatabaseLine::volatileKeys);
    if (std::isnan(keys)) {
        account.unsplitKeys = room;
        return;
    }
    account.expiring = keys > 0 ? std::floor(room * withTtl / keys) : 0;
    account.permanent = keys > 0 ? std::floor(room * (keys - withTtl) / keys) : 0;
    account.split = withTtl == 0 || withTtl == keys ? MemoryAccount::Split::OneKind : MemoryAccount::Split::ByNumber;
}

} // namespace

void MemoryAccount::balance() {
    other = used;
    for (const double part : {expiring, dead, permanent, tables, clients, replication, scripts}) {
        other -= orZero(part);
    }
    unused = resident - used;
}

std::span<const MemoryPart> memoryParts() {
    static constexpr auto kParts = std::to_array<MemoryPart>({
        {"expiring", "Keys that will expire", &MemoryAccount::expiring},
        {"dead", "Dead keys (expired, still stored)", &MemoryAccount::dead},
        {"permanent", "Keys that never expire", &MemoryAccount::permanent},
        {"tables", "Hash tables", &MemoryAccount::tables},
        {"clients", "Client buffers", &MemoryAccount::clients},
        {"replication", "Replication and AOF buffers", &MemoryAccount::replication},
        {"scripts", "Cached scripts", &MemoryAccount::scripts},
        {"other", "The server itself, and the rest", &MemoryAccount::other},
        {"unused", "Held but unused (fragmentation)", &MemoryAccount::unused},
    });
    return kParts;
}

MemoryAccount accountOf(const InfoDump* info, const Census* snapshot, const Settings& settings) {
    MemoryAccount account;
    const auto atRest = static_cast<double>(settings.strategy().memory.atRest.count);
    if (info != nullptr && info->number("used_memory") >= 0) {
        account.used = info->number("used_memory");
        account.resident =
            info->number("used_memory_rss") > 0 ? info->number("used_memory_rss") : MemoryAccount::kUnknown;
        account.lua = countsLua(*info) ? 0 : luaHeap(*info);
        const double room = takeBuffers(account, *info, settings);
        snapshot != nullptr ? takeKeys(account, *snapshot, settings, room, true) : takeKeys(account, *info, room);
    } else if (snapshot != nullptr) {
        account.used = 0;
        for (const SnapshotInfo& file : snapshot->files) {
            account.used += file.usedBytes;
        }
        takeKeys(account, *snapshot, settings, account.used > atRest ? account.used - atRest : HUGE_VAL, false);
        account.used = std::fmax(account.used,
                                 atRest + account.tables + account.expiring + orZero(account.dead) + account.permanent);
    }
    account.balance();
    return account;
}

} // namespace ttlscope
