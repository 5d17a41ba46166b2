#include "engine/advice/remedies/stakes.h"

#include "engine/advice/remedies/losses.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/info_dump.h"

namespace ttlscope {
namespace {

/// A state's jobs get a remedy of their own from this share of their framework's memory.
constexpr double kShareOfJobs = 0.1;

Stake stakeOf(std::string_view pattern, std::int64_t database, const KnownFamily* known) {
    return {.pattern = std::string(pattern),
            .database = database,
            .known = known,
            .isCache = known != nullptr ? known->holds == Holds::Cache : contains(lowered(pattern), "cache")};
}

/// NaN if the records do not tell.
double shareOfJobs(const Jobs* jobs, std::initializer_list<Holds> states) {
    double all = 0;
    double part = 0;
    for (const Holds state : Jobs::kStates) {
        const double bytes = jobs != nullptr && jobs->in(state).records > 0 ? jobs->in(state).bytes : 0;
        all += bytes;
        part += std::ranges::count(states, state) > 0 ? bytes : 0;
    }
    return all > 0 ? part / all : std::nan("");
}

/// A stream without groups may be a log that is read again, so only its owner can let entries go.
Remedy checkConsumers(const Stake& stream) {
    const std::string name = printable(stream.pattern);
    const std::string first =
        stream.mayHaveGroups
            ? fmt::format("See with XINFO GROUPS whether consumer groups read {}. If none does, remove nothing until "
                          "its owner says which entries can go. Otherwise see whether they keep up",
                          name)
            : fmt::format("Consumer groups read {}, so see with XINFO GROUPS whether they keep up", name);
    return {.words =
                first +
                ". Once every group has read and acknowledged the old entries, XTRIM with MINID can remove just those",
            .title = "Check the consumers of " + name,
            .loses = Loses::Data,
            .lost = stream.mayHaveGroups ? "the entries that are removed are gone for good"
                                         : "entries that every group is done with"};
}

} // namespace

Remedy findWorkers(const JobSystem& system) {
    return {.words =
                fmt::format("Check the workers {}. Start them if they have stopped, see that one listens to each "
                            "queue, and add more if they cannot keep up. The memory comes back as the jobs are done",
                            system.checkWorkers),
            .title = fmt::format("Check {}'s workers", system.framework)};
}

bool Stake::holdsWork(bool withTtl) const {
    if (withTtl) {
        return (known != nullptr && known->listsWork() && hasVolatileKeys) ||
               (family != nullptr && family->volatileWorkKeys > 0);
    }
    return mayHaveGroups || (known != nullptr && (known->listsWork() || known->holds == Holds::Records)) ||
           (family != nullptr && family->workKeys > 0);
}

bool Stake::isProtected() const { return holdsWork() || (known != nullptr && known->holds > Holds::Logins); }

bool Stake::isMostlyFinished() const {
    return known != nullptr && known->holds == Holds::Records &&
           shareOfJobs(jobs, {Holds::Finished, Holds::Failed}) > 1 - kShareOfJobs;
}

std::optional<Remedy> Stake::cleanUp() const {
    if (known == nullptr || known->cure.empty()) {
        return std::nullopt;
    }
    const Holds holds = known->holds;
    return Remedy{.words = std::string(known->cure),
                  .title = fmt::format("Clean up {}", holds == Holds::Records
                                                          ? fmt::format("{}'s finished jobs", known->framework)
                                                          : std::string(known->what)),
                  .loses = holds == Holds::Structure ? Loses::Nothing
                           : holds == Holds::Cache   ? Loses::Cache
                                                     : Loses::Data,
                  .lost = holds == Holds::Structure ? ""
                          : holds == Holds::Cache   ? "old entries"
                          : holds == Holds::Results ? "results that nobody has read in time"
                                                    : "the records of jobs that have finished or failed"};
}

std::vector<Remedy> Stake::cures() const {
    const JobSystem* system = known != nullptr ? jobSystemOf(known->framework) : nullptr;
    const Holds holds = known != nullptr ? known->holds : Holds::Structure;
    const auto has = [&](std::initializer_list<Holds> states) {
        return holds == Holds::Records ? !(shareOfJobs(jobs, states) < kShareOfJobs)
                                       : std::ranges::count(states, holds) > 0;
    };
    std::vector<Remedy> remedies;
    if (system != nullptr && has({Holds::Waiting, Holds::Running})) {
        remedies.push_back(findWorkers(*system));
    }
    if (system != nullptr && has({Holds::Scheduled}) && (holds != Holds::Records || jobs != nullptr)) {
        remedies.push_back({.words = fmt::format("{}'s scheduled jobs must be kept until their time. Find out what "
                                                 "schedules so many, or why they fail and are retried, and give them "
                                                 "the memory that they need",
                                                 system->framework),
                            .title = "Find out what schedules so many jobs"});
    }
    if (const auto own = cleanUp(); own && (holds != Holds::Records || has({Holds::Finished, Holds::Failed}))) {
        remedies.insert(shareOfJobs(jobs, {Holds::Finished, Holds::Failed}) > 0.5 ? remedies.begin() : remedies.end(),
                        *own);
    }
    if (known == nullptr && family != nullptr && family->type == "stream") {
        remedies.push_back(checkConsumers(*this));
    }
    if (remedies.empty()) {
        remedies.push_back({fmt::format("Leave it to the application to remove what is in {}, as it depends on those "
                                        "keys. Give them the memory that they need",
                                        inWords())});
    }
    return remedies;
}

std::string Stake::inWords() const {
    return printable(family != nullptr ? familyInWords(*family) : familyInWords(pattern, database));
}

Stakes::Stakes(const Scenario& scenario, const Census* census, const InfoDump* info) {
    if (census != nullptr) {
        for (const Family& family : census->families) {
            Stake& stake = all_.emplace_back(stakeOf(family.pattern, family.database, family.known()));
            stake.family = &family;
            stake.mayHaveGroups = census->isSample() && stake.known == nullptr && family.type == "stream";
            stake.hasPermanentKeys = family.permanent.keys > 0;
            stake.hasVolatileKeys = family.volatileKeys() > 0;
            const auto jobs = std::ranges::find_if(census->jobs, [&](const Jobs& one) {
                return stake.known != nullptr && one.database == family.database &&
                       one.system->framework == stake.known->framework;
            });
            stake.jobs = jobs != census->jobs.end() ? &*jobs : nullptr;
        }
        return;
    }
    for (const Stream& stream : scenario.streams) {
        const std::string pattern = stream.pattern();
        Stake& stake = all_.emplace_back(stakeOf(pattern, stream.database, knownFamily(pattern)));
        stake.hasVolatileKeys = stream.hasDeadlines();
        stake.hasPermanentKeys = !stream.hasDeadlines();
        stake.isCache =
            stake.isCache || (stake.known == nullptr && stream.arrivals.fillOnMiss && !scenario.estimated());
    }
    // No name is known, but only the consumer of a queue sends these.
    hasConsumers_ =
        info != nullptr &&
        std::ranges::any_of(
            std::array{"blpop", "brpop", "blmove", "brpoplpush", "rpoplpush", "bzpopmin", "xreadgroup"},
            [&](const char* command) { return info->part(std::string("cmdstat_") + command, "calls") > 0; });
}

Stake Stakes::of(std::string_view pattern, std::int64_t database) const {
    const auto found = std::ranges::find_if(all_, [&](const Stake& stake) {
        return stake.database == database && printable(stake.pattern) == printable(pattern);
    });
    return found != all_.end() ? *found : stakeOf(pattern, database, knownFamily(pattern));
}

bool Stakes::hasLastingKeys() const {
    // A list or a stream without a TTL is nearly always a queue or a log, whoever wrote it.
    return hasConsumers_ || std::ranges::any_of(all_, [](const Stake& stake) {
               const std::string_view type = stake.family != nullptr ? stake.family->type : "";
               return stake.holdsWork() ||
                      (stake.hasPermanentKeys &&
                       (stake.known != nullptr ? stake.known->lossMatters() : type == "list" || type == "stream"));
           });
}

} // namespace ttlscope
