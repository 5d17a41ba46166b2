#pragma once

#include "engine/evidence/readers/evidence.h"

#include <filesystem>

namespace ttlscope {

// A record is one small file with a server's state at one time. docs/records.md has its format.

/// What one says.
struct ServerRecord {
    std::string server{};
    double time = 0;
    std::vector<double> figures{}; ///< One for each kind of MetricSeries, up to Uptime.
    std::optional<Census> census{};
    std::vector<InfoDump> dumps{};
    FoundSettings settings{};

    /// Each also reads the parts before it.
    enum class Part { Figures, Families, Whole };
    /// Throws InputError, with the line.
    static ServerRecord read(const std::filesystem::path& file, Part upTo);
};

/// The text of a record of a node's latest dump and keys, in 30,000 bytes at most. `now` counts if the server has no
/// clock.
std::string recordText(const std::string& server, const ServerNode& node, Seconds now);

} // namespace ttlscope
