#pragma once

#include "engine/report/full_report.h"

#include <filesystem>

namespace ttlscope {

enum class ReportFormat { Html, Pdf };

/// By the extension. Throws InputError if it is neither.
ReportFormat reportFormatOf(const std::filesystem::path& file);

/// A4 pages, with the summary alone on the first.
std::string reportPdf(const FullReport& report);
std::string renderReport(const FullReport& report, ReportFormat format);

} // namespace ttlscope
