#pragma once

#include "engine/advice/answer/lane_verdict.h"
#include "ui/charts/plot.h"
#include "ui/model/background_job.h"
#include "ui/model/run_controller.h"

namespace ttlscope {

/// Lanes over the open workload. Each is run in the background for the scenario's whole duration, and run
/// again when a slider or an edit changes what it plays.
class Comparison : public QObject {
    Q_OBJECT

public:
    static constexpr std::size_t kLanesShown = 8;

    struct Outcome : LaneResult {
        std::shared_ptr<const History> history;
    };

    explicit Comparison(RunController& run);

    /// What is most worth comparing: the moved sliders with the scenario's own, or else policies under a limit, or
    /// designs.
    void begin();
    /// Keeps the present settings as a lane, beside one that follows the sliders.
    void pin();
    /// A lane for each choice of a setting, with the other settings following the sliders. "design" stands for
    /// Redis beside designLanes().
    void compareChoices(std::string_view setting);
    void removeLane(std::size_t lane);
    void clear();
    void setPage(std::size_t page);

    [[nodiscard]] bool active() const { return !pinned_.empty() || !chosen_.empty(); }
    [[nodiscard]] bool busy() const { return job_.running() || soon_.isActive(); }
    [[nodiscard]] const std::string& chosenSetting() const { return chosen_; }
    [[nodiscard]] std::size_t pinnedLanes() const { return chosen_.empty() ? pinned_.size() : 0; }
    [[nodiscard]] const std::vector<Outcome>& outcomes() const { return outcomes_; }
    [[nodiscard]] std::size_t page() const { return page_; }
    [[nodiscard]] std::size_t pages() const { return (outcomes_.size() + kLanesShown - 1) / kLanesShown; }
    /// The places in outcomes() of this page's lanes. The current one is left out while a pinned one is the same.
    [[nodiscard]] std::vector<std::size_t> lanesShown() const;
    /// The first pinned lane, once it has run; else null.
    [[nodiscard]] const Outcome* baseline() const {
        return pinnedLanes() == 0 || outcomes_.size() != pinned_.size() + 1 ? nullptr : &outcomes_.front();
    }
    /// For a saved scenario, in which the sliders' moves have become changes: each lane says what it has instead.
    [[nodiscard]] std::vector<std::vector<Assignment>> pinnedForSaving() const;
    /// Nothing before the lanes have run, or if policies are being compared without reads.
    [[nodiscard]] std::optional<LaneVerdict> verdict() const;
    /// Says which choices cannot play the scenario, if any.
    [[nodiscard]] const std::string& leftOut() const { return leftOut_; }
    /// The lanes of the present page.
    [[nodiscard]] Plot plot() const;
    BackgroundJob& job() { return job_; }

Q_SIGNALS:
    void changed();
    /// The user has asked for lanes.
    void wanted();

private:
    [[nodiscard]] std::vector<Lane> lanes();
    void compute();
    void adopt(std::vector<Outcome> outcomes);

    RunController& run_;
    std::vector<std::vector<Assignment>> pinned_;
    std::string chosen_;
    std::string leftOut_;
    std::vector<Outcome> outcomes_;
    bool awaitsRedis_ = false; ///< The designs' effort follows from that lane, so it runs first.
    std::size_t page_ = 0;
    QTimer soon_;
    BackgroundJob job_;
};

} // namespace ttlscope
