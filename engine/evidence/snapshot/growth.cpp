#include "engine/evidence/snapshot/growth.h"

#include "engine/base/dates.h"
#include "engine/base/glob.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// Null if there is none.
const Family* namesakeIn(const std::vector<Family>& families, const Family& family) {
    const auto found = std::ranges::find_if(families, [&](const Family& other) {
        return other.database == family.database && other.pattern == family.pattern;
    });
    return found == families.end() ? nullptr : &*found;
}

/// Only the stars of a pattern are wild.
bool isWiderThan(const Family& wide, const Family& narrow) {
    std::string glob;
    for (const char letter : wide.pattern) {
        glob.append(letter == '*' ? "" : "\\").push_back(letter);
    }
    return wide.database == narrow.database && !wide.isGiven && !narrow.isGiven && matchesGlob(glob, narrow.pattern);
}

/// A word may be kept in one snapshot and be a star in the other, as that goes by counts. This finds the family of
/// `other` in which the keys of `narrow` are counted there, if that has another name. A shared key shows it, or the
/// lack of the wider family in `own`. A far smaller one is no such family: it only held the first keys of a new one.
const Family* widerFamily(const Family& narrow, const Census& own, const Census& other) {
    constexpr double kFarSmaller = 20;
    const Family* best = nullptr;
    if (namesakeIn(other.families, narrow) != nullptr) {
        return best;
    }
    for (const Family& wide : other.families) {
        const auto isInWide = [&](const SampledKey& key) { return wide.sample.find(key.hash) != nullptr; };
        if ((best == nullptr || wide.pattern.size() > best->pattern.size()) &&
            wide.all().keys * kFarSmaller >= narrow.all().keys && isWiderThan(wide, narrow) &&
            (std::ranges::any_of(narrow.sample.keys(), isInWide) ||
             (wide.pattern != "*" && namesakeIn(own.families, wide) == nullptr))) {
            best = &wide;
        }
    }
    return best;
}

void adoptWiderNames(Census& own, const Census& other) {
    std::vector<Family> renamed;
    for (const Family& family : own.families) {
        const Family* wide = widerFamily(family, own, other);
        const Family named{.database = family.database,
                           .pattern = wide != nullptr ? wide->pattern : family.pattern,
                           .isGiven = family.isGiven};
        const Family* known = namesakeIn(renamed, named);
        (known != nullptr ? renamed[static_cast<std::size_t>(known - renamed.data())] : renamed.emplace_back(named)) +=
            family;
        for (MassExpiry& mass : own.files.front().masses) {
            mass.family = mass.family == family.pattern ? named.pattern : mass.family;
        }
    }
    std::ranges::stable_sort(renamed, std::greater(), [](const Family& family) { return family.all().bytes; });
    own.families = std::move(renamed);
}

void measureGrowth(Family& family, const Family& before, double days) {
    family.keysPerDay = (family.all().keys - before.all().keys) / days;
    family.bytesPerDay = (family.all().bytes - before.all().bytes) / days;
    family.elementsPerDay = (family.all().elements - before.all().elements) / days;
    double covered = 0;
    double kept = 0;
    double renewed = 0;
    for (const SampledKey& key : family.sample.keys()) {
        covered += before.sample.covers(key.hash) ? 1 : 0;
        if (const SampledKey* old = before.sample.find(key.hash)) {
            ++kept;
            renewed += key.deadline != kNoDeadline && key.deadline > old->deadline ? 1 : 0;
        }
    }
    family.keptShare = covered > 0 ? kept / covered : std::nan("");
    family.renewedShare = kept > 0 ? renewed / kept : std::nan("");
}

double secondsBetween(const Census& earlier, const Census& later) {
    return earlier.hasTime() && later.hasTime()
               ? static_cast<double>((*later.files.front().time - *earlier.files.front().time).count())
               : std::nan("");
}

} // namespace

bool isWholeDays(double seconds) {
    return seconds > inSeconds(12h) && std::abs(std::remainder(seconds, inSeconds(kDay))) <= inSeconds(1h);
}

Census namedLike(Census census, const Census& other) {
    adoptWiderNames(census, other);
    return census;
}

Census withGrowth(const Census& known, Census added) {
    std::vector<std::shared_ptr<const Census>> series =
        known.series.empty() ? std::vector{std::make_shared<const Census>(known)} : known.series;
    series.push_back(std::make_shared<const Census>(std::move(added)));
    std::ranges::stable_sort(series, {}, [](const auto& one) { return one->files.front().time; });
    Census latest = *series.back();
    // The longest span has the least noise, but one of whole days also leaves out the daily wave.
    const auto aligned =
        std::ranges::find_if(series, [&](const auto& one) { return isWholeDays(secondsBetween(*one, latest)); });
    Census earlier = aligned != series.end() ? **aligned : *series.front();
    GrowthSince growth{earlier.files.front().name, secondsBetween(earlier, latest), earlier.files.front().total.all()};
    if (growth.seconds > 0) {
        adoptWiderNames(latest, earlier);
        adoptWiderNames(earlier, latest);
        const double days = growth.seconds / inSeconds(kDay);
        const Family none;
        for (Family& family : latest.families) {
            const Family* before = namesakeIn(earlier.families, family);
            measureGrowth(family, before != nullptr ? *before : none, days);
        }
        for (const Family& before : earlier.families) {
            if (namesakeIn(latest.families, before) == nullptr) {
                measureGrowth(growth.gone.emplace_back(Family{.database = before.database, .pattern = before.pattern}),
                              before, days);
            }
        }
    }
    latest.files.front().growth = std::move(growth);
    latest.series = std::move(series);
    return latest;
}

} // namespace ttlscope
