// Jobs wait, and nothing seems to take them. A long queue alone is no sign of that, as workers may be getting through
// it.
#include "engine/advice/findings/diagnosis.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/stakes.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

constexpr double kLeastWaitingJobs = 100;
/// Few jobs run for longer, so a worker that lives takes another within this time.
constexpr double kLongJobSeconds = 600;

/// Why the jobs seem to be left waiting.
struct StallSign {
    Basis basis = Basis::Measured;
    std::string words;
};

/// The calls of these commands: between the two dumps, or else since the server started.
/// NaN if INFO does not count them. A replica is sent other commands than the workers' own.
double callsOf(const ServerState& server, std::string_view commands) {
    if (server.info == nullptr || !server.info->hasSection("commandstats") || server.isReplica()) {
        return std::nan("");
    }
    double calls = 0;
    for (const std::string_view command : split(commands, ' ')) {
        const std::string field = "cmdstat_" + std::string(command);
        calls += server.info->part(field, "calls") -
                 (server.earlier() != nullptr ? server.earlier()->part(field, "calls") : 0);
    }
    return calls;
}

/// The same framework's jobs in the snapshot before the latest, and the seconds between the two.
std::pair<const Jobs*, double> earlierJobs(const Census& census, const Jobs& jobs) {
    if (census.series.size() < 2 || !census.hasTime() || !census.series.end()[-2]->hasTime()) {
        return {};
    }
    const Census& earlier = *census.series.end()[-2];
    const auto found = std::ranges::find_if(
        earlier.jobs, [&](const Jobs& one) { return one.system == jobs.system && one.database == jobs.database; });
    return {found == earlier.jobs.end() ? nullptr : &*found,
            inSeconds(*census.files.front().time - *earlier.files.front().time)};
}

/// Where the queue holds the jobs themselves, a job that is taken gives its memory back, unless it leaves a key.
bool queuesGrew(const ServerState& server, const Jobs& jobs) {
    return server.earlier() != nullptr && jobs.in(Holds::Waiting).records == 0 &&
           jobs.in(Holds::Waiting).bytes > 0.8 * server.memory.used &&
           server.gain("used_memory") > server.memory.used / 100 + std::fmax(server.gain("mem_clients_normal"), 0) &&
           server.info->total(&InfoDump::DatabaseLine::keys) <= server.earlier()->total(&InfoDump::DatabaseLine::keys);
}

/// A plug-in, or a worker of the user's own, may take the jobs with another command than the framework's.
std::optional<StallSign> signOfNoTakes(const ServerState& server, const JobSystem& system) {
    const bool hasTwo = server.earlier() != nullptr;
    const std::string when =
        hasTwo ? "in the " + roundedWait(server.seconds()) + " between the INFO dumps" : "since the server started";
    if (callsOf(server, "lpop rpop blpop brpop lmove blmove rpoplpush brpoplpush lmpop blmpop") == 0) {
        return StallSign{Basis::Measured, fmt::format("No client {}asked for a job {}.", hasTwo ? "" : "has ", when)};
    }
    if (hasTwo && server.gain("used_memory") < 0) {
        return std::nullopt;
    }
    return StallSign{Basis::Guessed,
                     fmt::format("No client asked for a job as {}'s workers do {}, though some list was "
                                 "read with other commands.",
                                 system.framework, when)};
}

/// Nothing if something shows that workers are taking them.
std::optional<StallSign> signOfStall(const ServerState& server, const Jobs& jobs) {
    const double age = jobs.in(Holds::Waiting).oldestSeconds;
    const bool beats = hasHeartbeats(*jobs.system) && !(server.info != nullptr && server.info->isInCluster());
    // A worker that is killed leaves its jobs listed as running.
    const bool runsSome = jobs.in(Holds::Running).jobs() > 0 && (!beats || jobs.heartbeats > 0);
    // Only a value shows whether a Sidekiq process is at work, and a scan reads none.
    const bool readsValues = !server.census->isSample();
    const bool isBusy =
        runsSome || (!readsValues && jobs.heartbeats > 0 && jobs.system->framework == kSidekiqProcess.framework);
    if (const auto [earlier, seconds] = earlierJobs(*server.census, jobs);
        earlier != nullptr && seconds > 0 && (!isBusy || seconds >= kLongJobSeconds) &&
        std::abs(age - earlier->in(Holds::Waiting).oldestSeconds - seconds) <= 1) {
        return StallSign{Basis::Measured, "The same job was the oldest " + roundedWait(seconds) + " earlier."};
    }
    const double takes = callsOf(server, jobs.system->takesWith);
    const bool takesNow = takes > 0 && server.earlier() != nullptr;
    if (takes == 0 && (!isBusy || server.seconds() >= kLongJobSeconds)) {
        return signOfNoTakes(server, *jobs.system);
    }
    const bool shrinks = takesNow && server.gain("used_memory") < 0;
    if (isBusy && queuesGrew(server, jobs)) {
        return StallSign{Basis::Guessed, "Workers are running, but the queues grew between the INFO dumps. So the "
                                         "workers seem to listen to other queues, or to be too few."};
    }
    // A record may have left out the small keys that show a worker.
    if (isBusy || shrinks || server.census->files.front().isRecorded) {
        return std::nullopt;
    }
    // Jobs that have no age may be those of another program, which has the same names and workers of its own.
    if (beats && jobs.heartbeats == 0 && (readsValues || server.census->isScan()) && (age >= 0 || !takesNow)) {
        return StallSign{age >= 0 ? Basis::Measured : Basis::Guessed, "No key shows a worker's heartbeat."};
    }
    if (server.field("blocked_clients") > 0 && !(age < kLongJobSeconds)) {
        return StallSign{Basis::Guessed, "Clients are waiting for work, but none of these jobs is running, so the "
                                         "workers seem to listen to other queues."};
    }
    if (jobs.heartbeats > 0 || takesNow) {
        return std::nullopt;
    }
    return StallSign{Basis::Guessed,
                     "None of the jobs is running. Two INFO dumps would show whether a worker asks for any."};
}

/// The families that are mostly these jobs, the largest first.
std::vector<std::string> familiesOf(const Stakes& stakes, const Jobs& jobs) {
    const double done = jobs.in(Holds::Finished).bytes + jobs.in(Holds::Failed).bytes;
    std::vector<std::string> patterns;
    for (const Stake& stake : stakes.all()) {
        if (stake.jobs == &jobs && (stake.known->listsWork() ||
                                    (stake.known->holds == Holds::Records && done < stake.family->all().bytes / 2))) {
            patterns.push_back(stake.pattern);
        }
    }
    return patterns;
}

/// The model's time until the server is full counts if it has one. Otherwise two dumps give the pace, or else the
/// size of each stalled queue over its oldest job's age, as nothing has left it since. A young queue may be one batch
/// of jobs, and gives no pace.
void sayPace(Finding& finding, const ServerState& server, const JobCount& waiting, const Forecast* forecast) {

    const bool isModelled = forecast != nullptr && forecast->growthPerDay > 0;
    const bool hasDumps = server.earlier() != nullptr;
    double ofQueues = 0;
    for (const Jobs& jobs : server.census->jobs) {
        const JobCount& each = jobs.in(Holds::Waiting);
        ofQueues +=
            each.oldestSeconds >= kLongJobSeconds && signOfStall(server, jobs) ? each.bytes / each.oldestSeconds : 0;
    }
    const double perSecond = hasDumps ? server.gain("used_memory") / server.seconds() : ofQueues;
    const double seen = std::fmax(waiting.oldestSeconds, hasDumps ? server.seconds() : 0);
    const double wait = isModelled ? forecast->fullAt : (server.limit() - server.memory.used) / perSecond;
    if (server.isFull() || !(wait > 0 && wait < std::min(kReach * seen, inSeconds(kMonth)))) {
        return;
    }
    if (!isModelled) {
        finding.evidence.say("{} by {} a minute. At that pace, the server is full in about {}.",
                             hasDumps ? "Memory grows" : "On average, the waiting jobs have grown",
                             fact::bytes("bytes_per_minute", 60 * perSecond), fact::wait("full_in_s", wait));
    }
    finding.fullInSeconds = wait;
    finding.severity = wait < inSeconds(kDay) ? Severity::Critical : Severity::Warning;
    finding.takesTheRoom = true;
}

Finding stalledQueue(const Subject& subject, const Jobs& jobs, const StallSign& sign) {
    const ServerState& server = *subject.server;
    const JobCount& waiting = jobs.in(Holds::Waiting);
    const double count = waiting.jobs() + jobs.overdue;
    Finding finding{.id = "stalled-queue",
                    .title = Sentence("{} {} jobs are waiting, and nothing seems to take them", fact::count("", count),
                                      jobs.system->framework),
                    .harm = Harm::Growth,
                    .severity = count >= kManyWaitingJobs || waiting.bytes >= server.memory.used / 10
                                    ? Severity::Warning
                                    : Severity::Note,
                    .basis = sign.basis,
                    .bytes = waiting.bytes + (jobs.overdue > 0 ? jobs.in(Holds::Scheduled).bytes : 0),
                    .explains = familiesOf(Stakes(*subject.scenario, server.census), jobs),
                    .remedies = {findWorkers(*jobs.system)}};
    finding.family = finding.explains.empty() ? "" : finding.explains.front();
    finding.evidence.say(jobsInWords(jobs));
    finding.evidence.say("{}", sign.words);
    const auto isOfFramework = [&](const Family& one) {
        return one.known() != nullptr && one.known()->framework == jobs.system->framework;
    };
    if (std::isnan(waiting.oldestSeconds) && std::ranges::count_if(server.census->families, isOfFramework) < 2) {
        finding.basis = Basis::Guessed;
        finding.evidence.say("Only the name of one key suggests that these are {}'s jobs.", jobs.system->framework);
    }
    if (finding.severity > Severity::Note) {
        sayPace(finding, server, waiting, subject.forecast);
    }
    if (server.isFull()) {
        weighAgainstLimit(finding, server);
    }
    if (server.fill() >= 0.5) {
        finding.remedies.push_back(
            {.words = fmt::format("{} to {} before the workers start, if the machine has the memory. They write "
                                  "results and records as they go, and "
                                  "stop if the server refuses that",
                                  server.settings.provider().moreMemory, roundedBytes(2 * server.memory.used)),
             .title = "Make room for the workers first"});
    }
    return finding;
}

} // namespace

Findings stalledQueues(const Subject& subject) {
    if (subject.server == nullptr || subject.server->census == nullptr) {
        return {};
    }
    Findings findings;
    for (const Jobs& jobs : subject.server->census->jobs) {
        if (jobs.in(Holds::Waiting).jobs() + jobs.overdue >= kLeastWaitingJobs) {
            if (const std::optional<StallSign> sign = signOfStall(*subject.server, jobs)) {
                findings.push_back(stalledQueue(subject, jobs, *sign));
            }
        }
    }
    return findings;
}

} // namespace ttlscope
