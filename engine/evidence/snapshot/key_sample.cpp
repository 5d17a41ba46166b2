#include "engine/evidence/snapshot/key_sample.h"
#include "engine/base/random.h"

#include <algorithm>
#include <cstring>

namespace ttlscope {

// Eight bytes at a time, each stirred in by a multiplication, and then the finish of SplitMix64.
std::uint64_t hashOfKeyName(std::string_view name) {
    std::uint64_t hash = name.size();
    const auto stir = [&hash](std::uint64_t word) {
        hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
        hash ^= hash >> 32;
    };
    std::uint64_t word = 0;
    for (; name.size() >= sizeof word; name.remove_prefix(sizeof word)) {
        std::memcpy(&word, name.data(), sizeof word);
        stir(word);
    }
    word = 0;
    for (const char c : name) {
        word = (word << 8) | static_cast<unsigned char>(c);
    }
    stir(word);
    return scramble(hash);
}

void KeySample::insert(const SampledKey& key) {
    const auto place = std::ranges::lower_bound(keys_, key.hash, {}, &SampledKey::hash) - keys_.begin();
    // One name may be in several databases or files. The first stands for them all.
    if (place < std::ssize(keys_) && keys_[static_cast<std::size_t>(place)].hash == key.hash) {
        return;
    }
    if (keys_.size() == kMostKeys) {
        keys_.pop_back();
    }
    keys_.insert(keys_.begin() + place, key);
    if (keys_.size() == kMostKeys) {
        largestHash_ = keys_.back().hash;
    }
}

const SampledKey* KeySample::find(std::uint64_t hash) const {
    const auto place = std::ranges::lower_bound(keys_, hash, {}, &SampledKey::hash);
    return place != keys_.end() && place->hash == hash ? &*place : nullptr;
}

KeySample& KeySample::operator+=(const KeySample& other) {
    for (const SampledKey& key : other.keys_) {
        add(key);
    }
    return *this;
}

} // namespace ttlscope
