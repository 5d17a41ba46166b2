#pragma once

#include "engine/evidence/account/memory_account.h"
#include "engine/evidence/snapshot/census_report.h"

namespace ttlscope {

/// A part of a memory account, as it is shown.
struct AccountRow {
    std::string_view name;
    std::string_view label;
    double bytes = 0;
    double percent = 0; ///< Of the resident memory, or of the used memory if that is larger or is all that is known.
};

/// The parts that are known and not trifling, which add up to the whole but for rounding.
std::vector<AccountRow> accountRows(const MemoryAccount& account);
/// Those, with headings and the totals.
TextRows accountTable(const MemoryAccount& account);
/// What in it is not measured. Empty if all is.
std::string accountCaveat(const MemoryAccount& account);

} // namespace ttlscope
