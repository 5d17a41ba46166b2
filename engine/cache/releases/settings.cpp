#include "engine/cache/releases/settings.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <algorithm>
#include <cmath>

namespace ttlscope {

Assignment parseAssignment(std::string_view text) {
    // The glob of a what-if may hold an equals sign of its own.
    const std::size_t equals = text.find('=', text.find('[') < text.find('=') ? text.rfind(']') : 0);
    if (equals == std::string_view::npos) {
        fail("found {}, expected name=value", excerpt(text));
    }
    Assignment assignment{std::string(trimmed(text.substr(0, equals))), std::string(trimmed(text.substr(equals + 1)))};
    if (!assignment.isWhatIf()) {
        assignment.name = settingNamed(assignment.name).name;
    }
    Settings().set(assignment);
    return assignment;
}

void Settings::set(SettingId id, std::string_view text) {
    const Strategy& before = strategy();
    if (sameWord(trimmed(text), kDefault)) {
        given_[id.row()].reset();
    } else {
        given_[id.row()] = within(id.name(), [&] { return settingInfo(id).parse(text); });
    }
    resolveAll();
    // Valkey's 9.0 is not Redis's.
    std::optional<double>& version = given_[SettingId("server-version").row()];
    if (version && before.product != strategy().product && before.versionsAt(*version) != nullptr &&
        strategy().versionsAt(*version) != nullptr) {
        version.reset();
        resolveAll();
    }
}

void Settings::set(const Assignment& assignment) {
    if (!assignment.isWhatIf()) {
        set(settingNamed(assignment.name).id, assignment.value);
    } else if (sameWord(trimmed(assignment.value), kDefault)) {
        std::erase_if(whatIfs_, [&](const Assignment& one) { return one.name == assignment.name; });
    } else {
        const auto earlier = std::ranges::find(whatIfs_, assignment.name, &Assignment::name);
        (earlier == whatIfs_.end() ? whatIfs_.emplace_back() : *earlier) = assignment;
    }
}

Assignment Settings::assignmentLike(const Assignment& like) const {
    const auto own = std::ranges::find(whatIfs_, like.name, &Assignment::name);
    return !like.isWhatIf()        ? assignmentOf(settingNamed(like.name).id)
           : own != whatIfs_.end() ? *own
                                   : Assignment{like.name, std::string(kDefault)};
}

void Settings::resolveAll() {
    using enum SettingInfo::Group;
    for (const SettingInfo& info : settingsTable()) {
        const auto& ofPolicy = policy().settings;
        const bool underPolicy = info.group == Policy ? std::ranges::find(ofPolicy, info.id) != ofPolicy.end()
                                                      : info.group != Eviction || policy().evicts;
        resolve(info.id, resolved(info), underPolicy && exists(info.id));
    }
}

double Settings::resolved(const SettingInfo& info) const {
    const std::optional<double>& given = given_[info.id.row()];
    if (info.is("server-version")) {
        // A version that was given for one strategy says nothing once another is chosen.
        const auto [major, minor] = majorAndMinor(strategy().version);
        return given && strategy().versionsAt(*given) != nullptr ? *given : versionNumber(major, minor);
    }
    if (info.is("databases") && flag("cluster-slots")) {
        return given.value_or(1);
    }
    const StrategySetting* own = strategy().find(info.id);
    return given.value_or(own != nullptr && own->derive != nullptr ? own->derive(*this) : info.fallback);
}

bool Settings::exists(SettingId id) const {
    const SettingInfo& info = settingInfo(id);
    // From 8.1, Valkey gives clients a timer of their own.
    if (info.is("connected-clients") && strategy().product != &kRedis &&
        (strategy().product != &kValkey || number("server-version") >= versionNumber(8, 1))) {
        return false;
    }
    return info.since <= number("server-version") &&
           (info.group != SettingInfo::Group::Expiry || strategy().find(id) != nullptr);
}

bool Settings::canReallySet(SettingId id) const {
    const SettingInfo& info = settingInfo(id);
    const Product* product = strategy().product;
    if (info.real.empty() || !exists(id) || (info.group == SettingInfo::Group::Expiry && product == nullptr)) {
        return false;
    }
    const auto& offered = provider().parameters;
    const bool ofClient = product != nullptr && !product->isServer() && info.group == SettingInfo::Group::Expiry;
    return !provider().managed() || ofClient || std::ranges::any_of(offered, [&](const Provider::Parameter& parameter) {
        return parameter.id == id && parameter.since <= number("server-version") &&
               (product == nullptr || parameter.notFor != product);
    });
}

StoreRules Settings::storeRules(std::int64_t reduction) const {
    const Strategy& own = strategy();
    const Versions* versions = own.versionsAt(number("server-version"));
    const double slots = own.memory.cluster ? std::ceil(number("cluster-slots") / static_cast<double>(reduction)) : 0;
    MemoryLayout memory = versions != nullptr ? versions->memory.value_or(own.memory) : own.memory;
    memory.atRest += {count("other-memory")};
    return {versions != nullptr ? versions->tables.value_or(own.tables) : own.tables, memory,
            own.expiry.fields.value_or(FieldIndex::ByDeadline), static_cast<std::size_t>(slots)};
}

double Settings::mostOf(SettingId id) const {
    const StrategySetting* own = strategy().find(id);
    return own != nullptr && own->most > 0 ? own->most : settingInfo(id).range.most;
}

void Settings::check() const {
    constexpr std::int64_t kMostDatabasesInCluster = 16; // each has a table for every slot
    for (const StrategySetting& own : strategy().expiry.settings) {
        if (own.most > 0 && number(own.id) > own.most) {
            fail("{} is {}, but {} takes {} at most", own.id.name(), text(own.id), strategy().name, mostOf(own.id));
        }
    }
    if (flag("cluster-slots") && !strategy().memory.cluster) {
        fail("cluster-slots is {}, but {} has no cluster in this model; choose {}", text("cluster-slots"),
             strategy().name, strategiesWhere([](const Strategy& other) { return other.memory.cluster.has_value(); }));
    }
    if (flag("cluster-slots") && count("databases") > kMostDatabasesInCluster) {
        fail("databases is {}; with cluster-slots, the limit is {}", text("databases"), kMostDatabasesInCluster);
    }
}

std::vector<Assignment> Settings::given() const {
    std::vector<Assignment> all;
    for (const SettingInfo& info : settingsTable()) {
        if (isGiven(info.id)) {
            all.push_back(Assignment::of(info.id, text(info.id)));
        }
    }
    all.insert(all.end(), whatIfs_.begin(), whatIfs_.end());
    return all;
}

std::vector<Assignment> Settings::changesTo(const Settings& other) const {
    std::vector<Assignment> changes;
    Settings changed = *this;
    // A derived value follows rows above it in the table, so those have been dealt with by the time it is compared.
    for (const SettingInfo& info : settingsTable()) {
        if (changed.number(info.id) != other.number(info.id) && (changed.isGiven(info.id) || other.isGiven(info.id))) {
            changes.push_back(
                {std::string(info.name), other.isGiven(info.id) ? other.text(info.id) : std::string(kDefault)});
            changed.set(changes.back());
        }
    }
    for (const Settings* side : {this, &other}) {
        for (const Assignment& whatIf : side->whatIfs_) {
            if (changed.assignmentLike(whatIf) != other.assignmentLike(whatIf)) {
                changed.set(changes.emplace_back(other.assignmentLike(whatIf)));
            }
        }
    }
    return changes;
}

const Strategy& Settings::strategy() const { return strategies()[static_cast<std::size_t>(count("strategy"))]; }

const Provider& Settings::provider() const {
    const Provider& given = providers()[static_cast<std::size_t>(count("provider"))];
    const std::string_view name = given.name != "memorystore"      ? given.name
                                  : strategy().product == &kValkey ? "memorystore-valkey"
                                  : flag("cluster-slots")          ? "memorystore-cluster"
                                                                   : given.name;
    return *std::ranges::find(providers(), name, &Provider::name);
}

const PolicyInfo& Settings::policy() const { return policies()[static_cast<std::size_t>(count("maxmemory-policy"))]; }

std::string Settings::policyCaveat() const {
    const std::string_view since = policy().since;
    const auto [major, minor] = majorAndMinor(since);
    if (!policy().onlyIn.empty() && strategy().isRelease() && strategy().product->name != policy().onlyIn) {
        return fmt::format("only in {} {}", policy().onlyIn, since);
    }
    return since.empty()                                            ? "on no real server"
           : versionNumber(major, minor) > number("server-version") ? fmt::format("from Redis {}", since)
                                                                    : "";
}

std::string Settings::describe() const {
    std::string words(strategy().name);
    for (const SettingInfo& info : settingsTable()) {
        const bool shapesExpiry = info.group == SettingInfo::Group::Expiry && info.unit != SettingInfo::Unit::Flag;
        const bool shown =
            shapesExpiry || number(info.id) != info.fallback || (limited() && info.is("maxmemory-policy"));
        const bool derivedCost =
            info.group != SettingInfo::Group::Expiry && !info.is("maxmemory-policy") && !isGiven(info.id);
        if (shown && applies(info.id) && !derivedCost && !info.is("strategy") && !info.is("clock")) {
            words +=
                fmt::format(", {} {}{}", info.name, text(info.id), info.unit == SettingInfo::Unit::Percent ? "%" : "");
        }
    }
    for (const auto& [name, value] : whatIfs_) {
        words += printable(fmt::format(", {} {}", name, value));
    }
    return words;
}

} // namespace ttlscope
