#include "engine/advice/answer/account_table.h"

#include "engine/advice/findings/finding.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

namespace ttlscope {

std::vector<AccountRow> accountRows(const MemoryAccount& account) {
    constexpr double kTriflingPercent = 0.05;
    const double whole = std::fmax(account.resident, account.used);
    // Lua's heap is shown with the scripts, and keys whose TTLs are unknown by themselves.
    MemoryAccount shown = account;
    const double lua = std::clamp(account.lua, 0.0, std::fmax(account.unused, 0));
    shown.unused -= lua;
    const double unexplained =
        account.unexplained >= std::max(kBytesThatMatter, account.used / 20) ? account.unexplained : 0;
    shown.other -= account.unsplitKeys + unexplained;
    std::vector<AccountRow> rows{{"keys", "Keys", account.unsplitKeys}};
    for (const MemoryPart& part : memoryParts()) {
        rows.push_back({part.name, part.label, shown.*part.bytes});
    }
    rows.push_back({"unexplained", "Unexplained", unexplained});
    rows.push_back({"lua", "Lua's own heap", lua});
    for (AccountRow& row : rows) {
        row.percent = 100 * row.bytes / whole;
    }
    std::erase_if(rows, [](const AccountRow& row) { return !(row.percent >= kTriflingPercent); });
    return rows;
}

TextRows accountTable(const MemoryAccount& account) {
    TextRows rows{{"Where the memory is", "Memory", "Share"}};
    for (const AccountRow& row : accountRows(account)) {
        rows.push_back({std::string(row.label), roundedBytes(row.bytes), roundedPercent(row.percent)});
    }
    rows.push_back({"In use (used_memory)", roundedBytes(account.used), ""});
    if (account.resident > 0) {
        rows.push_back({"Resident (RSS)", roundedBytes(account.resident), ""});
    }
    return rows;
}

std::string accountCaveat(const MemoryAccount& account) {
    using enum MemoryAccount::Split;
    std::string words =
        account.split == ByNumber
            ? "The split between keys with and without a TTL is a guess: it assumes that all keys have the same size. "
            : "";
    words +=
        account.split != None && std::isnan(account.dead) ? "Dead keys are counted with those that will expire. " : "";
    words += account.clientsInferred ? "This INFO does not give its clients' buffers, so they are inferred. " : "";
    words += account.modulesInferred ? "A snapshot does not show how large a module's keys are in memory, so they are "
                                       "given the memory that is left. "
                                     : "";
    return std::string(trimmed(words));
}

} // namespace ttlscope
