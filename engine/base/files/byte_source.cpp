#include "engine/base/files/byte_source.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace ttlscope {
namespace {

class FileBytes final : public ByteSource {
public:
    explicit FileBytes(const std::filesystem::path& file)
        : descriptor_(file == "-" ? dup(STDIN_FILENO) : open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
        if (descriptor_ < 0) {
            fail("cannot open it: {}", std::generic_category().message(errno));
        }
        struct stat status{};
        size_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) ? static_cast<double>(status.st_size) : 0;
    }
    ~FileBytes() override { close(descriptor_); }

    std::size_t read(std::span<char> out) override {
        const ssize_t count = ::read(descriptor_, out.data(), out.size());
        if (count < 0) {
            fail("cannot read it: {}", std::generic_category().message(errno));
        }
        done_ += static_cast<double>(count);
        return static_cast<std::size_t>(count);
    }

    [[nodiscard]] std::optional<double> progress() const override {
        return size_ > 0 ? std::optional(std::min(1.0, done_ / size_)) : std::nullopt;
    }

private:
    int descriptor_;
    double size_ = 0;
    double done_ = 0;
};

} // namespace

std::unique_ptr<ByteSource> openBytes(const std::filesystem::path& file) { return std::make_unique<FileBytes>(file); }

std::string displayName(const std::filesystem::path& file) {
    // An address that was taken for a file's name may hold a password.
    std::string name = file.native();
    if (const std::size_t scheme = name.find("://"), at = name.rfind('@');
        scheme != std::string::npos && at != std::string::npos && at > scheme) {
        name.erase(scheme + 3, at - scheme - 2);
    }
    return file == "-" ? "standard input" : printable(name);
}

} // namespace ttlscope
