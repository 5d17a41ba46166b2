#pragma once

#include "engine/base/files/byte_source.h"
#include "engine/base/limits.h"

#include <cstdint>
#include <cstring>
#include <vector>

namespace ttlscope {

/// The lines of a text file of any size, in any of the encodings and line endings that people save.
/// Faults are InputErrors without the file's name.
class LineReader {
public:
    explicit LineReader(const std::filesystem::path& file) : LineReader(openBytes(file)) {}
    explicit LineReader(std::unique_ptr<ByteSource> bytes, std::size_t longestLine = limits::kLineBytes);

    /// The next line without its ending, valid until the next call.
    std::optional<std::string_view> next() {
        for (;;) {
            if (const auto* end = static_cast<const char*>(std::memchr(rest_.data(), ending_, rest_.size()))) {
                return take(static_cast<std::size_t>(end - rest_.data()), 1);
            }
            if (!refill()) {
                return rest_.empty() ? std::nullopt : std::optional(take(rest_.size(), 0));
            }
        }
    }

    /// Up to `count` lines from the present place, which next() will still give.
    std::vector<std::string> preview(std::size_t count);
    /// Of the line that next() gave last, from 1.
    [[nodiscard]] std::int64_t lineNumber() const { return lineNumber_; }
    [[nodiscard]] std::optional<double> progress() const { return source_->progress(); }

private:
    std::string_view take(std::size_t length, std::size_t ending) {
        std::string_view line = rest_.substr(0, length);
        rest_.remove_prefix(length + ending);
        ++lineNumber_;
        while (line.ends_with('\r')) {
            line.remove_suffix(1);
        }
        return line;
    }
    bool refill();

    std::size_t longestLine_;
    std::unique_ptr<ByteSource> source_;
    std::vector<char> buffer_;
    std::string_view rest_;
    char ending_ = '\n';
    bool ended_ = false;
    std::int64_t lineNumber_ = 0;
};

} // namespace ttlscope
