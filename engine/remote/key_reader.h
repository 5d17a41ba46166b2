#pragma once

#include "engine/evidence/readers/info_dump.h"
#include "engine/evidence/snapshot/key_count.h"
#include "engine/remote/session.h"

#include <QElapsedTimer>

namespace ttlscope {

/// Asks a server about its keys in small batches, and rests between them. It reads no value. Its calls throw as
/// Session's do, but never with a key's name.
class KeyReader {
public:
    /// `goOn` is asked during each rest.
    KeyReader(Session& session, const InfoDump& info, std::function<bool()> goOn);

    void select(std::int64_t database);
    /// One call of SCAN for about `most` names at most. It moves the cursor on.
    std::vector<std::string> scan(std::uint64_t& cursor, std::size_t most = SIZE_MAX);
    /// Those that still exist. It leaves their idle times and LFU counters alone.
    std::vector<WalkedKey> describe(std::span<const std::string> names);
    /// An answer for each, of which some may be errors.
    std::vector<Reply> ask(std::span<const Session::Command> commands);
    void expect(const Reply& reply, Reply::Type type, std::string_view command) const;

private:
    void weighInFull(std::vector<WalkedKey>& keys);

    Session& session_;
    std::function<bool()> goOn_;
    std::string policy_;
    std::int64_t database_ = 0;
    std::optional<bool> hasMemory_;
    std::size_t count_ = 1;      ///< For SCAN.
    double quickest_ = HUGE_VAL; ///< The shortest wait for an answer, in seconds, which is the network's.
    double lastWork_ = 0;        ///< The latest wait, less that.
    double restOwed_ = 0;
    QElapsedTimer timer_;
};

} // namespace ttlscope
