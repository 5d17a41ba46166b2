#include "ui/files/opener.h"

#include "engine/base/fail.h"
#include "engine/base/failure.h"
#include "engine/base/files/atomic_file.h"
#include "engine/base/files/byte_source.h"
#include "engine/evidence/readers/example.h"
#include "engine/simulation/formats/scenario_file.h"
#include "engine/simulation/traces/trace_reader.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/files/columns_dialog.h"
#include "ui/files/file_chooser.h"
#include "ui/files/watch_dialog.h"

#include <QCryptographicHash>
#include <QDir>
#include <QMessageBox>
#include <QStandardPaths>

namespace ttlscope {

namespace {

/// A trace is streamed from a file, which a saved scenario goes on naming. Of a MONITOR capture, only the
/// commands that are replayed are kept: the others may hold passwords.
std::filesystem::path keepPastedTrace(TextFile pasted) {
    if (std::ranges::any_of(pasted.lines, isMonitorLine)) {
        std::ranges::replace_if(pasted.lines, std::not_fn(isReplayedMonitorLine), "(left out)");
    }
    const QByteArray text = QByteArray::fromStdString(pasted.text());
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation));
    folder.mkpath(".");
    std::filesystem::path file = pathOf(folder.filePath(
        "pasted-" + QCryptographicHash::hash(text, QCryptographicHash::Sha256).toHex().left(8) + ".txt"));
    AtomicFile::save(file, text.toStdString());
    return file;
}

} // namespace

Opener::Opener(Workspace& workspace, Exporter& exporter, QWidget* window)
    : workspace_(workspace), exporter_(exporter), window_(window) {
    connect(&workspace.run(), &RunController::columnsWanted, this, &Opener::askForColumns);
    connect(&job_, &BackgroundJob::failed, this, &Opener::failed);
}

void Opener::attempt(const std::function<void()>& act) {
    try {
        act();
    } catch (const std::exception&) {
        Q_EMIT failed(qt(describeFailure(std::current_exception())));
    }
}

void Opener::askForFiles(bool adding) {
    chooseFilesToOpen(window_,
                      adding ? "Add this server's snapshot, INFO or configuration"
                             : "Open a snapshot, INFO, a configuration, a scenario or a trace",
                      [this, adding](const QStringList& files) { openFiles(files, adding); });
}

void Opener::importInBackground(Reading read, Source source, const QString& work) {
    constexpr double kShareOfReading = 0.8;
    Q_EMIT began(work);
    job_.start([this, read = std::move(read), source](const Progress& goOn) -> std::function<void()> {
        const Evidence facts = read({.goOn = [&](std::optional<double> done, double /*keys*/) {
            return goOn(kShareOfReading * done.value_or(0));
        }});
        const Imported imported =
            importIfEnough(facts, [&](double done) { return goOn(std::lerp(kShareOfReading, 1.0, done)); });
        return [this, imported, source, read] {
            if (source == Source::Files) {
                again_ = {imported.facts, read};
            }
            attempt([&] { openImported(imported, source != Source::Fleeting); });
        };
    });
}

void Opener::openExample() {
    importInBackground(
        [](const CensusRequest& request) {
            Evidence facts;
            readExample(facts, request);
            return facts;
        },
        Source::Files);
}

bool Opener::canScanAgain() const {
    const auto known = workspace_.server().known();
    return lastAddress_ && known && known->evidence &&
           known->evidence->node().instance == lastAddress_->address.name().toStdString();
}

void Opener::scanAgain() {
    GatherRequest request = lastAddress_.value();
    request.sampleKeys = GatherRequest::kAllKeys;
    request.takesSnapshot = false;
    openAddress(request);
}

void Opener::openAddress(const GatherRequest& request) {
    lastAddress_ = request;
    importInBackground(
        [request](const CensusRequest& census) {
            GatherRequest followed = request;
            followed.goOn = [&](const std::string& /*step*/, std::optional<double> done) {
                return census.goOn(done, 0);
            };
            return gatherEvidence(followed);
        },
        Source::Derived, "Reading from " + request.address.name());
}

void Opener::openEvidence(const Evidence& facts) {
    importInBackground([facts](const CensusRequest& /*request*/) { return facts; }, Source::Derived,
                       "Fitting the model");
}

bool Opener::canToggleNames() const {
    const auto known = workspace_.server().known();
    return known && known->evidence && known->evidence == again_.evidence.lock();
}

void Opener::toggleNames() {
    Q_EMIT began("Reading the server's files");
    job_.start([this, again = again_](const Progress& goOn) mutable -> std::function<void()> {
        again.showsNames = !again.showsNames;
        const auto facts = std::make_shared<const Evidence>(
            again.read({.goOn = [&](std::optional<double> done, double /*keys*/) { return goOn(done.value_or(0)); },
                        .showsNames = again.showsNames}));
        again.evidence = facts;
        return [this, again, facts] {
            if (canToggleNames()) { // else something else has been opened meanwhile
                again_ = again;
                workspace_.server().replaceEvidence(facts);
            }
        };
    });
}

void Opener::noteFilesOf(const std::shared_ptr<const Evidence>& facts, const std::vector<std::string>& files,
                         const CensusRequest& request) {
    again_ = {facts,
              [files, request](const CensusRequest& again) {
                  CensusRequest both = request;
                  both.goOn = again.goOn;
                  both.showsNames = again.showsNames;
                  return readFacts(files, both);
              },
              request.showsNames};
}

void Opener::openFiles(const QStringList& files, bool adding) {
    attempt([&] {
        std::vector<std::string> ofServer;
        for (const QString& name : files) {
            const std::filesystem::path file = std::filesystem::absolute(pathOf(name));
            if (std::filesystem::is_directory(file)) {
                ofServer.push_back(file);
                continue;
            }
            if (std::filesystem::exists(file) && !std::filesystem::is_regular_file(file)) {
                fail("{}: expected a file or a folder, not a pipe or a device", displayName(file));
            }
            const FileKind kind = kindOfFile(file);
            if (files.size() == 1 && kind == FileKind::Scenario) {
                open({readScenario(TextFile::read(file)), file});
            } else if (files.size() == 1 && kind == FileKind::Other) {
                openTrace(file);
            } else {
                ofServer.push_back(file);
            }
        }
        if (const auto known = workspace_.run().document().facts; !ofServer.empty()) {
            importInBackground([ofServer, before = adding && known ? *known : Evidence()](
                                   const CensusRequest& request) { return readFacts(ofServer, request, before); },
                               Source::Files);
        }
        std::ranges::for_each(files, [this](const QString& file) { Q_EMIT opened(file); });
    });
}

void Opener::openText(const QString& text) {
    attempt([&] {
        const TextFile pasted = TextFile::of("the pasted text", text.toStdString());
        const FileKind kind = kindOf(pasted);
        if (kind == FileKind::Scenario) {
            Document document{.scenario = readScenario(pasted), .unsaved = true};
            document.scenario.name = document.scenario.name.empty() ? "pasted" : document.scenario.name;
            open(document);
        } else if (kind != FileKind::Other) {
            importInBackground(
                [pasted](const CensusRequest& /*request*/) {
                    Evidence facts;
                    readServersFile(pasted, facts);
                    return facts;
                },
                Source::Fleeting);
        } else if (!looksLikeTrace(pasted)) {
            fail("the pasted text is not recognised; expected a scenario, a trace, a redis.conf, the output of INFO or "
                 "CONFIG GET, or Redisson's configuration");
        } else {
            openTrace(keepPastedTrace(pasted));
        }
    });
}

void Opener::openPreset(const Scenario& preset) { open({preset}); }

void Opener::askToWatch() {
    confirmStopWatching([this] {
        auto* dialog = new WatchDialog(workspace_.watch(), window_);
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        dialog->open();
    });
}

void Opener::openWatchedServer() {
    if (workspace_.watch().active()) {
        importInBackground(
            [facts = workspace_.watch().watcher().log().facts()](const CensusRequest& /*request*/) { return facts; },
            Source::Fleeting);
    }
}

void Opener::stopWatching() {
    confirmStopWatching([this] { workspace_.watch().stop(); });
}

void Opener::confirmLoss(const QString& title, const QString& text, const QString& discard,
                         const std::function<void()>& proceed) {
    auto* box =
        new QMessageBox(QMessageBox::Question, title, text, QMessageBox::Discard | QMessageBox::Cancel, window_);
    box->button(QMessageBox::Discard)->setText(discard);
    box->setAttribute(Qt::WA_DeleteOnClose);
    connect(box, &QDialog::finished, this, [proceed](int answer) {
        if (answer == QMessageBox::Discard) {
            proceed();
        }
    });
    box->open();
}

void Opener::confirmStopWatching(const std::function<void()>& proceed) {
    if (workspace_.watch().unsaved()) {
        confirmLoss(
            "A recording would be lost",
            "The recording of the watched server has not been saved. To keep it, cancel, show the watch, and export "
            "it as CSV.",
            "Discard it", proceed);
    } else {
        proceed();
    }
}

void Opener::confirmStopWriting(const std::function<void()>& proceed) {
    if (exporter_.job().running()) {
        confirmLoss("A file is not written yet",
                    "A report or an export is still being made. If you quit now, its file is not written.",
                    "Quit anyway", proceed);
    } else {
        proceed();
    }
}

/// What is still being read would otherwise replace this a moment later.
void Opener::open(const Document& document) {
    job_.cancel();
    confirmDiscard([this, document] { workspace_.run().open(document); });
}

void Opener::openTrace(const std::filesystem::path& file) { open({traceScenario({file})}); }

void Opener::openImported(const Imported& imported, bool inFiles) {
    QStringList warnings;
    for (const std::string& warning : imported.warnings) {
        warnings << qt(warning);
    }
    if (imported.hasWorkload) {
        open({.scenario = imported.scenario, .unsaved = !inFiles, .facts = imported.facts});
    } else if (imported.facts) {
        workspace_.server().setUnmodelled(imported);
        workspace_.showPage(Workspace::Page::Server);
    } else {
        Scenario scenario = workspace_.run().document().fromTheStart();
        adoptSettings(scenario, imported.settings);
        scenario.check();
        workspace_.run().restartWith(scenario.settings);
        QStringList words;
        for (const Assignment& assignment : imported.settings) {
            words << qt(assignment.name + " " + assignment.value);
        }
        Q_EMIT done(words.empty() ? "That sets nothing that concerns expiry or eviction."
                                  : "Restarted with " + words.join(", ") + ".");
    }
    // A server's page lists them with its evidence, so they need no dialog.
    if (!warnings.empty() && imported.facts) {
        Q_EMIT done("Note: " + warnings.join(". ") + ".");
    } else if (!warnings.empty()) {
        tell(window_, "Opened with warnings", warnings.join("\n\n"));
    }
}

void Opener::askForColumns(const Document& document, const UnknownColumns& problem) {
    if (!document.scenario.trace) {
        return;
    }
    auto* dialog = new ColumnsDialog(*document.scenario.trace, problem, window_);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &QDialog::accepted, this, [this, dialog, assigned = document]() mutable {
        assigned.scenario.trace = dialog->trace();
        workspace_.run().open(assigned);
    });
    dialog->open();
}

void Opener::confirmDiscard(const std::function<void()>& proceed) {
    if (!workspace_.run().document().unsaved) {
        proceed();
        return;
    }
    auto* box =
        new QMessageBox(QMessageBox::Question, "A scenario would be lost",
                        "The scenario \"" + shown(workspace_.run().document().scenario.plainTitle().substr(0, 80)) +
                            "\" has not been saved. Save it first?\n\nThat writes a file on this "
                            "computer. ttlscope never changes a server.",
                        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, window_);
    box->button(QMessageBox::Save)->setText("Save to a file...");
    box->button(QMessageBox::Discard)->setText("Discard it");
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    connect(box, &QDialog::finished, this, [this, proceed](int answer) {
        if (answer == QMessageBox::Save) {
            exporter_.askForScenario(proceed);
        } else if (answer == QMessageBox::Discard) {
            proceed();
        }
    });
    box->open();
}

} // namespace ttlscope
