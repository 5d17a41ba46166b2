#include "engine/advice/findings/wording.h"
#include "engine/report/text.h"

#include <fmt/format.h>

#include <set>

namespace ttlscope {

std::string prometheusText(const Answer& answer) {
    std::string text;
    const auto gauge = [&](std::string_view name, std::string_view help) {
        text += fmt::format("# HELP ttlscope_{0} {1}\n# TYPE ttlscope_{0} gauge\n", name, help);
    };
    const auto sample = [&](std::string_view name, std::string labels, double value) {
        // An alert on the server's own series must not fire for a what-if.
        labels += answer.whatIfs.empty() ? "" : labels.empty() ? R"(what_if="true")" : R"(,what_if="true")";

        text += std::isnan(value) ? ""
                                  : fmt::format("ttlscope_{}{} {}\n", name, labels.empty() ? "" : "{" + labels + "}",
                                                exactNumber(std::round(value)));
    };
    gauge("severity", "The worst finding: 0 for a note or none, 1 for a warning, 2 for critical.");
    sample("severity", "", static_cast<double>(answer.worst()));
    gauge("finding", "1 for each finding.");
    std::set<std::string_view> written;
    for (const Finding& finding : answer.findings) {
        if (written.insert(finding.id).second) {
            sample("finding",
                   fmt::format(R"(id="{}",severity="{}",basis="{}")", finding.id, nameOf(finding.severity),
                               nameOf(finding.basis)),
                   1);
        }
    }
    gauge("memory_bytes",
          "Where the memory is. The parts add up to the resident memory, or to the used memory if that is unknown.");
    for (const MemoryPart& part : memoryParts()) {
        sample("memory_bytes", fmt::format(R"(part="{}")", part.name), answer.memory.*part.bytes);
    }
    gauge("full_in_seconds", "The time until maxmemory is reached. It is absent if that is not expected.");
    sample("full_in_seconds", "", answer.fullInSeconds.value_or(std::nan("")));
    return text;
}

} // namespace ttlscope
