#include "engine/evidence/snapshot/growth_report.h"

#include "engine/base/quantities.h"
#include "engine/evidence/snapshot/growth.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

std::vector<Family> familiesWithGrowth(const Census& census) {
    std::vector<Family> all = census.families;
    for (const SnapshotInfo& file : census.files) {
        if (file.growth) {
            all.insert(all.end(), file.growth->gone.begin(), file.growth->gone.end());
        }
    }
    std::erase_if(all, [](const Family& family) { return std::isnan(family.bytesPerDay); });
    return all;
}

std::vector<std::string> growthRow(std::string name, const Family& family) {
    return {std::move(name),
            withSign(family.bytesPerDay, roundedBytes),
            withSign(family.keysPerDay, roundedCount),
            family.type == "string" ? "-" : withSign(family.elementsPerDay, roundedCount),
            roundedPercent(100 * family.keptShare),
            family.volatileKeys() > 0 ? roundedPercent(100 * family.renewedShare) : "-"};
}

} // namespace

Family totalGrowth(const Census& census) {
    Family sum;
    for (const Family& family : familiesWithGrowth(census)) {
        sum += family;
    }
    return sum;
}

TextRows growthTable(const Census& census, std::size_t most) {
    std::vector<Family> all = familiesWithGrowth(census);
    if (all.empty()) {
        return {};
    }
    std::ranges::stable_sort(all, std::greater(), [](const Family& family) { return std::abs(family.bytesPerDay); });
    const std::size_t shown = all.size() > most + 1 ? most : all.size();
    TextRows rows{{"What grew", "Memory a day", "Keys a day", "Elements a day", "In both", "Renewed"}};
    Family rest;
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (i < shown) {
            rows.push_back(growthRow(familyName(all[i]) + (all[i].all().keys > 0 ? "" : " (gone)"), all[i]));
        } else {
            rest += all[i];
        }
    }
    if (shown < all.size()) {
        rows.push_back(growthRow(fmt::format("({} more)", all.size() - shown), rest));
    }
    const Family total = totalGrowth(census);
    rows.push_back(
        {"Total", withSign(total.bytesPerDay, roundedBytes), withSign(total.keysPerDay, roundedCount), "", "", ""});
    return rows;
}

std::string growthCaveat(const Census& census) {
    double shortest = HUGE_VAL;
    std::size_t compared = 0;
    for (const SnapshotInfo& file : census.files) {
        if (file.growth && file.growth->seconds > 0) {
            shortest = std::min(shortest, file.growth->seconds);
            ++compared;
        }
    }
    if (compared == 0) {
        return "";
    }
    const std::string span = roundedSeconds(shortest);
    std::string text =
        isWholeDays(shortest) ? fmt::format("Growth is measured over {}.", span)
        : shortest < inSeconds(24h)
            ? fmt::format("The snapshots are only {} apart, so the daily figures are an extrapolation, and may show "
                          "just the time of day. Take two snapshots a day apart.",
                          span)
            : fmt::format("Growth is measured over {}. The snapshots are of different times of day, so it includes "
                          "some of the daily rise or fall.",
                          span);
    if (compared < census.files.size()) {
        text += fmt::format(" It covers only {} of the {} servers.", compared, census.files.size());
    }
    return text + " \"In both\" is the share of a family's keys that the earlier snapshot had too, and \"Renewed\" is "
                  "the share of those whose deadline moved later. Both come from a sample.";
}

} // namespace ttlscope
