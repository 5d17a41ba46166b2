#include "engine/evidence/readers/server_settings.h"

#include "engine/base/quantities.h"
#include "engine/evidence/readers/reader.h"

#include <fmt/format.h>

#include <algorithm>

namespace ttlscope {
namespace {

void addSettings(const MetricHistory& history, bool showsRelease, FoundSettings& found) {
    if (const auto& limits = history.series.at(MetricHistory::MaxMemory); !limits.empty()) {
        found.take(history.file, "maxmemory", exactNumber(std::round(limits.back().value)));
    }
    Labels labels = history.description;
    if (!labels["maxmemory_policy"].empty()) {
        found.takeDirective(history.file, "maxmemory-policy", labels["maxmemory_policy"]);
    }
    const Product& maker = labels[std::string(kValkey.versionField)].empty() ? kRedis : kValkey;
    if (const std::string& version = labels[std::string(maker.versionField)]; showsRelease && !version.empty()) {
        addRelease(history.file, maker, version, found);
    }
}

} // namespace

void addShownSettings(const ServerNode& node, FoundSettings& found) {
    const InfoDump* dump = node.latestDump();
    const Census* snapshot = node.latestSnapshot();
    if (dump != nullptr) {
        dump->addSettings(found);
    } else if (node.history) {
        addSettings(*node.history, snapshot == nullptr, found);
    }
    if (snapshot != nullptr) {
        addSettings(snapshot->files.front(), dump != nullptr, found);
    }
}

void addConfiguredSettings(const ServerNode& node, FoundSettings& found) {
    found.add(node.configured);
    if (found.turnsOff("dynamic-hz")) {
        std::erase_if(found.assignments, [](const Assignment& one) { return one.is("connected-clients"); });
    }
    if (found.turnsOn("import-mode")) {
        found.leaveOut("", "import-mode is on, so the server expires and evicts no keys; the model is of the server "
                           "with import-mode no");
    }
}

void addProviderDefaults(const ServerNode& node, FoundSettings& found) {
    const auto given = std::ranges::find(found.assignments, "provider", &Assignment::name);
    if (given == found.assignments.end()) {
        return;
    }
    const Provider& provider = *std::ranges::find(providers(), given->value, &Provider::name);
    const std::string place = found.places.at("provider");
    if (provider.evictionSamples > 0 && !found.places.contains("maxmemory-samples")) {
        found.take(place, Assignment::of("maxmemory-samples", provider.evictionSamples));
    }
    // Only an LFU policy leaves counters in a snapshot.
    const Census* snapshot = node.latestSnapshot();
    const bool showsLfu = snapshot != nullptr && !snapshot->total().frequency.empty();
    if (!found.places.contains("maxmemory-policy")) {
        found.guess(place, Assignment::of("maxmemory-policy", provider.defaultPolicy),
                    fmt::format("no file gives maxmemory-policy, so it is taken to be {}'s default, {}{}",
                                provider.title, provider.defaultPolicy,
                                showsLfu ? ", although the snapshot was taken under an LFU policy" : ""));
    }
}

Settings settingsOf(const ServerNode& node) {
    FoundSettings found;
    addShownSettings(node, found);
    addConfiguredSettings(node, found);
    addProviderDefaults(node, found);
    Settings settings;
    for (const Assignment& assignment : found.assignments) {
        // A cluster node has one database, whatever its configuration says.
        if (!assignment.is("databases") || !settings.flag("cluster-slots")) {
            settings.set(assignment);
        }
    }
    return settings;
}

} // namespace ttlscope
