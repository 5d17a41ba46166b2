#pragma once

#include <ttlscope/error.h>

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ttlscope {

/// What `ttlscope run` takes as --set, --seed, --duration and --interval.
struct RunOptions {
    std::map<std::string, std::string> settings{};
    std::optional<std::uint64_t> seed{};
    std::optional<std::chrono::microseconds> duration{};
    std::chrono::microseconds interval = std::chrono::seconds(1);
};

struct RunResult {
    std::map<std::string, double> figures; ///< Named as in --json. One that has no value is absent.
    std::vector<std::string> findings;     ///< Their ids, such as "hidden-residue" or "healthy".
    std::string csv;
};

/// Runs a preset or a scenario file to its end. Throws InputError for bad input.
RunResult runScenario(const std::string& presetOrPath, const RunOptions& options = {});

std::vector<std::string> presetNames();
std::string version();

} // namespace ttlscope
