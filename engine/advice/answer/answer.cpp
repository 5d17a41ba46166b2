#include "engine/advice/answer/answer.h"

#include "engine/advice/findings/forecast_words.h"
#include "engine/advice/findings/room.h"
#include "engine/advice/remedies/lasting_remedies.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/account/server_state.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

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

bool Answer::hasCourse() const {
    return forecast && (scenario.origin ? scenario.origin->grows || scenario.hasWhatIfs()
                                        : !scenario.estimated() && (forecast->hasDays() || scenario.hasWhatIfs()));
}

Severity Answer::worstThatCounts() const {
    const auto first = std::ranges::find(findings, false, &Finding::isIgnored);
    return first == findings.end() ? Severity::Note : first->severity;
}

/// A smaller limit is a promise, so it takes a week that the model follows, and a server that has never been full.
Paragraph Answer::rightSize() const {
    Paragraph words;
    const Origin origin = scenario.origin.value_or(Origin());
    if (!evidence || forecastInWords().empty() || isBeyondReach() || origin.missesHistory() ||
        3600 * origin.coveredHours < MetricHistory::kNearlyADay || !(forecast->neededBytes > 0) ||
        (forecast->fullAt >= 0 && settings().policy().evicts && fullInSeconds == 0.0)) {
        return words;
    }
    const double enough = roundLimitFor(forecast->neededBytes);
    const bool wasFull = std::ranges::count(findings, "was-full", &Finding::id) > 0;
    const bool isTooLarge = forecast->limit > 1.5 * enough;
    if (isTooLarge && (wasFull || origin.coveredHours < 7 * 24)) {
        return words;
    }
    words.say("A maxmemory of {} has a 90% chance of being enough for the month{}. With room for a fork, that needs a "
              "machine of {}.",
              fact::bytes("", enough),
              isTooLarge ? ", so the present " + roundedBytes(forecast->limit) + " could be lowered" : "",
              fact::bytes("", kMachineOverLimit * enough));
    return words;
}

const Finding* Answer::outrunsModel() const {
    const double modelled = hasCourse() && forecast->limit > 0 ? forecast->fullAt : std::nan("");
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
        return one.id == "stalled-queue" && one.severity > Severity::Note && forecast && forecast->growthPerDay == 0 &&
               !scenario.hasWhatIfs();
    });
    return fastest != nullptr || queue == findings.end() ? fastest : &*queue;
}

Paragraph Answer::briefGrowthInWords() const {
    Paragraph words;
    if (const auto seen = briefWatchOf(scenario); seen && forecast && forecast->growthPerDay > 0) {
        words.say("The growth was seen for only {}, so it may be one batch of writes.", fact::wait("covered_s", *seen));
    }
    return words;
}

Paragraph Answer::forecastInWords(bool standsAlone) const {
    return hasCourse() && outrunsModel() == nullptr ? captionOfForecast(standsAlone) : Paragraph();
}

Paragraph Answer::captionOfForecast(bool standsAlone) const {
    Paragraph words;
    if (const Finding* cause = outrunsModel(); cause != nullptr) {
        words.say("Memory grows for as long as {}. The model does not follow that growth, so it gives no forecast.",
                  cause->area == Area::Queues ? "jobs are added and nothing takes them" : "the buffers do");
        if (fullInSeconds > 0.0) {
            words.say("At the measured pace, the server is full in about {}.", fact::wait("", *fullInSeconds));
        }
        return words;
    }
    if (isBeyondReach()) {
        words.say("Memory was watched too briefly for a forecast. If it went on as it did then, it would {} {}.",
                  forecast->growthPerDay > 0 ? "grow each day by" : "rise to",
                  fact::bytes("", forecast->growthPerDay > 0 ? forecast->growthPerDay
                                                             : forecast->demand().highestRow().usedBytes));
        return words;
    }
    const ServerNode* node = evidence ? &evidence->node() : nullptr;
    const bool isOneMoment =
        node != nullptr && !node->history && node->dumps.size() < 2 && (!census || census->series.size() < 2);
    words = briefGrowthInWords();
    words.say(ttlscope::forecastInWords(
        *forecast, scenario,
        {.saysFull = standsAlone || verdict() == nullptr || verdict()->id != "filling-up",
         .isFullNow = fullInSeconds == 0.0 && nodes.empty(),
         .growthIsUnseen = isOneMoment && forecast->growthPerDay == 0 && memory.permanent > memory.used / 4}));
    return words;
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

} // namespace ttlscope
