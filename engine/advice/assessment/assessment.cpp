#include "engine/advice/assessment/assessment.h"

#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/remedies/gate.h"
#include "engine/advice/remedies/lasting_remedies.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/snapshot/census_report.h"
#include "engine/simulation/run/timeline.h"

namespace ttlscope {
namespace {

/// Nothing if it was stopped.
std::optional<Assessment::Side> playSide(const Scenario& scenario, const Progress& goOn) {
    const auto history = std::make_shared<History>();
    auto records = runLanes(scenario, std::array{Lane()}, goOn, [&](std::size_t /*only*/, Playback& simulation) {
        simulation.observe(laneInterval(scenario), [&](const Sample& sample) { history->append(sample); });
    });
    return records ? std::optional(Assessment::Side{std::move(records->front()), history}) : std::nullopt;
}

/// Gives the assessment what was measured, and its findings. `record` may be null.
void diagnoseInto(Assessment& result, const RunRecord* record) {
    std::optional<ServerState> server;
    const bool isCluster = result.evidence && !result.evidence->cluster().empty();
    if (result.evidence) {
        std::optional<Census> census = result.evidence->snapshotsAddedUp();
        result.census = census ? std::make_shared<const Census>(std::move(*census)) : nullptr;
        server.emplace(result.evidence->node(), isCluster ? result.evidence->latestSnapshot() : result.census.get(),
                       record != nullptr ? record->settings : result.scenario.settings);
        result.memory = server->memory;
    }
    result.findings = diagnose({&result.scenario, record, server ? &*server : nullptr, result.outlook.get()});
    for (const Finding& finding : result.findings) {
        if (finding.fullInSeconds < result.fullInSeconds.value_or(HUGE_VAL)) {
            result.fullInSeconds = finding.fullInSeconds;
        }
    }
    if (server && (server->fill() >= 1 || server->evictsKeys() || server->refusesWrites())) {
        result.fullInSeconds = 0;
    }
    if (isCluster) {
        widenToCluster(result);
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
std::vector<Assignment> ownChange(const AssessmentRequest& request) {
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
                 .title = Sentence("{}", fact::text(tuning.met() ? "The present settings miss your limits"
                                                                 : "No settings that were tried meet your limits")),
                 .severity = Severity::Warning};
    allClear->evidence.say("You asked for {}. The present settings give {}.", fact::text(tuning.goal.describe()),
                           fact::text(tuning.goal.figuresOf(tuning.before->judged())));
}

/// Whether jobs pile up in a family that the model holds level.
bool hasUnmodelledQueue(const Assessment& assessment) {
    return assessment.outlook->growthPerDay == 0 && !assessment.scenario.hasWhatIfs() &&
           std::ranges::any_of(assessment.findings, [](const Finding& finding) {
               return finding.id == "stalled-queue" && finding.severity > Severity::Note;
           });
}

/// False if it was stopped.
bool proposeByTuning(Assessment& result, const Goal& goal, const Progress& goOn) {
    result.tuning = tune({result.scenario, goal, {}, goOn, {}, result.census.get()});
    if (!result.tuning || result.tuning->stopped) {
        return false;
    }
    result.topic = result.tuning->memory ? Assessment::Topic::MemoryLimit : result.topic;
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

std::vector<const Figure*> Assessment::figuresToShow() const {
    std::vector<const Figure*> shown;
    for (const Figure& figure : figuresTable()) {
        if ((figure.compared || figure.name == "mean_residue_bytes") &&
            (figure.value(before->summary()) > 0 || (after && figure.value(after->summary()) > 0))) {
            shown.push_back(&figure);
        }
    }
    return shown;
}

Paragraph Assessment::forecast(bool standsAlone) const {
    const bool isKnown = scenario.origin && (scenario.origin->grows || scenario.hasWhatIfs());
    return outlook && !hasUnmodelledQueue(*this) &&
                   (isKnown || (!scenario.estimated() && (outlook->hasDays() || scenario.hasWhatIfs())))
               ? captionOfOutlook(standsAlone)
               : Paragraph();
}

Paragraph Assessment::captionOfOutlook(bool standsAlone) const {
    if (hasUnmodelledQueue(*this)) {
        Paragraph words;
        words.say("Memory grows for as long as jobs are added and nothing takes them. The model does not follow that "
                  "growth, so it gives no forecast. Two snapshots, some minutes apart, would measure it.");
        return words;
    }
    const ServerNode* node = evidence ? &evidence->node() : nullptr;
    const bool isOneMoment =
        node != nullptr && !node->history && node->dumps.size() < 2 && (!census || census->series.size() < 2);
    return forecastInWords(
        *outlook, scenario,
        {.saysFull = standsAlone || verdict() == nullptr || verdict()->id != "filling-up",
         .growthIsUnseen = isOneMoment && outlook->growthPerDay == 0 && memory.permanent > memory.used / 4});
}

std::string subjectOf(const Assessment& assessment) {
    const InfoDump* info = assessment.evidence ? assessment.evidence->latestDump() : nullptr;
    if (info == nullptr && !assessment.census && assessment.evidence && assessment.scenario.start) {
        return printable(assessment.scenario.plainTitle()) + ", " + utcText(*assessment.scenario.start);
    }
    if (info == nullptr) {
        return assessment.census ? CensusReport(*assessment.census).title()
                                 : printable(assessment.scenario.plainTitle());
    }
    const ServerNode& node = assessment.evidence->node();
    const std::string& name = node.name.empty() ? node.instance : node.name;
    return (!assessment.nodes.empty() ? fmt::format("A cluster of {} primaries: ", assessment.nodes.size())
            : name.empty()            ? ""
                                      : printable(name) + ": ") +
           (info->text("redis_version").empty() ? "A server of unknown version" : info->product()) +
           (info->hasClock() ? ", " + utcText(Seconds(static_cast<std::int64_t>(info->seconds(true)))) : "");
}

Assessment assessEvidence(std::shared_ptr<const Evidence> evidence, const Settings& settings) {
    Assessment result{.evidence = std::move(evidence)};
    result.scenario.settings = settings;
    diagnoseInto(result, nullptr);
    return result;
}

Assessment assessRun(Scenario scenario, RunRecord record, std::shared_ptr<const Evidence> evidence,
                     std::shared_ptr<const Outlook> outlook) {
    Assessment result{.evidence = std::move(evidence),
                      .memory = accountOfModel(record),
                      .fullInSeconds = firstFull(record.summary),
                      .scenario = std::move(scenario)};
    result.outlook = outlook ? std::move(outlook) : outlookOf(result.scenario);
    if (record.coarse && result.outlook->fullAt <= inSeconds(record.summary.last.time)) {
        result.fullInSeconds = result.outlook->fullAt;
    }
    diagnoseInto(result, &record);
    const Sample& last = record.summary.last;
    const bool willBeFull = result.scenario.origin && result.outlook && result.outlook->fullAt >= 0;
    result.topic = willBeFull || last.evicted + last.rejectedWrites > last.expired ? Assessment::Topic::MemoryLimit
                                                                                   : Assessment::Topic::DeadKeys;
    result.before = Assessment::Side{std::move(record)};
    return result;
}

bool findQuickRemedies(Assessment& assessment, const Progress& goOn) {
    const auto& outlook = assessment.outlook;
    const bool grows = outlook && outlook->growthPerDay > 0;
    const FamilyResult* fastest = grows ? outlook->demand().fastestFamily(HUGE_VAL) : nullptr;
    const auto growth = std::ranges::find_if(assessment.findings, [&](const Finding& finding) {
        const bool leaks = grows && finding.id == "never-expire" &&
                           (finding.takesTheRoom || (fastest != nullptr && fastest->pattern == finding.family));
        return finding.severity > Severity::Note && (finding.id == "filling-up" || leaks);
    });
    if (growth != assessment.findings.end() && assessment.outlook) {
        const Stakes stakes = assessment.stakes();
        const auto remedies = lastingRemedies(assessment.scenario, *assessment.outlook, stakes, goOn);
        if (!remedies) {
            return false;
        }
        growth->remedies = remedies->empty() ? growth->remedies : throughGate(*remedies, stakes, assessment.settings());
    }
    return playOwnModels(assessment.findings, goOn);
}

bool findRemedies(Assessment& assessment, const Progress& goOn) {
    if (!findQuickRemedies(assessment, goOn) ||
        !tryRemedies(assessment.scenario, assessment.before->record, assessment.findings, goOn)) {
        return false;
    }
    // On a real server, a setting that mends some lesser problem would only distract from the verdict.
    const std::span<const Finding> findings = assessment.findings;
    for (const Finding& finding : assessment.scenario.estimated() && !findings.empty() ? findings.first(1) : findings) {
        if (assessment.change.settings.empty() && finding.severity > Severity::Note) {
            assessment.change.settings = finding.fix();
        }
    }
    return true;
}

std::optional<Assessment> assess(const AssessmentRequest& request) {
    constexpr double kStages = 4;
    const auto stage = [&](double done) {
        return [&request, done](double share) { return !request.goOn || request.goOn((done + share) / kStages); };
    };
    Scenario scenario = request.scenario;
    if (scenario.origin) {
        scenario.changes.clear();
    }
    scenario.pin(Assignment::of("clock", Settings::kDefault));
    const auto before = playSide(scenario, stage(0));
    if (!before) {
        return std::nullopt;
    }
    Assessment result = assessRun(scenario, before->record, request.evidence);
    result.before = before;
    if (!findRemedies(result, stage(1)) || (request.goal && !proposeByTuning(result, *request.goal, stage(2)))) {
        return std::nullopt;
    }
    if (std::vector<Assignment> own = ownChange(request);
        !own.empty() && !(result.evidence && own == result.change.settings)) {
        result.change = {ProposedChange::Source::User, std::move(own)};
    }
    if (!result.change.settings.empty()) {
        Scenario changed =
            Lane{{}, result.change.settings}.appliedTo(result.tuning ? result.tuning->scenario : scenario);
        // A change to the application takes a TTL or more to show, so both sides are then played for that long.
        if (const Duration length = durationForWhatIfs(changed); length != scenario.end()) {
            result.scenario.duration = scenario.duration = changed.duration = length;
            result.before = playSide(scenario, stage(2));
        }
        result.outlookAfter = outlookOf(changed);
        result.after = result.before ? playSide(changed, stage(3)) : std::nullopt;
        if (!result.after) {
            return std::nullopt;
        }
        result.change.judge(result.stakes(), result.before->record, result.after->record);
    }
    return result;
}

} // namespace ttlscope
