#include "engine/evidence/snapshot/rdb_reader.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"

namespace ttlscope {
namespace {

constexpr std::size_t kMagicBytes = 9;
constexpr std::size_t kLongestProperty = 256;
constexpr int kNewestOfRedis = 15;
constexpr int kFirstWithChecksum = 5;

enum RdbOpcode : std::uint8_t {
    HashTemplate = 242,
    KeyMetadata, ///< In Valkey's own versions: slots that are being imported.
    SlotSizes,
    FunctionLibrary,
    EarlyFunction,
    ModuleAux,
    IdleTime,
    Frequency,
    Property,
    TableSizes,
    DeadlineInMillis,
    DeadlineInSeconds,
    SelectDatabase,
    EndOfFile,
};

/// Redis Enterprise puts these among the types. One number follows each, and says nothing of expiry.
enum EnterpriseOpcode : std::uint8_t {
    AgeInRam = 107,
    ShardSlot = 121,
};

class RdbReader {
public:
    RdbReader(RdbInput& input, RdbListener& listener) : input_(input), listener_(listener) {}

    RdbFormat read() {
        readMagic();
        const std::function<void(Millis)> onField = [&](Millis deadline) { listener_.fieldDeadline(deadline); };
        for (std::uint8_t type = input_.byte(); type != EndOfFile; type = input_.byte()) {
            if (type >= (format_.hasTemplates() ? HashTemplate : KeyMetadata)) {
                readOpcode(type);
                continue;
            }
            if (!isValkey_ && (type == AgeInRam || type == ShardSlot)) {
                format_.isEnterprise = true;
                input_.skipLengths(1);
                continue;
            }
            key_.type = rdbTypeOf(type, format_);
            const std::size_t longest = listener_.longestName();
            const RdbInput::String name = input_.string(longest);
            name_.resize(std::max(name_.size(), std::min(name.bytes.size(), longest)));
            key_.name = {name_.data(), name.bytes.copy(name_.data(), longest)};
            key_.nameSize = name.size;
            listener_.key(key_);
            listener_.value(key_, readRdbValue(input_, key_.type, format_, onField, listener_.glimpse()));
            key_ = {.database = key_.database};
        }
        if (format_.version >= kFirstWithChecksum) {
            const std::uint64_t computed = input_.checksum();
            const std::uint64_t stored = input_.fixed(8);
            format_.hasChecksum = stored != 0;
            if (format_.hasChecksum && stored != computed) {
                fail("the checksum does not match what comes before it; the file is damaged");
            }
        }
        return format_;
    }

private:
    void readMagic() {
        const std::string_view magic = input_.take(kMagicBytes);
        if (!isSnapshot(magic)) {
            fail("expected a snapshot, which starts with REDIS or VALKEY and a version");
        }
        isValkey_ = magic.starts_with('V');
        format_.version = static_cast<int>(toInteger(magic.substr(isValkey_ ? 6 : 5)).value_or(0));
        if (isValkey_ ? format_.version != RdbFormat::kFirstOfValkey
                      : format_.version < 1 || format_.version > kNewestOfRedis) {
            fail("it is of version {}; expected up to {}, or Valkey's {}", format_.version, kNewestOfRedis,
                 RdbFormat::kFirstOfValkey);
        }
    }

    void readOpcode(std::uint8_t opcode) {
        switch (opcode) {
        case DeadlineInMillis:
            key_.deadline = rdbDeadline(input_.fixed(8));
            break;
        case DeadlineInSeconds:
            key_.deadline = rdbDeadline(input_.fixed(4) * 1000);
            break;
        case IdleTime:
            key_.idleSeconds = input_.length();
            break;
        case Frequency:
            key_.frequency = input_.byte();
            break;
        case SelectDatabase:
            key_.database = input_.length();
            break;
        case TableSizes:
            input_.skipLengths(2);
            break;
        case Property:
            readProperty();
            break;
        case ModuleAux:
            input_.skipLengths(3);
            skipModuleData(input_);
            break;
        case FunctionLibrary:
            input_.string(0);
            break;
        case SlotSizes:
            listener_.slot(input_.length());
            input_.skipLengths(2);
            break;
        case HashTemplate: {
            std::vector<std::string>& names = format_.templates[input_.length()];
            names = readStrings(input_, input_.length());
            break;
        }
        case KeyMetadata:
            skipMetadata();
            break;
        default:
            fail("found a function in the form of a release candidate of Redis 7.0, which no server loads");
        }
    }

    void readProperty() {
        const std::string name(input_.string(kLongestProperty).bytes);
        const std::string_view text = input_.string(kLongestProperty).bytes;
        if (name == "slot-info") { // the slot, and the sizes of its tables
            listener_.slot(static_cast<std::uint64_t>(toInteger(text.substr(0, text.find(','))).value_or(0)));
        } else {
            listener_.property(name, text);
        }
    }

    void skipMetadata() {
        if (isValkey_) {
            input_.string(0);
        }
        for (std::uint64_t left = input_.length(); left > 0; --left) {
            if (isValkey_) {
                input_.skipLengths(2);
            } else {
                input_.skip(4);
                skipModuleData(input_);
            }
        }
    }

    RdbInput& input_;
    RdbListener& listener_;
    RdbFormat format_;
    bool isValkey_ = false;
    RdbKey key_;
    std::string name_;
};

} // namespace

bool isSnapshot(std::string_view start) {
    const std::size_t letters = start.starts_with("REDIS") ? 5 : start.starts_with("VALKEY") ? 6 : 0;
    return letters > 0 && start.size() >= kMagicBytes && start.find_first_not_of("0123456789", letters) >= kMagicBytes;
}

RdbFormat readRdb(RdbInput& input, RdbListener& listener) {
    try {
        return RdbReader(input, listener).read();
    } catch (const InputError& error) {
        fail("at byte {}: {}", input.offset(), error.what());
    }
}

} // namespace ttlscope
