#include "ui/lessons/lessons_page.h"

#include "engine/simulation/formats/presets.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QKeyEvent>

namespace ttlscope {
namespace {

QLabel* lessonLabel(const char* name, const char* look) {
    QLabel* label = styled(plainLabel({}, true), look);
    label->setObjectName(name);
    label->setMinimumWidth(1);
    label->setAlignment(Qt::AlignTop | Qt::AlignLeft);
    return label;
}

} // namespace

LessonsPage::LessonsPage(Workspace& workspace, Opener& opener)
    : workspace_(workspace), opener_(opener), place_(lessonLabel("lesson place", "invite")),
      title_(lessonLabel("lesson title", "title")), text_(lessonLabel("lesson", "prose")),
      outcome_(lessonLabel("lesson outcome", "lead")), recap_(lessonLabel("lesson recap", "prose")),
      sliders_(new LessonSliders([this](const std::function<void(Attempt&)>& change) {
          film_.stop();
          if (attempt_) {
              change(*attempt_);
              display();
          }
      })),
      guess_(new GuessCard([this](std::size_t choice) {
          if (attempt_) {
              attempt_->guess(choice);
              display();
              focusWhatIsNext();
          }
      })),
      back_(makeButton("Back", "lesson back", [this] { goBack(); })),
      next_(makeButton("Next", "lesson next", [this] { goOn(); })) {
    constexpr std::size_t kMostActions = 3;
    setObjectName("lessons");
    auto* words = new QVBoxLayout(new QWidget);
    words->setContentsMargins({});
    words->setSpacing(10);
    for (QWidget* part : {place_, title_, text_}) {
        words->addWidget(part);
    }
    words->addSpacing(6);
    for (std::size_t action = 0; action < kMostActions; ++action) {
        words->addWidget(actions_.emplace_back(
            makeButton({}, QString("lesson action %1").arg(action + 1), [this, action] { perform(action); })));
        actions_.back()->hide();
    }
    words->addWidget(sliders_);
    words->addStretch(1);
    for (QPushButton* choice : guess_->choices()) {
        choice->installEventFilter(this);
    }
    film_.setInterval(140ms);
    connect(&film_, &QTimer::timeout, this, [this] {
        if (attempt_ && attempt_->exercise().suggested()) {
            attempt_->perform(0);
        } else {
            film_.stop();
            next_->setFocus();
        }
        display();
    });
    auto* left = new QVBoxLayout;
    left->addWidget(scrolling(words->parentWidget()), 1);
    left->addLayout(row({back_, next_}));
    left->addWidget(styled(plainLabel("Enter presses the marked button. Arrows choose another.", true), "small"));

    auto* right = new QVBoxLayout;
    right->setSpacing(6);
    outcome_->setMinimumHeight(42);
    right->addWidget(outcome_);
    right->addWidget(recap_);
    right->addWidget(view_, 1);
    QFrame* story = card(left, {16, 12, 12, 10});
    story->setMaximumWidth(440);
    auto* body = new QHBoxLayout;
    body->setContentsMargins({});
    body->setSpacing(10);
    body->addWidget(story, 3);
    auto* stage = new QVBoxLayout;
    stage->setSpacing(8);
    stage->addWidget(card(right, {14, 10, 14, 10}), 1);
    stage->addWidget(guess_);
    body->addLayout(stage, 8);
    auto* whole = new QVBoxLayout(this);
    whole->setContentsMargins({});
    whole->setSpacing(4);
    whole->addWidget(makeBar());
    whole->addLayout(body, 1);
    whole->setSizeConstraint(QLayout::SetNoConstraint);
    setMinimumSize(640, 200);
}

QWidget* LessonsPage::makeBar() {
    QFrame* tabs = segments({}, {});
    for (std::size_t index = 0; index < lessons().size(); ++index) {
        QPushButton* tab = tabs_.emplace_back(button(QString("%1. %2").arg(index + 1).arg(qt(lessons()[index].title)),
                                                     QString("lesson %1").arg(index + 1), "Start this lesson",
                                                     [this, index] { open(index, 0); }));
        tab->setCheckable(true);
        tab->setAutoExclusive(true);
        tab->installEventFilter(this);
        tabs->layout()->addWidget(tab);
    }
    return styled(card(row({nullptr, tabs, nullptr}), {}), "");
}

QPushButton* LessonsPage::makeButton(const QString& text, const QString& name, const std::function<void()>& pressed) {
    QPushButton* made = styled(button(text, name, {}, pressed), "step");
    made->setToolTip({});
    made->installEventFilter(this);
    return made;
}

Picture LessonsPage::picture() const {
    constexpr double kExportedHeight = 480;
    return {qt(lesson().title) + ": " + title_->text(), attempt_ ? outcome_->text() : "", kExportedHeight,
            [scene = view_->scene()](QPainter& painter, const QRectF& room, const Theme& theme) {
                drawScene(painter, room, scene, theme);
            }};
}

void LessonsPage::showEvent(QShowEvent* /*event*/) {
    if (attempt_ || atRecap()) {
        display();
        focusWhatIsNext();
    } else {
        open(lesson_, step_);
    }
}

void LessonsPage::open(std::size_t lesson, std::size_t step) {
    lesson_ = lesson;
    step_ = step;
    film_.stop();
    attempt_.reset();
    if (atRecap()) {
        const auto exercise = this->lesson().steps[this->lesson().remembered].begin();
        exercise->finish();
        Scene picture = exercise->scene();
        picture.readings.clear();
        view_->display(std::move(picture), {});
    } else {
        attempt_.emplace(this->lesson().steps[step]);
    }
    display();
    focusWhatIsNext();
}

void LessonsPage::goOn() {
    if (!atRecap()) {
        open(lesson_, step_ + 1);
    } else if (lesson_ + 1 < lessons().size()) {
        open(lesson_ + 1, 0);
    } else {
        workspace_.showLiveRun();
    }
}

void LessonsPage::goBack() {
    if (step_ > 0) {
        open(lesson_, step_ - 1);
    } else if (lesson_ > 0) {
        open(lesson_ - 1, lessons()[lesson_ - 1].steps.size());
    }
}

void LessonsPage::perform(std::size_t action) {
    if (attempt_) {
        const auto [frame, frames] = attempt_->frames();
        if (frames == 0) {
            attempt_->perform(action);
        } else if (film_.isActive()) {
            film_.stop();
            attempt_->windTo(frames);
        } else {
            attempt_->windTo(frame < frames ? frame : 0);
            film_.start();
        }
        display();
        focusWhatIsNext();
    } else if (action == 0) {
        opener_.openPreset(*findPreset(lesson().preset));
    } else {
        workspace_.showPage(Workspace::Page::Server);
    }
}

void LessonsPage::display() {
    const bool isLast = lesson_ + 1 == lessons().size();
    tabs_[lesson_]->setChecked(true);
    place_->setText(QString("LESSON %1, STEP %2 OF %3").arg(lesson_ + 1).arg(step_ + 1).arg(lesson().steps.size() + 1));
    title_->setText(attempt_ ? qt(lesson().steps[step_].title) : "Recap, and where to go next");
    text_->setText(qt(attempt_ ? lesson().steps[step_].text : lesson().next));
    QStringList labels;
    if (attempt_) {
        Exercise& exercise = attempt_->exercise();
        const Scene scene = exercise.scene();
        outcome_->setText(qt(scene.outcome));
        const auto read = [this, &exercise](const std::string& key) {
            exercise.readKey(key);
            display();
        };
        view_->display(scene, exercise.readKey ? read : std::function<void(const std::string&)>());
        for (const Exercise::Action& action : exercise.actions()) {
            labels << (film_.isActive() ? "Skip to the end" : qt(action.label));
        }
        sliders_->display(*attempt_);
        guess_->display(*attempt_);
    } else {
        QString points;
        for (const std::string_view point : lesson().recap) {
            points += "<li style='margin-bottom: 8px'>" + qt(point).toHtmlEscaped() + "</li>";
        }
        recap_->setTextFormat(Qt::RichText);
        recap_->setText("<ol>" + points + "</ol>");
        labels << "Open “" + qt(findPreset(lesson().preset)->plainTitle()) + "”"
               << (isLast ? "Look at your own server" : "");
    }
    outcome_->setVisible(!atRecap());
    recap_->setVisible(atRecap());
    sliders_->setVisible(!atRecap());
    guess_->setVisible(!atRecap() && !lesson().steps[step_].question.choices.empty());
    for (std::size_t action = 0; action < actions_.size(); ++action) {
        actions_[action]->setText(labels.value(static_cast<qsizetype>(action)));
        actions_[action]->setVisible(!actions_[action]->text().isEmpty());
    }
    back_->setEnabled(lesson_ + step_ > 0);
    next_->setText(!atRecap() ? "Next" : isLast ? "Finish" : "Next lesson");
}

void LessonsPage::focusWhatIsNext() {
    const auto suggested = attempt_ ? attempt_->exercise().suggested() : std::nullopt;
    const bool awaitsGuess = suggested && attempt_ && !guess_->isHidden() && !attempt_->guessed() &&
                             !attempt_->hasBegun() && !film_.isActive();
    (awaitsGuess ? guess_->choices().front() : suggested ? actions_.at(*suggested) : next_)->setFocus();
}

void LessonsPage::moveFocus(int by) {
    std::vector<QPushButton*> buttons = guess_->choices();
    buttons.insert(buttons.end(), actions_.begin(), actions_.end());
    std::erase_if(buttons, [this](const QPushButton* one) { return !one->isVisibleTo(this); });
    buttons.push_back(next_);
    const auto at = std::ranges::find(buttons, focusWidget()) - buttons.begin();
    buttons[static_cast<std::size_t>((at + by + std::ssize(buttons)) % std::ssize(buttons))]->setFocus();
}

bool LessonsPage::takeKey(int key) {
    if (key == Qt::Key_Left) {
        goBack();
    } else if (key == Qt::Key_Right) {
        goOn();
    } else if (key == Qt::Key_Up || key == Qt::Key_Down) {
        moveFocus(key == Qt::Key_Up ? -1 : 1);
    } else if (key == Qt::Key_Return || key == Qt::Key_Enter || key == Qt::Key_Space) {
        auto* focused = qobject_cast<QPushButton*>(focusWidget());
        (focused != nullptr ? focused : next_)->click();
    } else if (const auto numbered = static_cast<std::size_t>(key - Qt::Key_1); numbered < tabs_.size()) {
        tabs_[numbered]->click();
    } else {
        return false;
    }
    return true;
}

void LessonsPage::keyPressEvent(QKeyEvent* event) { event->setAccepted(takeKey(event->key())); }

/// A button would take the arrow keys for itself, and in a low window it may be scrolled out of sight.
bool LessonsPage::eventFilter(QObject* watched, QEvent* event) {
    if (const auto action = std::ranges::find(actions_, watched);
        event->type() == QEvent::FocusIn && action != actions_.end()) {
        findChild<QScrollArea*>()->ensureWidgetVisible(*action, 0, 4);
    }
    const auto* press = event->type() == QEvent::KeyPress ? dynamic_cast<QKeyEvent*>(event) : nullptr;
    return press != nullptr && takeKey(press->key());
}

} // namespace ttlscope
