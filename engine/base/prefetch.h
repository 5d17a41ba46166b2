#pragma once

namespace ttlscope {

/// Asks for the cache line at `address`, which need not be valid.
inline void prefetchLine(const void* address) {
    __builtin_prefetch(address);
    asm volatile(""); // GCC takes a function that only prefetches for one without effect, and drops calls to it
}

} // namespace ttlscope
