// CLIENT LIST. Addresses, names and users are not kept.
#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>

namespace ttlscope {
namespace {

bool isClientLine(std::string_view line) {
    line = trimmed(line);
    line.remove_prefix(line.starts_with('"') ? 1 : 0);
    return (line.starts_with("id=") || line.starts_with("addr=")) && contains(line, " omem=");
}

ListedClient clientIn(std::string_view line) {
    constexpr double kMost = 1e15;
    ListedClient client;
    double total = 0;
    for (const std::string_view part : split(trimmed(line), ' ')) {
        const std::size_t equals = std::min(part.find('='), part.size());
        const std::string_view name = part.substr(part.starts_with('"') ? 1 : 0, equals);
        const std::string_view value = part.substr(std::min(equals + 1, part.size()));
        const auto number = [&] { return within(name, [&] { return parseNumber(value, 0, kMost); }); };
        if (name == "id") {
            client.id = std::llround(number());
        } else if (name == "flags") {
            client.flags = printable(value.substr(0, 20));
        } else if (name == "cmd") {
            client.command = printable(value.substr(0, std::min<std::size_t>(40, value.find('"'))));
        } else if (name == "omem") {
            client.replyBytes = number();
        } else if (name == "qbuf" || name == "argv-mem" || name == "multi-mem") {
            client.commandBytes += number();
        } else if (name == "tot-mem") {
            total = number();
        }
    }
    client.bytes = std::max(total, client.replyBytes + client.commandBytes);
    return client;
}

void readClientList(const TextFile& file, ServerNode& node) {
    for (std::size_t index = 0; index < file.lines.size(); ++index) {
        if (isClientLine(file.lines[index])) {
            node.clients.push_back(within(file.place(index), [&] { return clientIn(file.lines[index]); }));
        }
    }
    std::ranges::stable_sort(node.clients, std::greater(), &ListedClient::bytes);
}

} // namespace

FileReader clientListReader() {
    return {"the output of CLIENT LIST",
            [](const TextFile& file) { return std::ranges::any_of(file.lines, isClientLine); }, readClientList,
            FileReader::Gives::Info};
}

} // namespace ttlscope
