// usage: bench [PART...], on an X display of 1920x1080. docs/performance.md describes the parts.

#include "tests/bench/measure.h"
#include "ui/window/appearance.h"

#include <QApplication>
#include <QTemporaryDir>

#include <iostream>

int main(int argc, char** argv) {
    using namespace ttlscope::bench;
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.path().toLocal8Bit());
    qputenv("XDG_RUNTIME_DIR", home.path().toLocal8Bit());
    qputenv("QT_QPA_PLATFORM", "xcb");
    const QApplication application(argc, argv);
    ttlscope::useProgramFont();
    const QStringList wanted = QApplication::arguments().mid(1);
    try {
        for (const auto& [name, part] : {std::pair{"replay", &replayFigures},
                                         {"traffic", &trafficFigures},
                                         {"releases", &releaseFigures},
                                         {"tune", &tuneFigures},
                                         {"inspect", &inspectFigures},
                                         {"days", &daysFigures},
                                         {"memory", &memoryFigures},
                                         {"scaling", &scalingFigures},
                                         {"seek", &seekFigures},
                                         {"window", &windowFigures},
                                         {"server", &serverFigures},
                                         {"scan", &scanFigures},
                                         {"launch", &launchFigures}}) {
            if (wanted.empty() || wanted.contains(name)) {
                part();
            }
        }
    } catch (const std::exception& error) {
        std::cerr << "bench: " << error.what() << '\n';
        return 1;
    }
}
