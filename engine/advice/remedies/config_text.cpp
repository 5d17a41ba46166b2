#include "engine/advice/remedies/config_text.h"

#include "engine/base/quantities.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ttlscope {
namespace {

/// With the real system's names and units.
std::vector<Assignment> asReal(const Settings& server, std::span<const Assignment> settings) {
    const Product* product = server.strategy().product;
    std::vector<Assignment> real;
    for (const auto& [name, value] : settings) {
        if (Assignment{name, value}.isWhatIf()) {
            continue;
        }
        const SettingInfo& info = settingNamed(name);
        const bool ofServer = info.real == info.name;
        const bool inItsFile = product != nullptr && ofServer == product->isServer() && !contains(info.real, ' ');
        Settings changed = server;
        changed.set(info.id, value);
        if (inItsFile && server.canReallySet(info.id) &&
            (!info.is("maxmemory-policy") || changed.policyCaveat().empty())) {
            const bool inWholeSeconds = info.unit == SettingInfo::Unit::Duration;
            real.push_back({std::string(info.real), inWholeSeconds
                                                        ? exactNumber(std::floor(inSeconds(changed.duration(info.id))))
                                                        : changed.text(info.id)});
        }
    }
    return real;
}

bool isManagedServer(const Settings& server) {
    return server.provider().managed() && server.strategy().product != nullptr && server.strategy().product->isServer();
}

std::string commandsToSet(const Settings& server, std::span<const Assignment> changes) {
    const Provider& provider = server.provider();
    std::string text;
    for (const auto& [name, value] : changes) {
        if (isManagedServer(server)) {
            text += std::string(text.empty() ? "" : provider.separator) +
                    fmt::format(fmt::runtime(provider.argument), name, value);
        } else if (const std::string_view command = server.strategy().product->command; !command.empty()) {
            text += fmt::format("{} {} {}\n", command, name, !contains(value, ' ') ? value : '"' + value + '"');
        }
    }
    return isManagedServer(server) && !text.empty() ? fmt::format(fmt::runtime(provider.command), text) + "\n" : text;
}

} // namespace

std::string configPlace(const Settings& server) {
    const Product* product = server.strategy().product;
    return fmt::format("In {}", isManagedServer(server) ? server.provider().place
                                : product != nullptr    ? product->configFile
                                                        : "the model");
}

std::string configLines(const Settings& server, std::span<const Assignment> settings) {
    std::string lines;
    for (const auto& [name, value] : asReal(server, settings)) {
        lines += fmt::format("{}{}{}\n", name, server.strategy().product->separator, value);
    }
    return lines;
}

std::string configCommands(const Settings& server, std::span<const Assignment> settings) {
    auto changes = asReal(server, settings);
    // A lower limit acts at once. Under the old policy, it might refuse writes or evict the wrong keys.
    std::ranges::stable_partition(changes, [](const Assignment& change) { return change.name != "maxmemory"; });
    return commandsToSet(server, changes);
}

std::string directiveCommands(const Settings& server, std::span<const Assignment> directives) {
    const auto isOffered = [&](const Assignment& one) {
        return std::ranges::count(server.provider().directives, one.name) > 0;
    };
    return server.strategy().product != nullptr &&
                   (!server.provider().managed() || std::ranges::all_of(directives, isOffered))
               ? commandsToSet(server, directives)
               : "";
}

} // namespace ttlscope
