#include "engine/base/text.h"
#include "engine/report/full_report.h"

#include <utility>

namespace ttlscope {
namespace {

std::string element(const std::string& tag, std::string_view text, const std::string& kind = {}) {
    std::string html = "<" + tag + (kind.empty() ? "" : " class=\"" + kind + "\"") + ">";
    for (const char letter : text) {
        html += letter == '<'   ? "&lt;"
                : letter == '>' ? "&gt;"
                : letter == '&' ? "&amp;"
                : letter == '"' ? "&quot;"
                                : std::string(1, letter);
    }
    return html + "</" + tag + ">";
}

std::string rowsHtml(const FullReport::Block& block) {
    const bool tiles = block.kind == FullReport::Block::Kind::Tiles;
    std::string html;
    for (const auto& row : block.rows) {
        html += tiles ? "<div>" : "<tr>";
        for (const std::string& cell : row) {
            html += element(tiles ? (&cell == &row[1] ? "b" : "span") : &row == block.rows.data() ? "th" : "td", cell);
        }
        html += tiles ? "</div>\n" : "</tr>\n";
    }
    return tiles ? "<div class=\"tiles\">" + html + "</div>" : "<div class=\"table\"><table>" + html + "</table></div>";
}

std::string blockHtml(const FullReport::Block& block) {
    using enum FullReport::Block::Kind;
    switch (block.kind) {
    case Verdict:
        return element("p", block.text, "verdict");
    case Heading:
        return element("h3", block.text);
    case Text:
        return element("p", block.text);
    case Note:
        return element("p", block.text, "note");
    case Code:
        return element("pre", block.text);
    default:
        return rowsHtml(block);
    }
}

} // namespace

std::string reportHtml(const FullReport& report, const std::function<std::string(const FullReport::Block&)>& svgOf) {
    const std::string style =
#include "report.css.inc"
        ;
    const std::string title = printable(report.title);
    std::string html = "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
                       "content=\"width=device-width\">\n" +
                       element("title", title) + "\n<style>\n" + style + "</style></head><body><main>\n" +
                       element("h1", title) + element("p", report.subtitle, "note");
    bool inSummary = report.sections.front().part == FullReport::Section::Part::Summary;
    for (const FullReport::Section& section : report.sections) {
        const bool startsEvidence =
            std::exchange(inSummary, section.part == FullReport::Section::Part::Summary) && !inSummary;
        html += (startsEvidence ? "\n<section class=\"evidence\">" : "\n<section>") +
                (section.title.empty() ? "" : element("h2", section.title));
        for (const FullReport::Block& block : section.blocks) {
            html += "\n" + (block.kind == FullReport::Block::Kind::Figure ? svgOf(block) : blockHtml(block));
        }
        html += "</section>";
    }
    return html + "\n</main></body></html>\n";
}

} // namespace ttlscope
