#include "engine/cache/releases/setting_info.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/cache/eviction/policy.h"
#include "engine/cache/releases/provider.h"
#include "engine/cache/releases/strategy.h"

namespace ttlscope {
namespace {

template <class Info> std::vector<std::string_view> namesOf(std::span<const Info> registry) {
    std::vector<std::string_view> names;
    for (const Info& info : registry) {
        names.push_back(info.name);
    }
    return names;
}

double parseVersion(std::string_view text) {
    const auto parts = split(trimmed(text), '.');
    const auto fits = [](std::string_view part) {
        return toInteger(part).value_or(-1) >= 0 && toInteger(part) < kMinorVersions;
    };
    if (parts.size() > 3 || !std::ranges::all_of(parts, fits)) {
        fail("found {}, expected a version such as 6.2", excerpt(text));
    }
    const auto [major, minor] = majorAndMinor(trimmed(text));
    return versionNumber(major, minor);
}

std::vector<SettingInfo> makeSettingsTable() {
    std::vector<SettingInfo> table;
    for (const SettingSpec& spec : kSettingSpecs) {
        table.push_back({spec, SettingId::ofRow(table.size()), {}});
        SettingInfo& info = table.back();
        if (info.is("strategy")) {
            info.choices = namesOf(strategies());
        } else if (info.is("maxmemory-policy")) {
            info.choices = namesOf(policies());
        } else if (info.is("provider")) {
            info.choices = namesOf(providers());
        } else if (spec.unit == SettingSpec::Unit::Choice) {
            info.choices = split(spec.words, ',');
        }
    }
    return table;
}

} // namespace

std::span<const SettingInfo> settingsTable() {
    static const std::vector<SettingInfo> table = makeSettingsTable();
    return table;
}

double SettingInfo::parse(std::string_view text) const {
    const auto least = static_cast<std::int64_t>(range.least);
    const auto most = static_cast<std::int64_t>(range.most);
    switch (unit) {
    case Unit::Count:
        return !words.empty() && sameWord(trimmed(text), words) ? 0
                                                                : static_cast<double>(parseCount(text, least, most));
    case Unit::Version:
        return parseVersion(text);
    case Unit::Percent:
        return parsePercent(text, range.least, range.most);
    case Unit::Duration:
        return static_cast<double>(parseDuration(text, Duration(least), Duration(most)).count());
    case Unit::Bytes:
        return static_cast<double>(parseBytes(text, Bytes{least}, Bytes{most}).count);
    case Unit::Flag:
        return parseFlag(text) ? 1 : 0;
    case Unit::Choice:
        break;
    }
    const auto choice = std::ranges::find(choices, lowered(trimmed(text)));
    if (choice == choices.end()) {
        fail("found {}, expected one of {}", excerpt(text), joined(choices));
    }
    return static_cast<double>(choice - choices.begin());
}

std::string SettingInfo::format(double value) const {
    switch (unit) {
    case Unit::Duration:
        return exactDuration(Duration(static_cast<std::int64_t>(value)));
    case Unit::Bytes:
        return exactBytes({static_cast<std::int64_t>(value)});
    case Unit::Flag:
        return value != 0 ? "yes" : "no";
    case Unit::Choice:
        return std::string(choices.at(static_cast<std::size_t>(value)));
    case Unit::Version:
        return fmt::format("{}.{}", static_cast<std::int64_t>(value) / kMinorVersions,
                           static_cast<std::int64_t>(value) % kMinorVersions);
    default:
        return value == 0 && !words.empty() ? std::string(words) : exactNumber(value);
    }
}

const SettingInfo* findSetting(std::string_view name) {
    for (const SettingInfo& info : settingsTable()) {
        if (sameWord(info.name, name)) {
            return &info;
        }
    }
    return nullptr;
}

const SettingInfo& settingNamed(std::string_view name) {
    if (const SettingInfo* info = findSetting(name)) {
        return *info;
    }
    fail("unknown setting {}; {}", excerpt(name), suggestion(name, namesOf(settingsTable())));
}

} // namespace ttlscope
