#pragma once

#include "engine/advice/answer/answer.h"
#include "engine/evidence/snapshot/census_report.h"
#include <functional>

namespace ttlscope {

/// All that is known of a server or a scenario, in order, for the window's page and for a report alike.
struct FullReport {
    /// A picture of the answer, which whoever shows the report draws.
    enum class Drawing { Account, Areas, Changes, Days, Families, Calendar, HitCurve, Runs };

    struct Block {
        enum class Kind { Verdict, Heading, Text, Note, Code, Table, Tiles, Figure };

        Kind kind;
        std::string text{}; ///< For `Days`, the name of the change; for `Runs`, the charts' names, with spaces between.
        TextRows rows{};    ///< Of a table, the headings first; or for each tile its caption, its figure and its note.
        Drawing drawing{};
    };

    struct Section {
        enum class Part { Summary, Measured, Modelled };

        Part part;
        std::string title;
        std::vector<Block> blocks{};
    };

    static constexpr std::size_t kFamiliesDrawn = 10;

    const Answer* answer = nullptr;
    std::string title{};
    std::string subtitle{};
    std::vector<Section> sections{}; ///< The summary's come first.
};

/// These two refer to the answer.
FullReport fullReportOf(const Answer& answer);
/// The findings and their evidence alone, for a reader who has the first page in view.
FullReport findingsReportOf(const Answer& answer);

/// One page that needs no other file, and runs no script. `svgOf` draws a block that is a figure.
std::string reportHtml(const FullReport& report, const std::function<std::string(const FullReport::Block&)>& svgOf);

} // namespace ttlscope
