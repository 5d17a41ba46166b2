#include "engine/base/files/line_reader.h"

#include "engine/base/fail.h"
#include "engine/base/files/decoding.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"

#include <algorithm>

namespace ttlscope {
namespace {
constexpr std::size_t kReadSize = 1U << 17;
} // namespace

LineReader::LineReader(std::unique_ptr<ByteSource> bytes, std::size_t longestLine)
    : longestLine_(longestLine), source_(decodedText(std::move(bytes))), buffer_(kReadSize) {
    rest_ = std::string_view(buffer_.data(), buffer_.size()).substr(0, 0);
    while (rest_.size() < kReadSize / 2 && !contains(rest_, '\n') && refill()) {
    }
    if (!contains(rest_, '\n') && contains(rest_, '\r')) {
        ending_ = '\r';
    }
}

bool LineReader::refill() {
    if (ended_) {
        return false;
    }
    const std::size_t held = rest_.size();
    if (held > longestLine_) {
        fail("line {} is longer than the limit of {}", lineNumber_ + 1,
             exactBytes({static_cast<std::int64_t>(longestLine_)}));
    }
    std::memmove(buffer_.data(), rest_.data(), held);
    buffer_.resize(std::max(buffer_.size(), held + std::max(kReadSize / 2, held / 2)));
    rest_ = {buffer_.data(), held};
    const std::size_t count = source_->read(std::span(buffer_).subspan(held));
    rest_ = {buffer_.data(), held + count};
    ended_ = count == 0;
    return !ended_;
}

std::vector<std::string> LineReader::preview(std::size_t count) {
    while (std::cmp_less(std::ranges::count(rest_, ending_), count) && refill()) {
    }
    const std::string_view rest = rest_;
    const std::int64_t lineNumber = lineNumber_;
    std::vector<std::string> lines;
    while (lines.size() < count && !rest_.empty()) {
        lines.emplace_back(*next());
    }
    rest_ = rest;
    lineNumber_ = lineNumber;
    return lines;
}

} // namespace ttlscope
