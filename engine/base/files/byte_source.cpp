#include "engine/base/files/byte_source.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>
#include <zlib.h>

namespace ttlscope {
namespace {

/// zlib passes other bytes through. It unpacks gzip in place of libarchive, which does not check gzip's checksum.
class FileBytes final : public ByteSource {
public:
    explicit FileBytes(const std::filesystem::path& file) {
        const int descriptor = file == "-" ? dup(STDIN_FILENO) : open(file.c_str(), O_RDONLY | O_CLOEXEC);
        if (descriptor < 0) {
            fail("cannot open it: {}", std::generic_category().message(errno));
        }
        struct stat status{};
        size_ = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? static_cast<double>(status.st_size) : 0;
        file_.reset(gzdopen(descriptor, "rb"));
    }

    std::size_t read(std::span<char> out) override {
        const std::size_t count = gzfread(out.data(), 1, out.size(), file_.get());
        int status = Z_OK;
        gzerror(file_.get(), &status);
        if (status == Z_ERRNO) {
            fail("cannot read it: {}", std::generic_category().message(errno));
        }
        if (status != Z_OK) {
            fail("the gzip data is {}", status == Z_BUF_ERROR ? "cut short; the file is truncated" : "damaged");
        }
        return count;
    }

    [[nodiscard]] std::optional<double> progress() const override {
        return size_ > 0 ? std::optional(std::min(1.0, static_cast<double>(gzoffset(file_.get())) / size_))
                         : std::nullopt;
    }

private:
    std::unique_ptr<gzFile_s, decltype(&gzclose)> file_{nullptr, gzclose};
    double size_ = 0;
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
