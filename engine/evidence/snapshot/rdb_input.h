#pragma once

#include "engine/base/files/byte_source.h"

#include <cstdint>
#include <cstring>
#include <functional>
#include <string_view>
#include <vector>

namespace ttlscope {

/// The primitives of the RDB format, read once from front to back. Its memory does not depend on what lengths claim.
/// Faults are InputErrors without the offset.
class RdbInput {
public:
    /// A string that has been read. A long one is passed over, and keeps only its start or nothing.
    struct String {
        std::uint64_t size = 0;
        std::string_view bytes{}; ///< Valid until the next call.
        bool isInteger = false;

        [[nodiscard]] bool isWhole() const { return bytes.size() == size; }
    };

    /// `onRefill` is called about once a megabyte.
    RdbInput(ByteSource& source, std::function<void()> onRefill);

    [[nodiscard]] std::uint64_t offset() const { return before_ + at_; }
    /// Of all bytes up to here.
    std::uint64_t checksum();

    std::uint8_t byte() { return static_cast<std::uint8_t>(take(1).front()); }
    /// Up to 8 bytes, the lowest first.
    std::uint64_t fixed(std::size_t count) { return littleEndian(take(count)); }
    std::uint64_t length();
    void skipLengths(int count) {
        for (; count > 0; --count) {
            length();
        }
    }
    /// Keeps up to `most` bytes of it. One that is packed is kept whole, or not at all if it is huge.
    String string(std::size_t most);
    void skip(std::uint64_t count);

    /// Up to `count` of the next bytes, which are still to be read. Fewer only at the end.
    std::string_view peek(std::size_t count);
    /// Reads to the end, and returns how many bytes that took.
    std::uint64_t skipRest();
    /// The second gives all that was read since the first.
    void startRecording();
    std::string stopRecording();

    /// Up to kBufferBytes, valid until the next call.
    std::string_view take(std::size_t count) {
        if (end_ - at_ < count) [[unlikely]] {
            refill(count);
        }
        at_ += count;
        return {buffer_.data() + at_ - count, count};
    }

    static std::uint64_t littleEndian(std::string_view bytes) {
        std::uint64_t value = 0;
        for (std::size_t i = 0; i < bytes.size(); ++i) {
            value |= std::uint64_t{static_cast<std::uint8_t>(bytes[i])} << (8 * i);
        }
        return value;
    }

    static constexpr std::size_t kLongestKept = 16U << 20;

    static constexpr std::size_t kBufferBytes = 1U << 20;

private:
    void refill(std::size_t wanted);
    /// False if the source ends first.
    bool tryRefill(std::size_t wanted);
    std::uint64_t lengthAfter(std::uint8_t first);
    std::string_view keep(std::uint64_t size, std::size_t most);
    String packedString(std::size_t most);

    ByteSource& source_;
    std::function<void()> onRefill_;
    std::vector<char> buffer_;
    std::size_t at_ = 0;
    std::size_t end_ = 0;
    std::size_t summed_ = 0;
    std::uint64_t before_ = 0;
    std::uint64_t checksum_ = 0;
    std::string kept_;
    std::string made_;
    std::optional<std::size_t> recordedFrom_;
    std::string recorded_;
};

} // namespace ttlscope
