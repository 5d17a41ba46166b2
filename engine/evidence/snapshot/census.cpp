#include "engine/evidence/snapshot/census.h"

#include "engine/evidence/snapshot/family_index.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace ttlscope {

void keepLargest(std::vector<LargeKey>& keys) {
    std::ranges::stable_sort(keys, [](const LargeKey& a, const LargeKey& b) { return a.blocks > b.blocks; });
    keys.resize(std::min(keys.size(), kMostLargeKeys));
}

std::string SnapshotInfo::server() const {
    return version.empty() ? "a server of unknown version" : fmt::format("{} {}", product->name, version);
}

Settings SnapshotInfo::settings() const {
    Settings nearest;
    if (isAppendOnly && version.empty()) { // only old snapshots lack a version, but any AOF of commands alone does
        return nearest;
    }
    nearest.set("strategy", strategyFor(*product, majorAndMinor(version)).first.name);
    if (const auto [major, minor] = majorAndMinor(version); isVersion(major, minor)) {
        nearest.set(Assignment::of("server-version", versionNumber(major, minor)));
    }
    return nearest;
}

bool Census::isSample() const {
    return std::ranges::any_of(files, [](const SnapshotInfo& file) { return file.drawnKeys.has_value(); });
}

bool Census::showsDeadKeys() const {
    return hasTime() && !isSample() && std::ranges::none_of(files, &SnapshotInfo::timeIsGuessed);
}

Family Census::total() const {
    Family sum;
    for (const Family& family : families) {
        sum += family;
    }
    return sum;
}

std::vector<Family> Census::databases() const {
    std::map<std::int64_t, Family> sums;
    for (const Family& family : families) {
        sums.try_emplace(family.database, Family{.database = family.database}).first->second += family;
    }
    std::vector<Family> all;
    all.reserve(sums.size());
    for (const auto& [index, sum] : sums) {
        all.push_back(sum);
    }
    return all;
}

void Census::add(const Census& other) {
    FamilyIndex index;
    for (const Census* part : {static_cast<const Census*>(this), &other}) {
        for (const Family& family : part->families) {
            index.add(family);
        }
    }
    families = index.finish();
    files.insert(files.end(), other.files.begin(), other.files.end());
    largeKeys.insert(largeKeys.end(), other.largeKeys.begin(), other.largeKeys.end());
    keepLargest(largeKeys);
    for (const Jobs& more : other.jobs) {
        jobsOf(jobs, more.database, *more.system) += more;
    }
    mapCaches.insert(mapCaches.end(), other.mapCaches.begin(), other.mapCaches.end());
    keepWorst(mapCaches);
}

} // namespace ttlscope
