#include "ui/controls/setting_row.h"

#include "engine/base/quantities.h"
#include "engine/cache/eviction/policy.h"
#include "engine/cache/releases/strategy.h"
#include "ui/charts/theme.h"
#include "ui/common/check_box.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/controls/slider_stops.h"

#include <ttlscope/error.h>

#include <QComboBox>
#include <QEvent>
#include <QKeyEvent>
#include <QListView>
#include <QSlider>
#include <QStandardItemModel>
#include <QToolButton>

namespace ttlscope {
namespace {

/// The marked label and the explanation of one choice.
std::pair<QString, QString> describeChoice(const SettingInfo& info, std::size_t choice) {
    const QString name = qt(info.choices[choice]);
    if (info.is("strategy")) {
        const Strategy& strategy = strategies()[choice];
        return {strategy.isRelease() ? qt(strategy.product->name) + " " + name.section('-', -1) : name,
                qt(strategy.summary)};
    }
    if (info.is("maxmemory-policy")) {
        const PolicyInfo& policy = policies()[choice];
        return {policy.since.empty() ? name + " *" : name,
                qt(policy.summary) +
                    (policy.since.empty() ? " No real server has it." : " Since Redis " + qt(policy.since) + ".")};
    }
    return {name, qt(info.help)};
}

/// The choices under their headings, which are empty where they need none. Releases come oldest first.
std::vector<std::pair<QString, std::size_t>> arrangedChoices(const SettingInfo& info) {
    std::vector<std::pair<QString, std::size_t>> choices;
    for (std::size_t choice = 0; choice < info.choices.size(); ++choice) {
        const bool isServer = info.is("strategy") && strategies()[choice].isRelease();
        choices.emplace_back(isServer              ? qt(strategies()[choice].product->name)
                             : info.is("strategy") ? "Other designs"
                                                   : "",
                             choice);
    }
    if (info.is("strategy")) {
        std::ranges::sort(choices, {}, [](const auto& one) {
            const Strategy& strategy = strategies()[one.second];
            return std::tuple(!strategy.isRelease(), one.first,
                              strategy.isRelease() ? majorAndMinor(strategy.version) : Version(), strategy.name);
        });
    }
    return choices;
}

} // namespace

SettingRow::SettingRow(const SettingInfo& info, std::function<void(const Assignment&)> choose)
    : info_(info), choose_(std::move(choose)) {
    setObjectName(qt(info.name));
    setToolTip(tip(qt(info.help)));
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    label_ = styled(new FittedLabel, "small");
    if (info.unit == SettingInfo::Unit::Flag) {
        flag_ = new CheckBox(qt(info.title));
        flag_->setObjectName(objectName() + " editor");
        connect(flag_, &QCheckBox::clicked, this, [this](bool on) { this->choose(on ? "yes" : "no"); });
        layout->addWidget(flag_);
        layout->addWidget(label_);
        return;
    }
    reset_ = styled(new QToolButton, "small");
    reset_->setObjectName(objectName() + " reset");
    reset_->setText(QString::fromUtf8("↺"));
    reset_->setAutoRaise(true);
    reset_->setFixedSize(16, 14);
    reset_->setToolTip("Back to the value that it had when it was opened");
    reset_->setAccessibleName("Reset " + objectName());
    connect(reset_, &QToolButton::clicked, this, [this] { this->choose(ownValue_); });
    if (info.is("strategy")) {
        layout->addWidget(makeEditor());
        label_->setParent(this);
        label_->hide();
        reset_->setParent(this);
        return;
    }
    QLabel* title = styled(plainLabel(qt(info.title), true), "strong");
    title->setObjectName(objectName() + " title");
    title->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    for (QBoxLayout* line : {row({title, makeEditor()}), row({label_, reset_})}) {
        line->setSpacing(2);
        layout->addLayout(line);
    }
    if (!info.fixedAtStart && info.unit != SettingInfo::Unit::Version &&
        (info.unit != SettingInfo::Unit::Choice || info.group == SettingInfo::Group::Memory)) {
        makeSlider();
        layout->addWidget(slider_);
    }
    problem_ = styled(plainLabel({}, true), "problem");
    problem_->setObjectName(objectName() + " problem");
    problem_->hide();
    layout->addWidget(problem_);
}

QWidget* SettingRow::makeEditor() {
    if (info_.unit == SettingInfo::Unit::Choice) {
        choices_ = new QComboBox;
        choices_->setObjectName(objectName() + " editor");
        choices_->setAccessibleName(objectName());
        QString lastHeading;
        for (const auto& [heading, choice] : arrangedChoices(info_)) {
            if (std::exchange(lastHeading, heading) != heading) {
                choices_->addItem(heading.toUpper());
                QStandardItem* item = qobject_cast<QStandardItemModel*>(choices_->model())->item(choices_->count() - 1);
                item->setFlags(Qt::NoItemFlags);
                item->setFont(Theme::light().font(true, -2));
                item->setSizeHint({0, 24});
            }
            const auto [name, help] = describeChoice(info_, choice);
            choices_->addItem(name, qt(info_.choices[choice]));
            choices_->setItemData(choices_->count() - 1, tip(help), Qt::ToolTipRole);
        }
        choices_->setMaxVisibleItems(choices_->count());
        ignoreWheel(choices_);
        connect(choices_, &QComboBox::activated, this,
                [this] { choose(choices_->currentData().toString().toStdString()); });
        return choices_;
    }
    editor_ = styled(editor(objectName() + " editor", {}), "value");
    // It is only as wide as its value, which leaves the title its room.
    connect(editor_, &QLineEdit::textChanged, this, [this](const QString& text) {
        editor_->setFixedWidth(
            std::clamp(QFontMetrics(Theme::light().font(true, 1)).horizontalAdvance(text) + 16, 34, 110));
    });
    editor_->installEventFilter(this);
    editor_->setToolTip({});
    editor_->setAlignment(Qt::AlignRight);
    connect(editor_, &QLineEdit::editingFinished, this, [this] {
        if (editor_->text() != textOf(value_) || problem_->isVisibleTo(this)) {
            const bool none = stops_.size() > 1 && stops_.back() == 0 && editor_->text().trimmed().toLower() == "none";
            choose(none ? "0" : editor_->text().toStdString());
        }
    });
    return editor_;
}

void SettingRow::makeSlider() {
    stops_ = sliderStops(info_);
    slider_ = new QSlider(Qt::Horizontal);
    slider_->setObjectName(objectName() + " slider");
    slider_->setAccessibleName(objectName());
    slider_->setRange(0, static_cast<int>(stops_.size()) - 1);
    slider_->setPageStep(std::max(1, slider_->maximum() / 8));
    ignoreWheel(slider_);
    connect(slider_, &QSlider::valueChanged, this,
            [this](int stop) { choose(info_.format(stops_[static_cast<std::size_t>(stop)])); });
}

void SettingRow::choose(const std::string& value) {
    QString problem;
    try {
        choose_({std::string(info_.name), value});
    } catch (const InputError& error) {
        problem = qt(error.what());
    }
    if (editor_ != nullptr) {
        setInvalid(editor_, !problem.isEmpty());
        problem_->setText(problem);
        problem_->setVisible(!problem.isEmpty());
    }
}

QString SettingRow::textOf(double value) const {
    if (value == 0 && stops_.size() > 1 && stops_.back() == 0) {
        return "none";
    }
    if (info_.unit == SettingInfo::Unit::Bytes) {
        const std::string rounded = roundedBytes(value);
        return value >= 0x1p40 || info_.parse(rounded) != value ? withUnitsAsShown(qt(info_.format(value)))
                                                                : qt(rounded);
    }
    return info_.unit == SettingInfo::Unit::Percent ? QString::number(value, 'g', 6) + "%"
                                                    : withUnitsAsShown(qt(info_.format(value)));
}

void SettingRow::showValue() {
    editor_->setText(textOf(value_));
    editor_->setCursorPosition(0);
    setInvalid(editor_, false);
    problem_->hide();
}

bool isConstant(const SettingInfo& info) { return info.group == SettingInfo::Group::Expiry && info.real.empty(); }

void SettingRow::suitLimit(double needed) {
    if (std::vector<double> stops = limitStops(info_, needed); stops != stops_ && !slider_->isSliderDown()) {
        stops_ = std::move(stops);
        const QSignalBlocker quiet(slider_);
        slider_->setMaximum(static_cast<int>(stops_.size()) - 1);
        slider_->setValue(nearestStop(stops_, value_));
    }
}

void SettingRow::keepToRealChoices(const Settings& server) {
    if (!info_.is("maxmemory-policy")) {
        return;
    }
    stops_ = sliderStops(info_);
    std::erase_if(stops_, [&](double policy) {
        Settings changed = server;
        changed.set(info_.id, info_.format(policy));
        const bool isMissing = !changed.policyCaveat().empty() && policy != server.number(info_.id);
        qobject_cast<QListView*>(choices_->view())->setRowHidden(static_cast<int>(policy), isMissing);
        qobject_cast<QStandardItemModel*>(choices_->model())->item(static_cast<int>(policy))->setEnabled(!isMissing);
        return isMissing;
    });
    const QSignalBlocker quiet(slider_);
    slider_->setMaximum(static_cast<int>(stops_.size()) - 1);
}

void SettingRow::display(const Settings& settings, const Settings& own) {
    marked_ = info_.group != SettingInfo::Group::Server && info_.group != SettingInfo::Group::Model &&
              !settings.canReallySet(info_.id);
    const QString name = objectName() + (marked_ && !isConstant(info_) ? " *" : "");
    const bool moved = std::exchange(value_, settings.number(info_.id)) != settings.number(info_.id);
    const QString real =
        marked_ ? "\n" + qt(settings.provider().managed() ? settings.provider().title : "A real server") +
                      " does not let you change this."
        : !info_.real.empty() && info_.real != info_.name ? "\nIn Redisson, this is " + qt(info_.real) + "."
                                                          : "";
    const QString chosen =
        choices_ != nullptr ? describeChoice(info_, static_cast<std::size_t>(value_)).second : qt(info_.help);
    setToolTip(
        tip(qt(info_.help) + (chosen != qt(info_.help) ? "\n" + qt(info_.format(value_)) + ": " + chosen : "") + real));
    if (flag_ != nullptr) {
        label_->setText(name);
        flag_->setChecked(value_ != 0);
        return;
    }
    label_->setText(name);
    Settings plain = settings;
    ownValue_ = own.assignmentLike({std::string(info_.name), {}}).value;
    plain.set(info_.id, ownValue_);
    reset_->setVisible(plain.number(info_.id) != value_ && choices_ == nullptr);
    if (choices_ != nullptr) {
        choices_->setCurrentIndex(choices_->findData(qt(info_.format(value_))));
    } else if (moved) {
        showValue();
    }
    if (slider_ != nullptr && !slider_->isSliderDown()) {
        const QSignalBlocker quiet(slider_);
        slider_->setValue(nearestStop(stops_, value_));
    }
}

bool SettingRow::eventFilter(QObject* watched, QEvent* event) {
    if (watched == editor_ && event->type() == QEvent::KeyPress &&
        dynamic_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape) {
        showValue();
    }
    // After the click has placed the cursor, so that what is typed replaces the value.
    if (watched == editor_ && event->type() == QEvent::FocusIn &&
        dynamic_cast<QFocusEvent*>(event)->reason() == Qt::MouseFocusReason) {
        QMetaObject::invokeMethod(editor_, &QLineEdit::selectAll, Qt::QueuedConnection);
    }
    return false;
}

} // namespace ttlscope
