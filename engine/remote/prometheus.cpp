#include "engine/remote/prometheus.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/evidence/readers/reader.h"
#include "engine/remote/session.h"

#include <QDateTime>
#include <QJsonDocument>
#include <QJsonObject>
#include <QNetworkAccessManager>
#include <QNetworkReply>
#include <QSslConfiguration>

namespace ttlscope {
namespace {

constexpr std::string_view kExporterMetrics = "redis_(memory_(used|used_rss|max)_bytes|db_keys(_expiring)?|(expired|"
                                              "evicted)_keys_total|keyspace_(hits|misses)_total|"
                                              "commands_processed_total|errors_total|uptime_in_seconds|instance_info)";
/// Two weeks get a point each five minutes. Prometheus refuses a query of over 11,000 points, or of too many samples.
constexpr std::int64_t kPointsInAll = 4032;
constexpr std::int64_t kPointsInAPiece = 576;

class PrometheusClient {
public:
    explicit PrometheusClient(const HistoryRequest& request)
        : request_(request), url_(QString::fromStdString(request.url)) {
        if (!url_.isValid() || url_.host().isEmpty() || url_.hasQuery() || url_.hasFragment()) {
            fail("expected the address of a Prometheus, such as http://prometheus:9090, without a query");
        }
        const QString user =
            url_.userName().isEmpty() ? qEnvironmentVariable("TTLSCOPE_PROMETHEUS_USER") : url_.userName();
        const QString password =
            url_.password().isEmpty() ? qEnvironmentVariable("TTLSCOPE_PROMETHEUS_PASSWORD") : url_.password();
        const QByteArray token = qgetenv("TTLSCOPE_PROMETHEUS_TOKEN").trimmed();
        login_ = !user.isEmpty()   ? "Basic " + (user + ":" + password).toUtf8().toBase64()
                 : token.isEmpty() ? token
                                   : "Bearer " + token;
        url_.setUserInfo({});
        url_ = url_.adjusted(QUrl::StripTrailingSlash);
        url_.setPath((url_.path() == "/" ? "" : url_.path()) + "/api/v1/query_range");
    }

    [[nodiscard]] std::string name() const { return "Prometheus at " + printable(url_.authority().toStdString()); }

    std::string ask(const std::string& query, Seconds from, Seconds to, Seconds step, double done) {
        QUrl url = url_;
        url.setQuery("query=" + QUrl::toPercentEncoding(QString::fromStdString(query)) +
                     QString("&start=%1&end=%2&step=%3").arg(from.count()).arg(to.count()).arg(step.count()));
        QNetworkRequest get(url);
        get.setAttribute(QNetworkRequest::RedirectPolicyAttribute, QNetworkRequest::ManualRedirectPolicy);
        get.setTransferTimeout(120'000);
        get.setDecompressedSafetyCheckThreshold(limits::kTextFileBytes); // level metrics pack very tightly
        if (!login_.isEmpty()) {
            get.setRawHeader("Authorization", login_);
        }
        if (!request_.caFile.isEmpty() && url.scheme() == "https") {
            QSslConfiguration tls = QSslConfiguration::defaultConfiguration();
            tls.addCaCertificates(request_.caFile);
            get.setSslConfiguration(tls);
        }
        const std::unique_ptr<QNetworkReply> reply(network_.get(get));
        const auto isTooLarge = [&] { return reply->bytesAvailable() > static_cast<qint64>(limits::kTextFileBytes); };
        waitForEvents([&] { return reply->isFinished() || isTooLarge(); },
                      [&] { return !request_.goOn || request_.goOn(done); });
        const int status = reply->attribute(QNetworkRequest::HttpStatusCodeAttribute).toInt();
        const QByteArray body = isTooLarge() ? QByteArray() : reply->readAll();
        if (status == 200 && reply->error() == QNetworkReply::NoError && body.left(200).contains("\"status\"")) {
            return body.toStdString();
        }
        const std::string said = QJsonDocument::fromJson(body).object()["error"].toString().toStdString();
        throw ServerTrouble(
            name() + ": " +
            (status == 401 || status == 403 ? "it refuses the login; set TTLSCOPE_PROMETHEUS_TOKEN, or "
                                              "TTLSCOPE_PROMETHEUS_USER and TTLSCOPE_PROMETHEUS_PASSWORD"
             : status / 100 == 3 ? "it redirects, and a login is not sent on; give the address that it redirects to"
             : !said.empty()     ? "it answers " + excerpt(said) + "; ask for less with --instance or --since"
             : status != 0 ? fmt::format("its answer, with the status {}, is not that of Prometheus's API", status)
                           : lowered(printable(reply->errorString().toStdString()))));
    }

private:
    const HistoryRequest& request_;
    QUrl url_;
    QByteArray login_;
    QNetworkAccessManager network_;
};

std::string queryFor(std::string_view label, const std::string& instance) {
    std::string quoted;
    for (const char letter : instance) {
        quoted.append(letter == '"' || letter == '\\' ? "\\" : "").push_back(letter);
    }
    return fmt::format(R"({{__name__=~"{}"{}}})", kExporterMetrics,
                       instance.empty() ? "" : fmt::format(R"(,{}="{}")", label, quoted));
}

} // namespace

bool isPrometheusUrl(std::string_view input) {
    return sameWord(input.substr(0, 7), "http://") || sameWord(input.substr(0, 8), "https://");
}

Evidence fetchHistory(const HistoryRequest& request) {
    PrometheusClient client(request);
    const Seconds end = request.end.value_or(Seconds(QDateTime::currentSecsSinceEpoch()));
    const Seconds step((request.length.count() + kPointsInAll - 1) / kPointsInAll);
    for (const std::string_view label : {"instance", "pod", "addr"}) {
        TextFile answers{client.name(), {}, {}};
        for (Seconds to = end; to >= end - request.length + step; to -= kPointsInAPiece * step) {
            const Seconds from =
                to - std::min<Seconds>((kPointsInAPiece - 1) * step, (to - end + request.length) / step * step);
            answers.lines.push_back(client.ask(queryFor(label, request.instance), from, to, step,
                                               inSeconds(end - to) / inSeconds(request.length)));
        }
        std::erase_if(answers.lines, [](const std::string& answer) { return !contains(answer, "\"values\""); });
        if (!answers.lines.empty()) {
            Evidence history;
            readInto(answers, history);
            std::erase_if(history.files,
                          [](const EvidenceFile& one) { return one.about != EvidenceFile::About::OneFile; });
            return history;
        }
        if (request.instance.empty()) {
            break;
        }
    }
    throw ServerTrouble(fmt::format("{}: it has no metrics of redis_exporter{} from the last {}", client.name(),
                                    request.instance.empty() ? "" : " for " + excerpt(request.instance),
                                    roundedSeconds(inSeconds(request.length))));
}

} // namespace ttlscope
