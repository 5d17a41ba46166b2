#pragma once

#include <QByteArray>
#include <QStringList>
#include <chrono>
#include <string>
#include <vector>

namespace ttlscope::bench {

class Stopwatch {
public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

struct Usage {
    double seconds = 0;
    double peakBytes = 0;
    QByteArray output;
};

/// Runs a whole process `times` times, and returns the run with the median time. Throws if one fails.
Usage measure(const QStringList& command, int times = 3);

double percentile(std::vector<double> values, double percent);

/// Prints one figure, and whether it meets its target.
void report(const std::string& work, const std::string& figure, const std::string& target, bool met);

void replayFigures();
void trafficFigures();
void releaseFigures();
void tuneFigures();
void inspectFigures();
void daysFigures();
void memoryFigures();
void scalingFigures();
void seekFigures();
void windowFigures();
void serverFigures();
void scanFigures();
void launchFigures();

} // namespace ttlscope::bench
