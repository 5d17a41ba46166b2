#pragma once

#include "engine/forecast/model/server_model.h"
#include "engine/forecast/moment/key_sizes.h"

#include <array>

namespace ttlscope {

/// A workload that keeps up the state in INFO. INFO shows no names, so a database has three families at most: its
/// keys with a TTL, those without, and its hashes with field TTLs. The estimators follow, with their formulas beside
/// their definitions.
ServerModel modelFromInfo(const ServerLoad& load, const Settings& settings);

/// The share of the keys with a TTL that are dead. `stalePercent` is INFO's expired_stale_perc, or 0.
Estimate<double> deadShareOf(double stalePercent, double expiredRate, const Settings& settings);

/// Of the live keys with a TTL, the share that will expire rather than be evicted.
double expiringShareOf(double expiredRate, double evictedRate);

/// How the keys that expire each second compare with what their mean TTLs imply.
struct Turnover {
    enum class Cause { OneTtl, Renewals, ShortTtls };

    double ratio = 0;
    Cause cause = Cause::OneTtl;
    Basis basis = Basis::Modelled;
};
Turnover turnoverOf(const InfoRates& rates, double expiringKeys, double impliedRate, double evictedRate);

/// `keys` live keys, of which `rate` expire a second. `pace` new ones are written for each that goes.
std::vector<KeyGroup> expiringKeysOf(double keys, double rate, const Turnover& turnover, double pace);

/// Keys that stay until they are evicted.
struct EvictedKeys {
    double keys = 0;
    double rate = 0;
    double ttlSeconds = HUGE_VAL;
    double hits = 0; ///< These two are the reads that may be for them, each a second.
    double misses = 0;
};
/// Those that are read, and those that are only written.
std::array<KeyGroup, 2> evictedKeysOf(const EvictedKeys& evicted);

/// Hashes of whose fields `rate` expire a second.
KeyGroup guessedFieldsOf(double hashes, double rate);

/// The one size with which `keys` take `bytes`, as far as INFO's Keysizes section allows.
KeySize evenSizeOf(double bytes, double keys, const KeySizes& sizes);

} // namespace ttlscope
