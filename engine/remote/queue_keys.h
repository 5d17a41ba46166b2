#pragma once

#include "engine/remote/key_reader.h"

#include <set>

namespace ttlscope {

/// One database's queues. Each is a single key that may hold most of the memory, so chance must not decide whether a
/// sample has it, nor for how many it stands.
class QueueKeys {
public:
    /// Hears of each key that the walk meets. True if it keeps that key back until finish().
    bool takes(const WalkedKey& key);
    /// Counts the keys that it kept back, and with `looksUp` those that frameworks are known to have too.
    void finish(KeyReader& reader, KeyCounter& counter, bool looksUp);

private:
    void addUsualNames(KeyReader& reader);

    std::map<std::string, WalkedKey> kept_;
    std::set<std::string> wanted_;
    std::set<std::string> celeryQueues_;
};

} // namespace ttlscope
