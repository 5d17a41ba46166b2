#pragma once

#include "engine/forecast/importer.h"
#include "engine/remote/gathering.h"
#include "ui/files/exporter.h"

namespace ttlscope {

/// Opens whatever the user brings, by its content. What cannot be opened leaves the present run as it was.
class Opener : public QObject {
    Q_OBJECT

public:
    Opener(Workspace& workspace, Exporter& exporter, QWidget* window);

    /// With `adding`, a server's files join those of the open scenario.
    void askForFiles(bool adding = false);
    /// One scenario or trace, or any number of a server's files, which are read in the background.
    void openFiles(const QStringList& files, bool adding = false);
    void openText(const QString& text);
    void openPreset(const Scenario& preset);
    void openExample();
    void openAddress(const GatherRequest& request);
    void openEvidence(const Evidence& facts);
    /// Whether the open server came from an address that was typed into the window.
    [[nodiscard]] bool canScanAgain() const;
    void scanAgain();
    /// Key names are masked as they are read, so showing them takes the files once more.
    [[nodiscard]] bool canToggleNames() const;
    [[nodiscard]] bool showsNames() const { return again_.showsNames; }
    void toggleNames();
    /// For evidence that the command line has read.
    void noteFilesOf(const std::shared_ptr<const Evidence>& facts, const std::vector<std::string>& files,
                     const CensusRequest& request);
    void askToWatch();
    void openWatchedServer();
    void stopWatching();

    /// These run `proceed` unless that would lose a scenario, or a recording, that the user wants to keep.
    void confirmDiscard(const std::function<void()>& proceed);
    void confirmStopWatching(const std::function<void()>& proceed);
    /// The same for a report or an export that is being written.
    void confirmStopWriting(const std::function<void()>& proceed);

    BackgroundJob& job() { return job_; }

Q_SIGNALS:
    void opened(const QString& file);
    void began(const QString& message);
    void done(const QString& message);
    void failed(const QString& why);

private:
    void confirmLoss(const QString& title, const QString& text, const QString& discard,
                     const std::function<void()>& proceed);
    void attempt(const std::function<void()>& act);
    void open(const Document& document);
    void openTrace(const std::filesystem::path& file);
    using Reading = std::function<Evidence(const CensusRequest&)>;
    /// Where evidence comes from: what can be read again, what was made of such, or what would be lost.
    enum class Source { Files, Derived, Fleeting };
    void importInBackground(Reading read, Source source, const QString& work = "Reading the server's files");
    /// Unless it is `inFiles`, the scenario is all that there is of its server.
    void openImported(const Imported& imported, bool inFiles);
    void askForColumns(const Document& document, const UnknownColumns& problem);

    Workspace& workspace_;
    Exporter& exporter_;
    QWidget* window_;
    /// The latest evidence that can be read again, and what read it.
    struct Readable {
        std::weak_ptr<const Evidence> evidence{};
        Reading read{};
        bool showsNames = false;
    };
    Readable again_;
    std::optional<GatherRequest> lastAddress_;
    BackgroundJob job_;
};

} // namespace ttlscope
