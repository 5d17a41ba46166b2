#include "engine/cache/store/slot_code.h"

#include "engine/base/random.h"
#include "engine/cache/store/scan_order.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

namespace ttlscope {
namespace {

__extension__ using Wide = unsigned __int128;

constexpr std::uint64_t kAllSlots = 16'384;
constexpr std::uint64_t kCodeMask = (1ULL << SlotCode::kBits) - 1;
constexpr std::uint64_t kGroup = 1000;
/// With fewer, two digits are too few to choose from, and all the slots are folded into the node's instead.
constexpr std::uint64_t kLeastSlotsToChoose = 1024;

constexpr std::uint16_t crcAfter(std::uint16_t crc, std::uint64_t byte) {
    constexpr std::uint64_t kPolynomial = 0x1021;
    std::uint64_t bits = crc ^ byte << 8;
    for (int bit = 0; bit < 8; ++bit) {
        bits = bits << 1 ^ (bits >> 15 & 1) * kPolynomial;
    }
    return static_cast<std::uint16_t>(bits);
}

/// A CRC is linear, so each group of three digits changes it in a way that depends on the group's place alone.
const auto kGroupChanges = []() noexcept {
    std::array<std::array<std::uint16_t, kGroup>, 4> changes{};
    for (std::uint64_t digits = 0; digits < kGroup; ++digits) {
        std::uint16_t crc = crcAfter(crcAfter(crcAfter(0, digits / 100), digits / 10 % 10), digits % 10);
        for (auto& place : changes) {
            place[digits] = crc;
            crc = crcAfter(crcAfter(crcAfter(crc, 0), 0), 0);
        }
    }
    return changes;
}();

std::uint16_t crcOfName(std::string_view prefix, int digits) {
    return crc16(fmt::format("{}{:02}{:016}", prefix, digits, 0));
}

/// Like scramble(), within the bits of a code. A shift of over half of them undoes itself.
constexpr std::uint64_t mix(std::uint64_t x, const std::array<std::uint64_t, 2>& factors) {
    constexpr int kShift = SlotCode::kBits / 2 + 1;
    x = (x ^ x >> kShift) * factors[0] & kCodeMask;
    x = (x ^ x >> kShift) * factors[1] & kCodeMask;
    return x ^ x >> kShift;
}

} // namespace

std::uint16_t crc16(std::string_view text) {
    std::uint16_t crc = 0;
    for (const char byte : text) {
        crc = crcAfter(crc, static_cast<unsigned char>(byte));
    }
    return crc;
}

SlotCode::SlotCode(std::uint64_t slots) : width_(~0ULL / slots) {
    std::vector<std::uint64_t> changes;
    for (int digits = 0; digits < 100 && slots >= kLeastSlotsToChoose; ++digits) {
        changes.push_back((crcOfName("", digits) ^ crcOfName("", 0)) % kAllSlots);
    }
    std::vector<std::uint16_t> chosen(kAllSlots);
    for (std::uint64_t slot = 0; slot < kAllSlots; ++slot) {
        const auto first = std::ranges::find_if(changes, [&](std::uint64_t change) { return (slot ^ change) < slots; });
        chosen[slot] = static_cast<std::uint16_t>(first != changes.end() ? slot ^ *first : slot * slots / kAllSlots);
    }
    chosen_ = std::make_shared<const std::vector<std::uint16_t>>(std::move(chosen));
}

SlotCode SlotCode::withPrefix(std::string_view prefix) const {
    SlotCode family = *this;
    family.crcOfZero_ = crcOfName(prefix, 0);
    return family;
}

std::uint64_t SlotCode::hash(std::uint64_t code, std::uint64_t number) const {
    constexpr std::uint64_t kTwoGroups = kGroup * kGroup;
    const auto low = static_cast<std::uint32_t>(number % kTwoGroups);
    std::uint64_t crc = std::uint64_t{crcOfZero_} ^ kGroupChanges[0][low % kGroup] ^ kGroupChanges[1][low / kGroup];
    if (const std::uint64_t high = number / kTwoGroups; high > 0) {
        crc ^= std::uint64_t{kGroupChanges[2][high % kGroup]} ^ kGroupChanges[3][high / kGroup % kGroup];
    }
    const Wide within = Wide{mix(code & kCodeMask, kScrambleFactors) << (64 - kBits)} * width_ >> 64;
    return reverseBits((*chosen_)[crc % kAllSlots] * width_ + static_cast<std::uint64_t>(within));
}

std::uint64_t SlotCode::codeOf(std::uint64_t hash) const {
    const Wide mixed = ((Wide{reverseBits(hash) % width_} << kBits) + width_ - 1) / width_;
    return mix(static_cast<std::uint64_t>(mixed), kUnscrambleFactors);
}

} // namespace ttlscope
