#include "engine/evidence/snapshot/key_count.h"

namespace ttlscope {
namespace {

/// MEMORY USAGE leaves out a key's entry in the table of TTLs, on the releases where that is a block of its own.
double bytesOfTtlEntry(const MemoryLayout& layout) {
    constexpr double kEntry = 24;
    const auto bytes = [&](bool hasDeadline) {
        return static_cast<double>(layout.key({.keySize = 20, .valueSize = 200, .hasDeadline = hasDeadline}).count);
    };
    return bytes(true) - bytes(false) >= kEntry ? bytes(true) - bytes(false) : 0;
}

} // namespace

std::string_view constantTypeName(std::string_view name) {
    for (const std::string_view known : {"string", "hash", "list", "set", "zset", "stream", "array"}) {
        if (name == known) {
            return known;
        }
    }
    return "module";
}

KeyCounter::KeyCounter(KeyCount start, const CensusRequest& request)
    : count_(std::move(start)), showsNames_(request.showsNames),
      ttlEntry_(bytesOfTtlEntry(count_.server.settings().storeRules().memory)), met_(request.families),
      lookedUp_(request.families) {}

void KeyCounter::addMet(const WalkedKey& key) {
    constexpr double kNamesForForms = 1000;
    Family& family = met_.familyOf(key.database, key.name);
    if (key.millisLeft < 0 && family.permanent.keys < kNamesForForms) {
        family.forms.add(key.name);
    }
    add(key, static_cast<double>(key.name.size()), family);
}

void KeyCounter::addMet(const WalkedKey& key, const std::string& pattern, double nameBytes) {
    add(key, nameBytes, met_.familyOf(key.database, key.name, pattern));
}

void KeyCounter::addLookedUp(const WalkedKey& key, const KnownFamily* known) {
    Family& family = lookedUp_.familyOf(key.database, key.name);
    family.recognise(known, known != nullptr ? 1 : 0);
    add(key, static_cast<double>(key.name.size()), family);
}

void KeyCounter::add(const WalkedKey& key, double nameBytes, Family& family) const {
    const bool hasTtl = key.millisLeft >= 0;
    const double bytes = static_cast<double>(key.bytes) + (hasTtl && key.bytes > 0 ? ttlEntry_ : 0);
    const std::string_view type = constantTypeName(key.type);
    const double secondsLeft = hasTtl ? static_cast<double>(key.millisLeft) / 1000 : HUGE_VAL;
    const auto elements = static_cast<double>(std::max<std::int64_t>(1, key.elements));
    (hasTtl ? family.live : family.permanent) += KeyTotals{1, bytes, nameBytes, elements, 1};
    family.bytesVariance += bytes * bytes;
    family.addType({type, 1, bytes});
    family.sizes.add(static_cast<std::uint64_t>(bytes));
    if (bytes > 0 && family.isAmongLargest(bytes)) {
        family.addLargest(
            {key.database, key.name, type, key.elements > 0 ? elements : std::nan(""), 1, secondsLeft, bytes});
    }
    if (hasTtl) {
        family.untilDeadline.add(static_cast<std::uint64_t>(secondsLeft * Family::kStepsPerSecond));
        family.coming.add(key.millisLeft / 1000);
    }
    if (key.idleSeconds >= 0) {
        family.idleSeconds.add(static_cast<std::uint64_t>(key.idleSeconds));
    }
    if (key.frequency >= 0) {
        family.frequency.add(static_cast<std::uint64_t>(key.frequency));
    }
}

/// The indexes have seen each key once and without its weight, or a name that one key has would pass for a common word.
KeyCount KeyCounter::finish() {
    count_.met = met_.finish();
    count_.lookedUp = lookedUp_.finish();
    for (std::vector<Family>* families : {&count_.met, &count_.lookedUp}) {
        for (Family& family : *families) {
            for (LargeKey& key : family.largest) {
                key.name = showsNames_ ? key.name : family.pattern;
            }
        }
    }
    return std::move(count_);
}

} // namespace ttlscope
