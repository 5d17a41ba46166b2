#include "engine/base/files/atomic_file.h"

#include "engine/base/fail.h"
#include "engine/base/files/byte_source.h"
#include "engine/base/platform/platform.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>
#include <system_error>

namespace ttlscope {
namespace {

/// A link is written through, not replaced, even if what it points to does not exist yet.
std::filesystem::path throughLinks(std::filesystem::path path) {
    std::error_code error;
    for (int hops = 0; hops < 40 && std::filesystem::is_symlink(path, error); ++hops) {
        path = path.parent_path() / std::filesystem::read_symlink(path, error);
    }
    return path;
}

} // namespace

AtomicFile::AtomicFile(const std::filesystem::path& path, Readers readers) : name_(displayName(path)) {
    struct stat old = {};
    const bool exists = stat(path.c_str(), &old) == 0;
    const bool absent = !exists && errno == ENOENT && path.has_filename();
    if (exists && !S_ISREG(old.st_mode)) {
        descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    } else if (absent || (exists && access(path.c_str(), W_OK) == 0)) {
        target_ = throughLinks(std::filesystem::absolute(path));
        descriptor_ = platform::openNameless(target_.parent_path());
    }
    if (descriptor_ < 0) {
        check(errno != ENOSPC);
        fail("cannot write {}: {}", name_, std::generic_category().message(errno));
    }
    if ((exists || readers == Readers::Owner) && !target_.empty()) {
        fchmod(descriptor_, readers == Readers::Owner ? S_IRUSR | S_IWUSR : old.st_mode & 07777);
    }
}

AtomicFile::~AtomicFile() { close(descriptor_); }

void AtomicFile::write(std::string_view bytes) {
    pending_ += bytes;
    if (pending_.size() >= 1U << 16) {
        flush();
    }
}

void AtomicFile::flush() {
    for (std::string_view left = pending_; !left.empty();) {
        const ssize_t count = ::write(descriptor_, left.data(), left.size());
        check(count >= 0);
        left.remove_prefix(static_cast<std::size_t>(count));
    }
    pending_.clear();
}

void AtomicFile::commit() {
    flush();
    if (target_.empty()) {
        return;
    }
    check(fsync(descriptor_) == 0);
    const std::filesystem::path draft =
        target_.parent_path() / fmt::format(".ttlscope-{:08x}.part", std::random_device()());
    check(platform::giveName(descriptor_, draft));
    if (rename(draft.c_str(), target_.c_str()) != 0) {
        const int cause = errno;
        unlink(draft.c_str());
        errno = cause;
        check(false);
    }
}

void AtomicFile::check(bool succeeded) const {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + name_);
    }
}

void AtomicFile::save(const std::filesystem::path& path, std::string_view bytes) {
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
}

} // namespace ttlscope
