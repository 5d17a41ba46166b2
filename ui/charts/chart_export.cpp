#include "ui/charts/chart_export.h"

#include "engine/base/fail.h"
#include "engine/base/files/byte_source.h"
#include "ui/charts/plot_painter.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace ttlscope {
namespace {

constexpr int kPageWidth = 1000;
constexpr int kPageMargin = 16;
constexpr int kTitleHeight = 28;
constexpr int kDotsPerInch = 96;

class Page {
public:
    explicit Page(const Picture& picture) : picture_(picture) {
        const QRectF room(kPageMargin, kPageMargin + kTitleHeight, kPageWidth - 2 * kPageMargin, 200);
        subtitle_ = room;
        subtitle_.setHeight(
            std::ceil(QFontMetricsF(theme_.font()).boundingRect(room, Qt::TextWordWrap, picture.subtitle).height()) +
            4);
        charts_ = {kPageMargin, subtitle_.bottom(), subtitle_.width(), picture.height};
    }

    [[nodiscard]] QSize size() const { return {kPageWidth, static_cast<int>(charts_.bottom()) + kPageMargin / 2}; }

    void paint(QPaintDevice& device) const {
        QPainter painter(&device);
        painter.fillRect(QRect({}, size()), theme_.background);
        writeText(painter, {kPageMargin, kPageMargin - 4, subtitle_.width(), kTitleHeight}, Qt::AlignLeft,
                  picture_.title, theme_.text, theme_.font(true, 6));
        painter.setFont(theme_.font());
        painter.setPen(theme_.faint);
        painter.drawText(subtitle_, Qt::TextWordWrap | Qt::TextDontClip, picture_.subtitle);
        picture_.paint(painter, charts_, theme_);
    }

private:
    const Picture& picture_;
    Theme theme_ = Theme::light();
    QRectF subtitle_;
    QRectF charts_;
};

} // namespace

QByteArray svgOf(QSize size, const std::function<void(QPaintDevice&)>& paint) {
    QBuffer buffer;
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setResolution(kDotsPerInch);
    svg.setSize(size);
    svg.setViewBox(QRect({}, size));
    svg.setTitle("ttlscope"); // some versions of Qt write these two without escaping, so they get no user's text
    svg.setDescription("A chart");
    paint(svg);
    // A viewer that lacks the font would fall back on one with serifs.
    const QByteArray family = "font-family=\"" + QFont().family().toUtf8();
    return QByteArray(buffer.data()).replace(family + '"', family + ", Helvetica, Arial, sans-serif\"");
}

ChartFormat chartFormatOf(const std::filesystem::path& file) {
    const std::string extension = lowered(file.extension().native());
    if (extension != ".png" && extension != ".svg" && extension != ".pdf") {
        fail("cannot write {}: expected a name that ends in .png, .svg or .pdf", displayName(file));
    }
    return extension == ".png" ? ChartFormat::Png : extension == ".svg" ? ChartFormat::Svg : ChartFormat::Pdf;
}

Picture plotPicture(Plot plot) {
    plot.listsHidden = false;
    QString subtitle = plot.subtitle + (plot.clock.isEmpty() || plot.subtitle.isEmpty() ? "" : "; " + plot.clock);
    for (const Track& track : plot.tracks) {
        if (!track.figures.isEmpty() && !plot.hidden.contains("lane/" + track.name)) {
            subtitle += "\n" + track.name + QString::fromUtf8(" — ") + track.figures;
        }
    }
    return {plot.title, subtitle,
            plotHeight(plot, kPageWidth - 2 * kPageMargin, plot.charts.size() == 1 ? 340 : 150, Theme::light()),
            [plot](QPainter& painter, const QRectF& room, const Theme& theme) {
                LineLayer lines;
                paintPlot(painter, room, plot, theme, lines);
            }};
}

QImage chartImage(const Picture& picture) {
    const Page page(picture);
    QImage image(page.size() * 2, QImage::Format_RGB32);
    if (image.isNull()) {
        throw std::bad_alloc();
    }
    image.setDevicePixelRatio(2);
    page.paint(image);
    image.setDevicePixelRatio(1);
    image.setDotsPerMeterX(qRound(2 * kDotsPerInch / 0.0254));
    image.setDotsPerMeterY(image.dotsPerMeterX());
    return image;
}

Picture previewOf(const Picture& picture) {
    return {"Preview of " + picture.title,
            {},
            0,
            [image = chartImage(picture)](QPainter& painter, const QRectF& room, const Theme& theme) {
                QRectF page({}, QSizeF(image.size()).scaled(room.size() - QSizeF(2, 2), Qt::KeepAspectRatio));
                page.moveCenter(room.center());
                painter.fillRect(page.toRect().adjusted(-1, -1, 1, 1), theme.grid);
                painter.drawImage(page.toRect(),
                                  image.scaled(page.toRect().size() * painter.device()->devicePixelRatioF(),
                                               Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
            }};
}

std::string renderChart(const Picture& picture, ChartFormat format) {
    const Page page(picture);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == ChartFormat::Png) {
        chartImage(picture).save(&buffer, "PNG");
    } else if (format == ChartFormat::Svg) {
        return svgOf(page.size(), [&](QPaintDevice& device) { page.paint(device); }).toStdString();
    } else {
        QPdfWriter pdf(&buffer);
        pdf.setResolution(kDotsPerInch);
        pdf.setTitle(picture.title);
        pdf.setCreator("ttlscope");
        pdf.setPageSize(QPageSize(QSizeF(page.size()) / kDotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
        pdf.setPageMargins({});
        page.paint(pdf);
    }
    return buffer.data().toStdString();
}

} // namespace ttlscope
