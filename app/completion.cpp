#include "app/completion.h"

#include "app/commands/desktop.h"
#include "engine/cache/releases/setting_info.h"
#include "engine/simulation/formats/presets.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

/// Keeps the candidates that start with the word being typed.
struct Candidates {
    std::string_view start;
    std::string lines{};

    void offer(std::string_view word, std::string_view description = "") {
        if (word.starts_with(start)) {
            lines += fmt::format("{}\t{}\n", word, description);
        }
    }
    void offerFiles() { lines += ":files\n"; }
};

void offerSettings(Candidates& candidates) {
    const std::size_t equals = candidates.start.find('=');
    for (const SettingInfo& info : settingsTable()) {
        if (equals == std::string_view::npos) {
            candidates.offer(fmt::format("{}=", info.name), info.title);
        } else {
            for (const std::string_view choice : info.choices) {
                candidates.offer(fmt::format("{}={}", info.name, choice));
            }
        }
    }
    candidates.offer("traffic=", "Requests, as a multiple such as 2x");
}

void offerValues(Candidates& candidates, const CLI::Option& option) {
    if (option.check_lname("set") || option.check_lname("lane")) {
        offerSettings(candidates);
    } else if (option.check_lname("each")) {
        candidates.offer("release");
        for (const SettingInfo& info : settingsTable()) {
            if (!info.choices.empty()) {
                candidates.offer(info.name, info.title);
            }
        }
    } else if (option.check_lname("fail-on")) {
        candidates.offer("warning");
        candidates.offer("critical");
    } else if (option.check_lname("charts")) {
        for (const std::string_view name : kChartNames) {
            candidates.offer(name);
        }
    } else if (option.get_type_name().starts_with("FILE") || option.get_type_name() == "FOLDER") {
        candidates.offerFiles();
    }
}

void offerInputs(Candidates& candidates, const CLI::App& command) {
    const auto takes = [&](const char* name) { return command.get_option_no_throw(name) != nullptr; };
    if (takes("SCENARIO")) {
        for (const Scenario& preset : presets()) {
            candidates.offer(preset.name, preset.title);
        }
    }
    if (takes("SCENARIO") || takes("INPUT") || takes("FILE") || takes("SNAPSHOT")) {
        candidates.offer("example", "A built-in server with a leak and a daily wave");
        candidates.offerFiles();
    }
}

} // namespace

std::string completionsOf(const CLI::App& program, std::span<const std::string> words) {
    if (words.empty()) {
        return "";
    }
    Candidates candidates{words.back()};
    const CLI::App* command = &program;
    for (const CLI::App* each : program.get_subcommands({})) {
        if (words.size() == 1) {
            candidates.offer(each->get_name(), each->get_description());
        } else if (each->get_name() == words.front()) {
            command = each;
        }
    }
    const std::string previous = words.size() > 1 ? words[words.size() - 2] : "";
    const CLI::Option* option = previous.starts_with('-') ? command->get_option_no_throw(previous) : nullptr;
    if (option != nullptr && option->get_expected_min() > 0) {
        offerValues(candidates, *option);
    } else if (words.back().starts_with('-')) {
        for (const CLI::Option* each : command->get_options()) {
            for (const std::string& name : each->get_lnames()) {
                candidates.offer("--" + name, each->get_description());
            }
        }
    } else {
        offerInputs(candidates, *command);
    }
    return candidates.lines;
}

} // namespace ttlscope
