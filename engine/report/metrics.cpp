#include "engine/advice/findings/wording.h"
#include "engine/base/lists.h"
#include "engine/report/text.h"

#include <fmt/format.h>

#include <set>

namespace ttlscope {

namespace {

/// Prometheus wants all samples of one gauge together, whichever servers they are of.
class Gauges {
public:
    void addSilent(std::string_view server) { add("up", labelOf("server", server), 0); }

    void addServer(std::string_view name, const Answer& answer) {
        constexpr std::size_t kMostFamilies = 20;
        // An alert on the server's own series must not fire for a what-if.
        const std::string server = labelOf("server", name) + (answer.whatIfs.empty() ? "" : R"(,what_if="true")");
        add("up", server, 1);
        add("severity", server, static_cast<double>(answer.worstThatCounts()));
        for (const Finding& finding : answer.findings) {
            add("finding",
                fmt::format(R"(id="{}",severity="{}",basis="{}",{}{})", finding.id, nameOf(finding.severity),
                            nameOf(finding.basis), finding.isIgnored ? R"(ignored="true",)" : "", server),
                1);
        }
        for (const MemoryPart& part : memoryParts()) {
            add("memory_bytes", fmt::format(R"(part="{}",{})", part.name, server), answer.memory.*part.bytes);
        }
        add("full_in_seconds", server, answer.fullInSeconds.value_or(std::nan("")));
        const auto families =
            answer.census && answer.census->hasSizes() ? std::span(answer.census->families) : std::span<const Family>();
        for (const Family& family : firstFew(families, kMostFamilies)) {
            add("family_bytes",
                fmt::format(R"(db="{}",{},{})", family.database, labelOf("family", family.pattern), server),
                family.all().bytes);
        }
    }

    [[nodiscard]] std::string text() {
        constexpr auto kHelp = std::to_array<std::pair<std::string_view, std::string_view>>(
            {{"up", "1 if the server answered, or its files were read, and 0 if not."},
             {"severity",
              "The worst finding that is not ignored: 0 for a note or none, 1 for a warning, 2 for critical."},
             {"finding", "1 for each finding."},
             {"memory_bytes", "Where the memory is. The parts add up to the resident memory, or to the used memory if "
                              "that is unknown."},
             {"full_in_seconds", "The time until maxmemory is reached. It is absent if that is not expected."},
             {"family_bytes", "The memory of each of the largest families of keys."}});
        std::string all;
        for (const auto& [name, help] : kHelp) {
            all += fmt::format("# HELP ttlscope_{0} {1}\n# TYPE ttlscope_{0} gauge\n{2}", name, help, samples_[name]);
        }
        return all;
    }

private:
    static std::string labelOf(std::string_view name, std::string_view value) {
        std::string quoted;
        for (const char letter : printable(value)) {
            quoted.append(letter == '"' || letter == '\\' ? "\\" : "").push_back(letter);
        }
        return fmt::format(R"({}="{}")", name, quoted);
    }

    void add(std::string_view name, const std::string& labels, double value) {
        if (const std::string series = fmt::format("ttlscope_{}{{{}}}", name, labels);
            !std::isnan(value) && written_.insert(series).second) {
            samples_[name] += fmt::format("{} {}\n", series, exactNumber(std::round(value)));
        }
    }

    std::map<std::string_view, std::string> samples_;
    std::set<std::string> written_;
};

} // namespace

std::string prometheusText(const Answer& answer) {
    Gauges gauges;
    if (!answer.isOfSeveralServers()) {
        const Evidence none;
        const Evidence& facts = answer.evidence ? *answer.evidence : none;
        gauges.addServer(!facts.name.empty()              ? facts.name
                         : !facts.node().instance.empty() ? facts.node().instance
                                                          : "unnamed",
                         answer);
    }
    for (const NodeResult& node : answer.nodes) {
        if (node.answer) {
            gauges.addServer(node.name, *node.answer);
        } else if (!node.silence.empty()) {
            gauges.addSilent(node.name);
        }
    }
    return gauges.text();
}

std::string prometheusTextOfSilence(std::span<const std::string> servers) {
    Gauges gauges;
    std::ranges::for_each(servers, [&](const std::string& name) { gauges.addSilent(name); });
    return gauges.text();
}

} // namespace ttlscope
