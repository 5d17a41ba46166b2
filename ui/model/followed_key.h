#pragma once

#include "engine/simulation/live/key_life.h"
#include "ui/model/background_job.h"
#include "ui/model/stepper.h"

namespace ttlscope {

/// The one key whose life is on show. A copy of the run finds it in the background, so the run itself is not touched.
class FollowedKey : public QObject {
    Q_OBJECT

public:
    FollowedKey(RunController& run, const Stepper& stepper);

    /// The key that has this hash at the moment that the run is at.
    void follow(std::uint64_t hash);
    void stop();

    [[nodiscard]] std::optional<std::uint64_t> hash() const { return hash_; }
    /// Nothing while it is being found.
    [[nodiscard]] const std::optional<KeyLife>& life() const { return life_; }
    [[nodiscard]] std::vector<KeyLife::Line> story() const;
    [[nodiscard]] bool busy() const { return job_.running(); }

Q_SIGNALS:
    void changed();

private:
    void find();

    RunController& run_;
    const Stepper& stepper_;
    std::optional<std::uint64_t> hash_;
    Time chosenAt_{};
    std::shared_ptr<const Replay> replay_; ///< From which the life was found.
    std::optional<KeyLife> life_;
    BackgroundJob job_;
};

} // namespace ttlscope
