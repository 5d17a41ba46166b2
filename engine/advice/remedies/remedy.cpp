#include "engine/advice/remedies/remedy.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

constexpr double kMiddleEffort = 5;

} // namespace

bool hasCollections(const Scenario& scenario) {
    return std::ranges::any_of(scenario.streams, [](const Stream& stream) { return stream.shape.elements > 1; });
}

std::string withoutAnySetting(const Scenario& scenario, const Settings& settings, std::size_t tried) {
    const Provider& provider = settings.provider();
    std::string words = provider.managed() ? fmt::format("Nothing that {} lets you set helps.", provider.title)
                        : tried > 0        ? "Nothing that was tried helps."
                                           : "No setting helps.";
    if ((scenario.estimated() || scenario.trace) && settings.applies("stale-threshold")) {
        words +=
            " Changes to the workload could not be tried, because the TTLs that the application sets are not known. "
            "Short-lived keys among many long-lived ones are removed sooner in a database of their own. If many keys "
            "expire together, add random jitter to their TTLs. Otherwise, a bigger node has room for the dead keys.";
    }
    return words;
}

std::string Shift::heading() const {
    std::string text(label.substr(label.starts_with("the ") ? 4 : 0));
    text.front() = static_cast<char>(std::toupper(text.front()));
    return text;
}

Scenario Remedy::appliedTo(Scenario scenario) const {
    for (const Assignment& assignment : settings) {
        scenario.pin(assignment);
    }
    if (rewrite) {
        rewrite(scenario);
    }
    scenario.pin(Assignment::of("clock", Settings::kDefault));
    return scenario;
}

std::vector<Trial> trialsOf(std::span<const Remedy> remedies, const Scenario& scenario) {
    std::vector<Trial> trials;
    trials.reserve(remedies.size());
    for (const Remedy& remedy : remedies) {
        trials.push_back({.scenario = remedy.appliedTo(scenario)});
    }
    return trials;
}

Assignment Remedies::times(SettingId id, double factor) const {
    return Assignment::of(id, std::min(std::ceil(settings_.number(id) * factor), settingInfo(id).range.most));
}

Remedies& Remedies::set(const std::vector<Assignment>& wanted) {
    Remedy remedy;
    for (const Assignment& assignment : wanted) {
        const SettingInfo& info = settingNamed(assignment.name);
        const bool allowed = settings_.strategy().product == nullptr || settings_.canReallySet(info.id);
        if (allowed && settings_.applies(info.id) && info.parse(assignment.value) != settings_.number(info.id)) {
            remedy.words +=
                fmt::format("{} {} to {}", remedy.settings.empty() ? "Set" : " and", assignment.name, assignment.value);
            remedy.settings.push_back(assignment);
        }
    }
    if (!remedy.settings.empty() &&
        std::ranges::none_of(all_, [&](const Remedy& other) { return other.settings == remedy.settings; })) {
        all_.push_back(std::move(remedy));
    }
    return *this;
}

Remedies& Remedies::harderWork() {
    const auto atLeast = [&](SettingId id, double value) {
        return Assignment::of(id, std::max(value, settings_.number(id)));
    };
    const auto most = [](SettingId id) { return Assignment::of(id, settingInfo(id).range.most); };
    set({atLeast("hz", kUsualMostHz)});
    set({atLeast("hz", kUsualMostHz), atLeast("active-expire-effort", kMiddleEffort)});
    set({most("hz"), most("active-expire-effort")});

    const auto batch = [&](double factor) {
        const double present = settings_.number("batch-size");
        return settings_.applies("min-cleanup-delay")
                   ? atLeast("batch-size", std::min(factor * present, kMostRedissonBatch))
                   : times("batch-size", factor);
    };
    const Assignment resume = Assignment::of("scan-resume", "yes");
    const Assignment indexed = Assignment::of("pick", "indexed");
    const Assignment keepTask = Assignment::of("remove-empty-task", "no");
    const Assignment neverSlower = Assignment::of("max-cleanup-delay", settings_.text("min-cleanup-delay"));
    set({keepTask});
    set({resume, indexed, keepTask, batch(10)});
    set({keepTask, neverSlower});
    set({resume, indexed, keepTask, neverSlower, batch(100)});
    return settings_.strategy().expiry.settings.empty() && !settings_.strategy().expiry.keepsIndex ? newerRelease()
                                                                                                   : *this;
}

Remedies& Remedies::shorterCycles() {
    if (hasCollections(scenario_) || scenario_.trace) {
        set({Assignment::of("lazyfree-lazy-expire", "yes")});
    }
    return set({settings_.number("hz") < kUsualMostHz ? Assignment::of("hz", kUsualMostHz) : times("hz", 5)})
        .set({Assignment::of("pick", "indexed")});
}

Remedies& Remedies::moreMemory() {
    if (settings_.flag("maxmemory")) {
        const Assignment doubled = times("maxmemory", 2);
        const std::string words =
            fmt::format("{} to {}", settings_.provider().moreMemory, roundedBytes(2 * settings_.number("maxmemory")));
        // Not a fix to be clicked or copied: the machine must have that memory.
        all_.push_back({words, {}, [doubled](Scenario& scenario) { scenario.pin(doubled); }});
    }
    return *this;
}

Remedies& Remedies::evictMore() {
    const auto offer = [&](std::string_view policy, std::string_view condition) {
        const std::size_t before = all_.size();
        if (set({Assignment::of("maxmemory-policy", policy)}).all_.size() > before) {
            all_.back().words = fmt::format("If {} may be lost, set maxmemory-policy to {}", condition, policy);
        }
    };
    const PolicyInfo& policy = settings_.policy();
    if (!policy.evicts && (scenario_.trace || std::ranges::any_of(scenario_.streams, &Stream::hasDeadlines))) {
        offer("volatile-lru", "every key that has a TTL");
    }
    if (!policy.evicts || policy.among == PolicyInfo::Among::VolatileKeys) {
        offer("allkeys-lru", "every key");
    }
    return *this;
}

Remedies& Remedies::newerRelease() {
    const std::string_view usual = strategies().front().name;
    if (settings_.strategy().name != usual) {
        all_.push_back({fmt::format("Move to {}", usual), {Assignment::of("strategy", usual)}});
    }
    return *this;
}

} // namespace ttlscope
