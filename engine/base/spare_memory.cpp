#include "engine/base/spare_memory.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

namespace ttlscope {
namespace {

/// The number after `label` in a file of the kernel's, or its first word if the label is empty.
std::optional<std::int64_t> kernelFigure(const char* path, std::string_view label) {
    std::ifstream file(path);
    for (std::string word; !label.empty() && file >> word && word != label;) {
    }
    std::int64_t figure = 0;
    return file >> figure ? std::optional(figure) : std::nullopt;
}

} // namespace

Bytes spareMemory() {
    std::int64_t spare = std::numeric_limits<std::int64_t>::max();
    if (const auto kilobytes = kernelFigure("/proc/meminfo", "MemAvailable:")) {
        spare = *kilobytes * 1024;
    }
    if (const auto limit = kernelFigure("/sys/fs/cgroup/memory.max", "")) {
        spare = std::min(spare, *limit - kernelFigure("/sys/fs/cgroup/memory.stat", "anon").value_or(0));
    }
    return {spare};
}

} // namespace ttlscope
