#include "engine/cache/settings.h"

#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/eviction/policy.h"
#include "engine/expiry/strategy.h"

#include <algorithm>

namespace ttlscope {
namespace {

std::size_t rowOf(std::string_view name) {
    return static_cast<std::size_t>(&settingNamed(name) - settingsTable().data());
}

} // namespace

double SettingInfo::parse(std::string_view text) const {
    const auto least = static_cast<std::int64_t>(range.least);
    const auto most = static_cast<std::int64_t>(range.most);
    switch (unit) {
    case Unit::Count:
        return static_cast<double>(parseCount(text, least, most));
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
    const auto choice = std::find(choices.begin(), choices.end(), lowered(trimmed(text)));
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
    default:
        return exactNumber(value);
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
    std::vector<std::string_view> names;
    for (const SettingInfo& info : settingsTable()) {
        names.push_back(info.name);
    }
    fail("unknown setting {}; {}", excerpt(name), suggestion(name, names));
}

Assignment parseAssignment(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos) {
        fail("found {}, expected name=value", excerpt(text));
    }
    Assignment assignment{std::string(settingNamed(trimmed(text.substr(0, equals))).name),
                          std::string(trimmed(text.substr(equals + 1)))};
    Settings().set(assignment);
    return assignment;
}

Settings::Settings() : given_(settingsTable().size()) {}

void Settings::set(std::string_view name, std::string_view text) {
    const SettingInfo& info = settingNamed(name);
    if (sameWord(trimmed(text), kDefault)) {
        given_[rowOf(name)].reset();
    } else {
        given_[rowOf(name)] = within(info.name, [&] { return info.parse(text); });
    }
}

double Settings::number(std::string_view name) const {
    const std::size_t row = rowOf(name);
    if (given_[row]) {
        return *given_[row];
    }
    const SettingInfo& info = settingsTable()[row];
    if (info.group != SettingInfo::Group::Server) {
        if (const StrategySetting* own = strategy().find(info.name); own != nullptr && own->derive != nullptr) {
            return own->derive(*this);
        }
    }
    return info.fallback;
}

std::string Settings::text(std::string_view name) const { return settingNamed(name).format(number(name)); }

bool Settings::isGiven(std::string_view name) const { return given_[rowOf(name)].has_value(); }

std::vector<Assignment> Settings::given() const {
    std::vector<Assignment> all;
    for (const SettingInfo& info : settingsTable()) {
        if (isGiven(info.name)) {
            all.push_back({std::string(info.name), text(info.name)});
        }
    }
    return all;
}

std::vector<Assignment> Settings::changesTo(const Settings& other) const {
    std::vector<Assignment> changes;
    Settings changed = *this;
    // A derived value follows rows above it in the table, so those have been dealt with by the time it is compared.
    for (const SettingInfo& info : settingsTable()) {
        if (changed.number(info.name) != other.number(info.name) &&
            (changed.isGiven(info.name) || other.isGiven(info.name))) {
            changes.push_back(
                {std::string(info.name), other.isGiven(info.name) ? other.text(info.name) : std::string(kDefault)});
            changed.set(changes.back());
        }
    }
    return changes;
}

bool Settings::applies(std::string_view name) const {
    const SettingInfo& info = settingNamed(name);
    if (info.group == SettingInfo::Group::Policy) {
        const auto& used = policy().settings;
        return std::find(used.begin(), used.end(), info.name) != used.end();
    }
    return info.group != SettingInfo::Group::Expiry || strategy().find(info.name) != nullptr;
}

const StrategyInfo& Settings::strategy() const { return strategies()[static_cast<std::size_t>(count("strategy"))]; }

const PolicyInfo& Settings::policy() const { return policies()[static_cast<std::size_t>(count("maxmemory-policy"))]; }

std::string Settings::policyCaveat() const {
    const std::string_view since = policy().since;
    const std::string_view version = (strategy().version.empty() ? strategies().front() : strategy()).version;
    return since.empty()                                   ? "on no real server"
           : majorAndMinor(since) > majorAndMinor(version) ? fmt::format("from Redis {}", since)
                                                           : "";
}

std::string Settings::describe() const {

    std::string words(strategy().name);
    for (const SettingInfo& info : settingsTable()) {
        const bool shapesExpiry = info.group == SettingInfo::Group::Expiry && info.unit != SettingInfo::Unit::Flag;
        const bool shown =
            shapesExpiry || number(info.name) != info.fallback || (limited() && info.name == "maxmemory-policy");
        const bool derivedCost = info.group == SettingInfo::Group::Model && !isGiven(info.name);
        if (shown && applies(info.name) && !derivedCost && info.name != "strategy" && info.name != "clock") {
            words += fmt::format(", {} {}{}", info.name, text(info.name),
                                 info.unit == SettingInfo::Unit::Percent ? "%" : "");
        }
    }
    return words;
}

} // namespace ttlscope
