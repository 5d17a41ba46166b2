#pragma once

#include "ui/model/comparison.h"
#include "ui/model/server_watch.h"

namespace ttlscope {

/// All that the panels share: the live run, and the comparison or watched server that can take its place on
/// the charts. The live run rests while it is out of sight.
class Workspace : public QObject {
    Q_OBJECT

public:
    enum class View { Live, Comparison, Watch };

    Workspace();

    RunController& run() { return run_; }
    Comparison& comparison() { return comparison_; }
    ServerWatch& watch() { return watch_; }

    [[nodiscard]] View view() const { return view_; }
    void showLiveRun();
    /// What the charts are to show.
    [[nodiscard]] Plot plot() const;
    /// How much time they show while they follow; nothing for all of it.
    [[nodiscard]] std::optional<double> span() const;

    /// Moves several sliders. With `compared`, the settings before are pinned first.
    void apply(std::span<const Assignment> settings, bool compared = false);
    /// Moves the sliders to a lane's or a trial's settings. The clock stays as it is.
    void adopt(const Settings& settings);

Q_SIGNALS:
    void viewChanged();
    void plotChanged();

private:
    void reconsider();

    RunController run_;
    Comparison comparison_{run_};
    ServerWatch watch_;
    View view_ = View::Live;
    bool resumes_ = false;
};

} // namespace ttlscope
