#include "app/program.h"

#include "app/commands/commands.h"
#include "app/parser.h"
#include "app/terminal/output.h"
#include "app/terminal/signals.h"
#include "engine/base/failure.h"

#include <ttlscope/error.h>

#include <QCoreApplication>
#include <QFile>

#include <unistd.h>

namespace ttlscope {
namespace {

/// Nothing has been read yet, so the other program finds standard input as it was.
[[noreturn]] void handOver(int argc, char** argv) {
    constexpr const char* kName = "ttlscope-gui";
    std::string beside;
    {
        int count = std::min(argc, 1); // Qt would take its own options out of the others
        const QCoreApplication application(count, argv);
        beside = QFile::encodeName(QCoreApplication::applicationDirPath() + "/" + kName).toStdString();
    }
    execv(beside.c_str(), argv);
    execvp(kName, argv);
    throw std::runtime_error("the window, charts and reports need a second program; install the package ttlscope-gui. "
                             "Without it, use ttlscope check, or --csv and --json");
}

} // namespace

int runProgram(int argc, char** argv, Desktop* desktop) {
    constexpr int kBadInput = 2;
    int status = 1;
    ignoreWriteSignals();
    try {
        Arguments arguments = parseArguments(argc, argv);
        arguments.desktop = desktop;
        if (desktop == nullptr && (arguments.command == windowCommand || arguments.command == reportCommand ||
                                   (arguments.command != nullptr && arguments.chart))) {
            handOver(argc, argv);
        }
        status = arguments.command != nullptr ? arguments.command(arguments) : 0;
        flushOut();
        return status == 0 ? statusOfSuccess() : status;
    } catch (const InputError& error) {
        status = kBadInput;
        printNote(interrupted() ? "interrupted" : error.what());
    } catch (const std::exception&) {
        status = 1;
        printNote(interrupted() ? "interrupted" : describeFailure(std::current_exception()));
    }
    return interrupted() ? interruptStatus() : status;
}

} // namespace ttlscope
