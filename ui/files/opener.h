#pragma once

#include "engine/import/importer.h"
#include "ui/files/exporter.h"

namespace ttlscope {

/// Opens whatever the user brings, by its content. What cannot be opened leaves the present run as it was.
class Opener : public QObject {
    Q_OBJECT

public:
    Opener(Workspace& workspace, Exporter& exporter, QWidget* window);

    void askForFiles(const QString& title);
    /// One scenario or trace, or any number of configuration files and INFO dumps.
    void openFiles(const QStringList& files);
    void openText(const QString& text);
    void openPreset(const Scenario& preset);
    void openWatchedServer();

    /// Runs `proceed` unless there are unsaved edits and the user wants to keep them.
    void confirmDiscard(const std::function<void()>& proceed);

Q_SIGNALS:
    void opened(const QString& file);
    void done(const QString& message);
    void failed(const QString& why);

private:
    void attempt(const std::function<void()>& act);
    void open(const Document& document);
    void openTrace(const std::filesystem::path& file);
    void openImported(const Imported& imported);
    void askForColumns(const Document& document, const UnknownColumns& problem);

    Workspace& workspace_;
    Exporter& exporter_;
    QWidget* window_;
};

} // namespace ttlscope
