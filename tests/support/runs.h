#pragma once

#include "engine/forecast/importer.h"
#include "engine/simulation/formats/csv_writer.h"
#include "engine/simulation/formats/presets.h"
#include "engine/simulation/formats/scenario_file.h"
#include "engine/simulation/lanes/lanes.h"
#include "tests/support/suite.h"

namespace ttlscope::test {

/// A scenario from TOML in which "; " stands for a line's end.
inline Scenario scenarioFrom(const QString& text) {
    return readScenario(TextFile::of("test.toml", QString(text).replace("; ", "\n").toStdString()));
}

inline Scenario with(const Scenario& scenario, std::string_view settings) {
    return Lane::parse(settings).appliedTo(scenario);
}

inline Scenario preset(std::string_view name, std::string_view settings = "") {
    expect(findPreset(name) != nullptr, "no such preset");
    return with(*findPreset(name), settings);
}

/// A scenario or an INFO dump in tests/data/cases.
inline Scenario caseNamed(const std::string& name, std::string_view settings = "") {
    return with(openScenario(TTLSCOPE_SOURCE "/tests/data/cases/" + name).scenario, settings);
}

struct Run : RunRecord {
    std::vector<Sample> rows;

    [[nodiscard]] const Sample& last() const { return rows.back(); }
    [[nodiscard]] std::string csv() const {
        std::string text = csvHeader();
        for (const Sample& row : rows) {
            text += csvRow(row);
        }
        return text;
    }
    /// Over the rows from `first` on.
    template <class Figure> [[nodiscard]] double mean(Figure figure, std::size_t first = 0) const {
        double sum = 0;
        for (std::size_t row = first; row < rows.size(); ++row) {
            sum += std::invoke(figure, rows[row]);
        }
        return sum / static_cast<double>(rows.size() - first);
    }
    [[nodiscard]] double most(double Sample::* figure) const {
        double highest = 0;
        for (const Sample& row : rows) {
            highest = std::fmax(highest, row.*figure);
        }
        return highest;
    }
};

inline Run play(const Scenario& scenario, Duration interval = 1s) {
    Run run;
    const auto playback = playbackOf(scenario);
    Playback& simulation = *playback;
    simulation.observe(interval, [&](const Sample& sample) { run.rows.push_back(sample); });
    simulation.run();
    static_cast<RunRecord&>(run) = simulation.record();
    return run;
}

inline Run play(const QString& text, Duration interval = 1s) { return play(scenarioFrom(text), interval); }

} // namespace ttlscope::test
