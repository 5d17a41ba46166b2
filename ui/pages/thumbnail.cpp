#include "ui/pages/thumbnail.h"

#include "engine/simulation/formats/scenario_file.h"
#include "ui/charts/shapes.h"
#include "ui/common/qt_text.h"

#include <ttlscope/run.h>

#include <QCryptographicHash>
#include <QPainter>
#include <QSettings>

namespace ttlscope {
namespace {

constexpr int kSamplesInAPicture = 200;
constexpr double kDeadShareThatShows = 5;

struct MainCurve {
    Curve curve;
    const char* label;
    Hue hue;
    AxisUnit unit;
};

/// The curve that tells most of a preset's story.
MainCurve mainCurveOf(const Scenario& preset, const History& history) {
    if (preset.hasFieldTtls()) {
        return {&Sample::residueFields, "dead fields", Hue::Dead, AxisUnit::Count};
    }
    if (history.highest(&Sample::rejectedWrites) > 0) {
        return {&Sample::rejectedWrites, "refused writes", Hue::Refused, AxisUnit::PerSecond};
    }
    if (history.highest(&Sample::evicted) > 0) {
        return {&Sample::evicted, "evictions", Hue::Evicted, AxisUnit::PerSecond};
    }
    if (history.highest(&Sample::pauseMicros) > inSeconds(500ms)) {
        return {&Sample::pauseMicros, "pauses", Hue::Slow, AxisUnit::Seconds};
    }
    return history.highest(&Sample::residuePercent) > kDeadShareThatShows
               ? MainCurve{&Sample::residuePercent, "dead keys", Hue::Dead, AxisUnit::Percent}
               : MainCurve{&Sample::usedBytes, "memory", Hue::Live, AxisUnit::Bytes};
}

QString fingerprintOf(const Scenario& preset) {
    const std::string text = std::string(version()) + writeScenario(preset);
    return QCryptographicHash::hash(QByteArray::fromStdString(text), QCryptographicHash::Sha1).toHex();
}

/// `./dev pictures gallery` writes them: a line for each preset, with its name and then what keep() stores.
QVariantList shippedPicture(const QString& fingerprint) {
    constexpr const char* kShipped =
#include "gallery.tsv.inc"
        ;
    for (const QString& line : QString(kShipped).split('\n')) {
        if (line.section('\t', 1, 1) == fingerprint) {
            return QVariant(line.split('\t').mid(1)).toList();
        }
    }
    return {};
}

} // namespace

Thumbnail Thumbnail::of(Scenario preset, const Progress& goOn) {
    preset.settings.set("reduce", "auto");
    const auto playback = playbackOf(preset);
    History history;
    playback->observe(preset.end() / kSamplesInAPicture, [&](const Sample& sample) { history.append(sample); });
    playback->run([&] { return goOn(0); });
    const MainCurve what = mainCurveOf(preset, history);
    const double most = history.highest(what.curve);
    Thumbnail made{QString(what.label) + ", up to " + valueText(what.unit, most), what.hue, {}};
    for (const CurveSegment& stretch : history.read(what.curve, 0, inSeconds(preset.end()), kSamplesInAPicture / 2)) {
        made.shares << QString::number(std::fmax(stretch.high / most, 0), 'f', 2);
    }
    return made;
}

std::optional<Thumbnail> Thumbnail::kept(const Scenario& preset) {
    const QString fingerprint = fingerprintOf(preset);
    QVariantList parts = shippedPicture(fingerprint);
    parts = parts.empty() ? QSettings().value("gallery/" + qt(preset.name)).toList() : parts;
    if (parts.value(0) != fingerprint || parts.value(2).toUInt() >= Theme().hues.size()) {
        return std::nullopt;
    }
    return Thumbnail{parts.value(1).toString(), static_cast<Hue>(parts.value(2).toUInt()), parts.mid(3)};
}

void Thumbnail::keep(const Scenario& preset) const {
    QSettings().setValue("gallery/" + qt(preset.name),
                         QVariantList{fingerprintOf(preset), label, QString::number(static_cast<int>(hue))} + shares);
}

void Thumbnail::draw(QPainter& painter, const QRectF& room, const Theme& theme) const {
    const Frame frame{
        room.adjusted(0, 15, 0, 0), {0, std::max(1.0, static_cast<double>(shares.size() - 1)), false, {}}, {}};
    std::vector<CurveSegment> stretches;
    QPolygonF line;
    for (const QVariant& share : shares) {
        const auto place = static_cast<double>(stretches.size());
        stretches.push_back({place, place, share.toDouble(), share.toDouble()});
        line << QPointF(frame.x(place), frame.y(share.toDouble()));
    }
    fillArea(painter, frame, stretches, theme.tint(hue, 0.25));
    painter.setPen(QPen(theme[hue], 1.3));
    painter.drawPolyline(line);
    writeText(painter, {room.topLeft(), QSizeF(room.width(), 12)}, Qt::AlignLeft, label, theme[hue],
              theme.font(false, -2));
}

} // namespace ttlscope
