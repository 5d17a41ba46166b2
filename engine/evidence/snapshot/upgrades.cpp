#include "engine/evidence/snapshot/upgrades.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

/// Valkey forked from Redis 7.2, and cannot load a later one's snapshot.
bool isNewer(const Strategy& release, const SnapshotInfo& file) {
    const Version own = majorAndMinor(file.version);
    return release.isRelease() && !file.version.empty() && majorAndMinor(release.version) > own &&
           (release.product == file.product || (file.product == &kRedis && own <= Version(7, 2)));
}

/// A release that loads a collection packs it anew, under the default limits.
CollectionShape asLoadedBy(const ValueLayout& layout, const CollectionShape& value) {
    constexpr std::uint64_t kMostPacked = 128;
    constexpr std::uint64_t kLongestPacked = 64;
    const bool packsSet = layout.compactSets && value.type == ValueType::Set &&
                          value.encoding == CollectionShape::Encoding::Linked && value.elements <= kMostPacked &&
                          value.memberSize <= kLongestPacked;
    return packsSet ? generatedShape(ValueType::Set, value.elements, value.memberSize) : value;
}

double bytesBesidesKeys(const Census& census, const StoreRules& rules) {
    auto bytes = static_cast<double>(rules.memory.atRest.count);
    for (const Family& database : census.databases()) {
        for (const double keys : {database.all().keys, database.volatileKeys()}) {
            const std::size_t buckets = rules.tables.kind.bucketsFor(static_cast<std::size_t>(keys));
            const double collisions =
                keys + static_cast<double>(buckets) * std::expm1(-keys / static_cast<double>(buckets));
            bytes += static_cast<double>(rules.tables.kind.bytes(buckets, static_cast<std::size_t>(keys)).count) +
                     collisions * static_cast<double>(rules.tables.perCollision.count);
        }
    }
    return bytes;
}

} // namespace

UpgradePricer::UpgradePricer(const SnapshotInfo& file) {
    for (const Strategy& release : strategies()) {
        if (isNewer(release, file)) {
            ValueLayout& values = releases_.emplace_back(release.name, release.memory).second.values;
            values.isJustLoaded = true;
            values.reservesStreamNode = false;
        }
    }
    std::ranges::sort(releases_, {}, [](const auto& one) { return one.first; });
}

void UpgradePricer::price(Family& family, KeyShape key, double bytes, double weight) const {
    family.gainUnder.resize(releases_.size());
    const CollectionShape* stored = key.value;
    for (std::size_t i = 0; i < releases_.size(); ++i) {
        const auto& [name, layout] = releases_[i];
        const CollectionShape loaded = stored != nullptr ? asLoadedBy(layout.values, *stored) : CollectionShape();
        key.value = stored != nullptr ? &loaded : nullptr;
        family.gainUnder[i] = {name, family.gainUnder[i].second +
                                         weight * (static_cast<double>(layout.key(key).count) - bytes)};
    }
}

std::vector<Upgrade> upgradesOf(const Census& census) {
    const Family total = census.total();
    const double now = total.all().bytes + bytesBesidesKeys(census, census.files.front().settings().storeRules());
    std::vector<Upgrade> all;
    for (const auto& [name, gain] :
         std::span(total.gainUnder).first(census.files.size() == 1 ? total.gainUnder.size() : 0)) {
        Settings settings;
        settings.set("strategy", name);
        const double bytes = std::round(total.all().bytes + gain + bytesBesidesKeys(census, settings.storeRules()));
        all.push_back({name, bytes, std::round(1000 * (1 - bytes / now)) / 10});
    }
    return all;
}

TextRows upgradesTable(const Census& census) {
    TextRows rows{{"After an upgrade to", "Memory", "Change"}};
    for (const Upgrade& one : upgradesOf(census)) {
        rows.push_back(
            {std::string(one.name), roundedBytes(one.bytes), fmt::format("{:+}%", std::lround(-one.savesPercent))});
    }
    return rows.size() > 1 ? rows : TextRows();
}

std::string bestUpgradeInWords(const Census& census) {
    const std::vector<Upgrade> all = upgradesOf(census);
    const auto best = std::ranges::max_element(all, {}, &Upgrade::savesPercent);
    return best == all.end() || best->savesPercent < 5
               ? ""
               : fmt::format("{} would hold the same keys in {:.0f}% less memory.", best->name, best->savesPercent);
}

} // namespace ttlscope
