#include "ui/model/remedy_finder.h"

namespace ttlscope {

RemedyFinder::RemedyFinder(RunController& run) : run_(run) {
    // A slider that is being dragged would start a job for each stop.
    soon_.setSingleShot(true);
    soon_.setInterval(300ms);
    connect(&soon_, &QTimer::timeout, this, &RemedyFinder::start);
    // The findings count as tried, or the same fault would be met again at once.
    connect(&job_, &BackgroundJob::failed, this, [this](const QString& why) {
        for (Finding finding : run_.answer().findings) {
            if (finding.measure != nullptr && tried(finding.id) == nullptr) {
                finding.otherwise.say("Its remedies could not be tried: {}.", why.toStdString());
                tried_.push_back(std::move(finding));
            }
        }
        Q_EMIT changed();
    });
}

const Finding* RemedyFinder::tried(std::string_view id) const {
    const auto found = std::ranges::find_if(tried_, [&](const Finding& finding) { return finding.id == id; });
    return found == tried_.end() ? nullptr : &*found;
}

void RemedyFinder::refresh() {
    const Document& document = run_.document();
    Scenario scenario = Lane{{}, document.moves}.appliedTo(document.workload());
    scenario.pin(Assignment::of("clock", Settings::kDefault));
    if (scenario != scenario_) {
        scenario_ = std::move(scenario);
        tried_.clear();
        job_.cancel();
        soon_.stop();
    }
    const auto& findings = run_.answer().findings;
    if (!job_.running() && !soon_.isActive() && std::ranges::any_of(findings, [&](const Finding& one) {
            return one.measure != nullptr && tried(one.id) == nullptr;
        })) {
        soon_.start();
    }
}

void RemedyFinder::start() {
    std::vector<Finding> untried = run_.answer().findings;
    std::erase_if(untried, [&](const Finding& one) { return one.measure == nullptr || tried(one.id) != nullptr; });
    job_.start([this, scenario = scenario_,
                findings = std::move(untried)](const Progress& goOn) mutable -> std::function<void()> {
        if (const auto records = runLanes(scenario, std::array{Lane()}, goOn)) {
            tryRemedies(scenario, records->front(), findings, goOn);
        }
        return [this, findings] {
            tried_.insert(tried_.end(), findings.begin(), findings.end());
            Q_EMIT changed();
            refresh(); // a run that has been paused meanwhile reports no more
        };
    });
}

} // namespace ttlscope
