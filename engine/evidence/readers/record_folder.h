#pragma once

#include "engine/evidence/readers/record_file.h"

namespace ttlscope {

/// Whether it has the name that a record gets. Those names are in order of time.
bool isRecordFile(const std::filesystem::path& file);
/// The server whose records lie in a folder. Empty if none do.
std::string serverRecordedIn(const std::filesystem::path& folder);

/// Adds a record as a new file, which appears whole or not at all, and returns its path. Throws InputError if the
/// folder has another server's records.
std::filesystem::path appendRecord(const std::filesystem::path& folder, const std::string& server,
                                   const ServerNode& node);

/// All that one server's records say.
class RecordedServer {
public:
    /// They must be in order. One that is damaged is left out, and named. Throws InputError if all are.
    explicit RecordedServer(std::span<const std::filesystem::path> files);

    void addTo(Evidence& facts) const;
    void addFamiliesTo(ServerNode& node) const;

private:
    ServerRecord latest_;
    std::vector<MetricSeries> series_;
    FamilyCurves families_;
    std::size_t count_ = 0;
    std::vector<std::string> faults_;
};

} // namespace ttlscope
