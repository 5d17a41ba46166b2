#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/terminal/output.h"
#include "app/terminal/signals.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/record_folder.h"
#include "engine/evidence/readers/server_folder.h"
#include "engine/remote/prometheus.h"

namespace ttlscope {

namespace {

/// The earlier records give the rates, so there is no wait unless a snapshot's warnings need one.
int appendCommand(Arguments arguments, const std::filesystem::path& folder) {
    arguments.wait = arguments.wait || arguments.takesSnapshot ? arguments.wait : "0s";
    const Evidence facts = evidenceFrom({&arguments.url, 1}, arguments);
    stopIfInterrupted(); // a scan that was cut short would pass for a change
    if (facts.cluster().empty()) {
        printOut(fmt::format("Added {}.\n", printable(appendRecord(folder, facts.name, facts.node()).native())));
    }
    for (const ServerNode* node : facts.cluster()) {
        printOut(fmt::format("Added {}.\n",
                             printable(appendRecord(folder / folderNameOf(node->name), node->name, *node).native())));
    }
    return 0;
}

} // namespace

int captureCommand(const Arguments& arguments) {
    const std::string folder = arguments.output.value_or("");
    if (!isAddress(arguments.url) || isPrometheusUrl(arguments.url) || folder.empty()) {
        fail("expected an address such as redis://localhost:6379, and a folder; see ttlscope capture --help");
    }
    if (arguments.appends) {
        return appendCommand(arguments, folder);
    }
    const Evidence facts = evidenceFrom({&arguments.url, 1}, arguments, folder);
    const std::size_t nodes = facts.cluster().size();
    const Census* keys = facts.latestSnapshot();
    printOut(
        fmt::format("Saved {}{}{} in {}.\n", facts.node().dumps.size() > 1 ? "two INFO dumps" : "one INFO dump",
                    keys == nullptr    ? ""
                    : keys->isScan()   ? " and a scan of all keys"
                    : keys->isSample() ? " and a sample of keys"
                                       : " and a snapshot",
                    nodes == 0 ? "" : fmt::format(" from {} of {} primaries", nodes, nodes + facts.silentNodes.size()),
                    printable(folder)));
    if (keys != nullptr && !keys->isSample()) {
        printOut("A snapshot holds all the server's keys and values, so share it with care.\n");
    }
    printOut(fmt::format("Next: ttlscope check {}\n", printable(folder)));
    return 0;
}

} // namespace ttlscope
