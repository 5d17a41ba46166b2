// usage: PROGRAM SUITE [QtTest's arguments]
#include "tests/support/suite.h"

#include <QCoreApplication>
#include <QTemporaryDir>
#ifdef QT_WIDGETS_LIB
#include <QApplication>
using Application = QApplication;
#else
using Application = QCoreApplication;
#endif

#include <iostream>

int main(int argc, char** argv) {
    const auto& suites = ttlscope::test::suites();
    if (argc < 2 || !suites.contains(argv[1])) {
        for (const auto& suite : suites) {
            std::cerr << suite.first << '\n';
        }
        return 2;
    }
    // The user's own settings, passwords and display stay out of it.
    const QTemporaryDir home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"}) {
        qputenv(variable, home.path().toLocal8Bit());
    }
    for (const char* variable :
         {"TTLSCOPE_PASSWORD", "REDISCLI_AUTH", "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORMTHEME"}) {
        qunsetenv(variable);
    }
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("QTEST_DISABLE_STACK_DUMP", "1");
    qputenv("QTEST_FUNCTION_TIMEOUT", "900000");
    const Application application(argc, argv);
    Application::setOrganizationName("ttlscope");
    return QTest::qExec(suites.at(argv[1])().get(), argc - 1, argv + 1);
}
