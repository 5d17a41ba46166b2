#pragma once

#include "engine/advice/answer/answer.h"
#include "engine/simulation/live/worker.h"
#include "engine/simulation/run/history.h"
#include "ui/model/document.h"

#include <QObject>
#include <QTimer>

namespace ttlscope {

/// The window's side of the live run. It passes commands to the worker, and empties its mailbox once a frame.
class RunController : public QObject {
    Q_OBJECT

public:
    struct Course {
        std::shared_ptr<const History> history;
        std::vector<Marker> markers{};
        Time from{}; ///< Where the present run parts from it.
    };

    RunController();

    /// These four take effect when the worker has the new run. If it cannot start, the present one goes on.
    void open(Document document);
    void edit(Scenario scenario);
    void restart();
    /// Restarts with the sliders moved to these settings.
    void restartWith(const Settings& settings);

    /// Moves the sliders back to the scenario's own settings. The run goes on, unless one of them is fixed at its
    /// start.
    void undoMoves();

    void setPlaying(bool playing);
    void playUntil(Time time) { worker_.play(time); }
    void step(StepTo goal = StepTo::Cycle) { worker_.step(goal); }
    /// Pauses, and winds the run to that moment.
    void seek(Time moment);
    /// After a rewind, returns to where the run had got to, and plays on if it was playing.
    void backToLive();
    void setSpeed(double speed);
    /// Throws InputError for a bad value.
    void change(const Assignment& assignment);
    void inject(const Burst& burst);
    void execute(const QString& line) { worker_.execute(line.toStdString()); }
    void setInspected(std::optional<int> database) { worker_.setInspected(database); }
    void setReportsRemovals(bool reports) { worker_.setReportsRemovals(reports); }
    void withSnapshot(std::function<void(const Snapshot&)> use);
    void setFacts(const std::shared_ptr<const Evidence>& facts);
    void markSaved(const std::filesystem::path& file);

    /// Takes the worker's news, waiting up to `patience` for some.
    void drain(Duration patience = 0s);
    /// Whether all that is shown reflects every command given.
    [[nodiscard]] bool caughtUp() const { return status_.commandsDone >= worker_.commandsGiven(); }

    [[nodiscard]] const Document& document() const { return document_; }
    /// With moves that the worker has yet to reach.
    [[nodiscard]] const Settings& settings() const { return settings_; }
    [[nodiscard]] const RunStatus& status() const { return status_; }
    [[nodiscard]] double speed() const { return speed_; }
    [[nodiscard]] std::shared_ptr<const History> history() const { return history_; }
    [[nodiscard]] const std::vector<Marker>& markers() const { return markers_; }
    /// False for a reduced run, whose thread is not the server's.
    [[nodiscard]] bool showsThread() const { return showsThread_; }
    [[nodiscard]] bool rewound() const { return status_.position < status_.furthest; }
    /// While it is rewound, the run as far as it had got, which playing on will repeat. Else its history is null.
    [[nodiscard]] const Course& ahead() const { return ahead_; }
    /// How the run went before it was last branched or restarted, if it was.
    [[nodiscard]] const Course& earlier() const { return earlier_; }
    void forgetEarlier();
    /// Of the run so far, without remedies.
    [[nodiscard]] const Answer& answer() const { return answer_; }

Q_SIGNALS:
    /// A run has begun; `fresh` if it is of another document.
    void started(bool fresh);
    /// The run has been wound to another moment.
    void jumped();
    void documentChanged();
    void settingsChanged();
    void statusChanged();
    void advanced();
    void reported();
    void inspected(const ttlscope::Inspection& inspection);
    void cyclesListed(const std::vector<ttlscope::CycleRecord>& cycles);
    void printed(const QString& text);
    void failed(const QString& why);
    void columnsWanted(const ttlscope::Document& document, const ttlscope::UnknownColumns& problem);

private:
    struct Loading {
        Document document;
        bool fresh;
        std::vector<Assignment> movesAtStart;
    };

    /// The document of the last run that was asked for, which the worker may not have begun. A restart builds on this
    /// one, or it would undo the commands just before it.
    [[nodiscard]] const Document& coming() const;
    [[nodiscard]] bool opensAnother() const;
    void load(Document document, bool fresh);
    void reload(Document document) { load(std::move(document), opensAnother()); }
    void begin(std::uint64_t command);
    void followJumps(Update& news);
    void followInterventions();
    void noteMove(const Assignment& assignment);
    void showSettings(const Settings& settings);
    void raise(const std::exception_ptr& error);

    Document document_;
    std::map<std::uint64_t, Loading> loading_;
    Settings settings_;
    std::uint64_t lastChange_ = 0;
    RunStatus status_;
    double speed_ = 1;
    std::shared_ptr<History> history_ = std::make_shared<History>();
    std::vector<Marker> markers_;
    Course ahead_;
    Course earlier_;
    bool showsThread_ = true;
    bool playedBeforeRewind_ = false;
    std::vector<Assignment> movesAtStart_;
    std::optional<std::vector<Intervention>> interventions_; ///< Those that the document has yet to follow.
    Answer answer_;
    std::map<std::uint64_t, std::function<void(const Snapshot&)>> snapshotUsers_;
    QTimer frames_;
    Worker worker_;
};

} // namespace ttlscope
