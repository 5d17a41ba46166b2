#pragma once

#include "engine/simulation/lessons/scene.h"

#include <functional>
#include <memory>
#include <span>

namespace ttlscope {

/// A simulated server of its own, and the few things that a learner can do to it.
class Exercise {
public:
    struct Action {
        std::string label;
        std::function<void()> act;
        int wanted = 1;     ///< How many more times the lesson would have it done.
        bool plays = false; ///< It is one frame of a film, and the window repeats it for as long as it is wanted.
    };

    Exercise() = default;
    Exercise(const Exercise&) = delete;
    Exercise& operator=(const Exercise&) = delete;
    virtual ~Exercise() = default;

    [[nodiscard]] virtual Scene scene() const = 0;
    [[nodiscard]] const std::vector<Action>& actions() const { return actions_; }
    void perform(std::size_t action);
    /// Performs what is suggested, until nothing is.
    void finish();
    /// Nothing once the learner has seen what the step is about.
    [[nodiscard]] std::optional<std::size_t> suggested() const;

    /// Whether this choice of the step's question is right, by what the server did. It is asked once nothing is
    /// suggested.
    [[nodiscard]] virtual bool bearsOut(std::size_t /*choice*/) const { return false; }

    /// Empty unless the learner may point at a key to read it.
    std::function<void(const std::string& key)> readKey;

protected:
    std::vector<Action> actions_;
    std::string outcome_;
};

/// A slider. Moving it starts the step again with another value.
struct Dial {
    std::string_view label;
    std::vector<int> stops;
    int usual;
};
using DialValues = std::vector<int>;

/// For the learner to guess, before the server shows the answer.
struct Question {
    std::string_view text{};
    std::vector<std::string_view> choices{};
};

struct LessonStep {
    std::string_view title;
    std::string_view text;
    std::unique_ptr<Exercise> (*make)(const DialValues&);
    std::vector<Dial> dials{};
    Question question{};

    [[nodiscard]] DialValues usualValues() const;
    /// Each step starts afresh, so that steps can be taken in any order.
    [[nodiscard]] std::unique_ptr<Exercise> begin() const { return make(usualValues()); }
};

template <class Concrete, auto... Arguments> std::unique_ptr<Exercise> makeExercise(const DialValues& values) {
    if constexpr (std::is_constructible_v<Concrete, decltype(Arguments)..., DialValues>) {
        return std::make_unique<Concrete>(Arguments..., values);
    } else {
        return std::make_unique<Concrete>(Arguments...);
    }
}

struct Lesson {
    std::string_view title;
    std::vector<LessonStep> steps;
    std::vector<std::string_view> recap;
    std::size_t remembered;  ///< The step whose result stands below the recap.
    std::string_view preset; ///< The one that shows the same at full size.
    std::string_view next;   ///< What to do there.
};

std::span<const Lesson> lessons();

} // namespace ttlscope
