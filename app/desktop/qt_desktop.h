#pragma once

#include "app/commands/desktop.h"

#include <QApplication>

namespace ttlscope {

class QtDesktop final : public Desktop {
public:
    int openWindow(const Arguments& arguments) override;
    int writeReport(const Arguments& arguments) override;
    void prepareChart(const Arguments& arguments) override;
    std::string drawChart(const ChartSubject& subject, const Arguments& arguments) override;

private:
    /// Without `display` it draws only into files. With it, a missing display ends the process with a message and
    /// status 1.
    void startQt(bool display);

    std::unique_ptr<QApplication> application_;
};

} // namespace ttlscope
