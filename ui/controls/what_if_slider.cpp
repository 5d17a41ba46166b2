#include "ui/controls/what_if_slider.h"

#include "engine/base/quantities.h"
#include "engine/simulation/workload/stream.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QSlider>

#include <cmath>

namespace ttlscope {
namespace {

/// A fitted TTL such as 87200s is no round figure.
std::string roughTtl(const std::string& ttl) {
    if (ttl.empty() || ttl == "none" || ttl.starts_with("until")) {
        return ttl;
    }
    const std::vector<TtlShare> mix = parseTtlMix(ttl);
    const auto rough = [](Millis time) {
        return time == kNoDeadline ? "none" : roundedSeconds(static_cast<double>(time.count()) / 1000);
    };
    const std::string longest = rough(mix.back().longest);
    return mix.front().shortest == mix.back().longest ? longest : rough(mix.front().shortest) + " to " + longest;
}

} // namespace

WhatIfSlider::WhatIfSlider(const QString& title, const QString& name, Scale scale,
                           std::function<void(const std::string&)> choose)
    : scale_(scale), value_(styled(plainLabel(), "strong")), note_(styled(new FittedLabel, "small")),
      slider_(new QSlider(Qt::Horizontal)) {
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addLayout(row({styled(plainLabel(title), "strong"), nullptr, value_}));
    layout->addWidget(note_);
    layout->addWidget(slider_);
    note_->setVisible(scale == Scale::Ttl);
    value_->setObjectName(name + " value");
    slider_->setObjectName(name + " slider");
    slider_->setAccessibleName(name);
    slider_->setPageStep(1);
    ignoreWheel(slider_);
    display({}, "none");
    connect(slider_, &QSlider::valueChanged, this, [this, choose = std::move(choose)](int stop) {
        choose(std::string(stops_.at(static_cast<std::size_t>(stop))));
    });
}

double WhatIfSlider::rankOf(const std::string& value) const {
    constexpr double kForEver = 1e18;
    if (scale_ == Scale::Multiple) {
        return value.ends_with('x') ? toNumber(value.substr(0, value.size() - 1)).value_or(1) : 1;
    }
    const std::string& ttl = value.empty() ? present_ : value;
    if (scale_ == Scale::Jitter) {
        return toNumber(ttl.substr(0, ttl.find('%'))).value_or(0);
    }
    const std::vector<TtlShare> mix = ttl.starts_with("until") ? std::vector<TtlShare>{{12h, 12h}} : parseTtlMix(ttl);
    return mix.empty() ? kForEver : std::min(kForEver, static_cast<double>(mix.back().longest.count()));
}

void WhatIfSlider::display(const std::string& value, const std::string& present) {
    present_ = present;
    value_->setText(value.empty() ? "as it is" : withUnitsAsShown(qt(value)));
    note_->setText(note_->isHidden() ? QString() : "on the server: " + withUnitsAsShown(qt(roughTtl(present))));
    if (slider_->isSliderDown()) {
        return;
    }
    stops_ = scale_ == Scale::Multiple
                 ? std::vector<std::string>{"0.1x", "0.25x", "0.5x", "0.75x", "0.9x", "1.1x", "1.5x", "2x", "3x", "10x"}
                 : std::vector<std::string>{"10s", "1m", "5m", "15m", "30m", "1h",  "2h",  "4h",  "6h",
                                            "12h", "1d", "2d", "3d",  "7d",  "14d", "30d", "none"};
    if (scale_ == Scale::Jitter) {
        stops_ = {"0%", "5%", "10%", "20%", "30%", "50%", "75%", "90%"};
    } else if (scale_ == Scale::Ttl && note_->isHidden()) {
        stops_.insert(stops_.end(), {"200ms", "500ms", "1s", "2s", "5s", "20s", "30s"}); // for runs of a minute or so
    }
    std::erase(stops_, present);
    stops_.emplace_back();
    if (std::ranges::count(stops_, value) == 0) {
        stops_.push_back(value);
    }
    std::ranges::stable_sort(stops_, {}, [this](const std::string& stop) { return rankOf(stop); });
    const QSignalBlocker quiet(slider_);
    slider_->setRange(0, static_cast<int>(stops_.size()) - 1);
    slider_->setValue(static_cast<int>(std::ranges::find(stops_, value) - stops_.begin()));
}

void WhatIfSlider::showOutcome(const QString& text) {
    value_->setText(text);
    note_->hide();
}

} // namespace ttlscope
