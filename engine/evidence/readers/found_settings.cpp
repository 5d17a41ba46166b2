#include "engine/evidence/readers/found_settings.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ttlscope {

namespace {

constexpr std::size_t kMostWarnings = 20;
constexpr std::string_view kEventsDirective = "notify-keyspace-events";
/// Memorystore for Redis has this in place of maxmemory.
constexpr std::string_view kLimitInGigabytes = "maxmemory-gb";

bool bearsOnAdvice(std::string_view directive) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"dynamic-hz", "import-mode", "activedefrag", "stop-writes-on-bgsave-error", kEventsDirective});
    return std::ranges::any_of(kNames, [&](std::string_view name) { return sameWord(name, directive); });
}

} // namespace

bool concernsUs(std::string_view directive) {
    const SettingInfo* info = findSetting(directive);
    return (info != nullptr && info->real == info->name) || bearsOnAdvice(directive) ||
           sameWord(directive, kLimitInGigabytes);
}

bool mayBeEmpty(std::string_view directive) { return sameWord(directive, kEventsDirective); }

std::optional<std::string> FoundSettings::directive(std::string_view name) const {
    const auto found = directives.find(name);
    return found == directives.end() ? std::nullopt : std::optional(found->second);
}

bool FoundSettings::turnsOff(std::string_view name) const {
    const std::string value = directive(name).value_or("");
    return sameWord(value, "no") || sameWord(value, "false");
}

bool FoundSettings::turnsOn(std::string_view name) const {
    const std::string value = directive(name).value_or("");
    return sameWord(value, "yes") || sameWord(value, "true");
}

void FoundSettings::takeDirective(const std::string& place, std::string_view name, std::string_view value) {
    if (!concernsUs(name)) {
        return;
    }
    value = orItsDefault(place, value);
    if (sameWord(name, kLimitInGigabytes)) {
        const auto amount = toNumber(value);
        take(place, "maxmemory", amount ? fmt::format("{:.0f}", std::ldexp(*amount, 30)) : std::string(value));
        return;
    }
    if (bearsOnAdvice(name)) {
        directives[lowered(name)] = value;
        return;
    }
    const SettingInfo& info = settingNamed(name);
    if (const auto hz = toInteger(value); info.is("hz") && hz && *hz >= 0) {
        const double used = std::clamp(static_cast<double>(*hz), info.range.least, info.range.most);
        if (used != static_cast<double>(*hz)) {
            warn({place, fmt::format("a real server takes hz {} as {}", *hz, used)});
        }
        take(place, name, info.format(used));
    } else {
        take(place, name, value);
    }
}

void FoundSettings::take(const std::string& place, std::string_view name, std::string_view value) {
    const SettingInfo& info = settingNamed(name);
    within(fmt::format("{}: {}", place, info.name), [&] {
        if (contains(value, '$') || contains(value, "{{")) {
            fail("found the unexpanded variable {}; expected its value", excerpt(value));
        }
        Assignment assignment{std::string(info.name), info.format(info.parse(value))};
        std::erase_if(assignments, [&](const Assignment& earlier) { return earlier.name == info.name; });
        assignments.push_back(std::move(assignment));
    });
    places[std::string(info.name)] = place;
    std::erase_if(warnings, [&](const FileWarning& warning) { return warning.guessedSetting == info.name; });
}

void FoundSettings::guess(const std::string& place, const Assignment& assignment, const std::string& warning) {
    take(place, assignment);
    warn({place, warning, assignment.name});
}

std::string_view FoundSettings::orItsDefault(const std::string& place, std::string_view value) {
    const std::size_t mark = value.find_first_of(":-");
    if (!value.starts_with("${") || !value.ends_with('}') || mark == std::string_view::npos || value[mark + 1] == '?') {
        return value;
    }
    warn({place, fmt::format("the variable {} is taken at its default", excerpt(value.substr(2, mark - 2)))});
    const std::size_t start = mark + (value[mark] == ':' && (value[mark + 1] == '-' || value[mark + 1] == '=') ? 2 : 1);
    return value.substr(start, value.size() - start - 1);
}

void FoundSettings::add(const FoundSettings& later) {
    for (const Assignment& assignment : later.assignments) {
        take(later.places.at(assignment.name), assignment);
    }
    for (const FileWarning& warning : later.warnings) {
        warn(warning);
    }
    leftOut.insert(leftOut.end(), later.leftOut.begin(), later.leftOut.end());
    for (const auto& [name, value] : later.directives) {
        directives[name] = value;
    }
    containerBytes = later.containerBytes ? later.containerBytes : containerBytes;
}

void FoundSettings::leaveOut(const std::string& place, const std::string& what) {
    warn({place, what});
    if (leftOut.size() < kMostWarnings) {
        leftOut.push_back(what);
    }
}

void FoundSettings::leaveOutProduct(const std::string& place, std::string_view product, std::string_view strategy) {
    leaveOut(place, fmt::format("this is {}, which is not modelled; the figures are those of {} with the same keys",
                                product, strategy));
}

void FoundSettings::warn(FileWarning warning) {
    if (warnings.size() <= kMostWarnings) {
        warnings.push_back(warnings.size() < kMostWarnings ? std::move(warning)
                                                           : FileWarning{.what = "further warnings are left out"});
    }
}

} // namespace ttlscope
