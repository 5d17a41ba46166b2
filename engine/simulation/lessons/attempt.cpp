#include "engine/simulation/lessons/attempt.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace ttlscope {

std::pair<int, int> Attempt::frames() const {
    const Exercise::Action& first = exercise_->actions().front();
    const auto played = static_cast<int>(done_.size());
    return first.plays ? std::pair(played, played + first.wanted) : std::pair(0, 0);
}

std::string Attempt::answer() const {
    const std::vector<std::string_view>& choices = step_->question.choices;
    if (choices.empty() || exercise_->suggested()) {
        return {};
    }
    if (guess_ && exercise_->bearsOut(*guess_)) {
        return "You guessed right.";
    }
    for (std::size_t choice = 0; choice < choices.size(); ++choice) {
        if (exercise_->bearsOut(choice)) {
            return fmt::format("The answer is “{}”.", choices[choice]);
        }
    }
    return "None of these.";
}

void Attempt::perform(std::size_t action) {
    exercise_->perform(action);
    done_.push_back(action);
}

void Attempt::turn(std::size_t dial, int value) {
    guess_ = std::exchange(values_.at(dial), value) == value ? guess_ : std::nullopt; // it was for another question
    exercise_ = step_->make(values_);
    for (const std::size_t action : done_) {
        exercise_->perform(action);
    }
}

void Attempt::windTo(int frame) {
    done_.assign(static_cast<std::size_t>(std::clamp(frame, 0, frames().second)), 0);
    turn(0, values_.at(0));
}

} // namespace ttlscope
