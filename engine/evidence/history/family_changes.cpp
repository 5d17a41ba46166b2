#include "engine/evidence/history/family_changes.h"

#include "engine/base/dates.h"
#include "engine/base/lists.h"
#include "engine/base/quantities.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

using Counts = std::span<const MetricHistory::Point>;

/// At the count that is nearest to a time, if one is within a tenth of the way back from the last.
double countedAt(Counts curve, double time) {
    const auto nearest =
        std::ranges::min_element(curve, {}, [&](const auto& point) { return std::abs(point.time - time); });
    return std::abs(nearest->time - time) <= (curve.back().time - time) / 10 ? nearest->value : std::nan("");
}

/// The gain over the day before each count, in which a daily wave cancels out.
std::vector<MetricHistory::Point> dailyGains(Counts curve) {
    std::vector<MetricHistory::Point> gains;
    for (std::size_t i = 1, before = 0; i < curve.size(); ++i) {
        const double then = curve[i].time - inSeconds(kDay);
        while (before + 1 < i && curve[before + 1].time <= then) {
            ++before;
        }
        const double share = (then - curve[before].time) / (curve[before + 1].time - curve[before].time);
        if (then > curve.front().time - 3600) {
            gains.push_back(
                {curve[i].time, curve[i].value - std::lerp(curve[before].value, curve[before + 1].value, share)});
        }
    }
    return gains;
}

/// If steady growth began at some time, the daily gain rose from 0 over the next day, and then stayed. This finds the
/// start that fits best, and takes it if it explains most of the gains.
void findGrowth(FamilyChange& change, double allBytes) {
    constexpr double kLeastExplained = 0.7;
    const std::vector<MetricHistory::Point> gains = dailyGains(change.curve);
    const double day = inSeconds(kDay);
    double all = 0;
    for (const auto& gain : gains) {
        all += gain.value * gain.value;
    }
    std::pair<double, double> best{kLeastExplained * all, std::nan("")};
    for (const auto& start : change.curve) {
        double along = 0;
        double length = 1e-9;
        for (const auto& gain : gains) {
            const double ramp = std::clamp((gain.time - start.time) / day, 0.0, 1.0);
            along += ramp * gain.value;
            length += ramp * ramp;
        }
        if (along > 0 && along * along / length > best.first && start.time <= change.curve.back().time - day) {
            best = {along * along / length, start.time};
        }
    }
    const bool matters = change.sinceYesterday > std::max(0.005 * change.bytes, 0.001 * allBytes);
    change.grows = matters && best.second > 0 && change.curve.back().time - change.curve.front().time > 1.9 * day;
    change.growthBegan = change.grows && best.second >= change.curve.front().time + day ? best.second : std::nan("");
}

} // namespace

void addCount(FamilyCurves& curves, double time, std::span<const Family> families) {
    std::vector<MetricHistory::Point> none =
        curves.empty() ? std::vector<MetricHistory::Point>() : curves.begin()->second;
    std::ranges::for_each(none, [](auto& point) { point.value = 0; });
    for (const Family& family : families) {
        curves.try_emplace({family.database, family.pattern}, none);
    }
    for (auto& [name, curve] : curves) {
        curve.push_back({time, 0});
    }
    for (const Family& family : families) {
        curves[{family.database, family.pattern}].back().value += family.all().bytes;
    }
}

std::string FamilyChange::course() const {
    const std::string began = growthBegan > 0 ? roundedDate(growthBegan, growthBegan - inSeconds(kDay)) : "";
    return !grows ? "" : began.empty() ? "Growing" : "Growing since " + began;
}

std::vector<FamilyChange> changesOf(const FamilyCurves& curves) {
    double allBytes = 0;
    for (const auto& [name, curve] : curves) {
        allBytes += curve.back().value;
    }
    std::vector<FamilyChange> all;
    for (const auto& [name, curve] : curves) {
        const auto [now, bytes] = curve.back();
        FamilyChange change{name.first, name.second, bytes, bytes - countedAt(curve, now - inSeconds(kDay)),
                            bytes - countedAt(curve, now - inSeconds(kWeek))};
        change.curve = curve;
        if (std::fmax(std::abs(change.sinceYesterday), std::abs(change.sinceLastWeek)) + bytes > 0) {
            findGrowth(change, allBytes);
            all.push_back(std::move(change));
        }
    }
    std::ranges::stable_sort(all, std::greater(), [](const FamilyChange& one) {
        return std::tuple(one.grows, std::fmax(std::abs(one.sinceYesterday), std::abs(one.sinceLastWeek) / 7),
                          one.bytes);
    });
    return all;
}

TextRows changesTable(std::span<const FamilyChange> changes, std::size_t most) {
    TextRows rows{{"What changed", "Memory", "Since yesterday", "Since last week", "Growing since"}};
    for (const FamilyChange& one : firstFew(changes, most)) {
        const std::string began = one.growthBegan > 0
                                      ? utcText(Seconds(std::llround(one.growthBegan))).substr(0, 16) + " UTC"
                                      : "the first count";
        rows.push_back({one.name(), roundedBytes(one.bytes), withSign(one.sinceYesterday), withSign(one.sinceLastWeek),
                        one.grows ? began : "-"});
    }
    return changes.empty() ? TextRows() : rows;
}

} // namespace ttlscope
