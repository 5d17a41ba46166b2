#include "engine/simulation/traces/trace_reader.h"

#include "engine/base/fail.h"
#include "engine/base/files/decoding.h"
#include "engine/base/quantities.h"
#include "engine/simulation/traces/trace_layout.h"

#include <algorithm>

namespace ttlscope {
namespace {
constexpr std::size_t kMostReasons = 20;
constexpr std::int64_t kLinesNamed = 3;
} // namespace

void LineNotes::add(const std::string& what, std::int64_t line) {
    Lines& lines = reasons_[reasons_.size() < kMostReasons || reasons_.contains(what)
                                ? what
                                : "skipped or corrected {} for other reasons"];
    if (++lines.count <= kLinesNamed) {
        lines.first += fmt::format("{}{}", lines.count > 1 ? ", " : "", line);
    }
}

std::vector<std::string> LineNotes::sentences() const {
    std::vector<std::string> all;
    for (const auto& [what, lines] : reasons_) {
        const std::string noun = unit_ + (lines.count == 1 ? "" : "s");
        std::string sentence = what;
        sentence.replace(sentence.find("{}"), 2,
                         fmt::format("{} {}", roundedCount(static_cast<double>(lines.count)), noun));
        all.push_back(
            fmt::format("{} ({} {}{})", sentence, noun, lines.first, lines.count > kLinesNamed ? ", ..." : ""));
    }
    return all;
}

std::unique_ptr<TraceReader> openTrace(const TraceSpec& spec) {
    const std::string name = displayName(spec.file);
    constexpr std::size_t kBytesToRecognise = 1536;
    std::string start;
    auto bytes = within(name, [&] { return unpacked(openBytes(spec.file), &start, kBytesToRecognise); });
    if (isOracleGeneral(start)) {
        return oracleReader(std::move(bytes));
    }
    LineReader lines = within(name, [&] { return LineReader(std::move(bytes)); });
    const auto first = within(name, [&] { return lines.preview(TraceLayout::kLinesToRecognise); });
    const bool monitor = spec.columns.empty() && std::ranges::any_of(first, isMonitorLine);
    return (monitor ? monitorReader : delimitedReader)(std::move(lines), spec);
}

} // namespace ttlscope
