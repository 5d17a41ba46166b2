#include "engine/base/files/decoding.h"

#include "engine/base/fail.h"

#include <archive.h>
#include <unicode/ucnv.h>
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <utility>
#include <vector>

namespace ttlscope {
namespace {

constexpr std::size_t kDecodedBlock = 1U << 16;

/// Hands on the blocks that its subclass makes. The first can be looked at before it is read.
class BlockSource : public ByteSource {
public:
    explicit BlockSource(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

    std::string_view peek() { return held_ = held_.empty() ? nextBlock() : held_; }
    std::size_t read(std::span<char> out) final {
        const std::size_t count = peek().copy(out.data(), out.size());
        held_.remove_prefix(count);
        return count;
    }
    [[nodiscard]] std::optional<double> progress() const final { return source_->progress(); }

protected:
    /// Empty at the end. It lasts until the next call.
    virtual std::string_view nextBlock() = 0;

    /// Fills the whole buffer unless the source ends, so that even a slow pipe shows enough to tell its format.
    std::string_view input() {
        std::size_t filled = 0;
        for (std::size_t count = 1; count > 0 && filled < kDecodedBlock / 2; filled += count) {
            count = source_->read(std::span(input_).subspan(filled));
        }
        return {input_.data(), filled};
    }

private:
    std::unique_ptr<ByteSource> source_;
    std::vector<char> input_ = std::vector<char>(kDecodedBlock);
    std::string_view held_;
};

/// libarchive would not check gzip's checksum, and zlib's gzread would drop whatever follows the last member.
class Gunzipper final : public BlockSource {
public:
    explicit Gunzipper(std::unique_ptr<ByteSource> source) : BlockSource(std::move(source)) {
        constexpr int kGzipWindow = 16 + MAX_WBITS;
        inflateInit2(&stream_, kGzipWindow);
    }
    ~Gunzipper() override { inflateEnd(&stream_); }

private:
    std::string_view nextBlock() override {
        stream_.next_out = reinterpret_cast<Bytef*>(plain_.data());
        stream_.avail_out = kDecodedBlock;
        while (stream_.avail_out > 0 && !(packed_ = packed_.empty() ? input() : packed_).empty()) {
            if (stream_.total_in == 0 && packed_.front() == '\0') { // padding after a member
                packed_.remove_prefix(1);
                continue;
            }
            stream_.next_in = reinterpret_cast<const Bytef*>(packed_.data());
            stream_.avail_in = static_cast<uInt>(packed_.size());
            if (const int status = inflate(&stream_, Z_NO_FLUSH); status == Z_STREAM_END) {
                inflateReset(&stream_);
            } else if (status != Z_OK) {
                fail("the gzip data is damaged");
            }
            packed_.remove_prefix(packed_.size() - stream_.avail_in);
        }
        if (stream_.avail_out == kDecodedBlock && stream_.total_in > 0) {
            fail("the gzip data is cut short; the file is truncated");
        }
        return {plain_.data(), kDecodedBlock - stream_.avail_out};
    }

    z_stream stream_{};
    std::string_view packed_;
    std::vector<char> plain_ = std::vector<char>(kDecodedBlock);
};

class Unpacker final : public BlockSource {
public:
    explicit Unpacker(std::unique_ptr<ByteSource> source) : BlockSource(std::move(source)) {
        for (const auto support :
             {archive_read_support_filter_zstd, archive_read_support_filter_xz, archive_read_support_filter_bzip2,
              archive_read_support_format_raw, archive_read_support_format_empty}) {
            support(archive_.get());
        }
        check(archive_read_open(archive_.get(), this, nullptr, feed, nullptr));
        archive_entry* entry = nullptr;
        hasEnded_ = check(archive_read_next_header(archive_.get(), &entry)) == ARCHIVE_EOF;
    }

private:
    std::string_view nextBlock() override {
        const void* data = nullptr;
        std::size_t size = 0;
        la_int64_t offset = 0;
        while (size == 0 && !hasEnded_) {
            hasEnded_ = check(archive_read_data_block(archive_.get(), &data, &size, &offset)) == ARCHIVE_EOF;
        }
        return {static_cast<const char*>(data), size};
    }

    /// No exception may pass through libarchive, so check() throws it afterwards.
    static la_ssize_t feed(archive* /*unused*/, void* own, const void** data) {
        auto& self = *static_cast<Unpacker*>(own);
        try {
            const std::string_view bytes = self.input();
            *data = bytes.data();
            return std::ssize(bytes);
        } catch (...) {
            self.fault_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
    }

    int check(int status) {
        if (fault_) {
            std::rethrow_exception(fault_);
        }
        if (status < ARCHIVE_OK) {
            const char* cause = archive_error_string(archive_.get());
            fail("the packed data is truncated or damaged: {}", cause != nullptr ? cause : "no cause given");
        }
        return status;
    }

    std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(), archive_read_free};
    std::exception_ptr fault_;
    bool hasEnded_ = false;
};

/// From the encoding that a byte-order mark names to UTF-8, without the mark.
class Transcoder final : public BlockSource {
public:
    Transcoder(std::unique_ptr<ByteSource> source, const char* encoding, std::size_t mark)
        : BlockSource(std::move(source)), from_(ucnv_open(encoding, &status_)), to_(ucnv_open("UTF-8", &status_)),
          mark_(mark) {
        ucnv_setToUCallBack(from_.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status_);
    }

private:
    std::string_view nextBlock() override {
        char* made = text_.data();
        while (made == text_.data() && !hasEnded_) {
            std::string_view bytes = input();
            hasEnded_ = bytes.empty();
            bytes.remove_prefix(std::exchange(mark_, 0));
            const char* next = bytes.data();
            ucnv_convertEx(to_.getAlias(), from_.getAlias(), &made, std::to_address(text_.end()), &next,
                           std::to_address(bytes.end()), pivot_.data(), &pivotFrom_, &pivotTo_,
                           std::to_address(pivot_.end()), 0, static_cast<UBool>(hasEnded_), &status_);
            if (status_ > U_ZERO_ERROR) {
                fail("it is cut short, or is not all in the encoding that its byte-order mark names; save it as UTF-8");
            }
        }
        return {text_.data(), made};
    }

    UErrorCode status_ = U_ZERO_ERROR;
    icu::LocalUConverterPointer from_;
    icu::LocalUConverterPointer to_;
    std::size_t mark_;
    std::array<UChar, 1024> pivot_{};
    UChar* pivotFrom_ = pivot_.data();
    UChar* pivotTo_ = pivot_.data();
    std::vector<char> text_ = std::vector<char>(4 * kDecodedBlock);
    bool hasEnded_ = false;
};

} // namespace

std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> bytes, std::string* start, std::size_t startBytes) {
    std::unique_ptr<BlockSource> source = std::make_unique<Unpacker>(std::move(bytes));
    if (source->peek().starts_with("\x1f\x8b\x08")) {
        source = std::make_unique<Gunzipper>(std::move(source));
    }
    if (source->peek().starts_with("PK\x03\x04")) {
        fail("it is a zip archive or a workbook; expected a plain file, or one packed with gzip, zstd, xz or bzip2");
    }
    if (start != nullptr) {
        *start = source->peek().substr(0, startBytes);
    }
    return source;
}

std::unique_ptr<ByteSource> decodedText(std::unique_ptr<ByteSource> bytes) {
    std::string start;
    auto source = unpacked(std::move(bytes), &start);
    std::int32_t mark = 0;
    UErrorCode status = U_ZERO_ERROR;
    const char* encoding =
        ucnv_detectUnicodeSignature(start.data(), static_cast<std::int32_t>(start.size()), &mark, &status);
    return encoding == nullptr
               ? std::move(source)
               : std::make_unique<Transcoder>(std::move(source), encoding, static_cast<std::size_t>(mark));
}

} // namespace ttlscope
