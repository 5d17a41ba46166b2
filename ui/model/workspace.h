#pragma once

#include "ui/model/comparison.h"
#include "ui/model/followed_key.h"
#include "ui/model/preset_hint.h"
#include "ui/model/remedy_finder.h"
#include "ui/model/server_advice.h"
#include "ui/model/server_watch.h"
#include "ui/model/stepper.h"

namespace ttlscope {

/// All that the panels share: the live run, the comparison or watched server that can take its place on the charts,
/// and the page that is open. The live run rests while it is out of sight.
class Workspace : public QObject {
    Q_OBJECT

public:
    enum class Page { Live, Lessons, Compare, Server, Gallery };
    enum class View { Live, Comparison, Watch };

    Workspace();

    RunController& run() { return run_; }
    Stepper& stepper() { return stepper_; }
    RemedyFinder& remedies() { return remedies_; }
    PresetHint& hint() { return hint_; }
    FollowedKey& followed() { return followed_; }
    Comparison& comparison() { return comparison_; }
    ServerWatch& watch() { return watch_; }
    ServerAdvice& server() { return server_; }

    [[nodiscard]] Page page() const { return page_; }
    /// The Compare page chooses lanes if it has none.
    void showPage(Page page);
    /// The lessons and "Your server" have no run to steer.
    [[nodiscard]] bool hasRunInView() const { return page_ != Page::Server && page_ != Page::Lessons; }
    [[nodiscard]] View view() const { return view_; }
    /// A watch goes on recording out of sight.
    void showLiveRun();
    void showWatch();

    /// What the charts are to show.
    [[nodiscard]] Plot plot() const;
    /// How much time they show while they follow; nothing for all of it.
    [[nodiscard]] std::optional<double> span() const;

    /// Moves several sliders. With `compared`, the settings before are pinned first.
    void apply(std::span<const Assignment> settings, bool compared = false);
    /// Moves the sliders to a lane's or a trial's settings. The clock stays as it is.
    void adopt(const Settings& settings);

Q_SIGNALS:
    /// The page or the view.
    void viewChanged();
    void plotChanged();

private:
    void reconsider();

    RunController run_;
    Stepper stepper_{run_};
    RemedyFinder remedies_{run_};
    PresetHint hint_{run_};
    FollowedKey followed_{run_, stepper_};
    Comparison comparison_{run_};
    ServerWatch watch_;
    ServerAdvice server_{run_};
    Page page_ = Page::Live;
    std::pair<Page, View> announced_{};
    View view_ = View::Live;
    bool showsWatch_ = false;
    bool rests_ = false;
    bool resumes_ = false;
};

} // namespace ttlscope
