#include "engine/cache/mapped_array.h"

#include "engine/base/spare_memory.h"

#include <cstring>
#include <new>
#include <sys/mman.h>

namespace ttlscope {

namespace {

void* freshPages(std::size_t bytes) {
    return mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

void* grownPages(void* old, std::size_t oldBytes, std::size_t bytes) {
#ifdef __SANITIZE_THREAD__
    // ThreadSanitizer does not follow mremap, and takes another thread's reuse of the address for a race.
    void* grown = freshPages(bytes);
    if (grown != MAP_FAILED) {
        std::memcpy(grown, old, oldBytes);
        munmap(old, oldBytes);
    }
    return grown;
#else
    return mremap(old, oldBytes, bytes, MREMAP_MAYMOVE);
#endif
}

} // namespace

Mapping::~Mapping() {
    if (data_ != nullptr) {
        munmap(data_, bytes_);
    }
}

void Mapping::growTo(std::size_t bytes) {
    if (bytes <= bytes_) {
        return;
    }
    // Lookups land at random, so with small pages most of them would also miss the TLB.
    constexpr std::size_t kHugePage = 2U << 20;
    const bool huge = bytes >= kHugePage / 4;
    if (huge) {
        bytes = (bytes + kHugePage - 1) / kHugePage * kHugePage;
    }
    constexpr std::size_t kWorthAsking = 32U << 20;
    if (const std::size_t growth = bytes - bytes_;
        growth >= kWorthAsking && std::cmp_greater(growth * 2, spareMemory().count)) {
        throw std::bad_alloc(); // twice, as tables and indexes grow along with the entries
    }
    void* grown = data_ == nullptr ? freshPages(bytes) : grownPages(data_, bytes_, bytes);
    if (grown == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr): the system's own constant
        throw std::bad_alloc();
    }
    if (huge) {
        madvise(grown, bytes, MADV_HUGEPAGE);
    }
    data_ = grown;
    bytes_ = bytes;
}

} // namespace ttlscope
