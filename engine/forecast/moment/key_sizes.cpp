#include "engine/forecast/moment/key_sizes.h"

#include "engine/base/text.h"

#include <cmath>
#include <fmt/format.h>

namespace ttlscope {
namespace {

/// "4K=3" is three keys from 4,096 up to twice that. A bin that cannot be read counts for nothing.
std::pair<double, double> binAndCount(std::string_view item) {
    constexpr double kLargestCount = 1e12;
    const std::size_t equals = std::min(item.find('='), item.size());
    std::string_view label = item.substr(0, equals);
    const std::size_t unit = label.empty() ? std::string_view::npos : std::string_view("KMG").find(label.back());
    label.remove_suffix(unit == std::string_view::npos ? 0 : 1);
    const double bin = toNumber(label).value_or(-1) * std::pow(1024, static_cast<double>(unit + 1));
    const double count = toNumber(item.substr(std::min(equals + 1, item.size()))).value_or(-1);
    return bin >= 0 && count >= 0 && std::max(bin, count) < kLargestCount ? std::pair(bin, count) : std::pair(0.0, 0.0);
}

} // namespace

KeySizes KeySizes::of(const InfoDump& dump) {
    KeySizes sizes;
    for (const InfoDump::DatabaseLine& line : dump.databases()) {
        for (const std::string_view kind :
             {"strings_sizes", "lists_items", "sets_items", "zsets_items", "hashes_items"}) {
            const std::string bins = dump.text(fmt::format("db{}_distrib_{}", line.index, kind));
            for (const std::string_view item : split(bins, ',')) {
                const auto [bin, count] = binAndCount(item);
                const bool isString = kind.starts_with("strings");
                (isString ? sizes.strings : sizes.collections) += count;
                (isString ? sizes.mostStringBytes : sizes.elements) +=
                    count * (isString ? 2 * bin : std::max(bin, 1.5 * bin - 0.5));
            }
        }
    }
    return sizes;
}

} // namespace ttlscope
