#pragma once

#include "engine/simulation/lessons/attempt.h"

#include <QFrame>

class QLabel;
class QPushButton;
class QSlider;

namespace ttlscope {

/// A step's dials, and the timeline of its film.
class LessonSliders : public QWidget {
public:
    /// `change` is given what to do to the attempt.
    explicit LessonSliders(const std::function<void(const std::function<void(Attempt&)>&)>& change);
    void display(const Attempt& attempt);

private:
    struct Row {
        QWidget* whole;
        QLabel* name;
        QLabel* value;
        QSlider* slider;
    };
    std::vector<Row> rows_; ///< The last is the timeline.
};

/// A step's question, its choices, and in the end its answer.
class GuessCard : public QFrame {
public:
    explicit GuessCard(const std::function<void(std::size_t)>& guess);
    void display(const Attempt& attempt);
    [[nodiscard]] const std::vector<QPushButton*>& choices() const { return choices_; }

private:
    QLabel* question_;
    QLabel* answer_;
    std::vector<QPushButton*> choices_;
};

} // namespace ttlscope
