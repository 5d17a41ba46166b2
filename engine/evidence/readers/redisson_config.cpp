#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// Micronaut and Quarkus write cleanUpKeysAmount as clean-up-keys-amount, and Spring may put a path before it.
const SettingInfo* settingForOption(std::string_view name) {
    std::string option(name.substr(name.rfind('.') + 1));
    std::erase(option, '-');
    const auto table = settingsTable();
    const auto found = std::ranges::find_if(table, [&](const SettingInfo& info) {
        return !option.empty() && info.real != info.name && sameWord(info.real, option);
    });
    return found == table.end() ? nullptr : &*found;
}

/// `place` is given for a configuration that is a string inside the file.
void readOptions(const TextFile& file, const std::string& place, FoundSettings& found) {
    readDocuments(file).walk([&](const DocumentNode& node) {
        const std::string here = place.empty() ? file.place(node.line) : place;
        if (const SettingInfo* info = settingForOption(node.name)) {
            const std::string value(found.orItsDefault(here, node.text));
            // Redisson counts its delays in seconds.
            found.take(here, info->name,
                       info->unit == SettingInfo::Unit::Duration && toNumber(value) ? value + "s" : value);
        } else if (place.empty() && contains(node.text, '\n')) {
            if (const TextFile inner = TextFile::of(here, node.text);
                mentions(inner, {"cleanup", "clean-up"}) && looksLikeDocument(inner)) {
                readOptions(inner, here, found);
            }
        }
        return true;
    });
}

bool isRedissonConfig(const TextFile& file) {
    return looksLikeDocument(file) &&
           mentions(file,
                    {"singleserverconfig", "single-server-config", "clusterserversconfig", "cluster-servers-config",
                     "sentinelserversconfig", "sentinel-servers-config", "slaveserversconfig", "slave-servers-config",
                     "replicatedserversconfig", "replicated-servers-config", "cleanupdelay", "clean-up-delay",
                     "cleanupkeysamount", "clean-up-keys-amount", "org.redisson.codec", "org.redisson.client"});
}

void readRedissonConfig(const TextFile& file, ServerNode& node) {
    node.configured.take(file.name, Assignment::of("strategy", "redisson"));
    readOptions(file, "", node.configured);
}

} // namespace

FileReader redissonReader() { return {"Redisson's configuration", isRedissonConfig, readRedissonConfig}; }

} // namespace ttlscope
