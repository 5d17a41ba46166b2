#include "engine/evidence/account/server_state.h"
#include "engine/base/units.h"
#include <algorithm>

namespace ttlscope {

namespace {

constexpr double kHistorysLastStretch = 3600;

/// What one of INFO's counters gained in the last `seconds` of a history.
double gainIn(const MetricHistory& history, std::string_view counter, double seconds) {
    const auto& points = history.series.at(counter == "evicted_keys" ? MetricHistory::Evicted : MetricHistory::Refused);
    if (points.empty() || (counter != "evicted_keys" && counter != "errorstat_oom")) {
        return std::nan("");
    }
    const auto after = std::ranges::upper_bound(points, points.back().time - seconds, {}, &MetricHistory::Point::time);
    return points.back().value - (after == points.begin() ? after : std::prev(after))->value;
}

} // namespace

ServerState::ServerState(const ServerNode& server, const Census* snapshot, const Settings& asked)
    : ServerState(server, server.latestDump(), snapshot, asked) {}

ServerState::ServerState(const ServerNode& server, const InfoDump& dump, const Settings& asked)
    : ServerState(server, &dump, nullptr, asked) {
    maxmemory = std::isnan(dump.number("maxmemory")) ? maxmemory : dump.number("maxmemory");
}

ServerState::ServerState(const ServerNode& server, const InfoDump* dump, const Census* snapshot, const Settings& asked)
    : node(server), info(dump), census(snapshot), settings(asked),
      policy(asked.isGiven("maxmemory-policy") ? &asked.policy() : nullptr),
      memory(accountOf(info, snapshot,
                       dump == server.latestDump() ? std::span(server.clients) : std::span<const ListedClient>(),
                       asked)) {
    // A service always has a limit, whatever it lets its users see.
    if (asked.isGiven("maxmemory") && (asked.flag("maxmemory") || !asked.provider().managed())) {
        maxmemory = asked.number("maxmemory");
    }
    if (info == nullptr && snapshot == nullptr && server.history && server.history->has(MetricHistory::UsedBytes)) {
        memory.used = server.history->last(MetricHistory::UsedBytes);
        memory.resident = server.history->at(MetricHistory::ResidentBytes, server.history->end());
        memory.unsplitKeys = std::fmax(memory.used - static_cast<double>(asked.atRest().count), 0);
        memory.balance();
    }
    // An earlier dump is compared only with the one before it, or a long log would take quadratic time.
    for (const InfoDump* later = dump;
         later != nullptr && later != server.dumps.data() && !later->wasResetSince(*(later - 1));
         later = dump == server.latestDump() ? earlier_ : nullptr) {
        earlier_ = later - 1;
    }
    earlier_ = seconds() > 0 ? earlier_ : nullptr;
}

double ServerState::field(std::string_view name) const {
    if (info != nullptr || !node.history) {
        return info != nullptr ? info->number(name) : std::nan("");
    }
    const auto& used = node.history->series.at(MetricHistory::UsedBytes);
    return name == "used_memory_peak" && !used.empty() ? std::ranges::max(used, {}, &MetricHistory::Point::value).value
                                                       : gainIn(*node.history, name, HUGE_VAL);
}

double ServerState::gain(std::string_view counter) const {
    return info == nullptr && node.history
               ? gainIn(*node.history, counter, kHistorysLastStretch)
               : field(counter) - (earlier_ != nullptr ? earlier_->numberOr(counter, 0) : 0);
}

double ServerState::watchedSeconds() const {
    double longest = earlier_ != nullptr ? seconds() : 0;
    if (node.history) {
        longest = std::max(longest, node.history->end() - node.history->start());
    }
    if (census != nullptr && census->series.size() > 1 && census->hasTime() && census->series.front()->hasTime()) {
        longest =
            std::max(longest, inSeconds(*census->files.front().time - *census->series.front()->files.front().time));
    }
    return longest;
}

double ServerState::seconds() const {
    if (earlier_ == nullptr) {
        return info == nullptr && node.history ? kHistorysLastStretch : field("uptime_in_seconds");
    }
    const bool haveClocks = info->hasClock() && earlier_->hasClock();
    return info->seconds(haveClocks) - earlier_->seconds(haveClocks);
}

double ServerState::fill() const { return (memory.used - std::fmax(field("mem_not_counted_for_evict"), 0)) / limit(); }

bool ServerState::isFull() const {
    // A full server is below its limit by what has expired or been evicted since the last write.
    constexpr double kFull = 0.95;
    return fill() >= kFull;
}

bool ServerState::refusesWrites() const {
    const bool ownPolicy =
        policy == nullptr || text("maxmemory_policy").empty() || text("maxmemory_policy") == policy->name;
    const bool noVictims =
        sparesPermanentKeys() && (!policy->evicts || memory.expiring + std::fmax(memory.dead, 0) == 0);
    // One dump counts refusals since the start. They are over if the policy now has plenty to evict.
    const double evictable = memory.expiring + std::fmax(memory.dead, 0) + (evictsAnyKey() ? memory.permanent : 0);
    const bool areOver = earlier_ == nullptr && !noVictims && evictable > memory.used / 2;
    // A replica takes its primary's writes however full it is.
    return isFull() && !isReplica() &&
           ((ownPolicy && !areOver && gain("errorstat_oom") > 0) || (noVictims && fill() >= 1));
}

bool ServerState::evictsKeys() const {
    return isFull() && (policy == nullptr || policy->evicts) && gain("evicted_keys") > 0;
}

bool ServerState::isFarOverLimit() const {
    // A server that evicts is over its limit only for a moment, and by one write.
    constexpr double kFarOver = 1.1;
    return fill() >= kFarOver;
}

bool ServerState::evictsAnyKey() const {
    return maxmemory != 0.0 && policy != nullptr && policy->evicts && policy->among == PolicyInfo::Among::AllKeys;
}

double ServerState::machine() const {
    // A managed service sizes the machine itself, and INFO may show a host that is shared.
    const double host = field("total_system_memory") > 0 && !settings.provider().managed()
                            ? field("total_system_memory")
                            : std::nan("");
    return node.configured.containerBytes.value_or(host);
}

bool ServerState::hasExpiryListeners() const {
    // Subscribers alone prove nothing: most are those of Sentinel, a job queue or a chat.
    const std::string events = node.configured.directive("notify-keyspace-events").value_or("");
    return events.find_first_of("xA") != std::string::npos && events.find_first_of("KE") != std::string::npos &&
           field("pubsub_channels") + field("pubsub_patterns") != 0;
}

bool ServerState::isAtLeast(int major, int minor) const {
    return settings.number("server-version") >= versionNumber(major, minor);
}

} // namespace ttlscope
