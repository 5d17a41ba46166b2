#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

namespace ttlscope {

/// What a column of a delimited trace can hold.
enum class Role { Time, Key, Op, Size, KeySize, Ttl, Database, Count };

constexpr std::array<std::string_view, 8> kRoleNames{"time", "key", "op", "size", "key-size", "ttl", "db", "count"};

/// For each role, a column's heading or its number from 1. All empty means "recognise them".
struct ColumnChoice {
    std::array<std::string, kRoleNames.size()> columns;

    /// Reads "key=lbn,time=ts". A heading that holds a comma goes in double quotes.
    static ColumnChoice parse(std::string_view text);
    void set(std::string_view role, std::string_view column);

    /// What parse() reads.
    [[nodiscard]] std::string text() const;
    [[nodiscard]] bool empty() const { return *this == ColumnChoice(); }
    bool operator==(const ColumnChoice&) const = default;
};

struct TraceSpec {
    static constexpr std::string_view kStandardInput = "-";

    std::filesystem::path file;
    ColumnChoice columns{};
    bool fillOnMiss = false;
    std::int64_t oneIn = 1; ///< It has one in this many of the server's keys.

    bool operator==(const TraceSpec&) const = default;
};

} // namespace ttlscope
