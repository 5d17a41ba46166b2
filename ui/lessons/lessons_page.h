#pragma once

#include "ui/files/opener.h"
#include "ui/lessons/lesson_controls.h"
#include "ui/lessons/scene_view.h"

class QBoxLayout;
class QLabel;
class QPushButton;

namespace ttlscope {

/// The lessons, a step at a time. The focus always rests on what to do next, so Enter alone leads through them all.
/// Left and Right turn the steps, and Up and Down choose among the buttons.
class LessonsPage : public QWidget {
public:
    LessonsPage(Workspace& workspace, Opener& opener);

    /// The step as it stands, for an export.
    [[nodiscard]] Picture picture() const;

protected:
    void hideEvent(QHideEvent* /*event*/) override { film_.stop(); }
    void showEvent(QShowEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* makeBar();
    QPushButton* makeButton(const QString& text, const QString& name, const std::function<void()>& pressed);
    [[nodiscard]] const Lesson& lesson() const { return lessons()[lesson_]; }
    [[nodiscard]] bool atRecap() const { return step_ == lesson().steps.size(); }
    void open(std::size_t lesson, std::size_t step);
    void goOn();
    void goBack();
    void perform(std::size_t action);
    void display();
    void focusWhatIsNext();
    bool takeKey(int key);
    void moveFocus(int by);

    Workspace& workspace_;
    Opener& opener_;
    std::size_t lesson_ = 0;
    std::size_t step_ = 0;           ///< The recap follows the last.
    std::optional<Attempt> attempt_; ///< Nothing at the recap.
    QTimer film_;
    std::vector<QPushButton*> tabs_;
    std::vector<QPushButton*> actions_;
    QLabel* place_;
    QLabel* title_;
    QLabel* text_;
    QLabel* outcome_;
    QLabel* recap_;
    SceneView* view_ = new SceneView;
    LessonSliders* sliders_;
    GuessCard* guess_;
    QPushButton* back_;
    QPushButton* next_;
};

} // namespace ttlscope
