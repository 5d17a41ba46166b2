#pragma once

#include "engine/remote/key_reader.h"

namespace ttlscope {

/// Walks a server's keys with SCAN: about `wanted` of them, from each database in proportion, or all if it has no more.
/// `goOn` is given the share that is done. If it stops the walk, the keys so far are a sample.
KeyCount walkKeys(Session& session, const InfoDump& info, double wanted, const CensusRequest& request,
                  const std::function<bool(double)>& goOn);

} // namespace ttlscope
