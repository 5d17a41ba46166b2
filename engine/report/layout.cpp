#include "engine/report/layout.h"

#include "engine/base/text.h"

#include <algorithm>
#include <utility>

namespace ttlscope {
namespace {

std::size_t letters(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; }));
}

} // namespace

std::string tableText(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths;
    for (const auto& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], letters(row[column]));
        }
    }
    std::string text;
    for (const auto& row : rows) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - letters(row[column]), ' ');
            text += column == 0 ? row[column] + padding : "  " + padding + row[column];
        }
        text.resize(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string wrapped(std::string_view text, std::string_view indent) {
    constexpr std::size_t kWidth = 100;
    std::string lines;
    std::string line(indent);
    for (const std::string_view word : split(text, ' ')) {
        if (line.size() > indent.size() && line.size() + 1 + word.size() > kWidth) {
            lines += std::exchange(line, indent) + "\n";
        }
        line.append(line.size() > indent.size() ? " " : "").append(word);
    }
    return lines + line + "\n";
}

} // namespace ttlscope
