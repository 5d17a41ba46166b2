#pragma once

#include "engine/base/units.h"
#include "engine/cache/store/collection_shape.h"
#include "engine/evidence/snapshot/rdb_format.h"
#include "engine/evidence/snapshot/rdb_input.h"

#include <optional>

namespace ttlscope {

/// The little of a value's contents that tells what a job is. Reading the value fills it in.
struct Glimpse {
    static constexpr std::size_t kMostFields = 64;

    std::vector<std::string> ends{};   ///< A list's first and last items.
    std::vector<std::string> fields{}; ///< A hash's first names and values in turn. A long one may be cut short.
    std::function<void(std::string_view member, double score)> onScore{}; ///< Hears each of a sorted set's.

    /// Null if the hash has no such field.
    [[nodiscard]] const std::string* field(std::string_view name) const;
};

/// What a value amounts to. Its contents are never kept.
struct RdbValue {
    std::string_view type = "string";
    std::uint64_t size = 0;                 ///< Of a string.
    std::uint64_t elements = 1;             ///< As the server counts them; 1 if that cannot be told.
    std::uint64_t blocks = 1;               ///< Those that are freed one by one. A packed collection is one.
    std::optional<CollectionShape> shape{}; ///< Of anything but a string.
    std::optional<std::int64_t> integer{};  ///< If it is a string that the server keeps as a number.
};

RdbValue rdbValueOf(const CollectionShape& shape);

/// Throws InputError for one that this format does not have, or that cannot be read.
RdbType rdbTypeOf(std::uint8_t byte, const RdbFormat& format);

/// Reads past one value of this type. `onFieldDeadline` gets the Unix time of each hash field that has one.
RdbValue readRdbValue(RdbInput& input, RdbType type, const RdbFormat& format,
                      const std::function<void(Millis)>& onFieldDeadline, Glimpse* glimpse = nullptr);

/// Strings with all their bytes.
std::vector<std::string> readStrings(RdbInput& input, std::uint64_t count);
/// The names of a hash's fields: those that come with it, or those of a template that the snapshot has given.
std::vector<std::string> readOwnTemplate(RdbInput& input);
const std::vector<std::string>& templateOf(const RdbFormat& format, std::uint64_t id);

/// What a module wrote, which describes itself. Returns its size.
std::uint64_t skipModuleData(RdbInput& input);

/// A deadline as a file has it, within a range that allows arithmetic.
Millis rdbDeadline(std::uint64_t millis);

} // namespace ttlscope
