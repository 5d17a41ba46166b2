#include "ui/controls/workload_sliders.h"

#include "engine/base/quantities.h"
#include "engine/simulation/formats/plain_workload.h"
#include "ui/charts/theme.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/controls/what_if_slider.h"

#include <QComboBox>
#include <QEvent>
#include <fmt/format.h>

namespace ttlscope {
namespace {

using TtlMix = std::vector<TtlShare>;

const TtlMix& ttlMixOf(const Stream& stream) {
    return stream.lifetime.fieldTtl.empty() ? stream.lifetime.ttl : stream.lifetime.fieldTtl;
}

std::string mixAsText(const TtlMix& mix) {
    std::string text;
    for (const TtlShare& share : mix) {
        text += (text.empty() ? "" : ", ") + formatTtlRange(share) +
                (mix.size() > 1 ? " = " + exactNumber(share.weight) : "");
    }
    return mix.empty() ? "none" : text;
}

/// How far a TTL may lie from its mean, as a percentage; of a mix, the most.
std::string jitterTextOf(const TtlMix& mix) {
    double most = 0;
    for (const TtlShare& share : mix) {
        most = std::max(most, share.shortest == kNoDeadline ? 0
                                                            : inSeconds(share.longest - share.shortest) /
                                                                  inSeconds(share.longest + share.shortest));
    }
    return fmt::format("{:.0f}%", 100 * most);
}

TtlMix withoutJitter(const TtlMix& mix) { return withJitter(mix, 0); }

QString lifetimeText(const Stream& stream) {
    const TtlMix means = withoutJitter(ttlMixOf(stream));
    if (means.size() == 2) {
        const auto one = [](TtlShare share) {
            share.weight = 1;
            return withUnitsAsShown(qt(mixAsText({share})));
        };
        return one(means.front()) + " or " + one(means.back());
    }
    if (means.size() > 1) {
        return QString("a mix of %1").arg(means.size());
    }
    if (!means.empty()) {
        return withUnitsAsShown(qt(mixAsText(means)));
    }
    return stream.lifetime.expireAt || stream.lifetime.expireDaily ? "one deadline"
           : stream.lifetime.maxIdle ? withUnitsAsShown(qt(exactDuration(*stream.lifetime.maxIdle))) + " idle"
                                     : "none";
}

} // namespace

WorkloadSliders::WorkloadSliders(RunController& run)
    : run_(run), families_(new QComboBox),
      trafficSlider_(new WhatIfSlider("Requests a second", "traffic", WhatIfSlider::Scale::Multiple,
                                      [this](const std::string& value) { change("traffic", value); })),
      ttlSlider_(new WhatIfSlider("TTL", "ttl", WhatIfSlider::Scale::Ttl,
                                  [this](const std::string& value) { changeTtl(value, jitter_); })),
      jitterSlider_(new WhatIfSlider("Jitter of the TTL", "jitter", WhatIfSlider::Scale::Jitter,
                                     [this](const std::string& value) { changeTtl(ttl_, value); })),
      sizeSlider_(new WhatIfSlider("Value size", "value size", WhatIfSlider::Scale::Multiple,
                                   [this](const std::string& value) { change("value-size", value); })) {
    families_->setObjectName("workload family");
    families_->setAccessibleName("Family of keys");
    families_->setToolTip(tip("The family of keys that the four sliders below change."));
    families_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    families_->setIconSize({10, 10});
    ignoreWheel(families_);
    trafficSlider_->setToolTip(
        tip("Reads and writes of this family. A family that is only loaded at set times has none."));
    ttlSlider_->setToolTip(tip("The mean TTL of later writes. Stored keys keep their deadlines."));
    jitterSlider_->setToolTip(tip("Each write's TTL is drawn from this far around the mean, so that keys that are "
                                  "written together do not expire together."));
    sizeSlider_->setToolTip(tip("The size of later writes. Stored keys keep theirs."));
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(5);
    for (QWidget* part :
         std::initializer_list<QWidget*>{families_, trafficSlider_, ttlSlider_, jitterSlider_, sizeSlider_}) {
        layout->addWidget(part);
    }
    ttlSlider_->showOutcome({});
    connect(families_, &QComboBox::activated, this, &WorkloadSliders::display);
    connect(&run, &RunController::settingsChanged, this, &WorkloadSliders::display);
    connect(&run, &RunController::started, this, [this](bool fresh) {
        if (fresh) {
            families_->clear();
        }
        listFamilies();
    });
}

void WorkloadSliders::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) {
        listFamilies();
    }
}

/// It starts on the family with the most writes, whose sliders have the most effect.
void WorkloadSliders::listFamilies() {
    const Scenario& scenario = run_.document().scenario;
    int chosen = families_->currentIndex();
    patterns_ = familyPatterns(scenario);
    families_->clear();
    for (const std::string& pattern : patterns_) {
        QPixmap swatch(families_->iconSize());
        swatch.fill(Theme::current().family(static_cast<std::size_t>(families_->count())));
        families_->addItem(swatch, shown(pattern.substr(0, 100)).simplified());
    }
    const auto writes = [](const Stream& one) {
        return one.arrivals.scanCount > 0 ? -1 : one.arrivals.rate * (1.01 - one.arrivals.reads);
    };
    if (const auto busiest = std::ranges::max_element(scenario.streams, {}, writes); chosen < 0 && hasFamilies()) {
        const Stream stream = scenario.streamUnder(static_cast<std::size_t>(busiest - scenario.streams.begin()), {});
        chosen = static_cast<int>(std::ranges::find(patterns_, stream.pattern()) - patterns_.begin());
    }
    families_->setCurrentIndex(std::min(chosen, families_->count() - 1));
    display();
}

Stream WorkloadSliders::familyUnder(const Settings& settings) const {
    const Scenario& scenario = run_.document().scenario;
    std::optional<Stream> busiest;
    double rate = 0;
    for (std::size_t index = 0; index < scenario.streams.size(); ++index) {
        Stream stream = scenario.streamUnder(index, settings);
        if (stream.pattern() == patterns_.at(static_cast<std::size_t>(families_->currentIndex()))) {
            rate += stream.arrivals.rate;
            busiest = busiest && busiest->arrivals.rate >= stream.arrivals.rate ? busiest : stream;
        }
    }
    Stream family = busiest.value_or(Stream());
    family.arrivals.rate = rate;
    return family;
}

std::string WorkloadSliders::valueOf(std::string_view whatIf) const {
    const std::string& pattern = patterns_.at(static_cast<std::size_t>(families_->currentIndex()));
    const std::string value = run_.settings().assignmentLike({fmt::format("{}[{}]", whatIf, pattern), {}}).value;
    return value == Settings::kDefault ? "" : value;
}

void WorkloadSliders::change(std::string_view whatIf, const std::string& value) {
    if (families_->currentIndex() < 0) {
        return;
    }
    try {
        run_.change({fmt::format("{}[{}]", whatIf, patterns_.at(static_cast<std::size_t>(families_->currentIndex()))),
                     value.empty() ? std::string(Settings::kDefault) : value});
    } catch (const InputError& error) {
        Q_EMIT run_.failed(qt(error.what()));
    }
    display();
}

void WorkloadSliders::changeTtl(const std::string& ttl, const std::string& jitter) {
    const TtlMix own = families_->currentIndex() < 0 ? TtlMix() : ttlMixOf(familyUnder({}));
    const double share = parsePercent(jitter.empty() ? jitterTextOf(own) : jitter, 0, 100) / 100;
    change("ttl",
           ttl.empty() && jitter.empty() ? "" : mixAsText(withJitter(ttl.empty() ? own : parseTtlMix(ttl), share)));
}

void WorkloadSliders::display() {
    if (families_->currentIndex() < 0) {
        return;
    }
    const Stream own = familyUnder({});
    const Stream now = familyUnder(run_.settings());
    const bool writesLater = own.arrivals.rate > 0 || own.arrivals.every;
    const std::string ownTtl = mixAsText(withoutJitter(ttlMixOf(own)));
    const std::string nowTtl = mixAsText(withoutJitter(ttlMixOf(now)));
    const bool oneDeadline = own.lifetime.expireAt || own.lifetime.expireDaily;
    ttl_ = own.lifetime == now.lifetime || (nowTtl == ownTtl && !oneDeadline) ? "" : nowTtl;
    jitter_ = jitterTextOf(ttlMixOf(now)) == jitterTextOf(ttlMixOf(own)) || nowTtl == "none"
                  ? ""
                  : jitterTextOf(ttlMixOf(now));

    trafficSlider_->display(valueOf("traffic"));
    trafficSlider_->showOutcome(qt(roundedNumber(now.arrivals.rate)));
    trafficSlider_->setEnabled(own.arrivals.rate > 0);
    ttlSlider_->display(ttl_, oneDeadline ? "until its deadline" : ownTtl);
    ttlSlider_->showOutcome(lifetimeText(now));
    ttlSlider_->setEnabled(writesLater);
    jitterSlider_->display(jitter_, jitterTextOf(ttlMixOf(own)));
    const std::string jitter = jitterTextOf(ttlMixOf(now));
    jitterSlider_->showOutcome(jitter == "0%" ? "none" : qt("±" + jitter));
    jitterSlider_->setEnabled(writesLater && nowTtl != "none");
    sizeSlider_->display(valueOf("value-size"));
    sizeSlider_->showOutcome(qt(roundedBytes(static_cast<double>(now.shape.valueSize))));
    sizeSlider_->setEnabled(writesLater);
}

} // namespace ttlscope
