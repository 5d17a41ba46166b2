#include "ui/model/server_advice.h"

#include "engine/base/text.h"

namespace ttlscope {

ServerAdvice::ServerAdvice(RunController& run) : run_(run) {
    // A slider that is being dragged would start a job for each stop.
    soon_.setSingleShot(true);
    soon_.setInterval(120ms);
    connect(&soon_, &QTimer::timeout, this, &ServerAdvice::forecast);
    connect(&forecast_, &BackgroundJob::failed, &job_, &BackgroundJob::failed);
    connect(&forecast_, &BackgroundJob::failed, this, &ServerAdvice::forecastChanged);
    connect(&run, &RunController::started, this, [this](bool fresh) {
        if (fresh || assessed_ != run_.document().scenario) {
            loose_ = loose_ && !fresh;
            if (const auto& evidence = run_.document().facts; !loose_) {
                measured_ =
                    evidence
                        ? std::make_shared<const Answer>(assessEvidence(evidence, run_.document().scenario.settings))
                        : nullptr;
            }
            forget();
        }
    });
}

void ServerAdvice::forget() {
    assessed_.reset();
    answer_.reset();
    moves_.clear();
    changed_.reset();
    chosen_.reset();
    job_.cancel();
    forecast_.cancel();
    soon_.stop();
    Q_EMIT changed();
}

void ServerAdvice::setUnmodelled(const Imported& imported) {
    loose_ = true;
    measured_ = std::make_shared<const Answer>(assessEvidence(imported.facts, imported.scenario.settings));
    forget();
}

void ServerAdvice::replaceEvidence(const std::shared_ptr<const Evidence>& evidence) {
    measured_ = std::make_shared<const Answer>(assessEvidence(evidence, measured_->settings()));
    answer_.reset();
    if (!loose_) {
        run_.setFacts(evidence);
        start();
    }
    Q_EMIT changed();
}

void ServerAdvice::refresh() {
    if (hasScenario() && !assessed_) {
        start();
    }
    if (hasScenario() && moves_ != run_.document().moves) {
        moves_ = run_.document().moves;
        soon_.start();
        Q_EMIT forecastChanged();
    }
}

void ServerAdvice::start() {
    assessed_ = run_.document().scenario;
    job_.start([this, request = AnswerRequest{.scenario = run_.document().scenario, .evidence = run_.document().facts}](
                   const Progress& goOn) mutable -> std::function<void()> {
        request.goOn = goOn;
        const auto result = assess(request);
        return [this, shared = result ? std::make_shared<const Answer>(*result) : nullptr] {
            answer_ = shared;
            Q_EMIT changed();
        };
    });
}

void ServerAdvice::forecast() {
    const Scenario scenario = run_.document().fromTheStart();
    const bool differs =
        !scenario.changes.empty() || !run_.document().scenario.settings.changesTo(scenario.settings).empty();
    forecast_.start([this, scenario, differs](const Progress& goOn) -> std::function<void()> {
        return [this, forecast = differs ? forecastOf(scenario, {.withRange = true, .goOn = goOn}) : nullptr] {
            changed_ = forecast;
            Q_EMIT forecastChanged();
        };
    });
}

ServerAdvice::FamilyId ServerAdvice::familyCalled(const std::string& pattern) const {
    const auto all = known();
    for (const Family& family : all && all->census ? std::span(all->census->families) : std::span<const Family>()) {
        if (pattern.empty() || family.pattern == pattern || printable(family.pattern) == pattern) {
            return {family.pattern, family.database};
        }
    }
    return {pattern, 0};
}

ServerAdvice::FamilyId ServerAdvice::chosenFamily() const {
    const auto all = known();
    return chosen_.value_or(familyCalled(all && all->verdict() != nullptr ? all->verdict()->family : ""));
}

const Family* ServerAdvice::chosenInCensus() const {
    const auto all = known();
    if (!all || !all->census || all->census->families.empty()) {
        return nullptr;
    }
    const std::vector<Family>& families = all->census->families;
    const auto found = std::ranges::find(families, chosenFamily(),
                                         [](const Family& one) { return FamilyId(one.pattern, one.database); });
    return found != families.end() ? &*found : families.data();
}

void ServerAdvice::chooseFamily(const FamilyId& family) {
    chosen_ = family;
    Q_EMIT familyChosen();
}

void ServerAdvice::chooseFamilyCalled(const std::string& pattern) {
    if (!pattern.empty()) {
        chooseFamily(familyCalled(pattern));
    }
}

} // namespace ttlscope
