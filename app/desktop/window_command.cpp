#include "app/commands/address.h"
#include "app/commands/inputs.h"
#include "app/desktop/qt_desktop.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/formats/presets.h"
#include "engine/simulation/traces/trace_layout.h"
#include "ui/pages/gallery_page.h"
#include "ui/window/main_window.h"

#include <QApplication>

namespace ttlscope {

int QtDesktop::openWindow(const Arguments& arguments) {
    // A file manager hands over any file as the one argument.
    Arguments sorted = arguments;
    std::error_code ignored;
    const std::string only = arguments.scenario.size() == 1 ? arguments.scenario.front() : "";
    const bool isFile = std::filesystem::is_regular_file(only, ignored);
    const FileKind kind = isFile ? kindOfFile(only) : FileKind::Scenario;
    if (kind == FileKind::Other && !arguments.trace) {
        sorted.trace = only;
        sorted.scenario.clear();
    } else if (kind == FileKind::Settings || kind == FileKind::Other) {
        sorted.configs.insert(sorted.configs.begin(), only);
        sorted.scenario.clear();
    }

    const Imported input = inputOf(sorted, false);
    Document document{input.hasWorkload ? input.scenario : presets().front(),
                      isFile && kind == FileKind::Scenario ? std::filesystem::absolute(only) : ""};
    document.facts = input.hasWorkload ? input.facts : nullptr;
    const auto traceCopy = makeRepeatable(document.scenario);
    std::optional<Document> withUnknownColumns;
    try {
        const Simulation trial(document.scenario);
    } catch (const UnknownColumns&) {
        withUnknownColumns = std::exchange(document, {presets().front()});
    }

    startQt(true);
    QApplication::setDesktopFileName("ttlscope");
    MainWindow window(std::move(document));
    window.show();
    QTimer::singleShot(700ms, window.findChild<GalleryPage*>(), &GalleryPage::prepare); // once the first charts move
    if (withUnknownColumns) {
        window.workspace().run().open(*withUnknownColumns);
    }
    if (const CensusRequest request = censusRequest(sorted);
        input.facts && !request.showsNames && !hasAddress(sorted.scenario, sorted)) {
        std::vector<std::string> files = sorted.scenario;
        files.insert(files.end(), sorted.configs.begin(), sorted.configs.end());
        window.opener().noteFilesOf(input.facts, files, request);
    }
    if (!input.hasWorkload && input.facts) {
        window.opener().openEvidence(*input.facts);
    }
    return QApplication::exec();
}

} // namespace ttlscope
