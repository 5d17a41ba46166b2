#pragma once

#include "engine/simulation/lessons/lesson.h"

namespace ttlscope {

/// A learner's way through one step: the dials, the guess, and what has been done so far.
class Attempt {
public:
    explicit Attempt(const LessonStep& step) : step_(&step), values_(step.usualValues()), exercise_(step.begin()) {}

    [[nodiscard]] const LessonStep& step() const { return *step_; }
    [[nodiscard]] Exercise& exercise() const { return *exercise_; }
    [[nodiscard]] const DialValues& values() const { return values_; }
    [[nodiscard]] std::optional<std::size_t> guessed() const { return guess_; }
    [[nodiscard]] bool hasBegun() const { return !done_.empty(); }
    /// How far its film has got, and how long that is. Both are 0 if it has none.
    [[nodiscard]] std::pair<int, int> frames() const;
    /// What the server has shown about the question. Empty until it has.
    [[nodiscard]] std::string answer() const;

    void perform(std::size_t action);
    void guess(std::size_t choice) { guess_ = choice; }
    /// These two start the step again, and repeat what has been done.
    void turn(std::size_t dial, int value);
    void windTo(int frame);

private:
    const LessonStep* step_;
    DialValues values_;
    std::unique_ptr<Exercise> exercise_;
    std::vector<std::size_t> done_;
    std::optional<std::size_t> guess_;
};

} // namespace ttlscope
