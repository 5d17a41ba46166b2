#include "engine/expiry/strategy.h"

#include "engine/base/limits.h"
#include "engine/cache/server.h"

namespace ttlscope {

Time Strategy::after(Duration wait) const {
    return server_.clock().now() + std::min(wait, limits::kTtl / server_.scale()) * server_.scale();
}

void Strategy::runWithin(Duration period) { nextRun_ = std::min(nextRun_, after(period)); }

void Strategy::runAgainAfter(Duration period) { nextRun_ = after(period); }

const StrategySetting* StrategyInfo::find(std::string_view setting) const {
    const auto found =
        std::find_if(settings.begin(), settings.end(), [&](const auto& own) { return own.name == setting; });
    return found == settings.end() ? nullptr : &*found;
}

bool StrategyInfo::reallyHas(const SettingInfo& setting) const {
    const bool expiry = setting.group == SettingInfo::Group::Expiry;
    return !setting.real.empty() && (!expiry || (system != System::None && find(setting.name) != nullptr));
}

} // namespace ttlscope
