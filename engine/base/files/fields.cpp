#include "engine/base/files/fields.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace ttlscope {
namespace {

/// Appends the text in the quotes that open at `at`. Returns the place after them, or null if they stay open.
const char* unquote(const char* at, const char* end, std::string& out) {
    for (++at; at != end; out += *at++) {
        if (*at == '"') {
            ++at;
            if (at == end || *at != '"') {
                return at;
            }
        }
    }
    return nullptr;
}

constexpr std::size_t kWordBytes = 8;
constexpr std::uint64_t kEachByte = 0x0101'0101'0101'0101;
constexpr std::uint64_t kLowBits = 0x7f * kEachByte;

/// The top bit of each byte of `word` that is under `limit`.
std::uint64_t bytesUnder(std::uint64_t word, unsigned limit) {
    return ~(((word & kLowBits) + (0x80 - limit) * kEachByte) | word | kLowBits);
}

} // namespace

/// A line without quotes or padding, eight bytes at a time. A loop over its bytes would leave at a different one for
/// each field, and those mispredicted branches cost more than all the rest of reading a row.
bool FieldSplitter::splitPlain(std::string_view line) {
    constexpr std::size_t kBlockBytes = 64;
    constexpr std::uint64_t kGatherTopBits = 0x0002'0408'1020'4081;
    if (std::endian::native != std::endian::little || line.size() < kWordBytes || delimiter_ == ' ') {
        return false;
    }
    fields_.clear();
    const std::uint64_t delimiters = static_cast<unsigned char>(delimiter_) * kEachByte;
    std::uint64_t unusual = 0;
    std::size_t start = 0;
    for (std::size_t block = 0; block < line.size(); block += kBlockBytes) {
        std::uint64_t ends = 0;
        for (std::size_t at = block; at < std::min(line.size(), block + kBlockBytes); at += kWordBytes) {
            const std::size_t from = std::min(at, line.size() - kWordBytes); // the last word overlaps the one before
            std::uint64_t word = 0;
            std::memcpy(&word, line.data() + from, kWordBytes);
            const std::uint64_t found = bytesUnder(word ^ delimiters, 1);
            unusual |= bytesUnder(word, '"' + 1) & ~found;
            ends |= found * kGatherTopBits >> 56 >> (at - from) << (at - block);
        }
        for (; ends != 0; ends &= ends - 1) {
            const std::size_t end = block + static_cast<std::size_t>(std::countr_zero(ends));
            fields_.emplace_back(line.data() + start, end - start);
            start = end + 1;
        }
    }
    fields_.emplace_back(line.data() + start, line.size() - start);
    return unusual == 0;
}

bool FieldSplitter::splitAny(std::string_view line) {
    fields_.clear();
    unquoted_.clear();
    const char delimiter = delimiter_;
    const auto isPadding = [delimiter](char c) { return c == ' ' || (c == '\t' && delimiter != '\t'); };
    const char* const end = line.data() + line.size();
    for (const char* at = line.data();; ++at) {
        while (at != end && isPadding(*at)) {
            ++at;
        }
        const char* const first = at;
        const bool quoted = at != end && *at == '"';
        if (quoted) [[unlikely]] {
            unquoted_.reserve(line.size()); // it can grow only here, for the first quoted field, so views stay valid
            const std::size_t start = unquoted_.size();
            if (at = unquote(at, end, unquoted_); at == nullptr) {
                return false;
            }
            fields_.push_back(std::string_view(unquoted_).substr(start));
        }
        while (at != end && *at != delimiter) {
            ++at;
        }
        if (!quoted) {
            const char* last = at;
            while (last != first && isPadding(last[-1])) {
                --last;
            }
            fields_.emplace_back(first, static_cast<std::size_t>(last - first));
        }
        if (at == end) {
            return true;
        }
    }
}

bool FieldSplitter::blank() const {
    return std::ranges::all_of(fields_, [](std::string_view field) { return field.empty(); });
}

} // namespace ttlscope
