#include "app/commands/commands.h"
#include "app/terminal/output.h"
#include "engine/formats/scenario_file.h"
#include "engine/import/importer.h"

namespace ttlscope {

int importCommand(const Arguments& arguments) {
    std::vector<TextFile> files;
    for (const std::string& name : arguments.files) {
        files.push_back(TextFile::read(name));
    }
    const Imported imported = importFiles(files);
    printWarnings(imported.warnings);
    printOut(writeScenario(imported.scenario));
    return 0;
}

} // namespace ttlscope
