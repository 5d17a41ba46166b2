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

/// The most that the tables of these keys can take: entries of any release, and buckets that are a tenth full.
double mostTableBytes(const InfoDump& info) {
    constexpr double kEmptyTablesOfSlots = 4 << 20;
    return 140 * info.total(&InfoDump::DatabaseLine::keys) + 104 * info.total(&InfoDump::DatabaseLine::volatileKeys) +
           kEmptyTablesOfSlots;
}

/// For a server that does not report them: the overhead that is left, as far as its largest buffers bear that out.
double inferredClients(const InfoDump& info, double overheadLeft) {
    constexpr double kOrdinaryBuffer = 64 << 10;
    const double largest =
        std::fmax(largestReplyBuffer(info),
                  std::fmax(info.number("client_biggest_input_buf"), info.number("client_recent_max_input_buffer")));
    if (std::isnan(overheadLeft)) {
        return largest;
    }
    const double most = info.number("connected_clients") * (largest + kOrdinaryBuffer);
    return std::isnan(largest)
               ? largest
               : std::fmax(std::fmin(orZero(overheadLeft), most), info.number("client_biggest_input_buf"));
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
double takeBuffers(MemoryAccount& account, const InfoDump& info, double listedClients, double fixed,
                   const Settings& settings) {
    // From 7.0, replicas and the backlog share one buffer.
    account.replication = std::fmax(info.number("mem_total_replication_buffers"),
                                    info.number("mem_replication_backlog") + orZero(info.number("mem_clients_slaves")));
    if (std::isnan(account.replication) && !std::isnan(info.number("repl_backlog_active"))) {
        account.replication = info.number("repl_backlog_active") * orZero(info.number("repl_backlog_size"));
    }
    account.replication += orZero(info.number("mem_aof_buffer")) + orZero(info.number("mem_replica_full_sync_buffer"));
    account.scripts = info.number("used_memory_scripts") + luaInDataSet(info);
    account.clients = std::fmax(info.number("mem_clients_normal"), listedClients);
    if (std::isnan(account.clients)) {
        const double left =
            info.number("used_memory_overhead") - fixed - orZero(account.replication) - orZero(account.scripts);
        account.clients = inferredClients(info, info.hasSection("keyspace") ? left - overheadOfKeys(info, settings)
                                                                            : MemoryAccount::kUnknown);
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

/// A snapshot shows only how a module writes its keys to disk. In memory they have indexes and links too, so what is
/// `left` is theirs, up to a multiple that a real vector set stays well within.
void enlargeModuleKeys(MemoryAccount& account, const Census& snapshot, double left) {
    constexpr double kMostTimesLarger = 10;
    double onDisk = 0;
    double permanent = 0;
    for (const Family& family : snapshot.families) {
        if (const auto own = std::ranges::find(family.types, "module", &TypeShare::type); own != family.types.end()) {
            onDisk += own->bytes;
            permanent += own->bytes * family.permanent.keys / family.all().keys;
        }
    }
    if (onDisk > 0 && left <= (kMostTimesLarger - 1) * onDisk) {
        account.permanent += std::floor(left * permanent / onDisk);
        account.expiring += std::floor(left * (1 - permanent / onDisk));
        account.modulesInferred = true;
    }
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
    if (roomIsKnown && fits >= kMostSizeError && !snapshot.isSample()) {
        enlargeModuleKeys(account, snapshot, room - account.tables - total.all().bytes);
    }
    account.split = snapshot.hasSizes() ? MemoryAccount::Split::Counted : MemoryAccount::Split::ByNumber;
}

void takeKeys(MemoryAccount& account, const InfoDump& info, const Settings& settings, double room) {
    if (const double dataset = info.number("used_memory_dataset"); dataset >= 0) {
        // The overhead that is left is the tables, unless it is more than those of such keys can take.
        const double left = orZero(room - orZero(dataset - luaInDataSet(info)));
        room -= left;
        account.tables = left <= (info.hasSection("keyspace") ? mostTableBytes(info) : room) ? left
                         : info.hasSection("keyspace") ? std::min(left, overheadOfKeys(info, settings))
                                                       : MemoryAccount::kUnknown;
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

double largestReplyBuffer(const InfoDump& info) {
    // Before 5.0, INFO counts the entries of a list. Replies are joined into blocks, but some stay alone.
    constexpr double kBlock = 16 << 10;
    constexpr double kLoneReply = 100;
    const double entries = info.number("client_longest_output_list");
    return std::fmax(info.number("client_recent_max_output_buffer"),
                     entries * (entries * kBlock > info.number("used_memory") ? kLoneReply : kBlock));
}

MemoryAccount accountOf(const InfoDump* info, const Census* snapshot, std::span<const ListedClient> clients,
                        const Settings& settings) {
    MemoryAccount account;
    auto atRest = static_cast<double>(settings.strategy().memory.atRest.count);
    for (const ListedClient& client : clients) {
        account.clients = orZero(account.clients) + (client.isReplica() ? 0 : client.bytes);
    }
    if (info != nullptr && info->number("used_memory") >= 0) {
        atRest = info->numberOr("used_memory_startup", atRest) + orZero(info->number("mem_cluster_links"));
        account.used = info->number("used_memory");
        account.resident = info->number("used_memory_rss");
        account.lua = countsLua(*info) ? 0 : luaHeap(*info);
        const double room = takeBuffers(account, *info, account.clients, atRest, settings);
        snapshot != nullptr ? takeKeys(account, *snapshot, settings, room, true)
                            : takeKeys(account, *info, settings, room);
    } else if (snapshot != nullptr) {
        account.used = 0;
        for (const SnapshotInfo& file : snapshot->files) {
            account.used += file.usedBytes;
        }
        takeKeys(account, *snapshot, settings, account.used > atRest ? account.used - atRest : HUGE_VAL, false);
        account.used = std::fmax(account.used, atRest + account.tables + account.expiring + orZero(account.dead) +
                                                   account.permanent + orZero(account.clients));
    }
    account.balance();
    if (account.used > 0 && (snapshot != nullptr || info->number("used_memory_dataset") >= 0)) {
        account.unexplained = orZero(account.other - atRest - account.unsplitKeys);
    }
    return account;
}

} // namespace ttlscope
