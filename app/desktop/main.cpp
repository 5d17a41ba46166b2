#include "app/desktop/qt_desktop.h"
#include "app/program.h"
#include "app/terminal/output.h"
#include "ui/window/appearance.h"

namespace ttlscope {

void QtDesktop::startQt(bool display) {
    static int count = 1;
    static std::string name = "ttlscope";
    static std::array<char*, 2> words{name.data(), nullptr};
    if (!display) {
        qputenv("QT_QPA_PLATFORM", "offscreen");
        qunsetenv("QT_QPA_PLATFORMTHEME");
        qputenv("QT_SCALE_FACTOR", "1");
    }
    // Qt aborts when it finds no display.
    const QtMessageHandler usual =
        qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString&) {
            if (type == QtFatalMsg) {
                printNote(qgetenv("QT_QPA_PLATFORM") == "offscreen"
                              ? "cannot draw: Qt's offscreen plugin is missing; install qt6-qpa-plugins"
                              : "cannot open the window: no display is available. Without one, try: ttlscope run tour "
                                "--chart tour.png");
                std::_Exit(1);
            }
        });
    application_ = std::make_unique<QApplication>(count, words.data());
    qInstallMessageHandler(usual);
    useProgramFont();
    QApplication::setOrganizationName("ttlscope");
    QApplication::setApplicationName("ttlscope");
}

} // namespace ttlscope

int main(int argc, char** argv) {
    ttlscope::QtDesktop desktop;
    return ttlscope::runProgram(argc, argv, &desktop);
}
