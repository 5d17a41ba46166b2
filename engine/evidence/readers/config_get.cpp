#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/cache/commands/reply.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// `3) "hz"`, or `2# "hz" => "10"` as RESP3 has it.
struct NumberedLine {
    std::int64_t number;
    std::vector<std::string> words;
};

std::optional<NumberedLine> numbered(std::string_view line) {
    line = trimmed(line);
    const std::size_t mark = line.find_first_of(")#");
    const auto number = mark == std::string_view::npos ? std::nullopt : toInteger(line.substr(0, mark));
    auto words = number ? splitWords(line.substr(mark + 1)) : std::nullopt;
    return words && !words->empty() ? std::optional(NumberedLine{*number, std::move(*words)}) : std::nullopt;
}

void readConfigGet(const TextFile& file, ServerNode& node) {
    FoundSettings& found = node.configured;
    // A blank line is not the value that is awaited, unless that value can be empty.
    std::string awaiting;
    bool secretFollows = false;
    for (std::size_t index = 0; index < file.lines.size(); ++index) {
        const auto line = numbered(file.lines[index]);
        const std::string text(line ? line->words.back() : trimmed(file.lines[index]));
        if (line && line->words.size() == 3) {
            found.takeDirective(file.place(index), line->words.front(), text);
        } else if (!awaiting.empty() && (!text.empty() || mayBeEmpty(awaiting))) {
            found.takeDirective(file.place(index), std::exchange(awaiting, ""), text);
        } else if (concernsUs(text) && (line ? line->number % 2 == 1 : !secretFollows)) {
            awaiting = text;
        }
        secretFollows = text.ends_with("pass") || text.ends_with("auth");
    }
    if (!awaiting.empty() && !mayBeEmpty(awaiting)) {
        fail("{}: it ends before the value of {}", file.place(file.lines.size() - 1), awaiting);
    }
}

bool looksLikeConfigGet(const TextFile& file) {
    const auto any = [&](auto test) { return std::ranges::any_of(file.lines, test); };
    const auto hasValue = [](std::string_view line) {
        line = trimmed(line);
        return line.find_first_of(" \t") != std::string_view::npos &&
               concernsUs(line.substr(0, line.find_first_of(" \t")));
    };
    return !any(hasValue) && any([](const std::string& line) {
        return concernsUs(trimmed(line)) || (numbered(line) && contains(line, '"'));
    });
}

/// The names and values of a line such as "hz","10","dir","/data". Nothing if it has another shape.
std::vector<std::string> csvPairs(std::string_view line) {
    std::string spaced(trimmed(line));
    for (std::size_t at = 0; (at = spaced.find("\",\"", at)) != std::string::npos; at += 2) {
        spaced[at + 1] = ' ';
    }
    const auto words = spaced.starts_with('"') && spaced != trimmed(line) ? splitWords(spaced) : std::nullopt;
    return words && words->size() % 2 == 0 ? *words : std::vector<std::string>{};
}

bool looksLikeConfigCsv(const TextFile& file) {
    return std::ranges::any_of(file.lines, [](const std::string& line) {
        const std::vector<std::string> words = csvPairs(line);
        for (std::size_t i = 0; i < words.size(); i += 2) {
            if (concernsUs(words[i])) {
                return true;
            }
        }
        return false;
    });
}

void readConfigCsv(const TextFile& file, ServerNode& node) {
    for (std::size_t index = 0; index < file.lines.size(); ++index) {
        const std::vector<std::string> words = csvPairs(file.lines[index]);
        for (std::size_t i = 0; i < words.size(); i += 2) {
            node.configured.takeDirective(file.place(index), words[i], words[i + 1]);
        }
    }
}

} // namespace

FileReader configGetReader() { return {"the output of CONFIG GET", looksLikeConfigGet, readConfigGet}; }
FileReader configCsvReader() { return {"the output of redis-cli --csv CONFIG GET", looksLikeConfigCsv, readConfigCsv}; }

} // namespace ttlscope
