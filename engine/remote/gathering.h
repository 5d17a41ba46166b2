#pragma once

#include "engine/evidence/readers/evidence.h"
#include "engine/remote/session.h"

namespace ttlscope {

/// What to ask a running server for. It always reads INFO and the settings.
struct GatherRequest {
    static constexpr std::int64_t kAllKeys = 1'000'000'000'000;

    ServerAddress address{};
    Millis wait = 8s;            ///< Between the two INFO dumps. With none, it takes only one.
    std::int64_t sampleKeys = 0; ///< From each node.
    bool takesSnapshot = false;  ///< Nothing else makes a server fork.
    bool wholeCluster = false;   ///< Nothing else makes it connect to another address.
    CensusRequest census{};      ///< Its `goOn` is not used.
    /// Unless this is empty, each file is saved there as soon as it is whole. The folder must be new, or empty.
    std::filesystem::path folder{};
    Millis patience = 5s; ///< For each answer. A snapshot may pause for four times as long.

    /// Is given what is being done and, if it is known, how much of that. It is asked many times a second, and false
    /// stops.
    std::function<bool(const std::string& step, std::optional<double> done)> goOn{};
    /// A snapshot's warnings come before the wait, so that there is time to stop.
    std::function<void(const std::string& warning)> warn{};
};

/// Adds a running server's evidence to `facts`. It blocks, and runs on any thread once there is a QCoreApplication.
///
/// If it is stopped, it returns what it has, or throws WaitStopped if that is nothing. A node of a cluster that fails
/// is recorded as silent. Any other failure of a server throws ServerTrouble, and a request that cannot be met, as with
/// a Sentinel's address, throws InputError. No message holds a password.
Evidence gatherEvidence(const GatherRequest& request, Evidence facts = {});

} // namespace ttlscope
