#include "ui/pages/workload_dialog.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "ui/charts/picture_view.h"
#include "ui/charts/shapes.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QComboBox>
#include <fmt/format.h>

namespace ttlscope {
namespace {

constexpr int kLevelDay = -1;
constexpr int kForEverUnit = 0;
constexpr Seconds kPreviewStep = 30min;

using DayCurve = std::vector<CurveSegment>;

DayCurve dayCurve(std::span<const PlainWorkload> families, double (PlainWorkload::*figure)(Seconds) const) {
    DayCurve curve;
    for (Seconds time = 0s; time <= kDay; time += kPreviewStep) {
        double value = 0;
        for (const PlainWorkload& family : families) {
            value += (family.*figure)(time);
        }
        curve.push_back({inSeconds(time), inSeconds(time), value, value});
    }
    return curve;
}

const CurveSegment& peakOfDay(const DayCurve& curve) {
    return *std::ranges::max_element(curve, {}, &CurveSegment::high);
}

void drawDayCurve(QPainter& painter, const QRectF& room, const QString& title, const DayCurve& curve, Hue hue,
                  const Theme& theme) {
    Axis hours{0, inSeconds(kDay), false, {}};
    for (int hour = 0; hour <= 24; hour += 6) {
        hours.ticks.push_back({hour * 3600.0, QString::asprintf("%02d:00", hour)});
    }
    const Frame frame{room.adjusted(46, 32, -20, -22), hours,
                      Axis::forValues(AxisUnit::Count, 0, peakOfDay(curve).high, 4)};
    writeText(painter, {room.topLeft(), QSizeF(room.width(), 18)}, Qt::AlignLeft, title, theme.text,
              theme.font(true, 1));
    fillArea(painter, frame, curve, theme.tint(hue, 0.16));
    drawGrid(painter, frame, {}, theme);
    QPolygonF line;
    for (const CurveSegment& point : curve) {
        line << QPointF(frame.x(point.end), frame.y(point.high));
    }
    painter.setPen(QPen(theme[hue], 1.7));
    painter.drawPolyline(line);
}

std::string outcomeOfDay(std::span<const PlainWorkload> families, const Scenario& scenario, const CurveSegment& peak) {
    const PlainWorkload& workload = families.front();
    const double bytes = peak.high * meanBytesOfOne(scenario.streams.front(), scenario.settings);
    const std::string keys = roundedKeys(threeDigits(peak.high));
    if (std::ranges::any_of(families, [](const PlainWorkload& one) { return !one.ttl && one.cachedThings == 0; })) {
        return fmt::format("Keys without a TTL pile up. The first day brings about {}, which take {}.", keys,
                           roundedBytes(bytes));
    }
    const auto minutes = static_cast<int>(peak.end / 60);
    return fmt::format("{} about {} will be alive, which take {}.",
                       workload.busiestHour
                           ? fmt::format("At the peak, near {:02}:{:02},", minutes / 60 % 24, minutes % 60)
                           : "At any time",
                       keys, roundedBytes(bytes));
}

} // namespace

WorkloadDialog::WorkloadDialog(QWidget* parent, std::function<void(const Scenario&)> play)
    : QDialog(parent), count_(blank("how many", "500", "How many new keys are written, on average over the day.", 7)),
      things_(blank("of what", "logins", "What the keys stand for. It becomes their name.", 12)),
      per_(choice("in what time", {{"a second", 1}, {"a minute", 60}, {"an hour", 3600}, {"a day", 86'400}}, 0)),
      ttl_(blank("how long", "30", "The keys' TTL.", 7)), ttlUnit_(unitsOfTime("unit of time", 1)),
      busiest_(choice("busiest time",
                      {{"the same all day", kLevelDay},
                       {"busier in the morning", 9},
                       {"busier at noon", 12},
                       {"busier in the afternoon", 15},
                       {"busier in the evening", 20},
                       {"busier at night", 2}},
                      2)),
      size_(blank("how large", "200 B", "The size of a value, such as 200 B or 4 KB.", 7)),
      peak_(blank("peak", "1.8", "From 1 to 2.", 4)),
      jitter_(blank("jitter", "0%", "Each TTL is drawn from this far around the mean.", 4)),
      keySize_(blank("key size", "20 B", "The length of a key's name.", 5)), day_(new PictureView),
      outcome_(plainLabel({}, true)),
      play_(styled(button("Play it", "play workload", "Run this workload. Its sliders are then in the left panel",
                          [this] { accept(); }),
                   "primary")) {
    setWindowTitle("New workload");
    setObjectName("new workload");
    setAttribute(Qt::WA_DeleteOnClose);
    auto* rare = new QWidget;
    rare->setLayout(row({plainLabel("The peak is"), peak_, plainLabel("times the mean, TTLs vary by"), jitter_,
                         plainLabel("and a key's name takes"), keySize_, nullptr}));
    rare->hide();
    QPushButton* more =
        styled(button("More...", "more of the workload", "The height of the peak, jitter and the keys' names", [] {}),
               "quiet");
    connect(more, &QPushButton::clicked, this, [rare, more] {
        rare->show();
        more->hide();
    });
    QPushButton* cancel = button("Cancel", "cancel workload", "Keep the present run", [this] { reject(); });
    more->setAutoDefault(false);
    cancel->setAutoDefault(false);
    play_->setDefault(true);
    day_->setMinimumSize(600, 170);
    outcome_->setObjectName("workload outcome");
    outcome_->setMinimumHeight(2 * fontMetrics().lineSpacing());

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(20, 16, 20, 16);
    layout->setSpacing(10);
    layout->addWidget(styled(plainLabel("What does your application store?"), "heading"));
    layout->addLayout(row({count_, things_, per_, plainLabel("that last"), ttl_, ttlUnit_, nullptr}));
    layout->addLayout(
        row({plainLabel("Traffic is"), busiest_, plainLabel("and each value takes"), size_, more, nullptr}));
    layout->addWidget(rare);
    layout->addWidget(card(row({day_})), 1);
    layout->addWidget(outcome_);
    layout->addLayout(row({addExtra(true), addExtra(false), nullptr, cancel, play_}));
    for (const Extra& extra : extras_) {
        layout->insertWidget(layout->indexOf(rare), extra.line);
    }
    connect(this, &QDialog::accepted, this, [this, play = std::move(play)] { play(scenario_); });
    preview();
    count_->selectAll();
}

QPushButton* WorkloadDialog::addExtra(bool reads) {
    const QString name = reads ? "reads" : "second family";
    const Extra extra{
        new QWidget,
        blank(name + " a second", reads ? "2000" : "20", "On average over the day.", 7),
        reads ? blank("cached things", "100000", "How many different things are read, each as often.", 8) : nullptr,
        blank(name + " of what", reads ? "products" : "carts", "What the keys stand for. It becomes their name.", 10),
        blank(name + " how long", reads ? "5" : "2", "The keys' TTL.", 5),
        unitsOfTime(name + " unit of time", reads ? 1 : 2)};
    extra.line->setLayout(
        reads ? row({extra.rate, plainLabel("reads a second of"), extra.cached, extra.things,
                     plainLabel("that are cached for"), extra.ttl, extra.ttlUnit, nullptr})
              : row({extra.rate, extra.things, plainLabel("a second that last"), extra.ttl, extra.ttlUnit, nullptr}));
    extra.line->hide();
    extras_.push_back(extra);
    QPushButton* toggle = styled(button(reads ? "+ Reads" : "+ A second family of keys", "add " + name,
                                        "Add this sentence, or take it away",
                                        [this, line = extra.line] {
                                            line->setVisible(line->isHidden());
                                            preview();
                                        }),
                                 "toggle");
    toggle->setCheckable(true);
    toggle->setAutoDefault(false);
    return toggle;
}

QComboBox* WorkloadDialog::unitsOfTime(const QString& name, int chosen) {
    return choice(
        name, {{"seconds", 1}, {"minutes", 60}, {"hours", 3600}, {"days", 86'400}, {"for ever", kForEverUnit}}, chosen);
}

QLineEdit* WorkloadDialog::blank(const QString& name, const QString& text, const QString& help, int characters) {
    QLineEdit* field = editor(name, help, characters);
    field->setText(text);
    connect(field, &QLineEdit::textEdited, this, [this] { preview(); });
    return field;
}

QComboBox* WorkloadDialog::choice(const QString& name, std::initializer_list<std::pair<const char*, int>> choices,
                                  int chosen) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(name);
    for (const auto& [text, value] : choices) {
        box->addItem(text, value);
    }
    box->setCurrentIndex(chosen);
    connect(box, &QComboBox::activated, this, [this] { preview(); });
    return box;
}

std::vector<PlainWorkload> WorkloadDialog::read() const {
    const auto from = [](QLineEdit* field, auto parse, auto least, auto most) {
        setInvalid(field, true);
        const auto value =
            within(field->objectName().toStdString(), [&] { return parse(field->text().toStdString(), least, most); });
        setInvalid(field, false);
        return value;
    };
    PlainWorkload workload;
    workload.things = things_->text().toStdString();
    workload.perSecond = from(count_, parseNumber, 0.001, limits::kRate) / per_->currentData().toInt();
    const auto ttlFrom = [&](QLineEdit* field, const QComboBox* units) {
        const int unit = units->currentData().toInt();
        field->setVisible(unit != kForEverUnit);
        return unit == kForEverUnit
                   ? std::nullopt
                   : std::optional(Millis(std::llround(1000.0 * unit * from(field, parseNumber, 0.01, 10'000))));
    };
    workload.ttl = ttlFrom(ttl_, ttlUnit_);
    workload.busiestHour =
        busiest_->currentData() == kLevelDay ? std::nullopt : std::optional(busiest_->currentData().toInt());
    workload.valueSize = from(size_, parseBytes, Bytes{0}, Bytes{limits::kStringBytes}).count;
    workload.peakOverMean = from(peak_, parseNumber, 1, 2);
    workload.jitter = from(jitter_, parsePercent, 0, 100) / 100;
    workload.keySize = from(keySize_, parseBytes, Bytes{1}, Bytes{1024}).count;
    std::vector families{workload};
    for (const Extra& extra : extras_) {
        if (!extra.line->isHidden()) {
            PlainWorkload& more = families.emplace_back(workload);
            more.things = extra.things->text().toStdString();
            more.perSecond = from(extra.rate, parseNumber, 0.001, limits::kRate);
            more.ttl = ttlFrom(extra.ttl, extra.ttlUnit);
            more.cachedThings = extra.cached != nullptr ? std::llround(from(extra.cached, parseNumber, 1, 1e9)) : 0;
        }
    }
    return families;
}

void WorkloadDialog::preview() {
    try {
        const std::vector<PlainWorkload> workload = read();
        scenario_ = workload.front().scenario(std::span(workload).subspan(1));
        const DayCurve writes = dayCurve(workload, &PlainWorkload::rateAt);
        const DayCurve keys = dayCurve(workload, &PlainWorkload::liveKeysAt);
        day_->setPicture(
            {"The workload's day", {}, 0, [writes, keys](QPainter& painter, const QRectF& room, const Theme& theme) {
                 const QRectF half(room.topLeft(), QSizeF(room.width() / 2 - 6, room.height()));
                 drawDayCurve(painter, half, "Requests a second", writes, Hue::Slow, theme);
                 drawDayCurve(painter, half.translated(half.width() + 12, 0), "Live keys", keys, Hue::Live, theme);
             }});
        outcome_->setText(qt(outcomeOfDay(workload, scenario_, peakOfDay(keys)) +
                             " That leaves out expired keys and the hash tables, which the run will show."));
        play_->setEnabled(true);
    } catch (const InputError& error) {
        outcome_->setText(shown(error.what()));
        play_->setEnabled(false);
    }
}

} // namespace ttlscope
