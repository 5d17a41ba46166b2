#pragma once

#include "engine/advice/remedies/stakes.h"
#include "engine/base/limits.h"

namespace ttlscope {

/// The TTLs for stored keys that must be kept for `ttl`. Any of them may just have been written, so none gets less.
inline TtlShare backfillFor(Millis ttl) { return {ttl, std::min(ttl + ttl / 4, wholeMillis(limits::kTtl))}; }

/// A shell script that counts the stored keys of a family that have no TTL. Run with APPLY=1, it gives each one from
/// `ttl`. It is empty unless a snapshot shows that it can reach this family and no other, and that they may expire.
std::string backfillScript(const Stakes& stakes, const Stake& stake, const TtlShare& ttl);

/// Any text as one word of a shell.
std::string shellWord(std::string_view text);

} // namespace ttlscope
