#include "engine/advice/answer/model_check.h"

#include "engine/advice/findings/diagnosis.h"

namespace ttlscope {

TextRows modelCheckTable(const Scenario& scenario) {
    // Two figures can agree within what the server's own swings by, and still be further apart than this.
    constexpr double kCloseShare = 0.1;
    constexpr double kRoughShare = 0.5;
    if (!scenario.origin || scenario.origin->checks.empty()) {
        return {};
    }
    TextRows rows{{"Figure", "Server", "Model", "Agree"}};
    for (const Origin::Reading& reading : scenario.origin->checks) {
        const OriginFigure& figure = originFigures()[reading.figure];
        const double gap = std::abs(reading.model - reading.server);
        rows.push_back({std::string(figure.label), figure.format(reading.server), figure.format(reading.model),
                        !reading.agrees                       ? "NO"
                        : gap <= kCloseShare * reading.server ? "yes"
                        : gap <= kRoughShare * reading.server
                            ? fmt::format("roughly ({:+.0f}%)", 100 * (reading.model / reading.server - 1))
                            : "cannot tell"});
    }
    return rows;
}

std::optional<Finding> modelMismatch(const Scenario& scenario) {
    const Findings findings = diagnose({.scenario = &scenario});
    const auto found = std::ranges::find(findings, Harm::Misleads, &Finding::harm);
    return found == findings.end() ? std::nullopt : std::optional(*found);
}

} // namespace ttlscope
