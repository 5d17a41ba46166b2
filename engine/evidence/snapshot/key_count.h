#pragma once

#include "engine/evidence/snapshot/census.h"
#include "engine/evidence/snapshot/family_index.h"

namespace ttlscope {

/// What a running server says of one key.
struct WalkedKey {
    std::int64_t database = 0;
    std::string name{};
    std::string type{};
    std::int64_t millisLeft = -1; ///< Below zero without a TTL.
    std::int64_t bytes = 0;       ///< By MEMORY USAGE; 0 if the server does not have that.
    std::int64_t idleSeconds = -1;
    std::int64_t frequency = -1;
    std::int64_t elements = 0; ///< Only of a queue.
};

/// The keys that a walk through a running server met, summed by family, before anything is estimated from them.
struct KeyCount {
    struct Database {
        double keys = 0; ///< These two are by INFO, which counts dead keys too. The second may be NaN.
        double volatileKeys = std::nan("");
        double walkedShare = std::nan(""); ///< Of its table, if the cursor tells. It is 1 if every key was read.
    };

    SnapshotInfo server{}; ///< Its product, version, time, memory and replication id.
    std::map<std::int64_t, Database> databases{};
    std::vector<Family> met{};      ///< By chance. Each one's `bytesVariance` is the sum of its keys' squared sizes.
    std::vector<Family> lookedUp{}; ///< By name, so each key stands only for itself.
};

/// Sums keys by family, in a memory that does not grow with their number.
class KeyCounter {
public:
    KeyCounter(KeyCount start, const CensusRequest& request);

    void addMet(const WalkedKey& key);
    /// For a key of which only the pattern and the length of its name are known.
    void addMet(const WalkedKey& key, const std::string& pattern, double nameBytes);
    /// `known` is what it is, if its name does not say.
    void addLookedUp(const WalkedKey& key, const KnownFamily* known = nullptr);
    void setWalkedShare(std::int64_t database, double share) { count_.databases.at(database).walkedShare = share; }
    KeyCount finish();

private:
    void add(const WalkedKey& key, double nameBytes, Family& family) const;

    KeyCount count_;
    bool showsNames_;
    double ttlEntry_;
    FamilyIndex met_;
    FamilyIndex lookedUp_;
};

/// The names of types must outlive a census.
std::string_view constantTypeName(std::string_view name);

} // namespace ttlscope
