#include "tests/fuzz/targets.h"

#include <cstdint>
#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const char* const name = std::getenv("TTLSCOPE_FUZZ_TARGET");
    static const ttlscope::fuzz::Target target = ttlscope::fuzz::targets().at(name != nullptr ? name : "scenario");
    target({reinterpret_cast<const char*>(data), size});
    return 0;
}
