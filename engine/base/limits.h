#pragma once

#include "engine/base/units.h"

#include <cstddef>

/// What input may ask for. docs/limits.md lists these for users.
namespace ttlscope::limits {

constexpr std::int64_t kKeys = 200'000'000;
constexpr std::int64_t kKeysUnderAuto = 50'000'000; ///< About 3 GB for each lane.
constexpr std::int64_t kFields = 50'000'000;
constexpr std::int64_t kKeyspace = 1'000'000'000'000;
constexpr double kRate = 100'000'000;
constexpr std::size_t kStreams = 1000;
constexpr std::size_t kChanges = 100'000;
constexpr std::int64_t kDatabases = 65'535;
constexpr Duration kRun = 24h * 366;
constexpr Duration kTtl = 24h * 36'525;
constexpr std::int64_t kStringBytes = 512LL << 20;
constexpr std::int64_t kCollectionBytes = 2LL << 30;
constexpr std::int64_t kElements = 10'000'000;
constexpr std::size_t kTextFileBytes = 512U << 20; ///< A month of 20 servers' metrics takes a third of that.
constexpr std::size_t kTextFileLines = 5'000'000;
constexpr std::size_t kYamlBytes = 512U << 10;
constexpr std::size_t kReplyBytes = 4U << 20;
constexpr std::int64_t kServerKeys = 10'000'000'000;
constexpr int kNesting = 32;
constexpr int kIncludes = 1000;
constexpr std::int64_t kRepeats = 1'000'000;
constexpr std::size_t kLineBytes = 16U << 20;
constexpr std::int64_t kRows = 100'000'000;

} // namespace ttlscope::limits
