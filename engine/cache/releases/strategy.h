#pragma once

#include "engine/base/text.h"
#include "engine/cache/expiry/expiry_job.h"
#include "engine/cache/releases/product.h"

namespace ttlscope {

/// A product's versions from `first` on, up to those that another Versions claims.
struct Versions {
    struct Value {
        SettingId id;
        double value;
    };

    const Product* product;
    Version first;
    bool exact = false;                   ///< Or else the strategy is only the nearest.
    std::vector<Value> settings{};        ///< What such a server has that the strategy has not.
    std::optional<TableRules> tables{};   ///< Where they are not the strategy's.
    std::optional<MemoryLayout> memory{}; ///< Likewise.
};

/// A choice of `strategy`: a server's release, or another design on the memory layout of one. Nothing outside a
/// release's own file asks which it is.
struct Strategy {
    std::string_view name;
    std::string_view summary;
    const Product* product = nullptr; ///< Null if it models no real system.
    std::string_view version;         ///< That it was checked against, and that INFO reports.
    std::vector<Versions> standsFor{};
    MemoryLayout memory;
    TableRules tables;
    ExpiryPlan expiry;

    [[nodiscard]] bool isRelease() const { return !standsFor.empty(); }
    [[nodiscard]] const StrategySetting* find(SettingId setting) const;

    /// The entry of standsFor under which a version falls; null if another strategy has it.
    [[nodiscard]] const Versions* versionsAt(double number) const;
};

/// The registry. The first is the default.
std::span<const Strategy> strategies();

/// Their names, for a message.
std::string strategiesWhere(bool (*holds)(const Strategy&));

/// The strategy for a server, and the versions among which it falls. Of two that list them, it is the later one.
std::pair<const Strategy&, const Versions&> strategyFor(const Product& product, Version version);

} // namespace ttlscope
