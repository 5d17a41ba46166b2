#include "engine/advice/findings/forecast_words.h"

#include "engine/advice/remedies/losses.h"
#include "engine/base/lists.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// A day whose highest and lowest memory are this near each other is level.
constexpr double kLevelDay = 0.03;
/// This is the tolerance to which forecasts of memory are held.
constexpr double kRoughFitPercent = 8;

Fact timeOfDay(const Forecast& forecast, double seconds) {
    constexpr Seconds kStep = 30min;
    const Seconds date = forecast.start.value_or(kFirstMonday) + Seconds(std::llround(seconds));
    return fact::text(exactTimeOfDay((date + kStep / 2) / kStep * kStep % kDay) + (forecast.start ? " UTC" : ""));
}

void sayCourse(Paragraph& words, const Forecast& forecast) {
    const Forecast& demand = forecast.demand();
    const Fact unbounded = fact::text(forecast.unlimited ? "Without the limit, memory would" : "Memory will");
    const bool swings = demand.hasDays() && demand.settledLow < (1 - kLevelDay) * demand.settledPeak;
    if (demand.growthPerDay > 0) {
        words.say("{} grow by {} a day, to {} in a week.", unbounded,
                  fact::bytes("growth_per_day", demand.growthPerDay),
                  fact::bytes("used_in_a_week", demand.usedAt(inSeconds(kWeek))));
    } else if (demand.settlesAt > inSeconds(1h) && swings) {
        words.say("{} settle {}, between {} and a daily peak of {}.", unbounded,
                  momentInWords(demand, demand.settlesAt), fact::bytes("settled_low", demand.settledLow),
                  fact::bytes("settled_peak", demand.settledPeak));
    } else if (demand.settlesAt > 0 && !swings) {
        words.say("{} settle at {}, {}.", unbounded, fact::bytes("settled_peak", demand.settledPeak),
                  momentInWords(demand, demand.settlesAt));
    } else if (swings) {
        words.say("{} move between {} and a peak of {}. The next daily peak comes at about {}.", unbounded,
                  fact::bytes("settled_low", demand.settledLow), fact::bytes("settled_peak", demand.settledPeak),
                  timeOfDay(demand, demand.peakAt));
    } else {
        words.say("{} stay near {}.", unbounded, fact::bytes("settled_peak", demand.settledPeak));
    }
    const Forecast::Row& highest = demand.highestRow();
    if (demand.growthPerDay == 0 &&
        highest.usedBytes > (1 + kLevelDay) * std::max(demand.settledPeak, demand.rows.front().usedBytes)) {
        words.say("Before that, it {} to {}, {}.", forecast.unlimited ? "would rise" : "rises",
                  fact::bytes("highest", highest.usedBytes), momentInWords(demand, highest.time));
    } else if (swings && !forecast.unlimited && !(demand.settlesAt <= inSeconds(1h)) && demand.peakAt > 0) {
        words.say("The peak of the first 24 hours is {}, at about {}.", fact::bytes("first_day_peak", demand.peakBytes),
                  timeOfDay(demand, demand.peakAt));
    }
}

/// At the moment when the limit is reached, or else at the highest of the last period, or in a week if it grows.
void sayShares(Paragraph& words, const Forecast& forecast) {
    constexpr std::size_t kMostNamed = 3;
    const bool fills = forecast.fullAt > 0 && forecast.fullAt <= forecast.rows.back().time;
    const Forecast::Row* row = &forecast.rowAt(fills ? forecast.fullAt : inSeconds(kWeek));
    if (!fills && forecast.growthPerDay == 0) {
        row = &*std::ranges::max_element(&forecast.rowAt(forecast.rows.back().time - forecast.period),
                                         &forecast.rows.back() + 1, {}, &Forecast::Row::usedBytes);
    }
    std::vector<std::pair<double, std::size_t>> shares;
    for (std::size_t i = 0; i < forecast.families.size(); ++i) {
        shares.emplace_back(100 * row->familyBytes[i] / row->usedBytes, i);
    }
    std::ranges::sort(shares, std::greater());
    std::erase_if(shares, [](const auto& share) { return !(share.first >= 1); });
    std::string list;
    for (const auto& [percent, i] : firstFew(shares, kMostNamed)) {
        list += fmt::format("{}{} {}{:.0f}%", list.empty() ? "" : ", ", printable(forecast.families[i].pattern),
                            list.empty() ? "holds " : "", percent);
    }
    if (shares.size() > 1 && !isGuessedFamily(forecast.families[shares.front().second].pattern)) {
        words.say("{}, {} of the memory.",
                  fills                       ? "When it is full"
                  : forecast.growthPerDay > 0 ? "In a week"
                  : forecast.hasDays()        ? "At the daily peak"
                                              : "At that level",
                  list);
    }
}

/// In the month's last week, when a change has had its effect.
double highestLaterOf(const Forecast& forecast) {
    double most = 0;
    for (Duration time = Forecast::kHorizon - kWeek; time <= Forecast::kHorizon; time += 30min) {
        most = std::max(most, forecast.usedAt(inSeconds(time)));
    }
    return most;
}

void sayRange(Paragraph& words, const Forecast& forecast, const Origin& origin) {
    const auto week = std::span(forecast.hours).first(std::min<std::size_t>(forecast.hours.size(), kWeek / 1h));
    if (!week.empty() && !forecast.unlimited) {
        const Forecast::Hour& highest = *std::ranges::max_element(week, {}, &Forecast::Hour::usedBytes);
        const double low = std::max(highest.lowBytes, forecast.rows.front().usedBytes);
        const Forecast::Row& peak = forecast.highestRow();
        // The hours' ranges miss a peak that is over within the first of them.
        if (highest.highBytes > low && (peak.time >= inSeconds(1h) || peak.usedBytes <= highest.highBytes)) {
            words.say("At its highest in the next week, it is likely to be from {} to {}.",
                      fact::bytes("week_low", low), fact::bytes("week_high", highest.highBytes));
        }
    }
    if (const auto& test = origin.backtest) {
        words.say("As a test, the last {} of the history were forecast from the rest of it. That was off by {}, and "
                  "\"the same as {}\" by {}.",
                  fact::wait("backtest_s", 3600 * test->hours), fact::percent("backtest_error_pct", test->error),
                  test->repeatsWeek ? "last week" : "the last day", fact::percent("", test->errorOfRepeating));
    }
}

void sayBasis(Paragraph& words, const Origin& origin) {
    if (origin.lastDayError > kRoughFitPercent) {
        words.say("The model is {} off on the last recorded day, so take this forecast as a rough guide.",
                  fact::percent("last_day_error_pct", origin.lastDayError));
    } else if (origin.lastDayError >= 0) {
        words.say("The forecast rests on {} of history, whose last day the model matches to within {}.",
                  fact::wait("covered_s", 3600 * origin.coveredHours),
                  fact::percent("last_day_error_pct", origin.lastDayError));
    } else if (origin.coveredHours >= 23.5) {
        words.say(
            "The stored keys' TTLs show the last day's writes, and the forecast assumes that each day repeats them.");
    } else if (origin.coveredHours >= 1) {
        words.say(
            "The evidence shows the load of only {}, so the daily peak is unknown. A day of metrics would show it.",
            fact::seconds("covered_s", 3600 * std::round(origin.coveredHours)));
    } else {
        words.say("The forecast assumes that the traffic stays as it was measured, so the daily peak is unknown. A day "
                  "of metrics would show it.");
    }
}

void sayWhatFollowsTheLimit(Paragraph& words, const Forecast& forecast) {
    std::vector<std::string> losers;
    for (const FamilyResult& family : forecast.families) {
        if (family.evicted > family.keysAtStart / 100) {
            losers.push_back(familyInWords(family.pattern, family.database));
        }
    }
    const bool evicts = forecast.rows.back().evicted > 0;
    words.say("Then it {}.", !losers.empty() ? "evicts keys of " + joined(losers, ", ")
                             : evicts        ? "evicts keys"
                                             : "refuses writes");
    if (forecast.refusesAt >= 0 && evicts) {
        words.say("When no key with a TTL is left, it refuses writes.");
    }
}

} // namespace

std::string momentInWords(const Forecast& forecast, double seconds) {
    const std::string after = "after about " + roundedWait(seconds);
    const double start = inSeconds(forecast.start.value_or(0s));
    return forecast.start && seconds >= inSeconds(10min)
               ? fmt::format("on {} ({})", roundedDate(start + seconds, start), after)
               : after;
}

Paragraph fullRangeInWords(const Forecast& forecast) {
    Paragraph words;
    const Fact earliest = fact::wait("full_earliest_s", forecast.fullEarliest);
    const Fact latest = fact::wait("full_latest_s", forecast.fullLatest);
    if (forecast.fullLatest >= 0 && forecast.fullAt >= 0) {
        if (roundedWait(forecast.fullEarliest) != roundedWait(forecast.fullLatest)) {
            words.say("Allowing for changes in traffic, the range is {} to {}.", earliest, latest);
        }
    } else if (forecast.fullEarliest >= 0) {
        words.say("Allowing for changes in traffic, the chance of reaching maxmemory within a month is about {}, and "
                  "it may be after "
                  "as little as {}.",
                  fmt::format("{}%", std::min(90L, 10 * std::lround(10 * forecast.fullChance))), earliest);
    }
    return words;
}

Paragraph forecastInWords(const Forecast& forecast, const Scenario& scenario, ForecastWording wording) {
    Paragraph words;
    const Fact limit = fact::bytes("limit", forecast.limit);
    if (wording.saysFull && !wording.isFullNow && forecast.fullAt > 1 && forecast.limit > 0) {
        words.say("The server reaches maxmemory ({}) {}.", limit, momentInWords(forecast, forecast.fullAt));
        words.say(fullRangeInWords(forecast));
    } else if (wording.saysFull && (wording.isFullNow || forecast.fullAt >= 0) && forecast.limit > 0) {
        words.say("The server is already at maxmemory ({}).", limit);
    }
    // Such a course says more about the evidence than about the server.
    if (scenario.origin && !scenario.hasWhatIfs() &&
        std::ranges::none_of(scenario.streams,
                             [](const Stream& one) {
                                 return one.arrivals.rate > 0 && one.hasDeadlines() && one.choice.keyspace == 0;
                             }) &&
        forecast.settledPeak < forecast.rows.front().usedBytes / 4) {
        words.say("The evidence shows no new keys, so this is only how the stored keys would expire. Two INFO dumps, "
                  "taken under load, would show the writes.");
        return words;
    }
    sayCourse(words, forecast);
    if (wording.growthIsUnseen) {
        words.say(
            "That assumes that the keys without a TTL do not grow. A second snapshot would show whether they do.");
    }
    if (std::isnan(forecast.fullAt) && !wording.isFullNow) {
        words.say(fullRangeInWords(forecast));
    }
    sayShares(words, forecast);
    if (scenario.origin) {
        sayBasis(words, *scenario.origin);
        sayRange(words, forecast, *scenario.origin);
    }
    return words;
}

Paragraph changeInWords(const Forecast& before, const Forecast& after) {
    Paragraph words;
    const bool mayFill = after.fullEarliest >= 0;
    if (after.fullAt >= 0) {
        words.say("With your change, the server is full {}.",
                  after.fullAt > 1 ? "in about " + roundedWait(after.fullAt) : "at once");
        sayWhatFollowsTheLimit(words, after);
    } else if (before.fullAt >= 0) {
        words.say("With your change, the server {} fill up.", mayFill ? "is not expected to" : "does not");
        words.say(fullRangeInWords(after));
        if (after.growthPerDay == 0) {
            words.say("It uses {} at most{}.", fact::bytes("", after.highestRow().usedBytes),
                      mayFill ? " under today's traffic" : "");
        } else {
            sayCourse(words, after);
        }
    } else {
        words.say("With your change, it peaks at {} in a month, instead of {}.", fact::bytes("", highestLaterOf(after)),
                  fact::bytes("", highestLaterOf(before)));
        sayCourse(words, after);
    }
    // A server that refuses writes misses more each day, so it has no figure to compare.
    if (std::isnan(before.refusesAt) && std::isnan(after.refusesAt) &&
        std::abs(after.settledMissPercent() - before.settledMissPercent()) > 0.1) {
        words.say("Missed reads go from {} to {}.", fact::percent("", before.settledMissPercent()),
                  fact::percent("", after.settledMissPercent()));
    }
    return words;
}

} // namespace ttlscope
