#include "engine/advice/answer/answer.h"

#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/findings/wording.h"
#include "engine/advice/remedies/gate.h"
#include "engine/advice/remedies/lasting_remedies.h"
#include "engine/base/fail.h"
#include "engine/base/glob.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/readers/server_settings.h"
#include "engine/evidence/snapshot/census_report.h"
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

/// Whether the outlook tells more than what the importer assumed.
bool hasCourse(const Answer& answer) {
    const Scenario& scenario = answer.scenario;
    return answer.outlook &&
           (scenario.origin ? scenario.origin->grows || scenario.hasWhatIfs()
                            : !scenario.estimated() && (answer.outlook->hasDays() || scenario.hasWhatIfs()));
}

/// Of a real server, or of its saved model, that is not at its limit yet.
std::optional<double> timeUntilFull(const Answer& answer) {
    const Finding* faster = answer.outrunsModel();
    const double seconds = faster != nullptr ? faster->fullInSeconds
                           : hasCourse(answer) && !answer.isBeyondReach() && answer.outlook->limit > 0
                               ? answer.outlook->fullAt
                               : std::nan("");
    return seconds >= 0 ? std::optional(seconds) : std::nullopt;
}

void sayWhenGrowthBegan(Answer& answer) {
    for (Finding& finding : answer.findings) {
        const auto change = std::ranges::find_if(answer.changes, [&](const FamilyChange& one) {
            return one.growthBegan > 0 && printable(one.pattern) == printable(finding.family);
        });
        if (change != answer.changes.end() && (finding.area == Area::Growth || finding.id == "never-expire")) {
            finding.evidence.say("{} began to grow on {}.", fact::text(change->name()),
                                 fact::text(roundedDate(change->growthBegan, change->growthBegan - inSeconds(kDay))));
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
    const Subject subject{&result.scenario, record, &server, result.outlook.get()};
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
    result.findings = diagnose({&result.scenario, &record, nullptr, result.outlook.get()});
    if (result.scenario.origin && hasCourse(result)) {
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
                 .title = Sentence("{}", fact::text(tuning.met() ? "The present settings miss your limits"
                                                                 : "No settings that were tried meet your limits")),
                 .severity = Severity::Warning};
    allClear->evidence.say("You asked for {}. The present settings give {}.", fact::text(tuning.goal.describe()),
                           fact::text(tuning.goal.figuresOf(tuning.before->judged())));
}

bool findQuickRemedies(Answer& answer, const Progress& goOn) {
    const auto& outlook = answer.outlook;
    const bool grows = outlook && outlook->growthPerDay > 0;
    const FamilyResult* fastest = grows ? outlook->demand().fastestFamily(HUGE_VAL) : nullptr;
    const auto growth = std::ranges::find_if(answer.findings, [&](const Finding& finding) {
        const bool leaks = grows && finding.id == "never-expire" &&
                           (finding.takesTheRoom || (fastest != nullptr && fastest->pattern == finding.family));
        return finding.severity > Severity::Note && (finding.id == "filling-up" || leaks);
    });
    if (growth != answer.findings.end() && answer.outlook) {
        const Stakes stakes = answer.stakes();
        const auto remedies = lastingRemedies(answer.scenario, *answer.outlook, stakes, goOn);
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

std::vector<const Figure*> Answer::figuresToShow() const {
    std::vector<const Figure*> shown;
    for (const Figure& figure : figuresTable()) {
        if ((figure.compared || figure.name == "mean_residue_bytes") &&
            (figure.value(before->summary()) > 0 || (after && figure.value(after->summary()) > 0))) {
            shown.push_back(&figure);
        }
    }
    return shown;
}

IgnoredFinding IgnoredFinding::parse(std::string_view text) {
    const std::string_view id = text.substr(0, text.find(':'));
    if (id.empty() || id.find_first_not_of("abcdefghijklmnopqrstuvwxyz-") != std::string_view::npos) {
        fail("found {}, expected a finding's id, as in never-expire or never-expire:config:*", excerpt(text));
    }
    return {std::string(id), std::string(text.substr(std::min(id.size() + 1, text.size())))};
}

double Answer::limit() const {
    double sum = nodes.empty() || isOfSeveralServers() ? settings().number("maxmemory") : 0;
    for (const NodeResult& node : std::span(nodes).first(isOfSeveralServers() ? 0 : nodes.size())) {
        sum += node.silence.empty() ? node.room.limit : 0;
    }
    return sum > 0 ? sum : std::nan("");
}

Severity Answer::worstThatCounts() const {
    const auto first = std::ranges::find(findings, false, &Finding::isIgnored);
    return first == findings.end() ? Severity::Note : first->severity;
}

/// A smaller limit is a promise, so it takes a week that the model follows, and a server that has never been full.
Paragraph Answer::rightSize() const {
    Paragraph words;
    const Origin origin = scenario.origin.value_or(Origin());
    if (!evidence || forecast().empty() || isBeyondReach() || origin.missesHistory() ||
        3600 * origin.coveredHours < MetricHistory::kNearlyADay || !(outlook->neededBytes > 0) ||
        (outlook->fullAt >= 0 && settings().policy().evicts && fullInSeconds == 0.0)) {
        return words;
    }
    const double enough = roundLimitFor(outlook->neededBytes);
    const bool wasFull = std::ranges::count(findings, "was-full", &Finding::id) > 0;
    const bool isTooLarge = outlook->limit > 1.5 * enough;
    if (isTooLarge && (wasFull || origin.coveredHours < 7 * 24)) {
        return words;
    }
    words.say("A maxmemory of {} is enough for the month, with a chance of 90%{}. With room for a fork, that needs a "
              "machine of {}.",
              fact::bytes("", enough),
              fact::text(isTooLarge ? ", so the present " + roundedBytes(outlook->limit) + " could be lowered" : ""),
              fact::bytes("", kMachineOverLimit * enough));
    return words;
}

const Finding* Answer::outrunsModel() const {
    const double modelled = hasCourse(*this) && outlook->limit > 0 ? outlook->fullAt : std::nan("");
    const Finding* fastest = nullptr;
    for (const Finding& one : findings) {
        if (one.area != Area::Growth &&
            one.fullInSeconds <
                std::fmin(std::fmin(modelled, HUGE_VAL), fastest != nullptr ? fastest->fullInSeconds : HUGE_VAL)) {
            fastest = &one;
        }
    }
    // Jobs may pile up at a pace that nothing shows, in a family that the model holds level.
    const auto queue = std::ranges::find_if(findings, [&](const Finding& one) {
        return one.id == "stalled-queue" && one.severity > Severity::Note && outlook && outlook->growthPerDay == 0 &&
               !scenario.hasWhatIfs();
    });
    return fastest != nullptr || queue == findings.end() ? fastest : &*queue;
}

Paragraph Answer::forecast(bool standsAlone) const {
    return hasCourse(*this) && outrunsModel() == nullptr ? captionOfOutlook(standsAlone) : Paragraph();
}

Paragraph Answer::captionOfOutlook(bool standsAlone) const {
    Paragraph words;
    if (const Finding* cause = outrunsModel(); cause != nullptr) {
        words.say("Memory grows for as long as {}. The model does not follow that growth, so it gives no forecast.",
                  fact::text(cause->area == Area::Queues ? "jobs are added and nothing takes them" : "the buffers do"));
        if (fullInSeconds > 0.0) {
            words.say("At the measured pace, the server is full in about {}.", fact::wait("", *fullInSeconds));
        }
        return words;
    }
    if (isBeyondReach()) {
        words.say("Memory was watched too briefly for a forecast. If it went on as it did then, it would {} {}.",
                  fact::text(outlook->growthPerDay > 0 ? "grow each day by" : "rise to"),
                  fact::bytes("", outlook->growthPerDay > 0 ? outlook->growthPerDay
                                                            : outlook->demand().highestRow().usedBytes));
        return words;
    }
    const ServerNode* node = evidence ? &evidence->node() : nullptr;
    const bool isOneMoment =
        node != nullptr && !node->history && node->dumps.size() < 2 && (!census || census->series.size() < 2);
    return forecastInWords(
        *outlook, scenario,
        {.saysFull = standsAlone || verdict() == nullptr || verdict()->id != "filling-up",
         .isFullNow = fullInSeconds == 0.0 && nodes.empty(),
         .growthIsUnseen = isOneMoment && outlook->growthPerDay == 0 && memory.permanent > memory.used / 4});
}

std::string subjectOf(const Answer& answer) {
    if (answer.isOfSeveralServers()) {
        return fmt::format("{} servers", answer.nodes.size());
    }
    const InfoDump* info = answer.evidence ? answer.evidence->latestDump() : nullptr;
    if (info == nullptr && !answer.census && answer.evidence && answer.scenario.start) {
        return printable(answer.scenario.plainTitle()) + ", " + utcText(*answer.scenario.start);
    }
    if (info == nullptr) {
        return answer.census                             ? CensusReport(*answer.census).title()
               : !answer.evidence || answer.before       ? printable(answer.scenario.plainTitle())
               : answer.evidence->node().clients.empty() ? "A server's settings"
                                                         : "A server's clients";
    }
    const ServerNode& node = answer.evidence->node();
    const std::string& name = !node.name.empty() ? node.name : node.records > 0 ? answer.evidence->name : node.instance;
    return (!answer.nodes.empty() ? fmt::format("A cluster of {} primaries: ", answer.nodes.size())
            : name.empty()        ? ""
                                  : printable(name) + ": ") +
           (info->text("redis_version").empty() ? "A server of unknown version" : info->product()) +
           (info->hasClock() ? ", " + utcText(Seconds(static_cast<std::int64_t>(info->seconds(true)))) : "");
}

Answer assessEvidence(std::shared_ptr<const Evidence> evidence, const Settings& settings) {
    Answer result{.evidence = std::move(evidence)};
    result.scenario.settings = settings;
    diagnoseEvidence(result, nullptr);
    return result;
}

Answer assessRun(Scenario scenario, RunRecord record, std::shared_ptr<const Evidence> evidence,
                 std::shared_ptr<const Outlook> outlook) {
    Answer result{.evidence = std::move(evidence),
                  .memory = accountOfModel(record),
                  .fullInSeconds = firstFull(record.summary),
                  .scenario = std::move(scenario)};
    result.outlook = outlook ? std::move(outlook) : outlookOf(result.scenario);
    if (record.coarse && result.outlook && result.outlook->fullAt <= inSeconds(record.summary.last.time)) {
        result.fullInSeconds = result.outlook->fullAt;
    }
    result.evidence ? diagnoseEvidence(result, &record) : diagnoseRun(result, record);
    const Sample& last = record.summary.last;
    const bool willBeFull = result.scenario.origin && result.outlook && result.outlook->fullAt >= 0;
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
            first->otherwise.say("{}", fact::text(answer.settings().text("clock") == "wall"
                                                      ? "Remedies are tried only on the simulated clock."
                                                      : "No remedy was tried, because each needs another long run. "
                                                        "ttlscope run --remedies tries them."));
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
    const auto outlook = outlookOf(scenario, {.withRange = true, .goOn = stage(1)});
    if (!stage(1)(0)) {
        return std::nullopt;
    }
    Answer result = assessRun(scenario, before->record, request.evidence, outlook);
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
        result.outlookAfter = result.outlook ? outlookOf(changed, {.withRange = true, .goOn = stage(3)}) : nullptr;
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
