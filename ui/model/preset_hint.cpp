#include "ui/model/preset_hint.h"

namespace ttlscope {

PresetHint::PresetHint(RunController& run) : run_(run) {
    connect(&run, &RunController::started, this, [this] {
        const Suggestion* before = std::exchange(suggestion_, suggestionFor(run_.document().scenario));
        if (before != suggestion_) {
            job_.cancel();
            shift_.reset();
        }
    });
    // Not at once, so that the window opens fast.
    connect(&run, &RunController::reported, this, [this] {
        if (offered() != nullptr && !shift_ && !job_.running() && (run_.status().position > 1s || followed())) {
            measure();
        }
    });
}

Settings PresetHint::suggested() const {
    return Lane::parse(suggestion_->settings).appliedTo(run_.document().scenario).settings;
}

bool PresetHint::followed() const {
    return suggestion_ != nullptr && run_.document().fromTheStart().settings.changesTo(suggested()).empty();
}

const Suggestion* PresetHint::offered() const {
    const Document& document = run_.document();
    const bool isUnchanged = document.fromTheStart().settings.changesTo(document.scenario.settings).empty();
    return document.bursts.empty() && (isUnchanged || followed()) ? suggestion_ : nullptr;
}

void PresetHint::toggle() {
    if (offered() == nullptr) {
        return;
    }
    const Settings wanted = followed() ? run_.document().scenario.settings : suggested();
    if (suggestion_->from == Suggestion::From::TheStart) {
        run_.restartWith(wanted);
    } else {
        for (const Assignment& one : Lane::parse(suggestion_->settings).settings) {
            run_.change(wanted.assignmentLike(one));
        }
    }
    run_.setPlaying(true);
}

void PresetHint::measure() {
    job_.start([this, suggestion = suggestion_,
                scenario = run_.document().scenario](const Progress& goOn) -> std::function<void()> {
        const auto records = runLanes(scenario, std::array{Lane(), Lane::parse(suggestion->settings)}, goOn);
        if (!records) {
            return [] {};
        }
        const Figure& figure = suggestion->figure();
        return [this, shift = Shift{figure.label, figure.format, figure.value(records->front().summary),
                                    figure.value(records->back().summary)}] {
            shift_ = shift;
            Q_EMIT measured();
        };
    });
}

} // namespace ttlscope
