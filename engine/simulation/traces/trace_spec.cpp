#include "engine/simulation/traces/trace_spec.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <algorithm>

namespace ttlscope {

ColumnChoice ColumnChoice::parse(std::string_view text) {
    ColumnChoice choice;
    while (!text.empty()) {
        const std::size_t equals = text.find_first_of("=,");
        if (equals == std::string_view::npos || text[equals] != '=') {
            fail("found {}, expected role=column, such as key=lbn", excerpt(text.substr(0, equals)));
        }
        const std::string_view rest = text.substr(equals + 1);
        const std::size_t close =
            rest.starts_with('"') ? std::min(rest.find("\",", 1), rest.ends_with('"') ? rest.size() - 1 : rest.size())
                                  : 0;
        const bool quoted = close > 0 && close < rest.size();
        const std::size_t end = quoted ? close + 1 : std::min(rest.find(','), rest.size());
        choice.set(text.substr(0, equals), quoted ? rest.substr(1, close - 1) : rest.substr(0, end));
        text = rest.substr(std::min(end + 1, rest.size()));
    }
    return choice;
}

std::string ColumnChoice::text() const {
    std::string all;
    for (std::size_t role = 0; role < columns.size(); ++role) {
        if (const std::string& column = columns.at(role); !column.empty()) {
            const std::string_view quote = column.find_first_of(",\"") == std::string::npos ? "" : "\"";
            all += fmt::format("{}{}={}{}{}", all.empty() ? "" : ",", kRoleNames.at(role), quote, column, quote);
        }
    }
    return all;
}

void ColumnChoice::set(std::string_view role, std::string_view column) {
    std::string name = lowered(trimmed(role));
    std::replace(name.begin(), name.end(), '_', '-');
    name = name == "value-size" ? "size" : name == "operation" ? "op" : name;
    const auto* found = std::ranges::find(kRoleNames, name);
    if (found == kRoleNames.end()) {
        fail("unknown role {}; {}", excerpt(role), suggestion(name, kRoleNames));
    }
    if (trimmed(column).empty()) {
        fail("no column is named for {}", name);
    }
    columns.at(static_cast<std::size_t>(found - kRoleNames.begin())) = trimmed(column);
}

} // namespace ttlscope
