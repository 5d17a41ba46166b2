#include "engine/simulation/live/key_life.h"

#include "engine/base/quantities.h"
#include "engine/simulation/live/live_run.h"

#include <cmath>
#include <fmt/format.h>

namespace ttlscope {
namespace {

std::string momentOfLife(Time time) {
    return time < 100s ? fmt::format("{:.2f} s", inSeconds(time)) : roundedSeconds(inSeconds(time));
}

/// From a time to a deadline, which may be too far off for a Duration.
double secondsLeft(Millis deadline, Time time) {
    return static_cast<double>(deadline.count()) / 1000 - inSeconds(time);
}

std::string removalInWords(const KeyLife::Event& event) {
    const std::string late = roundedSeconds(std::max(0.0, -secondsLeft(event.deadline, event.at)));
    switch (event.cause) {
    case RemovalCause::ExpiredByCycle:
        return "A cycle deletes it, " + late + " late";
    case RemovalCause::ExpiredOnAccess:
        return "A request deletes it, " + late + " late";
    case RemovalCause::Evicted:
        return "Evicted, to make room";
    case RemovalCause::Replaced:
        return "A new write replaces it";
    default:
        return "A command deletes it";
    }
}

std::string touchInWords(const KeyLife::Event& event, std::ptrdiff_t count, bool isDead) {
    const std::string times = count == 1 ? "" : fmt::format(" {} times", roundedCount(static_cast<double>(count)));
    const std::string ttl =
        event.deadline == kNoDeadline
            ? "no TTL"
            : "a TTL of " +
                  roundedSeconds(std::max(0.0, std::ceil(1000 * secondsLeft(event.deadline, event.at)) / 1000));
    switch (event.touch) {
    case Touch::Added:
        return "Written, with " + ttl;
    case Touch::Rewritten:
        return fmt::format("Written again{}, with {}", times, ttl);
    case Touch::Renewed:
        return fmt::format("Given {}{}", ttl, times);
    case Touch::Read:
        return fmt::format("Read{}: {}", times, isDead ? "a miss, but it stays" : "a hit");
    case Touch::Checked:
        return fmt::format("A cycle checks it{}. It is still live", times);
    case Touch::Sampled:
        return fmt::format("Sampled for eviction{}", times);
    default:
        return removalInWords(event);
    }
}

std::string whoWillDelete(const Settings& settings) {
    const ExpiryPlan& plan = settings.strategy().expiry;
    if (plan.hidesDeadKeys) {
        return "A clean-up run will delete it";
    }
    return plan.runsInBackground() ? "A cycle or a request will delete it" : "Only a request can delete it";
}

} // namespace

std::vector<KeyLife::Line> KeyLife::storyAt(Time now, const Settings& settings) const {
    using enum Line::State;
    constexpr std::ptrdiff_t kMostAlikeLines = 3;
    std::vector<Line> story;
    const Event* last = nullptr;
    bool isDead = false;
    const auto expireBy = [&](Time time) {
        if (last != nullptr && !isDead && last->deadline < wholeMillis(time)) {
            story.push_back({momentOfLife(last->deadline), "Expires. Nothing happens yet", Dead});
            isDead = true;
        }
    };
    for (auto first = events.begin(); first != events.end() && first->at <= now;) {
        expireBy(first->at);
        auto end = std::find_if(first + 1, events.end(), [&](const Event& later) {
            return later.touch != first->touch || later.at > now ||
                   (!isDead && std::prev(&later)->deadline < wholeMillis(later.at));
        });
        end = end - first > kMostAlikeLines ? end : first + 1;
        last = &*std::prev(end);
        const Line::State gone = last->cause == RemovalCause::Evicted ? Evicted : Gone;
        story.push_back({momentOfLife(last->at), touchInWords(*last, end - first, isDead),
                         last->touch == Touch::Removed ? gone
                         : isDead                      ? Dead
                                                       : Live});
        first = end;
    }
    if (last == nullptr || last->touch == Touch::Removed) {
        return story;
    }
    expireBy(now);
    const std::string size = roundedBytes(static_cast<double>(last->bytes));
    if (isDead) {
        story.push_back(
            {"now", fmt::format("Dead for {}, holding {}", roundedSeconds(-secondsLeft(last->deadline, now)), size),
             Dead});
        story.push_back({"later", whoWillDelete(settings), ToCome});
    } else if (last->deadline != kNoDeadline) {
        story.push_back(
            {"now", fmt::format("Live for another {}, in {}", roundedSeconds(secondsLeft(last->deadline, now)), size)});
    } else {
        story.push_back({"now", "Live, in " + size});
    }
    return story;
}

std::optional<KeyLife> lifeOfKey(const Replay& replay, std::uint64_t hash, Time at, Time until,
                                 const std::function<bool()>& goOn) {
    constexpr std::size_t kMostEvents = 1'000'000;
    Update unread;
    LiveRun run(replay.scenario, unread, std::make_shared<InterventionLog>(replay.log));
    run.setHidden(true);
    KeyLife life{.knownUntil = until};
    Server& server = run.server();
    server.keyspace().follow(hash, [&](EntryId id, Touch touch, RemovalCause cause) {
        const Time now = server.clock().now();
        if (touch == Touch::Added && now > at && !life.events.empty()) {
            life.knownUntil = kNever;
        }
        if (life.knownUntil == kNever || life.events.size() == kMostEvents) {
            return;
        }
        if (touch == Touch::Added) {
            life.name = server.keyName(id);
            life.events.clear();
        }
        const Entry& entry = server.keyspace()[id];
        life.events.push_back({now, touch, cause, entry.deadline, static_cast<std::int64_t>(entry.footprint)});
    });
    const auto isOver = [&] {
        return !life.events.empty() && life.events.back().touch == Touch::Removed && run.position() >= at;
    };
    while (!isOver() && life.knownUntil != kNever && !run.advance(until)) {
        if (!goOn()) {
            return std::nullopt;
        }
    }
    life.knownUntil = isOver() ? kNever : life.knownUntil;
    return life;
}

} // namespace ttlscope
