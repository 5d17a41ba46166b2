// SCAN goes through a table in the order of its keys' hashes, so its first keys are a random sample.
#include "engine/remote/key_walk.h"

#include "engine/base/random.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/info_series.h"
#include "engine/evidence/snapshot/kinship.h"
#include "engine/remote/queue_keys.h"

namespace ttlscope {
namespace {

constexpr std::uint64_t kClusterSlots = 16'384;

/// A cursor counts with its bits in reverse, so read that way it is the share of the table that lies behind it.
double shareBehind(std::uint64_t cursor) {
    double share = 0;
    for (int bit = 0; bit < 64; ++bit) {
        share += ((cursor >> bit) & 1) != 0 ? std::ldexp(1, -bit - 1) : 0;
    }
    return share;
}

/// Such a node's SCAN goes slot by slot, and a cursor's low 14 bits are the slot.
bool hasTablePerSlot(const InfoDump& info) {
    return info.isInCluster() &&
           (!info.text(kValkey.versionField).empty() || majorAndMinor(info.text("redis_version")) >= Version(7, 4));
}

KeyCount emptyCountOf(const InfoDump& info) {
    const Product& product = info.text(kValkey.versionField).empty() ? kRedis : kValkey;
    KeyCount count{{.product = &product,
                    .version = info.text(product.versionField),
                    .time = Seconds(static_cast<std::int64_t>(std::fmin(std::fmax(dateOf(info), 0), 0x1p40))),
                    .usedBytes = info.numberOr("used_memory", 0),
                    .replicationId = info.text("master_replid")}};
    for (const InfoDump::DatabaseLine& line : info.databases()) {
        count.databases[line.index] = {line.keys, line.volatileKeys};
    }
    return count;
}

class KeyWalk {
public:
    KeyWalk(Session& session, const InfoDump& info, double wanted, const CensusRequest& request,
            const std::function<bool(double)>& goOn)
        : info_(info), share_(std::fmin(wanted / info.total(&InfoDump::DatabaseLine::keys), 1)), goOn_(goOn),
          reader_(session, info, [this] { return report(); }), counter_(emptyCountOf(info), request) {
        for (const InfoDump::DatabaseLine& line : info.databases()) {
            databases_.push_back({line.index, line.keys});
        }
    }

    KeyCount run() {
        bool isStopped = false;
        try {
            // The database that is furthest behind goes next, so that a walk which is stopped has some keys of each.
            for (Database* next = nextDatabase(); next != nullptr; next = nextDatabase()) {
                reader_.select(next->index);
                share_ < 1 && hasTablePerSlot(info_) ? sampleEachSlot(*next) : step(*next);
            }
        } catch (const WaitStopped&) {
            isStopped = true;
        }
        for (Database& database : databases_) {
            try {
                reader_.select(database.index);
            } catch (const WaitStopped&) {
                isStopped = true;
            }
            database.queues.finish(reader_, counter_, !isStopped && !database.isWhole);
            // Other programs that speak the protocol have other cursors. They lack this field too.
            const bool cursorTells =
                database.cursor != 0 && !hasTablePerSlot(info_) && info_.number("expired_stale_perc") >= 0;
            counter_.setWalkedShare(database.index, database.isWhole ? 1
                                                    : cursorTells    ? shareBehind(database.cursor)
                                                                     : std::nan(""));
        }
        return counter_.finish();
    }

private:
    struct Database {
        std::int64_t index = 0;
        double keys = 0;
        double read = 0;
        std::uint64_t cursor = 0;
        bool isWhole = false;
        bool isDone = false;
        QueueKeys queues{};
    };

    [[nodiscard]] bool report() const {
        return goOn_(std::fmin(read_ / (share_ * info_.total(&InfoDump::DatabaseLine::keys)), 1));
    }

    Database* nextDatabase() {
        const auto next = std::ranges::min_element(databases_, {}, [](const Database& one) {
            return std::pair(one.isDone, one.read / std::max(one.keys, 1.0));
        });
        return next == databases_.end() || next->isDone ? nullptr : &*next;
    }

    void take(Database& database, std::span<const std::string> names) {
        for (const WalkedKey& key : reader_.describe(names)) {
            if (!database.queues.takes(key)) {
                counter_.addMet(key);
            }
        }
        database.read += static_cast<double>(names.size());
        read_ += static_cast<double>(names.size());
        if (!report()) {
            throw WaitStopped();
        }
    }

    void step(Database& database) {
        const double left = share_ < 1 ? std::ceil(share_ * database.keys) - database.read : 1e9;
        const std::vector<std::string> names =
            reader_.scan(database.cursor, static_cast<std::size_t>(std::max(left, 1.0)));
        take(database, names);
        database.isWhole = database.cursor == 0;
        database.isDone = database.isWhole || static_cast<double>(names.size()) >= left;
    }

    /// Each slot gives its share of the sample. What is left of a key is carried to the next, from a random start.
    void sampleEachSlot(Database& database) {
        constexpr std::uint64_t kSlotsAtOnce = 256;
        double owed = Random(static_cast<std::uint64_t>(database.keys), Drawer::Requests).unit();
        std::vector<std::string> names;
        for (std::uint64_t first = 0; first < kClusterSlots; first += kSlotsAtOnce) {
            std::vector<Session::Command> commands;
            for (std::uint64_t slot = first; slot < first + kSlotsAtOnce; ++slot) {
                commands.push_back({"CLUSTER", "COUNTKEYSINSLOT", std::to_string(slot)});
            }
            const std::vector<Reply> counts = reader_.ask(commands);
            for (std::uint64_t slot = first; slot < first + kSlotsAtOnce; ++slot) {
                reader_.expect(counts[slot - first], Reply::Type::Integer, "CLUSTER COUNTKEYSINSLOT");
                owed += share_ * static_cast<double>(counts[slot - first].number);
                owed -= readSlot(database, slot, static_cast<std::size_t>(owed));
            }
        }
        database.isDone = true;
    }

    /// Returns `quota`, even if the slot has fewer live keys, as no other slot's may stand in for those.
    double readSlot(Database& database, std::uint64_t slot, std::size_t quota) {
        std::uint64_t cursor = slot;
        for (std::size_t left = quota; left > 0;) {
            std::vector<std::string> names = reader_.scan(cursor, left);
            std::erase_if(names, [&](const std::string& name) { return slotOfKeyName(name) != slot; });
            // The newest key of a bucket comes first, so the order of the answer must not choose.
            std::ranges::sort(names, {}, hashOfKeyName);
            names.resize(std::min(names.size(), left));
            take(database, names);
            left = cursor == 0 || cursor % kClusterSlots != slot ? 0 : left - names.size();
        }
        return static_cast<double>(quota);
    }

    const InfoDump& info_;
    double share_;
    const std::function<bool(double)>& goOn_;
    KeyReader reader_;
    KeyCounter counter_;
    std::vector<Database> databases_;
    double read_ = 0;
};

} // namespace

KeyCount walkKeys(Session& session, const InfoDump& info, double wanted, const CensusRequest& request,
                  const std::function<bool(double)>& goOn) {
    return KeyWalk(session, info, wanted, request, goOn).run();
}

} // namespace ttlscope
