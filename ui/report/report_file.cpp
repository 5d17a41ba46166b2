#include "ui/report/report_file.h"

#include "engine/base/fail.h"
#include "engine/base/files/byte_source.h"
#include "ui/charts/chart_export.h"
#include "ui/report/block_pictures.h"

#include <QPainter>

namespace ttlscope {

ReportFormat reportFormatOf(const std::filesystem::path& file) {
    const std::string extension = lowered(file.extension().native());
    if (extension != ".html" && extension != ".htm" && extension != ".pdf") {
        fail("cannot write {}: expected a name that ends in .html or .pdf", displayName(file));
    }
    return extension == ".pdf" ? ReportFormat::Pdf : ReportFormat::Html;
}

std::string renderReport(const FullReport& report, ReportFormat format) {
    const auto figureSvg = [&](const FullReport::Block& block) {
        constexpr int kFigureWidth = 700;
        const Picture picture = pictureOf(block, *report.answer).value();
        const QSize size(kFigureWidth, static_cast<int>(picture.height));
        const QString svg = svgOf(size, [&](QPaintDevice& device) {
            QPainter painter(&device);
            picture.paint(painter, QRectF({}, size).adjusted(1, 0, -2, 0), Theme::light());
        });
        return svg.mid(svg.indexOf("<svg")).remove("<title>ttlscope</title>").toStdString();
    };
    return format == ReportFormat::Html ? reportHtml(report, figureSvg) : reportPdf(report);
}

} // namespace ttlscope
