#include "app/commands/commands.h"
#include "app/commands/inputs.h"
#include "app/terminal/output.h"
#include "engine/base/fail.h"
#include "engine/base/files/line_reader.h"
#include "engine/base/limits.h"
#include "engine/base/text.h"
#include "engine/cache/commands/interpreter.h"
#include "engine/report/text.h"

#include <unistd.h>

#include <iostream>

namespace ttlscope {
namespace {

class Shell {
public:
    explicit Shell(const Scenario& scenario)
        : clock_(scenario.settings.text("clock") == "wall" ? Clock::Kind::Wall : Clock::Kind::Manual),
          server_(clock_, scenario.settings, scenario.seed), interpreter_(server_, Interpreter::presentEpoch()) {}

    /// False when there is no point in reading on.
    bool execute(std::string_view line) {
        const auto words = splitWords(line).value_or(std::vector<std::string>());
        if (words.size() == 1 && (sameWord(words[0], "quit") || sameWord(words[0], "exit"))) {
            return false;
        }
        server_.runUntil(clock_.now());
        const auto reply =
            !words.empty() && sameWord(words[0], "advance") ? advance(words).format() : interpreter_.executeLine(line);
        if (reply) {
            printOut(*reply + (reply->ends_with('\n') ? "" : "\n"));
            flushOut();
        }
        return !readerHasGone();
    }

private:
    Reply advance(const std::vector<std::string>& words) {
        if (words.size() != 2) {
            return Reply::error("ERR wrong number of arguments for 'advance' command");
        }
        const auto millis = toInteger(words[1]);
        if (!millis || *millis < 0 || Millis(*millis) > wholeMillis(limits::kTtl - clock_.now())) {
            return Reply::error("ERR value is not an integer or out of range");
        }
        server_.runUntil(clock_.now() + Millis(*millis));
        return Reply::ok();
    }

    Clock clock_;
    Server server_;
    Interpreter interpreter_;
};

} // namespace

int shellCommand(const Arguments& arguments) {
    Scenario scenario;
    applySettings(arguments, scenario);
    printWarnings(warningsOf(scenario));
    Shell shell(scenario);
    if (isatty(STDIN_FILENO) == 1) {
        for (std::string line; (std::cerr << "ttlscope> ", std::getline(std::cin, line)) && shell.execute(line);) {
        }
        return 0;
    }
    within("standard input", [&] {
        LineReader lines("-");
        for (auto line = lines.next(); line && shell.execute(*line); line = lines.next()) {
        }
    });
    return 0;
}

} // namespace ttlscope
