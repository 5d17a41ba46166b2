#include "ui/lessons/lesson_controls.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QSlider>

namespace ttlscope {

LessonSliders::LessonSliders(const std::function<void(const std::function<void(Attempt&)>&)>& change) {
    constexpr std::size_t kMostDials = 2;
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    for (std::size_t dial = 0; dial <= kMostDials; ++dial) {
        const Row& one = rows_.emplace_back(Row{new QWidget, styled(plainLabel(), "strong"),
                                                styled(plainLabel(), "strong"), new QSlider(Qt::Horizontal)});
        one.slider->setObjectName(dial < kMostDials ? QString("lesson slider %1").arg(dial + 1) : "lesson timeline");
        one.slider->setAccessibleName(one.slider->objectName());
        ignoreWheel(one.slider);
        auto* lines = new QVBoxLayout(one.whole);
        lines->setContentsMargins({});
        lines->setSpacing(0);
        lines->addLayout(row({one.name, nullptr, one.value}));
        lines->addWidget(one.slider);
        layout->addWidget(one.whole);
        connect(one.slider, &QSlider::valueChanged, this, [change, dial](int stop) {
            change([dial, stop](Attempt& attempt) {
                dial < kMostDials
                    ? attempt.turn(dial, attempt.step().dials.at(dial).stops.at(static_cast<std::size_t>(stop)))
                    : attempt.windTo(stop);
            });
        });
    }
}

void LessonSliders::display(const Attempt& attempt) {
    const auto show = [](const Row& one, const QString& name, const QString& value, int stop, int last) {
        const QSignalBlocker quiet(one.slider);
        one.name->setText(name);
        one.value->setText(value);
        one.slider->setAccessibleName(name);
        one.slider->setRange(0, last);
        one.slider->setPageStep(std::max(1, last / 10));
        one.slider->setValue(stop);
    };
    const std::vector<Dial>& dials = attempt.step().dials;
    for (std::size_t i = 0; i + 1 < rows_.size(); ++i) {
        if (i < dials.size()) {
            const std::vector<int>& stops = dials[i].stops;
            show(rows_[i], qt(dials[i].label), qt(roundedCount(attempt.values()[i])),
                 static_cast<int>(std::ranges::find(stops, attempt.values()[i]) - stops.begin()),
                 static_cast<int>(stops.size()) - 1);
        }
        rows_[i].whole->setVisible(i < dials.size());
    }
    const auto [frame, frames] = attempt.frames();
    show(rows_.back(), "Wind it back or on", {}, frame, frames);
    rows_.back().whole->setVisible(frames > 0);
}

GuessCard::GuessCard(const std::function<void(std::size_t)>& guess)
    : question_(styled(new FittedLabel, "heading")), answer_(styled(plainLabel(), "heading")) {
    constexpr std::size_t kMostChoices = 6;
    question_->setObjectName("lesson question");
    answer_->setObjectName("lesson answer");
    QBoxLayout* buttons = row({});
    for (std::size_t choice = 0; choice < kMostChoices; ++choice) {
        buttons->addWidget(choices_.emplace_back(styled(
            button({}, QString("lesson guess %1").arg(choice + 1), {}, [guess, choice] { guess(choice); }), "guess")));
        choices_.back()->setCheckable(true);
        choices_.back()->hide();
        choices_.back()->setToolTip({});
    }
    buttons->addStretch(1);
    buttons->addWidget(answer_);
    auto* layout = new QVBoxLayout(styled(this, "card"));
    layout->setContentsMargins(16, 7, 16, 8);
    layout->setSpacing(5);
    QBoxLayout* asking = row({styled(plainLabel("GUESS FIRST"), "invite"), question_});
    asking->setStretch(1, 1);
    layout->addLayout(asking);
    layout->addLayout(buttons);
}

void GuessCard::display(const Attempt& attempt) {
    const Question& question = attempt.step().question;
    question_->setText(qt(question.text));
    answer_->setText(qt(attempt.answer()));
    for (std::size_t i = 0; i < choices_.size(); ++i) {
        choices_[i]->setText(i < question.choices.size() ? qt(question.choices[i]) : "");
        choices_[i]->setChecked(attempt.guessed() == i);
        choices_[i]->setVisible(i < question.choices.size());
    }
}

} // namespace ttlscope
