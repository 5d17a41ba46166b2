#pragma once

#include "engine/evidence/readers/evidence.h"

#include <cmath>

namespace ttlscope {

/// Where a server's memory is, in bytes. A part that the evidence does not show is NaN, and lies within `other`.
/// resident = used + unused, and `used` is the sum of the parts that follow it.
struct MemoryAccount {
    static constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

    /// How the keys' memory was divided by TTL.
    enum class Split {
        None,     ///< Not at all.
        Counted,  ///< Key by key, in a snapshot or in the model.
        OneKind,  ///< INFO shows that all keys have a TTL, or that none has.
        ByNumber, ///< By INFO's counts, as if all keys were of one size. That is a guess.
    };

    double resident = kUnknown;
    double unused = kUnknown; ///< Below zero if part of the data is swapped out, or was never touched.
    double used = kUnknown;
    double expiring = kUnknown; ///< With the dead keys, where those are not known.
    double dead = kUnknown;
    double permanent = kUnknown;
    double tables = kUnknown;
    double clients = kUnknown;
    double replication = kUnknown;
    double scripts = kUnknown;
    double other = kUnknown;

    /// The part of `other` that is neither the empty server nor keys. NaN unless the keys' memory is known.
    double unexplained = kUnknown;

    Split split = Split::None;
    bool clientsInferred = false; ///< From the overhead, as servers before 5.0 do not report them.
    bool modulesInferred = false; ///< The keys of modules were given the memory that was left.
    double unsplitKeys = 0;       ///< The part of `other` that is keys, when their TTLs are not known.
    double lua = 0;               ///< The part of `unused` that Lua holds, which used_memory leaves out.

    /// Sets `other` and `unused`, so that the parts add up.
    void balance();
};

/// A part of the account, for tables and JSON.
struct MemoryPart {
    std::string_view name;
    std::string_view label;
    double MemoryAccount::* bytes;
};

/// Those that add up to `resident`, in the order in which they are shown.
std::span<const MemoryPart> memoryParts();

/// Either may be null. `settings` say how the release lays out its tables.
MemoryAccount accountOf(const InfoDump* info, const Census* snapshot, std::span<const ListedClient> clients,
                        const Settings& settings);

/// The largest buffer of replies that INFO shows, which is an estimate before Redis 5.0. NaN if it shows none.
double largestReplyBuffer(const InfoDump& info);

} // namespace ttlscope
