#include "engine/forecast/model/server_model.h"

#include "engine/base/limits.h"
#include "engine/base/quantities.h"

#include <array>

namespace ttlscope {

double rateOf(double rate) { return std::min(threeDigits(rate), limits::kRate); }

Millis ttlOf(double seconds) {
    return Millis(std::llround(std::max(threeDigits(std::min(seconds, inSeconds(limits::kTtl) / 2)), 0.001) * 1000));
}

KeyGroup KeyGroup::of(KeyRole role, Basis basis, double keys, const KeySize& size) {
    return {role, basis, {.start = {.preload = std::llround(std::max(0.0, keys)), .estimated = true}}, size};
}

std::string_view KeyGroup::nameOf(KeyRole role) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"dead",     "steady",  "short", "later",     "renewed", "mass",        "reloaded",
         "unseen",   "evicted", "read",  "permanent", "growth",  "fields",      "refused",
         "scans",    "reads",   "wave",  "rewritten", "cached",  "daily",       "job",
         "inferred", "deleted", "leak",  "appended",  "swing",   "unexplained", "other"});
    static_assert(kNames.size() == static_cast<std::size_t>(KeyRole::Other) + 1);
    return kNames.at(static_cast<std::size_t>(role));
}

void FamilyModel::add(const KeyGroup& group) {
    if (!group.empty()) {
        groups.push_back(group);
    }
}

} // namespace ttlscope
