#include "engine/evidence/snapshot/job_tally.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/snapshot/key_pattern.h"

namespace ttlscope {
namespace {

/// Of a family that no framework names, so many keys are looked into. Queues and processes are few.
constexpr double kKeysLookedInto = 16;
constexpr double kOverdueSeconds = 600;
constexpr std::size_t kMostPatternsRemembered = 20'000;

/// Frameworks count Unix time in seconds, in milliseconds, in BullMQ's 4096ths of those, or in nanoseconds, and their
/// releases differ. In only one unit is a number a date of this century. NaN if it is in none.
double unixTimeOf(double number) {
    for (const double perSecond : {1.0, 1e3, 4096e3, 1e9}) {
        if (const double seconds = number / perSecond; seconds >= 1e9 && seconds < 4e9) {
            return seconds;
        }
    }
    return std::nan("");
}

/// The text starts with such a number, or with a date in UTC.
double unixTimeAt(std::string_view text) {
    constexpr std::size_t kDate = 19;
    if (text.size() < kDate || text[4] != '-' || text[10] != 'T') {
        return unixTimeOf(toNumber(text.substr(0, text.find_first_not_of("0123456789."))).value_or(0));
    }
    const auto date = readDate(text, std::array{"%FT%T"});
    return date ? inSeconds(date->time) : std::nan("");
}

/// When a job that is kept as JSON joined its queue. Its arguments may have the same names, and they come first.
double queuedAt(std::string_view job) {
    for (const std::string_view name : {R"("enqueued_at":)", R"("pushedAt":)", R"("createdAt":)"}) {
        if (const std::size_t at = job.rfind(name); at != std::string_view::npos) {
            return unixTimeAt(job.substr(std::min(job.size(), job.find_first_not_of("\" ", at + name.size()))));
        }
    }
    return std::nan("");
}

/// Nothing if the record does not say.
std::optional<Holds> stateOfRecord(const Glimpse& record) {
    constexpr auto kWords = std::to_array<std::pair<Holds, std::string_view>>({
        {Holds::Waiting, " queued enqueued pending "},
        {Holds::Scheduled, " scheduled deferred retry awaiting aggregating "},
        {Holds::Running, " started active processing "},
        {Holds::Finished, " finished completed succeeded deleted canceled "},
        {Holds::Failed, " failed stopped archived "},
    });
    for (const std::string_view name : {"status", "state", "State"}) {
        if (const std::string* word = record.field(name)) {
            const auto* found = std::ranges::find_if(kWords, [&](const auto& row) {
                return row.second.find(" " + lowered(*word) + " ") != std::string::npos;
            });
            return found == kWords.end() ? std::nullopt : std::optional(found->first);
        }
    }
    // BullMQ's records have no such field.
    const std::string* delay = record.field("delay");
    if (record.field("timestamp") == nullptr) {
        return std::nullopt;
    }
    if (record.field("finishedOn") != nullptr) {
        return record.field("returnvalue") == nullptr && record.field("failedReason") != nullptr ? Holds::Failed
                                                                                                 : Holds::Finished;
    }
    return delay != nullptr && *delay != "0"        ? Holds::Scheduled
           : record.field("processedOn") != nullptr ? Holds::Running
                                                    : Holds::Waiting;
}

} // namespace

const JobTally::Rows& JobTally::rowsOf(const std::string& pattern) {
    if (const auto found = rows_.find(pattern); found != rows_.end()) [[likely]] {
        return found->second;
    }
    if (rows_.size() >= kMostPatternsRemembered) {
        rows_.clear();
    }
    Rows& rows = rows_[pattern];
    if (knownFamily(pattern) != nullptr) {
        for (const std::string_view type : {"string", "hash", "list", "zset", "stream"}) {
            if (const KnownFamily* known = knownFamily(pattern, type);
                known != nullptr && jobSystemOf(known->framework) != nullptr &&
                (known->holds >= Holds::Heartbeats || known->holds == Holds::Results)) {
                rows.emplace_back(type, known);
            }
        }
    }
    return rows;
}

Glimpse* JobTally::expect(const RdbKey& key, const Family& family, std::optional<Seconds> now) {
    // Nearly every key is of a large family that has no jobs. Such a one is known again by its address and its pattern.
    Plain& plain = plain_.at(std::hash<const Family*>()(&family) / sizeof(Family) % plain_.size());
    if (plain.family == &family && plain.pattern == family.pattern) [[likely]] {
        return nullptr;
    }
    std::string own;
    if (family.isGiven) { // the user's glob says nothing of what the key is
        appendPattern(own, key.name);
    }
    expected_ = &rowsOf(family.isGiven ? own : family.pattern);
    if (expected_->empty() && !family.isGiven && family.all().keys >= kKeysLookedInto) {
        plain = {&family, family.pattern};
    }
    now_ = now ? inSeconds(*now) : std::nan("");
    overdue_ = 0;
    glimpse_.ends.clear();
    glimpse_.fields.clear();
    glimpse_.onScore = {};
    if (std::ranges::any_of(*expected_, [](const auto& row) { return row.second->holds == Holds::Scheduled; }) &&
        !contains(key.name, ":deferred:") && !key.name.ends_with("-children")) {
        glimpse_.onScore = [this](std::string_view /*job*/, double due) {
            overdue_ += unixTimeOf(due) < now_ - kOverdueSeconds ? 1 : 0;
        };
    }
    return !expected_->empty() || family.all().keys < kKeysLookedInto ? &glimpse_ : nullptr;
}

const KnownFamily* JobTally::byContents() const {
    if (!glimpse_.ends.empty() && glimpse_.ends.front().starts_with(R"({"body")") &&
        glimpse_.ends.front().find(R"("task":)") != std::string::npos &&
        glimpse_.ends.front().find(R"("delivery_tag":)") != std::string::npos) {
        return &kNamedCeleryQueue;
    }
    return glimpse_.field("beat") != nullptr && glimpse_.field("busy") != nullptr ? &kSidekiqProcess : nullptr;
}

double JobTally::ageOfOldest() const {
    double earliest = std::nan("");
    for (const std::string& job : glimpse_.ends) {
        earliest = std::fmin(earliest, queuedAt(job));
    }
    for (const std::string_view name : {"enqueued_at", "pending_since", "timestamp", "CreatedAt"}) {
        if (const std::string* time = glimpse_.field(name); time != nullptr && std::isnan(earliest)) {
            earliest = unixTimeAt(*time);
        }
    }
    return earliest > now_ ? 0 : now_ - earliest;
}

void JobTally::add(const RdbKey& key, const RdbValue& value, double bytes, Family& family) {
    if (expected_ == nullptr) {
        return;
    }
    const Rows& rows = *std::exchange(expected_, nullptr);
    const auto row = std::ranges::find(rows, value.type, &Rows::value_type::first);
    const KnownFamily* known = row != rows.end() ? row->second : byContents();
    if (known == nullptr) [[likely]] {
        return;
    }
    if (row == rows.end()) {
        family.recognise(known, 1);
    }
    Jobs& jobs = jobsOf(all_, family.database, *jobSystemOf(known->framework));
    const bool hasTtl = key.deadline != kNoDeadline;
    if (known->holds == Holds::Heartbeats) {
        // RQ keeps the record of a worker for a minute after it has ended.
        if (hasTtl && !(inSeconds(key.deadline) < now_) && glimpse_.field("death") == nullptr) {
            const std::string* busy = glimpse_.field("busy");
            ++jobs.heartbeats;
            jobs.in(Holds::Running).listed += busy != nullptr ? std::fmax(toNumber(*busy).value_or(0), 0) : 0;
        }
        return;
    }
    const std::optional<Holds> state = known->holds == Holds::Records   ? stateOfRecord(glimpse_)
                                       : known->holds == Holds::Results ? Holds::Finished
                                                                        : known->holds;
    // A record that does not say is taken for work, unless the framework has given it a TTL, as it does at the end.
    if (state ? *state <= Holds::Running : !hasTtl) {
        ++family.workKeys;
        family.volatileWorkKeys += hasTtl ? 1 : 0;
    }
    if (state) {
        JobCount& count = jobs.in(*state);
        count.records += known->holds == Holds::Records ? 1 : 0;
        count.results += known->holds == Holds::Results ? 1 : 0;
        count.listed += known->holds > Holds::Records ? static_cast<double>(value.elements) : 0;
        count.bytes += bytes;
        count.oldestSeconds = std::fmax(count.oldestSeconds, ageOfOldest());
        jobs.overdue += overdue_;
    }
}

std::vector<Jobs> JobTally::finish() {
    dropEmpty(all_);
    return std::move(all_);
}

void addJobsIn(std::span<Family* const> families, std::vector<Jobs>& counted) {
    std::vector<Jobs> all;
    for (const bool ofRecords : {false, true}) {
        for (Family* family : families) {
            const KnownFamily* known = family->known();
            const JobSystem* system = known != nullptr ? jobSystemOf(known->framework) : nullptr;
            if (system == nullptr || ofRecords != (known->holds == Holds::Records)) {
                continue;
            }
            Jobs& jobs = jobsOf(all, family->database, *system);
            const KeyTotals keys = family->all();
            family->workKeys = known->listsWork() ? keys.keys : ofRecords ? family->permanent.keys : 0;
            if (ofRecords) {
                jobs.shareOutRecords(keys.bytes);
            } else if (known->holds > Holds::Records) {
                jobs.in(known->holds).listed += keys.elements;
                jobs.in(known->holds).bytes += keys.bytes;
            } else if (known->holds == Holds::Results) {
                jobs.in(Holds::Finished).results += keys.keys;
                jobs.in(Holds::Finished).bytes += keys.bytes;
            } else if (known->holds == Holds::Heartbeats || family->pattern.ends_with("processes")) {
                jobs.heartbeats += keys.keys;
            }
        }
    }
    dropEmpty(all);
    for (const Jobs& jobs : all) {
        jobsOf(counted, jobs.database, *jobs.system) += jobs;
    }
}

void addJobsIn(std::vector<Family>& families, std::vector<Jobs>& counted) {
    std::vector<Family*> each;
    std::ranges::transform(families, std::back_inserter(each), [](Family& family) { return &family; });
    addJobsIn(each, counted);
}

} // namespace ttlscope
