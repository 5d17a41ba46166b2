#include "engine/base/text.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// Fields whose value is itself a list of name=value.
bool isCompound(std::string_view name) {
    const std::string lower = lowered(name);
    return (lower.starts_with("db") && (toInteger(lower.substr(2)) || contains(lower, "_distrib_"))) ||
           lower.starts_with("cmdstat_") || lower.starts_with("errorstat_");
}

/// Ruby prints a hash as JSON, but with => after each name.
TextFile withoutArrows(TextFile file) {
    for (std::string& line : file.lines) {
        for (const std::string_view arrow : {"\"=>", "\" =>"}) {
            std::string plain;
            std::size_t from = 0;
            for (std::size_t at = line.find(arrow); at != std::string::npos; at = line.find(arrow, from)) {
                plain.append(line, from, at - from).append("\":");
                from = at + arrow.size();
            }
            line = plain.append(line, from);
        }
    }
    return file;
}

/// Client libraries give INFO flat, in sections, or as a list of either.
void readInfoDocument(const TextFile& file, ServerNode& server) {
    InfoLines lines(file.name);
    readDocuments(withoutArrows(file)).walk([&](const DocumentNode& node) {
        if (node.kind == DocumentNode::Kind::Text && contains(node.text, '\n')) {
            lines.addAll(TextFile::of(file.place(node.line), node.text));
            return false;
        }
        if (node.kind != DocumentNode::Kind::Text && !isCompound(node.name)) {
            if (!node.name.empty()) {
                lines.add(file.place(node.line), "# " + node.name, "");
            }
            return true;
        }
        std::string value = node.text;
        for (const DocumentNode& part : node.children) {
            value += (value.empty() ? "" : ",") + part.name + "=" + part.text;
        }
        if (!value.empty()) {
            lines.add(file.place(node.line), node.name, value);
        }
        return false;
    });
    server.dumps = lines.dumps();
}

bool isInfoDocument(const TextFile& file) {
    return looksLikeDocument(file) &&
           mentions(file, {"\"used_memory\"", "'used_memory'", "\\nused_memory:", "\"expired_keys\"", "'expired_keys'",
                           "\"uptime_in_seconds\"", "'uptime_in_seconds'"}) &&
           mentions(file, {"{", "["});
}

} // namespace

FileReader infoDocumentReader() {
    return {"INFO as JSON or a Python dict", isInfoDocument, readInfoDocument, FileReader::Gives::Info};
}

} // namespace ttlscope
