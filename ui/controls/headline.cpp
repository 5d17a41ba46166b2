#include "ui/controls/headline.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QPainter>
#include <fmt/format.h>

namespace ttlscope {
namespace {

struct HeadlineFigure {
    std::string caption;
    double value;
    std::string (*format)(double);
    std::string note{};
    double baseline = Sample::kNone;
    bool same = false; ///< As the baseline, when both are read at one instant.
    std::optional<Hue> hue{};
    const char* help = "";
};
using HeadlineFigures = std::array<HeadlineFigure, 4>;

/// A large figure in the colour of what it counts. A style sheet of its own would make each new figure slow.
class FigureLabel : public FittedLabel {
public:
    [[nodiscard]] QSize sizeHint() const override { return {40, 30}; }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        const Theme theme = Theme::current();
        QPainter painter(this);
        const QVariant hue = property("hue");
        const QFont font = shrunkToFit(theme.font(true, 12), text(), width(), theme.textPixels);
        writeText(painter, rect(), Qt::AlignLeft, text(),
                  hue.isValid() ? theme[static_cast<Hue>(hue.toInt())] : theme.text, font);
    }
};

std::string changeText(const HeadlineFigure& figure) {
    const std::string before = figure.format(figure.baseline);
    return figure.same || before == figure.format(figure.value)
               ? "same as the baseline"
               : fmt::format("{} from {}", figure.value < figure.baseline ? "▼" : "▲", before);
}

/// A lane is sampled less often than the live run, so the two are set against each other at the lane's instants.
HeadlineFigure beside(HeadlineFigure figure, const History& live, const History* lane, Curve curve) {
    const auto then = lane != nullptr ? lane->at(curve, live.end()) : std::nullopt;
    const auto own = then ? live.at(curve, then->end) : std::nullopt;
    if (own) {
        figure.baseline = then->high;
        figure.same = figure.format(own->high) == figure.format(then->high);
    }
    return figure;
}

double highestUntil(const History& history, Curve curve, double time) {
    double highest = Sample::kNone;
    for (const CurveSegment& stretch : history.read(curve, 0, time, 1000)) {
        highest = stretch.start < time ? std::fmax(highest, stretch.high) : highest;
    }
    return highest;
}

/// A note that may break only between its two parts.
std::string inTwoLines(const std::string& first, const std::string& second) {
    return (qt(first).replace(' ', QChar::Nbsp) + " " + qt(second).replace(' ', QChar::Nbsp)).toStdString();
}

/// If no request came during the longest cycle, that cycle would only seem to contradict the wait.
std::string pauseNote(double seconds, double longestWait) {
    return seconds <= 1.05 * longestWait ? inTwoLines("longest cycle", roundedSeconds(seconds)) : "so far";
}

HeadlineFigure deadFigure(const Sample& now, const History& history, const History* lane) {
    const HeadlineFigure share =
        beside({{}, now.residuePercent, roundedPercent}, history, lane, &Sample::residuePercent);
    const auto drawn = history.at(&Sample::residuePercent, history.end());
    std::string note = std::isnan(share.baseline)
                           ? inTwoLines(roundedPercent(now.residuePercent) + " of the", "keys with a TTL")
                           : roundedPercent(now.residuePercent) + ", " + changeText(share);
    if (!(now.volatileKeys > 0) || (drawn && std::isnan(drawn->high))) {
        note = now.volatileKeys > 0 ? "hardly any key has a TTL" : "no key has a TTL";
    }
    return {.caption = "Dead keys",
            .value = now.residueKeys,
            .format = roundedCount,
            .note = note,
            .hue = Hue::Dead,
            .help = "Keys that have expired, but are still in memory."};
}

HeadlineFigure deadFields(const Sample& now) {
    return {.caption = "Dead hash fields",
            .value = now.residueFields,
            .format = roundedCount,
            .note = "of " + roundedCount(now.volatileFields) + " with a TTL",
            .hue = Hue::Dead};
}

HeadlineFigure limitFigure(const Sample& now, const Settings& settings) {
    if ((now.rejectedWrites > 0 && settings.policy().among != PolicyInfo::Among::AllKeys) ||
        !settings.policy().evicts) {
        return {.caption = "Refused writes",
                .value = now.rejectedWrites,
                .format = roundedCount,
                .note = now.evicted > 0 ? inTwoLines("so far, and", roundedCount(now.evicted) + " evicted") : "so far",
                .hue = now.rejectedWrites > 0 ? std::optional(Hue::Refused) : std::nullopt};
    }
    return {
        .caption = "Evicted", .value = now.evicted, .format = roundedCount, .note = "keys so far", .hue = Hue::Evicted};
}

HeadlineFigures liveFigures(Workspace& workspace) {
    const auto history = workspace.run().history();
    const auto& played = workspace.run().answer().before;
    const Summary run = played ? played->record.summary : Summary();
    // A step ends between two of the charts' samples, and the report on a paused run is of that very moment.
    const Sample charted = history->empty() ? Sample() : history->latest();
    const Sample now =
        run.last.time > charted.time && run.last.time <= workspace.run().status().position ? run.last : charted;
    // A baseline says something only if the sliders differ from it, and only for as long as it ran.
    const Comparison& comparison = workspace.comparison();
    const Comparison::Outcome* pinned = comparison.baseline();
    const bool compares = pinned != nullptr && history->end() <= pinned->history->end() &&
                          !pinned->scenario.settings.changesTo(comparison.outcomes().back().scenario.settings).empty();
    const History* lane = compares ? pinned->history.get() : nullptr;
    const auto& stepped = workspace.stepper().cycle();
    const double latestCycle = stepped ? inSeconds(stepped->duration) : Sample::kNone;
    const auto lately = history->at(&Sample::hitPercent, history->end());
    const Scenario& scenario = workspace.run().document().scenario;
    const bool expires =
        now.volatileKeys + now.deaths > 0 || std::ranges::any_of(scenario.streams, &Stream::hasDeadlines);
    const HeadlineFigure live =
        beside({.caption = "Live keys",
                .value = now.liveKeys,
                .format = roundedCount,
                .note = inTwoLines("of " + roundedCount(now.keys) + " stored,", "in " + roundedBytes(now.usedBytes)),
                .hue = Hue::Live},
               *history, lane, &Sample::liveKeys);
    const HeadlineFigure memory = beside({"Memory", now.usedBytes, roundedBytes,
                                          inTwoLines(now.maxMemory > 0 ? "of " + roundedBytes(now.maxMemory) + "," : "",
                                                     "for " + roundedKeys(now.keys))},
                                         *history, lane, &Sample::usedBytes);
    const HeadlineFigure wait{"Longest client wait", 1000 * history->highest(&Sample::latencyMaxMicros), roundedMillis,
                              pauseNote(std::fmax(history->highest(&Sample::pauseMicros), latestCycle),
                                        history->highest(&Sample::latencyMaxMicros)),
                              compares ? 1000 * highestUntil(*lane, &Sample::latencyMaxMicros, history->end())
                                       : Sample::kNone};
    const HeadlineFigure hits =
        beside({"Hit ratio", lately ? lately->high : Sample::kNone, roundedPercent, "of the latest reads"}, *history,
               lane, &Sample::hitPercent);
    const HeadlineFigure dead = deadFigure(now, *history, lane);
    if (workspace.run().settings().limited()) {
        return {memory, expires ? dead : live, limitFigure(now, workspace.run().settings()),
                scenario.hasReads() ? hits : wait};
    }
    if (!expires) {
        return {live, memory, scenario.hasFieldTtls() ? deadFields(now) : hits, wait};
    }
    const HeadlineFigure stay{.caption = "A dead key stays for",
                              .value = now.deaths > 0 ? run.lagP50Millis : Sample::kNone,
                              .format = roundedMillis,
                              .note = !(now.deaths > 0) ? "no key has expired"
                                      : now.expired > 0 ? "median so far"
                                                        : "so far, and none was deleted",
                              .help =
                                  "Half of the keys that have expired were dead for longer than this, or still are."};
    return {live, dead, scenario.trace ? hits : stay, wait};
}

HeadlineFigures comparedFigures(const Summary& current, const Summary& baseline) {
    const auto of = [&](const char* caption, double Summary::* figure, std::string (*format)(double)) {
        return HeadlineFigure{caption, current.*figure, format, {}, baseline.*figure};
    };
    return {{of("Mean dead share", &Summary::meanResiduePercent, roundedPercent),
             of("Mean memory", &Summary::meanUsedBytes, roundedBytes),
             of("Longest client wait", &Summary::worstLatencyMillis, roundedMillis),
             current.last.evicted + baseline.last.evicted > 0 && current.hitPercent >= 0
                 ? of("Hit ratio of the whole run", &Summary::hitPercent, roundedPercent)
                 : of("Cycle CPU", &Summary::cpuPercent, roundedPercent)}};
}

HeadlineFigures watchedFigures(const Sample& now) {
    return {{{"Keys", now.keys, roundedCount, "live and dead"},
             {"Memory", now.usedBytes, roundedBytes,
              now.maxMemory > 0 ? "limit " + roundedBytes(now.maxMemory) : "no limit"},
             {"Expired", now.expired, roundedCount, "while watching, and " + roundedCount(now.evicted) + " evicted"},
             {"Hit ratio", now.hitPercent, roundedPercent, "while watching"}}};
}

} // namespace

Headline::Headline(Workspace& workspace) : workspace_(workspace) {
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(8);
    for (int place = 1; std::cmp_less_equal(place, HeadlineFigures().size()); ++place) {
        auto* lines = new QGridLayout;
        lines->setVerticalSpacing(0);
        const Tile& tile = tiles_.emplace_back(Tile{card(lines, {12, 5, 10, 3}), styled(new FittedLabel, "faint"),
                                                    new FigureLabel, styled(new FittedLabel(2), "small")});
        tile.caption->setObjectName(QString("caption %1").arg(place));
        tile.figure->setObjectName(QString("figure %1").arg(place));
        tile.note->setObjectName(QString("note %1").arg(place));
        tile.note->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
        lines->addWidget(tile.caption, 0, 0, 1, 2);
        lines->addWidget(tile.figure, 1, 0);
        lines->addWidget(tile.note, 1, 1);
        layout->addWidget(tile.card, 1);
    }
    // Figures that change on every frame cannot be read.
    soon_.setSingleShot(true);
    soon_.setInterval(100ms);
    connect(&soon_, &QTimer::timeout, this, &Headline::display);
    const auto displaySoon = [this] {
        if (!soon_.isActive()) {
            soon_.start();
        }
    };
    connect(&workspace, &Workspace::plotChanged, this, displaySoon);
    connect(&workspace.run(), &RunController::reported, this, displaySoon);
    display();
}

void Headline::display() {
    const Comparison& comparison = workspace_.comparison();
    const Comparison::Outcome* baseline = comparison.baseline();
    const HeadlineFigures figures =
        workspace_.view() == Workspace::View::Watch  ? watchedFigures(workspace_.watch().history()->latest())
        : workspace_.view() == Workspace::View::Live ? liveFigures(workspace_)
        : baseline != nullptr ? comparedFigures(comparison.outcomes().back().summary(), baseline->summary())
                              : comparedFigures({}, {});
    for (std::size_t i = 0; i < figures.size(); ++i) {
        const HeadlineFigure& figure = figures.at(i);
        tiles_[i].caption->setText(qt(figure.caption));
        tiles_[i].figure->setText(qt(figure.format(figure.value)));
        tiles_[i].note->setText(qt(std::isnan(figure.baseline + figure.value) ? figure.note : changeText(figure)));
        if (const QVariant hue = figure.hue ? static_cast<int>(*figure.hue) : QVariant();
            hue != tiles_[i].figure->property("hue")) {
            tiles_[i].figure->setProperty("hue", hue);
            tiles_[i].figure->update();
        }
        tiles_[i].card->setToolTip(*figure.help == 0 ? QString() : tip(figure.help));
        tiles_[i].card->setVisible(!std::isnan(figure.value) || !figure.caption.starts_with("Hit") ||
                                   workspace_.run().document().scenario.hasReads());
    }
}

} // namespace ttlscope
