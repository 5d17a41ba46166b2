#pragma once

#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

/// Prices a snapshot's keys under each newer release that could load it, as they are read.
class UpgradePricer {
public:
    explicit UpgradePricer(const SnapshotInfo& file);

    /// `bytes` is what the key takes under its own release. Of a large family's small keys, a part stands for all.
    void add(Family& family, const KeyShape& key, double bytes, std::uint64_t hash) const {
        constexpr std::uint64_t kOneIn = 32;
        const bool isOneOfMany = bytes < 2048 && family.permanent.keys + family.live.keys > 2000;
        if (!isOneOfMany || hash % kOneIn == 0) {
            price(family, key, bytes, isOneOfMany ? kOneIn : 1);
        }
    }

private:
    void price(Family& family, KeyShape key, double bytes, double weight) const;

    std::vector<std::pair<std::string_view, MemoryLayout>> releases_;
};

struct Upgrade {
    std::string_view name;   ///< Of the release's strategy.
    double bytes = 0;        ///< Its used_memory, once it has loaded the same keys.
    double savesPercent = 0; ///< Of what the present release would use for them.
};

/// Empty unless the census is of one snapshot that names its release.
std::vector<Upgrade> upgradesOf(const Census& census);
TextRows upgradesTable(const Census& census);
/// A sentence on the release that saves most, or nothing if none saves a twentieth.
std::string bestUpgradeInWords(const Census& census);

} // namespace ttlscope
