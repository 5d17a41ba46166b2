#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace ttlscope {

/// Bytes from a file, or from a decoder over another source. Faults are InputErrors without the file's name.
class ByteSource {
public:
    ByteSource() = default;
    ByteSource(const ByteSource&) = delete;
    ByteSource& operator=(const ByteSource&) = delete;
    virtual ~ByteSource() = default;

    /// Fills the front of `out`, which has room for 16 bytes or more, and returns how much; 0 only at the end.
    virtual std::size_t read(std::span<char> out) = 0;
    /// The share of the file that has been read, if its size is known.
    [[nodiscard]] virtual std::optional<double> progress() const = 0;
};

/// Bytes that are in memory.
class HeldBytes final : public ByteSource {
public:
    explicit HeldBytes(std::string_view bytes = {}) : rest(bytes) {}

    std::size_t read(std::span<char> out) override {
        const std::size_t count = rest.copy(out.data(), out.size());
        rest.remove_prefix(count);
        return count;
    }
    [[nodiscard]] std::optional<double> progress() const override { return std::nullopt; }

    std::string_view rest;
};

/// A file's bytes as they are; "-" is standard input.
std::unique_ptr<ByteSource> openBytes(const std::filesystem::path& file);

/// How messages name a file.
std::string displayName(const std::filesystem::path& file);

} // namespace ttlscope
