#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ttlscope {

/// A file that appears whole on commit(), or not at all. Whatever had its name stays untouched until then,
/// even if the process is killed. A device or pipe is written directly, as it cannot be replaced.
class AtomicFile {
public:
    enum class Readers { AsUsual, Owner };

    /// Throws InputError if the path cannot be written. Later faults, such as a full disk, are std::system_error.
    explicit AtomicFile(const std::filesystem::path& path, Readers readers = Readers::AsUsual);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    void write(std::string_view bytes);
    void commit();

    static void save(const std::filesystem::path& path, std::string_view bytes);

private:
    void flush();
    void check(bool succeeded) const;

    std::string name_;
    std::filesystem::path target_; ///< Empty when writing directly.
    int descriptor_ = -1;
    std::string pending_;
};

} // namespace ttlscope
