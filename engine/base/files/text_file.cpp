#include "engine/base/files/text_file.h"

#include "engine/base/fail.h"
#include "engine/base/files/line_reader.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// Text that was copied from a web page has no-break spaces, in UTF-8 or in a code page. After a quotation mark they
/// may be meant.
std::string withPlainSpaces(std::string_view line) {
    if (line.find_first_of("\xa0\xaf") == std::string_view::npos) {
        return std::string(line);
    }
    std::string plain;
    while (!line.empty() && line.front() != '"' && line.front() != '\'') {
        const std::string_view letter = line.substr(0, std::max<std::size_t>(1, utf8Length(line)));
        plain += letter == "\xc2\xa0" || letter == "\xa0" || letter == "\xe2\x80\xaf" ? " " : letter;
        line.remove_prefix(letter.size());
    }
    return plain.append(line);
}

void addLine(TextFile& text, std::string_view line, std::size_t& bytes) {
    bytes += line.size() + 1;
    if (bytes > limits::kTextFileBytes || text.lines.size() >= limits::kTextFileLines) {
        fail("it is larger than the limit of {} or {} lines", exactBytes({limits::kTextFileBytes}),
             limits::kTextFileLines);
    }
    if (contains(line, '\0')) {
        fail("line {} holds a zero byte; expected text", text.lines.size() + 1);
    }
    text.lines.push_back(withPlainSpaces(line));
}

/// A reply in a mail or an issue quotes each line with ">".
void unquote(std::vector<std::string>& lines) {
    const auto isQuoted = [](std::string_view line) { return trimmed(line).starts_with('>'); };
    const auto isBlank = [](std::string_view line) { return trimmed(line).empty(); };
    for (int depth = 0; depth < limits::kNesting; ++depth) {
        const auto quoted = std::ranges::count_if(lines, isQuoted);
        if (quoted < 2 || 2 * quoted <= std::ssize(lines) - std::ranges::count_if(lines, isBlank)) {
            return;
        }
        for (std::string& line : lines) {
            if (const std::size_t mark = line.find('>'); isQuoted(line)) {
                line.erase(0, mark + (line.compare(mark, 2, "> ") == 0 ? 2 : 1));
            }
        }
    }
}

/// Only at the two ends: in the middle, such a line may be part of a description.
void blankPrompts(std::vector<std::string>& lines) {
    const auto blankFrom = [](auto line, const auto& end) {
        // A command that starts a server is what the user means to show.
        for (; line != end &&
               (trimmed(*line).empty() || (isPrompt(*line) && line->find("-server ") == std::string::npos));
             ++line) {
            line->clear();
        }
    };
    blankFrom(lines.begin(), lines.end());
    blankFrom(lines.rbegin(), lines.rend());
}

} // namespace

bool isPrompt(std::string_view line) {
    line = trimmed(line);
    const std::string_view first = line.substr(0, line.find_first_of(" \t"));
    const auto has = [&](char letter) { return contains(first, letter); };
    if (first.empty() || first.front() == '#' || has('=') || has('"')) {
        return false;
    }
    const bool bare = first == "$" || first == "%" || first == ">" || first == "PS" || first == "\xe2\x9d\xaf" ||
                      first.starts_with("```");
    const bool unixShell = has('@') && line.find_first_of("$#%") != std::string_view::npos && !has(',');
    return bare || unixShell || first.ends_with('$') || (first.ends_with('>') && !has('<')) ||
           (first.substr(1).starts_with(":\\") && has('>'));
}

TextFile TextFile::read(const std::filesystem::path& file) {
    return read(file, within(displayName(file), [&] { return openBytes(file); }));
}

TextFile TextFile::read(const std::filesystem::path& file, std::unique_ptr<ByteSource> source) {
    TextFile text{displayName(file), file == "-" ? "" : file, {}};
    within(text.name, [&] {
        LineReader reader(std::move(source), limits::kTextFileBytes);
        std::size_t bytes = 0;
        while (const auto line = reader.next()) {
            addLine(text, *line, bytes);
        }
    });
    unquote(text.lines);
    blankPrompts(text.lines);
    return text;
}

TextFile TextFile::of(std::string name, std::string_view text) {
    TextFile result{std::move(name), {}, {}};
    text.remove_prefix(text.starts_with("\xef\xbb\xbf") ? 3 : 0);
    std::size_t bytes = 0;
    for (const std::string_view line : split(text, '\n')) {
        within(result.name, [&] { addLine(result, line.substr(0, line.find_last_not_of('\r') + 1), bytes); });
    }
    unquote(result.lines);
    blankPrompts(result.lines);
    return result;
}

std::string TextFile::place(std::size_t index) const { return fmt::format("{}:{}", name, index + 1); }

std::string TextFile::text() const {
    std::string all;
    for (const std::string& line : lines) {
        all.append(line).push_back('\n');
    }
    return all;
}

} // namespace ttlscope
