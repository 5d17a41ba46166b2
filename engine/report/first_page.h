#pragma once

#include "engine/base/text.h"
#include "engine/report/full_report.h"

namespace ttlscope {

// Shorthands for building a report.
using BlockKind = FullReport::Block::Kind;
using ReportPart = FullReport::Section::Part;
inline FullReport::Block wordsBlock(BlockKind kind, std::string_view text) { return {kind, printable(text, true)}; }
inline FullReport::Block tableBlock(TextRows rows) { return {BlockKind::Table, {}, std::move(rows)}; }
inline FullReport::Block figureBlock(FullReport::Drawing drawing, std::string text = "") {
    return {BlockKind::Figure, std::move(text), {}, drawing};
}

/// What follows a real server's verdict, for someone who will read nothing else: the memory account, the forecast and,
/// if `withActions`, what to do.
void addFirstPage(FullReport& report, const Answer& answer, bool withActions);
/// What that page had no room for: the actions in full with their lines, the nodes, and the account's figures.
void addServerDetails(FullReport& report, const Answer& answer, bool withActions);

} // namespace ttlscope
