#include "engine/evidence/readers/reader.h"

namespace ttlscope {

FileReader clientListReader(); // NOLINT(readability-redundant-declaration): only in a unity build
FileReader configGetReader();  // NOLINT(readability-redundant-declaration)

/// People paste CLIENT LIST and CONFIG GET into the same file.
FileReader infoTextReader() {
    const auto read = [](const TextFile& file, ServerNode& node) {
        node.dumps = InfoDump::read(file);
        for (const FileReader& other : {clientListReader(), configGetReader()}) {
            if (other.recognises(file)) {
                other.read(file, node);
            }
        }
    };
    return {"the output of INFO", InfoDump::looksLike, read, FileReader::Gives::Info};
}

} // namespace ttlscope
