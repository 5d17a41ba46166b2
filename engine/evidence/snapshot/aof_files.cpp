#include "engine/evidence/snapshot/aof_files.h"

#include "engine/base/fail.h"
#include "engine/base/files/text_file.h"
#include "engine/base/glob.h"
#include "engine/base/text.h"
#include "engine/cache/commands/reply.h"
#include "engine/evidence/snapshot/rdb_reader.h"

#include <map>
#include <set>

namespace ttlscope {

bool startsWithCommands(std::string_view start) {
    // A server opens each file with SELECT, a time or a library of functions. A raw reply to CONFIG GET has none.
    const std::string lower = lowered(start);
    return matchesGlob("#ts:[0-9]*", lower) || lower.starts_with("*2\r\n$6\r\nselect") ||
           lower.starts_with("*3\r\n$8\r\nfunction") || lower.starts_with("*1\r\n$5\r\nmulti") ||
           matchesGlob("\\*[3-5]\r\n$3\r\nset\r*", lower);
}

bool holdsKeys(std::string_view start) { return isSnapshot(start) || startsWithCommands(start); }

std::optional<std::filesystem::path> manifestOf(const std::filesystem::path& path) {
    std::error_code ignored;
    if (!std::filesystem::is_directory(path, ignored)) {
        return path.extension() == ".manifest" ? std::optional(path) : std::nullopt;
    }
    std::optional<std::filesystem::path> found;
    for (const auto& entry : std::filesystem::directory_iterator(path, ignored)) {
        // A rewrite writes the next manifest as temp-NAME, and then renames it.
        if (entry.path().extension() == ".manifest" && !entry.path().filename().native().starts_with("temp-") &&
            std::exchange(found, entry.path())) {
            fail("{}: it holds the AOFs of several servers; give one manifest", displayName(path));
        }
    }
    return found;
}

std::vector<std::filesystem::path> partsOf(const std::filesystem::path& manifest) {
    const TextFile file = TextFile::read(manifest);
    std::vector<std::filesystem::path> parts;
    for (std::size_t index = 0; index < file.lines.size(); ++index) {
        const std::string_view line = trimmed(file.lines[index]);
        if (line.empty() || line.starts_with('#')) {
            continue;
        }
        const std::vector<std::string> words = splitWords(line).value_or(std::vector<std::string>());
        std::map<std::string, std::string> fields;
        for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
            fields[lowered(words[i])] = words[i + 1];
        }
        const std::string& name = fields["file"];
        const std::string& type = fields["type"];
        if (name.empty() || contains(name, '/') || (type != "b" && type != "i" && type != "h")) {
            fail("{}: expected a line of an AOF's manifest, such as \"file NAME seq 1 type b\"", file.place(index));
        }
        if (type != "h") { // history, which a rewrite has replaced
            parts.insert(type == "b" ? parts.begin() : parts.end(), manifest.parent_path() / name);
        }
    }
    if (parts.empty()) {
        fail("{}: it lists no file; expected an AOF's manifest", file.name);
    }
    return parts;
}

bool isNamedAsPart(const std::filesystem::path& file) {
    const std::string name = file.filename().native();
    return matchesGlob("*[0-9].base.[ar]*", name) || matchesGlob("*[0-9].incr.aof*", name);
}

std::vector<std::string> withoutListedParts(std::span<const std::string> files) {
    std::set<std::filesystem::path> folders;
    for (const std::filesystem::path file : files) {
        if (file.extension() == ".manifest") {
            folders.insert(file.parent_path());
        }
    }
    std::vector<std::string> rest(files.begin(), files.end());
    std::erase_if(rest, [&](const std::filesystem::path& file) {
        return isNamedAsPart(file) && folders.contains(file.parent_path());
    });
    return rest;
}

} // namespace ttlscope
