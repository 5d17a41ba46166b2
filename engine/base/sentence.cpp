#include "engine/base/sentence.h"

#include "engine/base/text.h"

#include <fmt/args.h>

#include <algorithm>
#include <cmath>

namespace ttlscope {

std::string Sentence::words() const {
    fmt::dynamic_format_arg_store<fmt::format_context> texts;
    for (const Fact& one : facts_) {
        texts.push_back(one.format != nullptr && one.text.empty() ? one.format(one.value) : printable(one.text));
    }
    return fmt::vformat(pattern_, texts);
}

std::vector<Fact> Paragraph::figures() const {
    std::vector<Fact> all;
    for (const Sentence& sentence : sentences_) {
        for (const Fact& one : sentence.facts()) {
            if (!one.name.empty() && std::ranges::find(all, one.name, &Fact::name) == all.end()) {
                all.push_back(one);
            }
        }
    }
    return all;
}

std::string Paragraph::words() const {
    std::string text;
    for (const Sentence& sentence : sentences_) {
        text += (text.empty() ? "" : " ") + sentence.words();
    }
    return text;
}

} // namespace ttlscope
