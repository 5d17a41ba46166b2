#include "engine/cache/releases/strategy.h"

#include <algorithm>
#include <stdexcept>

namespace ttlscope {

const StrategySetting* Strategy::find(SettingId setting) const {
    const auto found =
        std::ranges::find_if(expiry.settings, [&](const StrategySetting& own) { return own.id == setting; });
    return found == expiry.settings.end() ? nullptr : &*found;
}

const Versions* Strategy::versionsAt(double number) const {
    const auto whole = static_cast<std::int64_t>(number);
    for (const Versions& own : standsFor) {
        if (strategyFor(*own.product, {whole / kMinorVersions, whole % kMinorVersions}).second.first == own.first) {
            return &own;
        }
    }
    return nullptr;
}

std::string strategiesWhere(bool (*holds)(const Strategy&)) {
    std::vector<std::string_view> names;
    for (const Strategy& strategy : strategies()) {
        if (holds(strategy)) {
            names.push_back(strategy.name);
        }
    }
    std::ranges::sort(names);
    return joined(names);
}

std::pair<const Strategy&, const Versions&> strategyFor(const Product& product, Version version) {
    std::pair<const Strategy*, const Versions*> nearest;
    for (const Strategy& strategy : strategies()) {
        for (const Versions& versions : strategy.standsFor) {
            if (versions.product == &product && versions.first <= std::max(version, Version()) &&
                (nearest.second == nullptr || versions.first >= nearest.second->first)) {
                nearest = {&strategy, &versions};
            }
        }
    }
    if (nearest.first == nullptr) {
        throw std::logic_error("no release stands for a product's first versions");
    }
    return {*nearest.first, *nearest.second};
}

} // namespace ttlscope
