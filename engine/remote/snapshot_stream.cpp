#include "engine/remote/snapshot_stream.h"

#include "engine/base/text.h"

#include <QDeadlineTimer>

namespace ttlscope {
namespace {

/// The answer to SYNC is a line feed each second until the snapshot is ready, and then either "$length" and that many
/// bytes, or "$EOF:mark", the bytes and that mark again.
class SyncSource final : public ByteSource {
public:
    SyncSource(Session& session, AtomicFile* copy) : session_(session), copy_(copy) {
        constexpr std::size_t kLongestLine = 1000;
        const QDeadlineTimer longestSave(30min);
        while (!contains(bytes_, "\r\n") && bytes_.size() < kLongestLine) {
            if (longestSave.hasExpired()) {
                throw ServerTrouble("it did not start to send a snapshot within 30 minutes");
            }
            bytes_ += session_.moreBytes();
            bytes_.erase(0, bytes_.find_first_not_of('\n'));
        }
        const std::string line = bytes_.substr(0, bytes_.find("\r\n"));
        at_ = line.size() + 2;
        if (line.starts_with("$EOF:") && line.size() == 5 + kMarkBytes) {
            mark_ = line.substr(5);
        } else if (const auto size = toInteger(line.substr(std::min<std::size_t>(1, line.size())));
                   line.starts_with('$') && size > 0 && at_ <= bytes_.size()) {
            size_ = static_cast<std::size_t>(size.value_or(0));
        } else {
            session_.expect(line.starts_with('-') ? Reply::error(line.substr(1)) : Reply::nil(), Reply::Type::Bulk,
                            "SYNC");
        }
    }

    std::size_t read(std::span<char> out) override {
        const auto hasEnded = [&] {
            return mark_.empty() ? given_ == size_ : std::string_view(bytes_).substr(at_) == mark_;
        };
        // The last bytes are held back, as they may be the mark.
        while (bytes_.size() - at_ <= mark_.size() && !hasEnded()) {
            bytes_ = bytes_.substr(std::exchange(at_, 0)) + session_.moreBytes();
        }
        const std::size_t count = std::min({out.size(), bytes_.size() - at_ - mark_.size(), size_ - given_});
        bytes_.copy(out.data(), count, at_);
        if (copy_ != nullptr) {
            copy_->write({out.data(), count});
        }
        at_ += count;
        given_ += count;
        return count;
    }

    [[nodiscard]] std::optional<double> progress() const override {
        return mark_.empty() ? std::optional(static_cast<double>(given_) / static_cast<double>(size_)) : std::nullopt;
    }

private:
    static constexpr std::size_t kMarkBytes = 40;

    Session& session_;
    AtomicFile* copy_;
    std::string mark_;
    std::size_t size_ = SIZE_MAX;
    std::string bytes_;
    std::size_t at_ = 0;
    std::size_t given_ = 0;
};

} // namespace

Census streamSnapshot(Session& session, const InfoDump& info, const CensusRequest& request, Millis patience,
                      AtomicFile* copy) {
    // An older server refuses some of these, and sends a snapshot all the same. Valkey 9 sends hash fields' TTLs only
    // to a replica that says it is as new.
    std::vector<Session::Command> wishes{{"REPLCONF", "capa", "eof"}, {"REPLCONF", "rdb-only", "1"}};
    if (const std::string version = info.text(kValkey.versionField); !version.empty()) {
        wishes.push_back({"REPLCONF", "version", version});
    }
    // Without the first, the server would write the snapshot to its disk, which the user was not warned of.
    if (const Reply first = session.askAll(wishes).front(); first.text.starts_with("NOPERM")) {
        session.expect(first, Reply::Type::Status, "REPLCONF");
    }
    session.startStream({"SYNC"}, patience);
    SyncSource source(session, copy);
    Census census = takeCensus("its snapshot", source, request);
    if (!census.files.front().warnings.empty()) {
        throw ServerTrouble("it went on sending after the end of its snapshot");
    }
    return census;
}

} // namespace ttlscope
