#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/commands/outputs.h"
#include "app/terminal/signals.h"
#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/forecast/importer.h"
#include "engine/remote/watcher.h"
#include "engine/simulation/formats/csv_writer.h"
#include "engine/simulation/formats/scenario_file.h"

#include <QCoreApplication>

namespace ttlscope {
namespace {

constexpr std::string_view kWatchRow = "{:>8} {:>13} {:>13} {:>9} {:>10} {:>12} {:>12}\n";

std::string watchRow(const Sample& sample) {
    return fmt::format(kWatchRow, exactNumber(inSeconds(sample.time)) + " s", roundedCount(sample.keys),
                       roundedCount(sample.volatileKeys), roundedPercent(sample.staleEstimatePercent),
                       roundedBytes(sample.usedBytes), roundedCount(sample.expired), roundedCount(sample.evicted));
}

/// Until `end`, Ctrl-C or a closed pipe.
void poll(Watcher& watcher, Time end, Outputs& outputs, History& history) {
    QEventLoop loop;
    std::optional<ServerTrouble> refusal;
    QObject::connect(&watcher, &Watcher::noted, &loop, [](const QString& note) { printNote(note.toStdString()); });
    QObject::connect(&watcher, &Watcher::failed, &loop, [&](const QString& why, bool wantsPassword) {
        refusal.emplace(why.toStdString(), wantsPassword);
    });
    // Rows are written outside Qt's event loop, which exceptions must not cross.
    std::vector<Sample> samples;
    QObject::connect(&watcher, &Watcher::sampled, &loop, [&](const Sample& sample) { samples.push_back(sample); });
    QTimer wakeUp;
    wakeUp.start(50ms);
    watcher.start();
    while (!refusal && outputs.worthGoingOn() && (history.empty() || history.latest().time < end)) {
        loop.processEvents(QEventLoop::WaitForMoreEvents);
        for (const Sample& sample : std::exchange(samples, {})) {
            const bool first = history.empty();
            if (first || history.latest().time < end) {
                history.append(sample);
                outputs.csv.write((first ? csvHeader() : "") + csvRow(sample));
                const std::string heading = first ? fmt::format(kWatchRow, "Time", "Keys", "With a TTL", "Stale",
                                                                "Memory", "Expired", "Evicted")
                                                  : "";
                printOut(outputs.wantsSummary() ? heading + watchRow(sample) : "");
                flushOut();
            }
        }
    }
    if (refusal) {
        throw ServerTrouble(*refusal);
    }
}

} // namespace

int watchCommand(const Arguments& arguments) {
    const ServerAddress address = addressOf(arguments.url, arguments);
    const Time end = arguments.duration
                         ? within("--duration", [&] { return parseDuration(*arguments.duration, 1ms, limits::kRun); })
                         : kNever;
    const Millis interval =
        wholeMillis(within("--interval", [&] { return parseDuration(arguments.interval, 10ms, 24h); }));
    Outputs outputs(arguments, nullptr, arguments.savedScenario);
    const auto application = startEvents();
    catchInterrupts();

    const auto history = std::make_shared<History>();
    std::optional<Watcher> watcher;
    // Whatever fails once there is a recording, the files that can be made of it are written first.
    int status = 0;
    try {
        withPassword(address, arguments, [&](const ServerAddress& login) {
            poll(watcher.emplace(login, interval), end, outputs, *history);
        });
    } catch (const std::exception& error) {
        if (history->empty()) {
            throw;
        }
        printNote(error.what());
        status = 1;
    }
    if (history->empty() || !watcher) {
        stopIfInterrupted();
        return 1;
    }
    try {
        if (outputs.own) {
            const Imported imported = importFacts(watcher->log().facts());
            printWarnings(imported.warnings);
            outputs.own.write(writeScenario(imported.scenario));
        }
    } catch (const std::exception& error) {
        outputs.own.drop();
        printNote(fmt::format("no scenario could be made, but the recording is kept: {}", error.what()));
        status = 1;
    }
    outputs.csv.commit();
    outputs.finish(WatchChart{*watcher, history});
    return status;
}

} // namespace ttlscope
