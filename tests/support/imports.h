#pragma once

#include "engine/base/sentence.h"
#include "engine/evidence/readers/opening.h"
#include "engine/forecast/importer.h"

namespace ttlscope::test {

inline Imported importFiles(std::span<const TextFile> files) {
    Evidence facts;
    for (const TextFile& file : files) {
        readServersFile(file, facts);
    }
    return importFacts(std::move(facts));
}

/// NaN if the paragraph has none of that name.
inline double figureIn(const Paragraph& words, std::string_view name) {
    const std::vector<Fact> all = words.figures();
    const auto found = std::ranges::find(all, name, &Fact::name);
    return found == all.end() ? std::nan("") : found->value;
}

} // namespace ttlscope::test
