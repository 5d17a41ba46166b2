#pragma once

#include "engine/forecast/model/observed_family.h"
#include "engine/forecast/model/server_model.h"

#include <array>

namespace ttlscope {

/// A workload that starts from one snapshot, and in which each family goes on as it was seen to. INFO, if there is
/// any, adds reads and growth. The estimators follow, with their formulas beside their definitions.
ServerModel modelFromSnapshot(const Census& census, const ServerLoad& load, const Settings& settings);

KeySize meanSizeOf(const KeyTotals& keys);

/// How long the cursor takes for a lap, by how long a database's dead keys have been dead.
Millis lapOf(const LogHistogram& sinceDeadline);

/// Where the new keys with a TTL go, by INFO and the snapshot together.
struct NewKeys {
    double pace = 1;     ///< By which INFO corrects the snapshot's rate of deaths.
    double later = 0;    ///< A second, to the keys whose deadlines are still far off.
    double unseen = 0;   ///< A second, to keys that live too briefly for a snapshot to show them.
    double likeMass = 0; ///< A second, to keys like those of the largest mass expiry.
};
/// `deaths` is the snapshot's rate of deaths.
NewKeys newKeysOf(const InfoRates& rates, double evictedRate, double deaths, bool anyLater, bool anyMass);

/// The live keys with a TTL of a family that is not read: the steady ones, the later ones and the renewed ones.
std::array<KeyGroup, 3> livingKeysOf(const DeadlineShape& shape, double keys, double pace, double laterRate);

/// Hashes without a TTL whose fields have one. Nothing if they are not the bulk of the family's hashes with field
/// TTLs, or if most of their fields are dead.
std::optional<KeyGroup> measuredFieldsOf(const Family& family);

KeyGroup massKeysOf(const MassExpiry& mass);
/// So many keys a second, which live too briefly for a snapshot to show them.
KeyGroup unseenKeysOf(double rate, const KeySize& size);

} // namespace ttlscope
