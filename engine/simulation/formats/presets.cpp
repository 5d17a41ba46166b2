#include "engine/simulation/formats/presets.h"

#include "engine/base/text.h"
#include "engine/simulation/formats/scenario_file.h"

#include <algorithm>
#include <array>

namespace ttlscope {
namespace {

constexpr auto kGroupOrder = std::to_array<std::string_view>(
    {"Start here", "Redis expiry", "Newer servers", "Memory and eviction", "Over days", "Other designs", "Redisson"});

std::vector<Scenario> readPresets() {
    const std::initializer_list<std::pair<const char*, std::string_view>> files{
#include "preset_texts.inc"
    };
    std::vector<Scenario> all;
    for (const auto& [name, text] : files) {
        all.push_back(readScenario(TextFile::of(name, text)));
    }
    const auto rank = [](const Scenario& preset) { return std::ranges::find(kGroupOrder, preset.group); };
    std::ranges::stable_sort(all, [&](const Scenario& a, const Scenario& b) { return rank(a) < rank(b); });
    return all;
}

} // namespace

std::span<const Scenario> presets() {
    static const std::vector<Scenario> all = readPresets();
    return all;
}

const Scenario* findPreset(std::string_view name) {
    const auto all = presets();
    const auto found = std::ranges::find_if(all, [&](const Scenario& preset) { return sameWord(preset.name, name); });
    return found == all.end() ? nullptr : &*found;
}

} // namespace ttlscope
