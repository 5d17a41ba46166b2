#pragma once

#include "engine/cache/releases/settings.h"

#include <QWidget>

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;
class QSlider;
class QToolButton;

namespace ttlscope {

/// Whether it shapes the cycle, and no real server lets its user set it.
bool isConstant(const SettingInfo& info);

/// The controls of one setting. They are named after it: "hz slider", "hz editor".
class SettingRow : public QWidget {
    Q_OBJECT

public:
    /// `choose` throws InputError to refuse a value.
    SettingRow(const SettingInfo& info, std::function<void(const Assignment&)> choose);

    /// Its reset button leads back to what `own` has.
    void display(const Settings& settings, const Settings& own);
    /// Gives a limit's slider a range around this many bytes or keys, unless it is being dragged.
    void suitLimit(double needed);
    /// Leaves out the policies that a real server with these settings lacks.
    void keepToRealChoices(const Settings& server);
    /// The next display() replaces whatever has been typed, and its error.
    void forgetTyping() { value_ = -1; }
    /// Whether, as last displayed, it is marked as one that a real server does not have.
    [[nodiscard]] bool marked() const { return marked_; }
    [[nodiscard]] const SettingInfo& info() const { return info_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* makeEditor();
    void makeSlider();
    void showValue();
    void choose(const std::string& value);
    [[nodiscard]] QString textOf(double value) const;

    const SettingInfo& info_;
    std::function<void(const Assignment&)> choose_;
    std::vector<double> stops_;
    bool marked_ = false;
    QLabel* label_ = nullptr;
    QLabel* problem_ = nullptr;
    QToolButton* reset_ = nullptr;
    QSlider* slider_ = nullptr;
    QLineEdit* editor_ = nullptr;
    QComboBox* choices_ = nullptr;
    QCheckBox* flag_ = nullptr;
    double value_ = -1;
    std::string ownValue_;
};

} // namespace ttlscope
