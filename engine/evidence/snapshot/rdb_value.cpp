#include "engine/evidence/snapshot/rdb_value.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/text.h"
#include "engine/evidence/snapshot/rdb_packed.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace ttlscope {
namespace {

using enum RdbType;

constexpr std::size_t kStreamId = 16;
/// A ziplist or listpack with this count has more, and must be walked.
constexpr std::uint64_t kUncounted = 65'535;

RdbValue opaqueValue(std::string_view type, std::uint64_t elements, std::uint64_t blocks, std::uint64_t bytes) {
    return {type, 0, elements, blocks,
            CollectionShape{.encoding = CollectionShape::Encoding::Opaque, .packedBytes = bytes}};
}

class ValueReader {
public:
    ValueReader(RdbInput& input, const RdbFormat& format, const std::function<void(Millis)>& onFieldDeadline,
                Glimpse* glimpse)
        : input_(input), format_(format), onFieldDeadline_(onFieldDeadline), glimpse_(glimpse) {}

    RdbValue read(RdbType type) {
        if (type == ModuleValue) {
            input_.length();
            return opaqueValue("module", 1, 1, skipModuleData(input_));
        }
        if (type == ArrayWithTemplate || type == ArrayOfTemplate) {
            return arrayOfValues(type == ArrayOfTemplate ? templateOf(format_, input_.length()).size()
                                                         : readOwnTemplate(input_).size());
        }
        return type == SparseArray ? sparseArray() : rdbValueOf(shapeOf(type));
    }

private:
    CollectionShape shapeOf(RdbType type) {
        switch (type) {
        case PlainList:
            return plainList();
        case PlainSet:
            return loose(ValueType::Set, [] {}, [] {});
        case TextSortedSet:
            return loose(ValueType::SortedSet, [] {}, [&] { textScore(); });
        case SortedSet:
            return loose(ValueType::SortedSet, [] {}, [&] { score(std::bit_cast<double>(input_.fixed(8))); });
        case PlainHash:
            return loose(ValueType::Hash, [] {}, [] {});
        case ZipmapHash:
            return packed(ValueType::Hash, 0, 1, 1);
        case ZiplistList:
            return packed(ValueType::List, 8, 2, 1);
        case ZiplistSortedSet:
            return packed(ValueType::SortedSet, 8, 2, 2);
        case ZiplistHash:
            return packed(ValueType::Hash, 8, 2, 2);
        case Intset:
            return packed(ValueType::Set, 4, 4, 1);
        case ListpackHash:
            return packed(ValueType::Hash, 4, 2, 2);
        case ListpackSortedSet:
            return packed(ValueType::SortedSet, 4, 2, 2);
        case ListpackSet:
            return packed(ValueType::Set, 4, 2, 1);
        case ZiplistQuicklist:
        case ListpackQuicklist:
            return quicklist(type == ListpackQuicklist);
        case EarlyTimedHash:
            return format_.isValkey() ? loose(
                                            ValueType::Hash, [] {}, [&] { fieldDeadline(input_.fixed(8)); })
                                      : timedHash(1);
        case TimedHash:
            return timedHash(input_.fixed(8));
        case TimedListpack:
            input_.skip(8);
            return timedListpack();
        case EarlyTimedListpack:
            return timedListpack();
        case ListpackWithTemplate:
            readOwnTemplate(input_);
            return listpackOfValues();
        case ListpackOfTemplate:
            return listpackOfValues();
        default:
            return stream(type);
        }
    }

    void textScore() {
        constexpr std::uint8_t kNotANumber = 253; // and the two infinities
        const std::uint8_t size = input_.byte();
        score(toNumber(input_.take(size < kNotANumber ? size : 0)).value_or(HUGE_VAL));
    }

    /// Of the member that was read last.
    void score(double value) {
        if (glimpse_ != nullptr && glimpse_->onScore) {
            glimpse_->onScore(member_, value);
        }
    }

    /// Reads a member, a name or a value, and returns its size.
    std::uint64_t elementSize(ValueType type) {
        constexpr std::size_t kLongestField = 64;
        constexpr std::size_t kLongestMember = 512;
        const bool isField =
            glimpse_ != nullptr && type == ValueType::Hash && glimpse_->fields.size() < 2 * Glimpse::kMostFields;
        if (!isField && !(glimpse_ != nullptr && glimpse_->onScore)) [[likely]] {
            return stringSize();
        }
        const RdbInput::String text = input_.string(isField ? kLongestField : kLongestMember);
        (isField ? glimpse_->fields.emplace_back() : member_) = text.bytes.substr(0, kLongestMember);
        return text.size;
    }

    void glimpseItems(ValueType type, std::vector<std::string> items) {
        if (type == ValueType::Hash) {
            glimpse_->fields = std::move(items);
        } else if (type == ValueType::List && !items.empty()) {
            glimpse_->ends = {glimpse_->ends.empty() ? items.front() : glimpse_->ends.front(), items.back()};
        } else if (type == ValueType::SortedSet) {
            for (std::size_t i = 1; i < items.size(); i += 2) {
                member_ = items[i - 1];
                score(toNumber(items[i]).value_or(HUGE_VAL));
            }
        }
    }

    void fieldDeadline(std::uint64_t deadline) {
        if (static_cast<std::int64_t>(deadline) > 0) {
            ++fieldDeadlines_;
            onFieldDeadline_(rdbDeadline(deadline));
        }
    }

    std::uint64_t stringSize() { return input_.string(0).size; }

    /// Members, or names and values, each between whatever `before` and `after` read.
    template <class Before, class After> CollectionShape loose(ValueType type, Before before, After after) {
        const std::uint64_t count = input_.length();
        std::uint64_t members = 0;
        std::uint64_t values = 0;
        for (std::uint64_t element = 0; element < count; ++element) {
            before();
            members += elementSize(type);
            values += type == ValueType::Hash ? elementSize(type) : 0;
            after();
        }
        return {.type = type,
                .elements = count,
                .memberSize = meanSize(members, count),
                .valueSize = meanSize(values, count),
                .withDeadline = fieldDeadlines_,
                .hasHadDeadline = fieldDeadlines_ > 0};
    }

    /// One blob, whose header has the count of its items. A ziplist has that at 8, and a listpack at 4.
    CollectionShape packed(ValueType type, std::size_t countAt, std::size_t countBytes, std::uint64_t itemsPerElement,
                           bool mayGlimpse = true) {
        constexpr std::size_t kLongestHeader = 16;
        const bool glimpses = glimpse_ != nullptr && mayGlimpse && countBytes == 2;
        const RdbInput::String blob = input_.string(glimpses ? RdbInput::kLongestKept : kLongestHeader);
        if (glimpses && blob.isWhole()) {
            glimpseItems(type, countAt == 8 ? ziplistItems(blob.bytes) : listpackItems(blob.bytes));
        }
        const bool unread = blob.bytes.empty() && blob.size > 0;
        const std::uint64_t items = unread ? kUncounted : numberIn(blob.bytes, countAt, countBytes);
        return {.type = type,
                .encoding = CollectionShape::Encoding::Packed,
                .elements = items / itemsPerElement,
                .packedBytes = blob.size,
                .nodes = 1,
                .openNodeBytes = blob.size};
    }

    /// A hash whose names are in a template. Its first item is the template's id.
    CollectionShape listpackOfValues() {
        CollectionShape hash = packed(ValueType::Hash, 4, 2, 1, false);
        hash.elements -= std::min<std::uint64_t>(hash.elements, 1);
        return hash;
    }

    /// The same with a pointer and a block for each value, whose header and rounding are taken to add 8 bytes.
    RdbValue arrayOfValues(std::uint64_t fields) {
        constexpr std::uint64_t kPerValue = 16;
        std::uint64_t bytes = 0;
        for (std::uint64_t field = 0; field < fields; ++field) {
            bytes += stringSize() + kPerValue;
        }
        return opaqueValue(typeName(ValueType::Hash), fields, fields, bytes);
    }

    /// From before Redis 3.2, when each item had a node.
    CollectionShape plainList() {
        CollectionShape list = loose(ValueType::List, [] {}, [] {});
        list.nodes = list.elements;
        list.packedBytes = list.elements * list.memberSize;
        list.openNodeBytes = list.memberSize;
        return list;
    }

    /// A list grows at either end, so its smallest node is taken for the open one.
    CollectionShape quicklist(bool ofListpacks) {
        constexpr std::uint64_t kPlainNode = 1;
        CollectionShape list{.type = ValueType::List, .nodes = input_.length()};
        for (std::uint64_t node = 0; node < list.nodes; ++node) {
            const bool plain = ofListpacks && input_.length() == kPlainNode;
            const CollectionShape part =
                plain ? CollectionShape{.elements = 1, .packedBytes = stringSize()}
                      : packed(ValueType::List, ofListpacks ? 4 : 8, 2, 1, node == 0 || node + 1 == list.nodes);
            list.elements += part.elements;
            list.packedBytes += part.packedBytes;
            list.openNodeBytes = node == 0 ? part.packedBytes : std::min(list.openNodeBytes, part.packedBytes);
        }
        return list;
    }

    /// A field's deadline counts from `earliest`, plus one so that 0 is none.
    CollectionShape timedHash(std::uint64_t earliest) {
        const auto deadline = [&] {
            const std::uint64_t after = input_.length();
            fieldDeadline(after == 0 ? 0 : after + earliest - 1);
        };
        return loose(ValueType::Hash, deadline, [] {});
    }

    /// Each field is a name, a value and a deadline.
    CollectionShape timedListpack() {
        const RdbInput::String blob = input_.string(RdbInput::kLongestKept);
        if (!blob.isWhole()) {
            fail("a packed hash with field TTLs is larger than the limit of {} MB", RdbInput::kLongestKept >> 20);
        }
        const std::vector<std::string> items = listpackItems(blob.bytes);
        for (std::size_t i = 2; i < items.size(); i += 3) {
            fieldDeadline(static_cast<std::uint64_t>(toInteger(items[i]).value_or(0)));
        }
        return {.encoding = CollectionShape::Encoding::Packed,
                .elements = items.size() / 3,
                .packedBytes = blob.size,
                .withDeadline = fieldDeadlines_,
                .hasHadDeadline = true};
    }

    /// Numbers and short strings live in their slots. The slots that are empty are not counted.
    RdbValue sparseArray() {
        enum Tag : std::uint8_t { LongText, Integer, Real, ShortText };
        constexpr std::uint64_t kSlot = 8;
        const std::uint64_t elements = input_.length();
        std::uint64_t blocks = 1;
        std::uint64_t bytes = 0;
        const bool hasInsertPosition = input_.length() != 0;
        input_.skipLengths(hasInsertPosition ? 1 : 0);
        for (std::uint64_t element = 0; element < elements; ++element) {
            input_.length(); // its index
            const std::uint64_t tag = input_.length();
            if (tag == LongText) {
                bytes += stringSize();
                ++blocks;
            } else if (tag == ShortText) {
                input_.string(0);
            } else if (tag == Integer || tag == Real) {
                input_.skip(8);
            } else {
                fail("an array's element has the unknown tag {}; the file is damaged", tag);
            }
            bytes += kSlot;
        }
        return opaqueValue("array", elements, blocks, bytes);
    }

    template <class Action> void forEach(Action action) {
        for (std::uint64_t left = input_.length(); left > 0; --left) {
            action();
        }
    }

    CollectionShape stream(RdbType type) {
        CollectionShape value{.type = ValueType::Stream};
        forEach([&] {
            input_.string(0); // its first ID
            value.openNodeBytes = stringSize();
            value.packedBytes += value.openNodeBytes;
            ++value.nodes;
        });
        value.elements = input_.length();
        input_.skipLengths(type >= Stream2 ? 7 : 2);
        forEach([&] { consumerGroup(type, value); });
        if (type >= Stream4) { // what makes producers idempotent
            input_.skipLengths(2);
            forEach([&] {
                input_.string(0);
                forEach([&] {
                    input_.string(0);
                    input_.skipLengths(2);
                });
            });
            input_.skipLengths(2);
        }
        return value;
    }

    void consumerGroup(RdbType type, CollectionShape& stream) {
        input_.string(0);
        ++stream.readers;
        input_.skipLengths(type >= Stream2 ? 3 : 2);
        std::optional<std::uint64_t> lastMillis;
        forEach([&] {
            const std::uint64_t millis = input_.fixed(8);
            stream.pendingMillis += std::exchange(lastMillis, millis) == millis ? 0U : 1U;
            ++stream.pending;
            input_.skip(8 + 8); // the rest of its ID, and when it was delivered
            input_.length();
        });
        forEach([&] {
            input_.string(0);
            ++stream.readers;
            input_.skip(type >= Stream3 ? 16 : 8);
            forEach([&] { input_.skip(kStreamId); });
        });
        if (type >= Stream5) { // the pending entries that XNACK gave back
            forEach([&] { input_.skip(kStreamId); });
        }
    }

    RdbInput& input_;
    const RdbFormat& format_;
    const std::function<void(Millis)>& onFieldDeadline_;
    Glimpse* glimpse_;
    std::string member_;
    std::uint64_t fieldDeadlines_ = 0;
};

} // namespace

const std::string* Glimpse::field(std::string_view name) const {
    for (std::size_t i = 1; i < fields.size(); i += 2) {
        if (fields[i - 1] == name) {
            return &fields[i];
        }
    }
    return nullptr;
}

RdbValue rdbValueOf(const CollectionShape& shape) {
    const bool inNodes = shape.type == ValueType::List || shape.type == ValueType::Stream;
    return {.type = typeName(shape.type),
            .elements = shape.type == ValueType::String ? 1 : shape.elements, // a HyperLogLog
            .blocks = shape.encoding == CollectionShape::Encoding::Packed ? 1
                      : inNodes                                           ? shape.nodes
                                                                          : shape.elements,
            .shape = shape};
}

RdbType rdbTypeOf(std::uint8_t byte, const RdbFormat& format) {
    constexpr std::uint8_t kNeverUsed = 8;
    const auto type = static_cast<RdbType>(byte);
    const RdbType last = format.isValkey() ? EarlyTimedHash : format.hasTemplates() ? ArrayOfTemplate : SparseArray;
    if (type > last || type == OldModule || byte == kNeverUsed) {
        fail("found the unknown type {}; the file is damaged, or from a newer server or a fork", byte);
    }
    return type;
}

RdbValue readRdbValue(RdbInput& input, RdbType type, const RdbFormat& format,
                      const std::function<void(Millis)>& onFieldDeadline, Glimpse* glimpse) {
    if (type == PlainString) [[likely]] {
        // A snapshot has numbers of over 32 bits as text. Their length is all that lies before them.
        const std::string_view ahead = input.peek(2);
        const bool mayBeLong =
            ahead.size() == 2 && ahead[0] >= 10 && ahead[0] <= 20 && ahead[1] >= '1' && ahead[1] <= '9';
        const RdbInput::String text = input.string(mayBeLong ? 20 : 0);
        if (!text.isInteger && !mayBeLong) [[likely]] {
            return {.size = text.size};
        }
        const auto integer = toInteger(text.bytes);
        return {.size = integer ? 0 : text.size, .integer = integer};
    }
    return ValueReader(input, format, onFieldDeadline, glimpse).read(type);
}

std::vector<std::string> readStrings(RdbInput& input, std::uint64_t count) {
    std::vector<std::string> strings;
    for (; count > 0; --count) {
        // One that is packed and huge cannot be had, but its size is what matters.
        const RdbInput::String text = input.string(limits::kStringBytes);
        strings.emplace_back(text.bytes).resize(std::min<std::uint64_t>(text.size, limits::kStringBytes));
    }
    return strings;
}

std::vector<std::string> readOwnTemplate(RdbInput& input) {
    enum Form : std::uint8_t { Listpack, Strings };
    const std::uint64_t form = input.length();
    if (form > Strings) {
        fail("a hash's template has the unknown form {}; the file is damaged", form);
    }
    return form == Strings ? readStrings(input, input.length()) : listpackItems(readStrings(input, 1).front());
}

const std::vector<std::string>& templateOf(const RdbFormat& format, std::uint64_t id) {
    const auto found = format.templates.find(id);
    if (found == format.templates.end()) {
        fail("a hash refers to the template {}, which did not come before it; the file is damaged", id);
    }
    return found->second;
}

std::uint64_t skipModuleData(RdbInput& input) {
    enum Tag : std::uint8_t { End, Signed, Unsigned, Float, Double, Text };
    const std::uint64_t start = input.offset();
    for (std::uint64_t tag = input.length(); tag != End; tag = input.length()) {
        if (tag > Text) {
            fail("a module's data has the unknown tag {}", tag);
        }
        if (tag == Text) {
            input.string(0);
        } else if (tag >= Float) {
            input.skip(tag == Float ? 4 : 8);
        } else {
            input.length();
        }
    }
    return input.offset() - start;
}

Millis rdbDeadline(std::uint64_t millis) {
    constexpr std::int64_t kFurthest = 1LL << 60;
    return Millis(std::clamp(static_cast<std::int64_t>(millis), -kFurthest, kFurthest));
}

} // namespace ttlscope
