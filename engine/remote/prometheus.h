#pragma once

#include "engine/evidence/readers/evidence.h"

#include <QString>

namespace ttlscope {

/// Whether an input starts with http:// or https://.
bool isPrometheusUrl(std::string_view input);

struct HistoryRequest {
    std::string url;
    Seconds length = 14 * Seconds(24h);
    std::optional<Seconds> end{}; ///< Unix time. Without it, now.
    std::string instance{};       ///< Its label instance, pod or addr. Empty for all.
    QString caFile{};             ///< Trusted besides the system's authorities.
    std::function<bool(double done)> goOn{};
};

/// Asks a Prometheus for redis_exporter's metrics, in pieces. It blocks, and needs a QCoreApplication. The login comes
/// from the URL, from TTLSCOPE_PROMETHEUS_USER and TTLSCOPE_PROMETHEUS_PASSWORD, or from TTLSCOPE_PROMETHEUS_TOKEN. It
/// follows no redirect. Throws ServerTrouble, WaitStopped or InputError, and no message holds the login.
Evidence fetchHistory(const HistoryRequest& request);

} // namespace ttlscope
