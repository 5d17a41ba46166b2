#include "ui/model/followed_key.h"

namespace ttlscope {

FollowedKey::FollowedKey(RunController& run, const Stepper& stepper) : run_(run), stepper_(stepper) {
    connect(&run, &RunController::started, this, &FollowedKey::stop);
    connect(&job_, &BackgroundJob::failed, this, &FollowedKey::stop);
    connect(&run, &RunController::statusChanged, this, [this] {
        const RunStatus& status = run_.status();
        if (hash_ && !status.canSeek) {
            stop();
        } else if (hash_ &&
                   (replay_ != status.replay || (life_ && !job_.running() && status.position > life_->knownUntil))) {
            find();
        }
    });
}

void FollowedKey::follow(std::uint64_t hash) {
    if (run_.status().canSeek) {
        hash_ = hash;
        chosenAt_ = run_.status().position;
        life_.reset();
        find();
        Q_EMIT changed();
    }
}

void FollowedKey::stop() {
    job_.cancel();
    hash_.reset();
    life_.reset();
    Q_EMIT changed();
}

std::vector<KeyLife::Line> FollowedKey::story() const {
    return life_ ? life_->storyAt(std::min(stepper_.momentOnShow(), life_->knownUntil), run_.settings())
                 : std::vector<KeyLife::Line>();
}

/// Each search starts at time zero, so each reaches twice as far as the run has got.
void FollowedKey::find() {
    replay_ = run_.status().replay;
    const Time until = std::min<Time>(2 * std::max(chosenAt_, run_.status().position) + 10s, limits::kRun);
    job_.start([this, replay = replay_, hash = hash_.value_or(0), at = chosenAt_,
                until](const Progress& goOn) -> std::function<void()> {
        return [this, life = lifeOfKey(*replay, hash, at, until, [&] { return goOn(0); })] {
            life_ = life;
            Q_EMIT changed();
        };
    });
}

} // namespace ttlscope
