#pragma once

#include "engine/advice/remedies/remedy.h"
#include "engine/simulation/run/simulation.h"

namespace ttlscope {

struct Family;

/// Whether a framework keeps jobs, locks or logins under this pattern.
bool lossMatters(std::string_view pattern);
/// Whether it is a name that the importer gave to some keys, such as keys-without-ttl, and no pattern of theirs.
bool isGuessedFamily(std::string_view pattern);

/// "sess:* (express-session's logins)", or the pattern alone if it is of no known framework.
std::string familyInWords(std::string_view pattern, std::int64_t database);
std::string familyInWords(const Family& family);

/// The families that lost most live keys to eviction in a run, those that are not a cache first. Empty if none did.
Paragraph whoIsEvicted(const RunRecord& record);
/// The same for the second run, if its limit or its policy differs from the first's.
Paragraph whoIsEvicted(const RunRecord& before, const RunRecord& after);

/// The remedy for a family that grows without a TTL. The gate puts its framework's own cure in its place.
Remedy giveTtl(std::string_view pattern);

} // namespace ttlscope
