// The one pipeline from evidence or a scenario to an Answer.
#include "engine/advice/answer/answer.h"

#include "engine/advice/findings/room.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/gate.h"
#include "engine/advice/remedies/lasting_remedies.h"
#include "engine/base/fail.h"
#include "engine/base/glob.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/readers/server_settings.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/run/timeline.h"

namespace ttlscope {
namespace {

/// Nothing if it was stopped.
std::optional<Answer::Side> playSide(const Scenario& scenario, const Progress& goOn) {
    const auto history = std::make_shared<History>();
    auto records = runLanes(scenario, std::array{Lane()}, goOn, [&](std::size_t /*only*/, Playback& simulation) {
        simulation.observe(laneInterval(scenario), [&](const Sample& sample) { history->append(sample); });
    });
    return records ? std::optional(Answer::Side{std::move(records->front()), history}) : std::nullopt;
}

/// Where `asked` differs from the server's own settings in what a real server or application has.
std::vector<Assignment> whatIfsOf(const Settings& own, const Settings& asked) {
    std::vector<Assignment> changes = own.changesTo(asked);
    std::erase_if(changes, [](const Assignment& one) {
        return !one.isWhatIf() && !one.is("strategy") && (settingNamed(one.name).real.empty() || one.is("databases"));
    });
    return changes;
}

/// A finding stays the server's own only if its evidence alone gives the very same.
void labelWhatIfs(Answer& answer, const ServerState& asItIs) {
    const Findings own = diagnose({.scenario = &answer.scenario, .server = &asItIs});
    for (Finding& finding : answer.findings) {
        finding.isWhatIf = finding.area != Area::Model || finding.isAllClear();
        finding.isWhatIf = finding.isWhatIf && std::ranges::none_of(own, [&](const Finding& one) {
                               return one.id == finding.id && one.severity == finding.severity &&
                                      evidenceOf(one) == evidenceOf(finding);
                           });
        finding.basis = finding.isWhatIf && finding.basis == Basis::Measured ? Basis::Modelled : finding.basis;
    }
}

/// Of a real server, or of its saved model, that is not at its limit yet.
std::optional<double> timeUntilFull(const Answer& answer) {
    const Finding* faster = answer.outrunsModel();
    const double seconds = faster != nullptr ? faster->fullInSeconds
                           : answer.hasCourse() && !answer.isBeyondReach() && answer.forecast->limit > 0
                               ? answer.forecast->fullAt
                               : std::nan("");
    return seconds >= 0 ? std::optional(seconds) : std::nullopt;
}

void sayWhenGrowthBegan(Answer& answer) {
    for (Finding& finding : answer.findings) {
        const auto change = std::ranges::find_if(answer.changes, [&](const FamilyChange& one) {
            return one.growthBegan > 0 && printable(one.pattern) == printable(finding.family);
        });
        if (change != answer.changes.end() && (finding.area == Area::Growth || finding.id == "never-expire")) {
            finding.evidence.say("{} began to grow on {}.", change->name(),
                                 roundedDate(change->growthBegan, change->growthBegan - inSeconds(kDay)));
        }
    }
}

void markIgnored(Answer& answer, std::span<const IgnoredFinding> ignored) {
    for (Finding& finding : answer.findings) {
        finding.isIgnored = std::ranges::any_of(ignored, [&](const IgnoredFinding& one) {
            return one.id == finding.id && (one.family.empty() || one.family == printable(finding.family) ||
                                            matchesGlob(one.family, finding.family));
        });
    }
}

/// Gives the answer what was measured, and its findings. `record` may be null.
void diagnoseEvidence(Answer& result, const RunRecord* record) {
    const ServerNode& node = result.evidence->node();
    const bool isCluster = !result.evidence->cluster().empty();
    std::optional<Census> census = result.evidence->snapshotsAddedUp();
    result.census = census ? std::make_shared<const Census>(std::move(*census)) : nullptr;
    const Settings own = settingsOf(node);
    const ServerState server(node, isCluster ? node.latestSnapshot() : result.census.get(),
                             record != nullptr ? record->settings : result.scenario.settings);
    const Subject subject{&result.scenario, record, &server, result.forecast.get()};
    result.memory = server.memory;
    result.room = roomOf(server);
    result.findings = diagnose(subject);
    result.areas = areasOf(subject, result.findings);
    result.changes = node.familyChanges();
    sayWhenGrowthBegan(result);
    result.whatIfs = whatIfsOf(own, server.settings);
    if (!result.whatIfs.empty()) {
        labelWhatIfs(result, ServerState(node, server.census, own));
    }
    result.fullInSeconds = server.isAtLimit() ? 0 : timeUntilFull(result);
    if (isCluster) {
        widenToCluster(result);
    }
}

void diagnoseRun(Answer& result, const RunRecord& record) {
    result.findings = diagnose({&result.scenario, &record, nullptr, result.forecast.get()});
    if (result.scenario.origin && result.hasCourse()) {
        result.fullInSeconds = timeUntilFull(result);
    }
    for (const Finding& finding : result.findings) {
        if (finding.fullInSeconds < result.fullInSeconds.value_or(HUGE_VAL)) {
            result.fullInSeconds = finding.fullInSeconds;
        }
    }
}

MemoryAccount accountOfModel(const RunRecord& record) {
    const Sample& last = record.summary.last;
    MemoryAccount account{.used = last.usedBytes,
                          .expiring = -last.residueBytes,
                          .dead = last.residueBytes,
                          .permanent = 0,
                          .split = MemoryAccount::Split::Counted};
    for (const FamilyResult& family : record.families) {
        account.expiring += static_cast<double>(family.bytes - family.permanentBytes);
        account.permanent += static_cast<double>(family.permanentBytes);
    }
    account.expiring = std::fmax(account.expiring, 0);
    account.tables = std::fmax(account.used - static_cast<double>(record.settings.atRest().count) - account.expiring -
                                   account.dead - account.permanent,
                               0);
    account.balance();
    return account;
}

/// When the run first evicted a key or refused a write.
std::optional<double> firstFull(const Summary& run) {
    const auto full =
        std::ranges::find_if(run.outline, [](const Sample& row) { return row.evicted + row.rejectedWrites > 0; });
    return run.refusedKeys > 0 ? 0 : full != run.outline.end() ? std::optional(inSeconds(full->time)) : std::nullopt;
}

/// A real server's scenario starts as that server is, so its changes too are the user's experiment.
std::vector<Assignment> ownChange(const AnswerRequest& request) {
    Scenario asItIs = request.scenario;
    std::vector<Assignment> change;
    if (asItIs.origin) {
        for (const Change& one : std::exchange(asItIs.changes, {})) {
            change.push_back(one.assignment);
        }
    }
    change.insert(change.end(), request.change.begin(), request.change.end());
    std::vector<Assignment> latest;
    for (const Assignment& one : change) {
        std::erase_if(latest, [&](const Assignment& earlier) { return earlier.name == one.name; });
        const Settings with = Lane{{}, {one}}.appliedTo(asItIs).settings;
        const bool isNew = !asItIs.settings.changesTo(with).empty();
        if (!one.is("clock") && (isNew || Lane{{}, {one}}.appliedTo(asItIs).changes != asItIs.changes)) {
            latest.push_back(one);
        }
    }
    return request.goal ? std::vector<Assignment>() : latest;
}

/// What misses the user's own limits is not healthy, even if no check finds fault with it.
void noteMissedLimits(std::vector<Finding>& findings, const Tuning& tuning) {
    const auto allClear = std::ranges::find(findings, "healthy", &Finding::id);
    if (allClear == findings.end()) {
        return;
    }
    *allClear = {.id = "limits-missed",
                 .title = Sentence("{}", tuning.met() ? "The present settings miss your limits"
                                                      : "No settings that were tried meet your limits"),
                 .severity = Severity::Warning};
    allClear->evidence.say("You asked for {}. The present settings give {}.", tuning.goal.describe(),
                           tuning.goal.figuresOf(tuning.before->judged()));
}

bool findQuickRemedies(Answer& answer, const Progress& goOn) {
    const auto& forecast = answer.forecast;
    const bool grows = forecast && forecast->growthPerDay > 0;
    const FamilyResult* fastest = grows ? forecast->demand().fastestFamily(HUGE_VAL) : nullptr;
    const auto growth = std::ranges::find_if(answer.findings, [&](const Finding& finding) {
        const bool leaks = grows && finding.id == "never-expire" &&
                           (finding.takesTheRoom || (fastest != nullptr && fastest->pattern == finding.family));
        return finding.severity > Severity::Note && (finding.id == "filling-up" || leaks);
    });
    if (const Paragraph doubt = answer.briefGrowthInWords(); growth != answer.findings.end() && !doubt.empty()) {
        // A TTL that is fitted to the pace of a few minutes could wipe out data for the sake of one import.
        growth->evidence.say(doubt);
        const std::string room = answer.limit() > 0 ? fmt::format("{} if the machine has the memory. Then check",
                                                                  answer.settings().provider().moreMemory)
                                                    : "Check";
        growth->remedies.insert(growth->remedies.begin(),
                                {room + " again in an hour, to see whether the growth goes on"});
    } else if (growth != answer.findings.end() && answer.forecast) {
        const Stakes stakes = answer.stakes();
        const auto remedies = lastingRemedies(answer.scenario, *answer.forecast, stakes, goOn);
        if (!remedies) {
            return false;
        }
        growth->remedies = remedies->empty() ? growth->remedies : throughGate(*remedies, stakes, answer.settings());
    }
    return playOwnModels(answer.findings, goOn);
}

/// False if it was stopped.
bool proposeByTuning(Answer& result, const Goal& goal, const Progress& goOn) {
    result.tuning = tune({result.scenario, goal, {}, goOn, {}, result.census.get()});
    if (!result.tuning || result.tuning->stopped) {
        return false;
    }
    result.topic = result.tuning->memory ? Answer::Topic::MemoryLimit : result.topic;
    result.change = {result.tuning->met() ? ProposedChange::Source::Found : ProposedChange::Source::Nearest,
                     result.tuning->trials[result.tuning->best].lane.settings};
    std::erase_if(result.change.settings, [&](const Assignment& one) {
        const SettingInfo& info = settingNamed(one.name);
        return result.tuning->isWithheld || (result.tuning->memory && !result.tuning->memory->reached) ||
               (result.scenario.changes.empty() && info.parse(one.value) == result.scenario.settings.number(info.id));
    });
    if (!result.tuning->met() || !result.tuning->before->meets) {
        noteMissedLimits(result.findings, *result.tuning);
    }
    return true;
}

} // namespace

Answer assessEvidence(std::shared_ptr<const Evidence> evidence, const Settings& settings) {
    Answer result{.evidence = std::move(evidence)};
    result.scenario.settings = settings;
    diagnoseEvidence(result, nullptr);
    return result;
}

Answer assessRun(Scenario scenario, RunRecord record, std::shared_ptr<const Evidence> evidence,
                 std::shared_ptr<const Forecast> forecast) {
    Answer result{.evidence = std::move(evidence),
                  .memory = accountOfModel(record),
                  .fullInSeconds = firstFull(record.summary),
                  .scenario = std::move(scenario)};
    result.forecast = forecast ? std::move(forecast) : forecastOf(result.scenario);
    if (record.coarse && result.forecast && result.forecast->fullAt <= inSeconds(record.summary.last.time)) {
        result.fullInSeconds = result.forecast->fullAt;
    }
    result.evidence ? diagnoseEvidence(result, &record) : diagnoseRun(result, record);
    const Sample& last = record.summary.last;
    const bool willBeFull = result.scenario.origin && result.forecast && result.forecast->fullAt >= 0;
    result.topic = willBeFull || last.evicted + last.rejectedWrites > last.expired ? Answer::Topic::MemoryLimit
                                                                                   : Answer::Topic::DeadKeys;
    result.before = Answer::Side{std::move(record)};
    return result;
}

bool findRemedies(Answer& answer, Effort effort, const Progress& goOn) {
    if (!findQuickRemedies(answer, goOn)) {
        return false;
    }
    if (!answer.before || effort == Effort::Least ||
        (effort == Effort::IfQuick && !isQuickToRepeat(answer.before->record))) {
        const auto first = std::ranges::find_if(answer.findings, [](const Finding& one) { return !one.ideas.empty(); });
        if (first != answer.findings.end()) {
            first->otherwise.say("{}", answer.settings().text("clock") == "wall"
                                           ? "Remedies are tried only on the simulated clock."
                                           : "No remedy was tried, because each needs another long run. "
                                             "ttlscope run --remedies tries them.");
        }
        return true;
    }
    if (!tryRemedies(answer.scenario, answer.before->record, answer.findings, goOn)) {
        return false;
    }
    // On a real server, a setting that mends some lesser problem would only distract from the verdict.
    const std::span<const Finding> findings = answer.findings;
    for (const Finding& finding : answer.scenario.estimated() && !findings.empty() ? findings.first(1) : findings) {
        if (answer.change.settings.empty() && finding.severity > Severity::Note) {
            answer.change.settings = finding.fix();
        }
    }
    return true;
}

namespace {

std::optional<Answer> assessOne(const AnswerRequest& request) {
    constexpr double kStages = 4;
    const auto stage = [&](double done) {
        return [&request, done](double share) { return !request.goOn || request.goOn((done + share) / kStages); };
    };
    if (request.evidence && !request.scenario.origin) {
        Answer measured = assessEvidence(request.evidence, request.scenario.settings);
        return findRemedies(measured, Effort::Least, request.goOn) ? std::optional(std::move(measured)) : std::nullopt;
    }
    Scenario scenario = request.scenario;
    if (scenario.origin) {
        scenario.changes.clear();
    }
    scenario.pin(Assignment::of("clock", Settings::kDefault));
    const auto before = playSide(scenario, stage(0));
    if (!before) {
        return std::nullopt;
    }
    const auto forecast = forecastOf(scenario, {.withRange = true, .goOn = stage(1)});
    if (!stage(1)(0)) {
        return std::nullopt;
    }
    Answer result = assessRun(scenario, before->record, request.evidence, forecast);
    result.before = before;
    if (!findRemedies(result, request.isBrief ? Effort::IfQuick : Effort::All, stage(1)) ||
        (request.goal && !proposeByTuning(result, *request.goal, stage(2)))) {
        return std::nullopt;
    }
    if (std::vector<Assignment> own = ownChange(request);
        !own.empty() && !(result.evidence && own == result.change.settings)) {
        result.change = {ProposedChange::Source::User, std::move(own)};
    }
    if (!result.change.settings.empty() && !request.isBrief) {
        Scenario changed =
            Lane{{}, result.change.settings}.appliedTo(result.tuning ? result.tuning->scenario : scenario);
        // A change to the application takes a TTL or more to show, so both sides are then played for that long.
        if (const Duration length = durationForWhatIfs(changed); length != scenario.end()) {
            result.scenario.duration = scenario.duration = changed.duration = length;
            result.before = playSide(scenario, stage(2));
        }
        result.forecastAfter = result.forecast ? forecastOf(changed, {.withRange = true, .goOn = stage(3)}) : nullptr;
        result.after = result.before ? playSide(changed, stage(3)) : std::nullopt;
        if (!result.after) {
            return std::nullopt;
        }
        result.change.judge(result.stakes(), result.before->record, result.after->record);
    }
    return result;
}

} // namespace

std::optional<Answer> assess(const AnswerRequest& request) {
    std::optional<Answer> first = assessOne(request);
    if (first) {
        markIgnored(*first, request.ignored);
    }
    if (!first || !request.evidence || request.evidence->otherServers.empty()) {
        return first;
    }
    const std::vector<Evidence>& servers = request.evidence->otherServers;
    std::vector<NodeResult> others(servers.size());
    const bool finished = onAllCores(servers.size(), request.goOn, [&](std::size_t i, const Progress& goOn) {
        const Evidence& server = servers[i];
        others[i] = {server.name, server.silentNodes.empty() ? "" : server.silentNodes.front().why,
                     NodeRoom(server.node())};
        if (!server.node().showsKeys()) {
            return;
        }
        Imported imported = importIfEnough(server, goOn);
        for (const Assignment& whatIf : first->whatIfs) {
            if (!whatIf.isWhatIf()) { // the first server's families are its own
                imported.scenario.pin(whatIf);
            }
        }
        if (auto own =
                assessOne({.scenario = imported.scenario, .evidence = imported.facts, .goOn = goOn, .isBrief = true})) {
            markIgnored(*own, request.ignored);
            others[i].silence.clear();
            others[i].findings = own->findings;
            others[i].answer = std::make_shared<const Answer>(std::move(*own));
        }
    });
    if (!finished) {
        return std::nullopt;
    }
    widenToServers(*first, std::move(others));
    markIgnored(*first, request.ignored);
    return first;
}

} // namespace ttlscope
