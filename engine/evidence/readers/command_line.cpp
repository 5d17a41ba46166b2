#include "engine/base/text.h"
#include "engine/evidence/readers/directives.h"
#include "engine/evidence/readers/reader.h"

namespace ttlscope {
namespace {

/// The flags of each command that starts a server, in a script, a Dockerfile, a unit file or the output of ps.
std::vector<Directive> serverFlags(const TextFile& file) {
    std::vector<Directive> flags;
    for (std::size_t index = 0; index < file.lines.size(); ++index) {
        const std::size_t first = index;
        std::string command(trimmed(file.lines[index]));
        while (command.ends_with('\\') && index + 1 < file.lines.size()) {
            command.append(" ").append(trimmed(file.lines[++index]));
        }
        const std::string lower = lowered(command);
        const bool starts = containsAny(lower, {"redis", "valkey"}) || lower.starts_with("--");
        if (starts && !command.starts_with('#')) {
            addFlags(file.place(first), looseWords(command), flags);
        }
    }
    return flags;
}

} // namespace

FileReader commandLineReader() {
    return {"a server's command line", [](const TextFile& file) { return !serverFlags(file).empty(); },
            [](const TextFile& file, ServerNode& node) { takeDirectives(serverFlags(file), node.configured); }};
}

} // namespace ttlscope
