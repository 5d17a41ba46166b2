#include "engine/simulation/lessons/lesson.h"

#include "engine/simulation/lessons/each_lesson.h"

#include <algorithm>

namespace ttlscope {

void Exercise::perform(std::size_t action) {
    Action& chosen = actions_.at(action);
    chosen.wanted = std::max(0, chosen.wanted - 1);
    chosen.act();
}

void Exercise::finish() {
    while (const auto action = suggested()) {
        perform(*action);
    }
}

std::optional<std::size_t> Exercise::suggested() const {
    const auto next = std::ranges::find_if(actions_, [](const Action& action) { return action.wanted > 0; });
    return next == actions_.end() ? std::nullopt : std::optional(static_cast<std::size_t>(next - actions_.begin()));
}

DialValues LessonStep::usualValues() const {
    DialValues values(dials.size());
    std::ranges::transform(dials, values.begin(), &Dial::usual);
    return values;
}

std::span<const Lesson> lessons() {
    static const std::vector<Lesson> all{lazyLesson(),     cycleLesson(),    balanceLesson(), waysLesson(),
                                         evictionLesson(), policiesLesson(), ttlLesson()};
    return all;
}

} // namespace ttlscope
