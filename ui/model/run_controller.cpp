#include "ui/model/run_controller.h"

#include "engine/base/failure.h"
#include "engine/simulation/run/reduction.h"
#include "engine/simulation/workload/what_if.h"
#include "ui/common/qt_text.h"

namespace ttlscope {
namespace {

/// It gives the stored keys their deadlines, so only a new run can take it back or change it.
bool isBackfill(const Assignment& move) {
    return move.isWhatIf() && move.name.starts_with(kWhatIfNames.at(static_cast<std::size_t>(WhatIf::Kind::Backfill)));
}

} // namespace

RunController::RunController() {
    connect(&frames_, &QTimer::timeout, this, [this] { drain(); });
    frames_.start(16ms);
}

void RunController::open(Document document) { load(std::move(document), true); }

void RunController::edit(Scenario scenario) {
    // The edit is of the scenario on show, even if another is about to replace it.
    Document edited = opensAnother() ? document_ : coming();
    edited.scenario = std::move(scenario);
    edited.unsaved = true;
    load(std::move(edited), false);
}

void RunController::restart() { reload(coming()); }

void RunController::restartWith(const Settings& settings) {
    Document moved = coming();
    for (const Assignment& assignment : document_.fromTheStart().settings.changesTo(settings)) {
        moved.move(assignment);
        moved.unsaved = moved.unsaved || !moved.file.empty();
    }
    reload(std::move(moved));
}

void RunController::undoMoves() {
    const bool needsRestart = std::ranges::any_of(
        document_.moves, [](const Assignment& move) { return !move.canChange() || isBackfill(move); });
    if (needsRestart || !loading_.empty()) {
        Document unmoved = coming();
        unmoved.moves.clear();
        reload(std::move(unmoved));
        return;
    }
    Settings own = document_.scenario.settings;
    for (const Change& due : document_.scenario.changes) {
        if (due.at <= status_.position) {
            own.set(due.assignment);
        }
    }
    for (const Assignment& move : std::exchange(document_.moves, {})) {
        worker_.change(own.assignmentLike(move));
    }
    lastChange_ = worker_.commandsGiven();
    showSettings(own);
    Q_EMIT documentChanged();
}

const Document& RunController::coming() const {
    return loading_.empty() ? document_ : loading_.rbegin()->second.document;
}

bool RunController::opensAnother() const { return !loading_.empty() && loading_.rbegin()->second.fresh; }

void RunController::load(Document document, bool fresh) {
    document.bursts.clear();
    const std::uint64_t command =
        worker_.load(document.fromTheStart(), fresh ? std::optional(document.scenario.speed) : std::nullopt);
    loading_.emplace(command, Loading{document, fresh, document.moves});
}

void RunController::setPlaying(bool playing) {
    if (playing && status_.ended) {
        restart();
    }
    if (playing) {
        worker_.play();
    } else {
        worker_.pause();
    }
}

void RunController::seek(Time moment) {
    if (status_.canSeek) {
        playedBeforeRewind_ = status_.playing || (playedBeforeRewind_ && (rewound() || !caughtUp()));
        worker_.seek(moment);
    }
}

void RunController::backToLive() {
    if (rewound() || status_.seeking) {
        seek(status_.furthest);
        if (playedBeforeRewind_) {
            worker_.play();
        }
    }
}

void RunController::forgetEarlier() {
    earlier_ = {};
    Q_EMIT advanced();
}

void RunController::setSpeed(double speed) {
    speed_ = speed;
    worker_.setSpeed(speed);
    Q_EMIT statusChanged();
}

void RunController::change(const Assignment& assignment) {
    Settings settings = settings_;
    settings.set(assignment);
    document_.scenario.checkUnder(settings);
    if (!assignment.canChange() || (isBackfill(assignment) && settings != settings_ &&
                                    settings_.assignmentLike(assignment).value != Settings::kDefault)) {
        Document moved = coming();
        moved.move(assignment);
        moved.fromTheStart().check();
        reload(std::move(moved));
    } else if (settings != settings_) {
        worker_.change(assignment);
        lastChange_ = worker_.commandsGiven();
        showSettings(settings);
        noteMove(assignment);
    }
}

/// Moving a preset's sliders is play. Moving those of the user's own file is an edit.
void RunController::noteMove(const Assignment& assignment) {
    document_.move(assignment);
    document_.unsaved = document_.unsaved || !document_.file.empty();
    for (auto& [command, loading] : loading_) {
        loading.document.move(assignment);
    }
    Q_EMIT documentChanged();
}

void RunController::inject(const Burst& burst) { worker_.inject(burst); }

void RunController::withSnapshot(std::function<void(const Snapshot&)> use) {
    snapshotUsers_.emplace(worker_.requestSnapshot(), std::move(use));
}

void RunController::setFacts(const std::shared_ptr<const Evidence>& facts) {
    for (auto& [command, loading] : loading_) {
        loading.document.facts = loading.fresh ? loading.document.facts : facts;
    }
    document_.facts = facts;
}

void RunController::markSaved(const std::filesystem::path& file) {
    document_.file = file;
    document_.unsaved = false;
    Q_EMIT documentChanged();
}

void RunController::drain(Duration patience) {
    std::optional<Update> news = worker_.take(patience);
    if (!news) {
        return;
    }
    status_ = news->status;
    if (news->loaded) {
        begin(*news->loaded);
    }
    followJumps(*news);
    for (const auto& [sample, familyKeys] : news->samples) {
        history_->append(sample, familyKeys);
    }
    history_->addCycles(news->marks, news->marksWereDropped);
    markers_.insert(markers_.end(), news->markers.begin(), news->markers.end());
    for (const Assignment& assignment : news->configured) {
        noteMove(assignment);
    }
    for (const Burst& burst : news->injected) {
        document_.bursts.push_back(burst);
        document_.unsaved = document_.unsaved || !document_.file.empty();
        Q_EMIT documentChanged();
    }
    if (status_.commandsDone >= lastChange_ || news->loaded) {
        followInterventions();
        showSettings(status_.ended ? document_.fromTheStart().settings : status_.settings);
    }
    if (news->jumped) {
        Q_EMIT jumped();
    }
    if (!news->samples.empty() || !news->markers.empty() || news->jumped) {
        Q_EMIT advanced();
    }
    Q_EMIT statusChanged();
    if (news->report) {
        answer_ = assessRun(news->report->scenario, news->report->record, document_.facts, news->report->forecast);
        Q_EMIT reported();
    }
    if (news->inspection) {
        Q_EMIT inspected(*news->inspection);
    }
    if (news->cycles) {
        Q_EMIT cyclesListed(*news->cycles);
    }
    for (const std::string& text : news->console) {
        Q_EMIT printed(shown(qt(text).remove('\r').toStdString()));
    }
    for (const auto& [command, snapshot] : news->snapshots) {
        snapshotUsers_.extract(command).mapped()(snapshot);
    }
    snapshotUsers_.erase(snapshotUsers_.begin(), snapshotUsers_.upper_bound(news->status.commandsDone));
    std::ranges::for_each(news->errors, [this](const auto& error) { raise(error); });
    loading_.erase(loading_.begin(), loading_.upper_bound(status_.commandsDone));
}

void RunController::followJumps(Update& news) {
    if (news.jumped) {
        ahead_ = ahead_.history ? ahead_ : Course{history_, markers_};
        history_ = std::make_shared<History>(std::move(*news.jumped));
        markers_.clear();
    }
    if (news.branchedAt && ahead_.history) {
        earlier_ = std::exchange(ahead_, {});
        earlier_.from = *news.branchedAt;
    }
    if (ahead_.history && (!rewound() || ahead_.history->end() < inSeconds(status_.position))) {
        ahead_ = {};
    }
    if (news.interventions) {
        interventions_ = std::move(news.interventions);
    }
}

/// Restart and the lanes go by the sliders, which show the moment that the run is at.
void RunController::followInterventions() {
    const auto made = std::exchange(interventions_, std::nullopt);
    if (!made) {
        return;
    }
    Document then = document_;
    then.moves = movesAtStart_;
    then.bursts.clear();
    for (const Intervention& intervention : *made) {
        if (const auto* assignment = std::get_if<Assignment>(&intervention.what)) {
            then.move(*assignment);
        } else if (const auto* burst = std::get_if<Burst>(&intervention.what)) {
            then.bursts.push_back(*burst);
        }
    }
    std::erase_if(then.moves,
                  [&](const Assignment& move) { return Lane{{}, {move}}.appliedTo(then.scenario) == then.scenario; });
    if (then.moves != document_.moves || then.bursts != document_.bursts) {
        document_ = std::move(then);
        Q_EMIT documentChanged();
    }
}

void RunController::begin(std::uint64_t command) {
    const auto done = loading_.upper_bound(command);
    const bool fresh = std::any_of(loading_.begin(), done, [](const auto& loading) { return loading.second.fresh; });
    document_ = loading_.at(command).document;
    movesAtStart_ = loading_.at(command).movesAtStart;
    loading_.erase(loading_.begin(), done);
    if (const Course last = ahead_.history ? ahead_ : Course{history_}; fresh || last.history->end() > 0) {
        earlier_ = fresh ? Course() : last;
    }
    ahead_ = {};
    interventions_.reset();
    history_ = std::make_shared<History>();
    markers_.clear();
    answer_ = {};
    showsThread_ = reductionOf(document_.fromTheStart()) == 1;
    speed_ = fresh ? document_.scenario.speed : speed_;
    showSettings(status_.settings);
    Q_EMIT started(fresh);
    Q_EMIT documentChanged();
    Q_EMIT reported();
}

void RunController::showSettings(const Settings& settings) {
    if (std::exchange(settings_, settings) != settings) {
        Q_EMIT settingsChanged();
    }
}

void RunController::raise(const std::exception_ptr& error) {
    try {
        std::rethrow_exception(error);
    } catch (const UnknownColumns& problem) {
        if (!loading_.empty()) {
            Q_EMIT columnsWanted(Document(coming()), problem);
        }
    } catch (const std::exception&) {
        Q_EMIT failed(qt(describeFailure(error)));
    }
}

} // namespace ttlscope
