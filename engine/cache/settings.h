#pragma once

#include "engine/base/units.h"

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ttlscope {

struct StrategyInfo;
struct PolicyInfo;

/// A row of the settings table. Values are numbers: nanoseconds, bytes, 0 or 1, or an index into `choices`.
struct SettingInfo {
    enum class Unit { Count, Percent, Duration, Bytes, Flag, Choice };

    /// Expiry settings apply if the strategy lists them, Policy ones if the policy does, the rest always.
    enum class Group { Server, Expiry, Memory, Policy, Model };

    struct Range {
        double least = 0;
        double most = 1;
    };

    std::string_view name;
    Group group;
    Unit unit;
    double fallback = 0; ///< The default, unless the strategy has its own.
    Range range{};
    Range slider{0, 0};      ///< The useful part of `range`, if that is narrower.
    std::string_view real{}; ///< What a real system calls it; empty if none lets you set it.
    bool fixedAtStart = false;
    std::vector<std::string_view> choices{};
    std::string_view help;

    [[nodiscard]] double parse(std::string_view text) const;
    [[nodiscard]] std::string format(double value) const;
};

std::span<const SettingInfo> settingsTable();
const SettingInfo* findSetting(std::string_view name);

/// Throws InputError, with a suggestion, for an unknown name.
const SettingInfo& settingNamed(std::string_view name);

/// A setting's name and a value as text.
struct Assignment {
    std::string name;
    std::string value;

    bool operator==(const Assignment&) const = default;
};

/// Reads "name=value" and checks both halves.
Assignment parseAssignment(std::string_view text);

/// The values that were given. The others are derived from the strategy, or are the table's defaults.
class Settings {
public:
    static constexpr std::string_view kDefault = "default";

    Settings();

    /// kDefault as the text takes a given value back. Throws InputError and changes nothing on bad input.
    void set(std::string_view name, std::string_view text);
    void set(const Assignment& assignment) { set(assignment.name, assignment.value); }

    [[nodiscard]] double number(std::string_view name) const;
    [[nodiscard]] std::int64_t count(std::string_view name) const { return static_cast<std::int64_t>(number(name)); }
    [[nodiscard]] Duration duration(std::string_view name) const { return Duration(count(name)); }
    [[nodiscard]] bool flag(std::string_view name) const { return number(name) != 0; }
    [[nodiscard]] std::string text(std::string_view name) const;

    [[nodiscard]] bool isGiven(std::string_view name) const;
    [[nodiscard]] std::vector<Assignment> given() const;
    /// The assignments that give these settings the values of `other`.
    [[nodiscard]] std::vector<Assignment> changesTo(const Settings& other) const;

    /// Whether the setting has any effect under the chosen strategy and policy.
    [[nodiscard]] bool applies(std::string_view name) const;

    /// Why the server that the strategy models does not have this policy, such as "Redis 8.6"; empty if it does.
    [[nodiscard]] std::string policyCaveat() const;
    [[nodiscard]] bool limited() const { return number("maxmemory") > 0 || number("max-keys") > 0; }
    [[nodiscard]] const StrategyInfo& strategy() const;
    [[nodiscard]] const PolicyInfo& policy() const;

    /// The settings that shape a run, for a title: "redis-7.4, hz 10, ...".
    [[nodiscard]] std::string describe() const;

    bool operator==(const Settings&) const = default;

private:
    std::vector<std::optional<double>> given_;
};

} // namespace ttlscope
