#pragma once

#include "engine/base/files/atomic_file.h"
#include "engine/evidence/readers/info_dump.h"
#include "engine/evidence/snapshot/census.h"
#include "engine/remote/session.h"

namespace ttlscope {

/// Asks for a snapshot as a replica does, which makes the server fork, and counts it as it arrives. It also goes to
/// `copy`, unless that is null. Throws as Session and takeCensus() do.
Census streamSnapshot(Session& session, const InfoDump& info, const CensusRequest& request, Millis patience,
                      AtomicFile* copy);

} // namespace ttlscope
