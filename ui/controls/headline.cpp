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
using HeadlineFigures = std::array<HeadlineFigure, 6>;

/// A large figure in the colour of what it counts. A style sheet of its own would make each new figure slow.
class FigureLabel : public FittedLabel {
public:
    [[nodiscard]] QSize sizeHint() const override { return {40, 30}; }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        const Theme theme = Theme::current();
        QPainter painter(this);
        const QVariant hue = property("hue");
        QFont font = theme.font(true, 12);
        while (QFontMetricsF(font).horizontalAdvance(text()) > width() && font.pixelSize() > theme.textPixels) {
            font.setPixelSize(font.pixelSize() - 2);
        }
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
    for (const Stretch& stretch : history.read(curve, 0, time, 1000)) {
        highest = stretch.start < time ? std::fmax(highest, stretch.high) : highest;
    }
    return highest;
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
    const bool readsMatter = now.maxMemory > 0 || workspace.run().document().scenario.trace;
    const HeadlineFigure deadShare =
        beside({{}, now.residuePercent, roundedPercent}, *history, lane, &Sample::residuePercent);
    const std::string ofVolatile =
        std::isnan(deadShare.baseline) ? " of keys with a TTL" : ", " + changeText(deadShare);
    HeadlineFigures figures{{
        beside({"Live keys", now.liveKeys, roundedCount, "of " + roundedCount(now.keys) + " stored"}, *history, lane,
               &Sample::liveKeys),
        {"Dead keys", now.residueKeys, roundedCount,
         now.volatileKeys > 0 ? roundedPercent(now.residuePercent) + ofVolatile : "no key has a TTL"},
        beside({"Memory", now.usedBytes, roundedBytes,
                now.maxMemory > 0 ? "limit " + roundedBytes(now.maxMemory)
                                  : roundedBytes(now.residueBytes) + " in dead keys"},
               *history, lane, &Sample::usedBytes),
        {"Deleted after", run.lagP50Millis, roundedMillis, "median time spent dead"},
        {"Worst client wait", 1000 * history->highest(&Sample::latencyMaxMicros), roundedMillis,
         "longest cycle " + roundedSeconds(std::fmax(history->highest(&Sample::pauseMicros), latestCycle)),
         compares ? 1000 * highestUntil(*lane, &Sample::latencyMaxMicros, history->end()) : Sample::kNone},
        beside({"Hit ratio", readsMatter && lately ? lately->high : Sample::kNone, roundedPercent,
                now.rejectedWrites > 0 ? roundedCount(now.rejectedWrites) + " writes refused"
                                       : roundedCount(now.evicted) + " evicted"},
               *history, lane, &Sample::hitPercent),
    }};
    figures[0].hue = Hue::Live;
    figures[1].hue = Hue::Dead;
    figures[1].help = "Keys that have expired, but are still in memory.";
    figures[3].help = "Half of the keys that have expired so far were deleted within this time.";
    // Where nothing has expired, the limit has the two places of expiry.
    const bool expires = std::ranges::any_of(workspace.run().document().scenario.streams, &Stream::hasDeadlines);
    if (now.maxMemory > 0 && now.deaths == 0 &&
        (now.evicted + now.rejectedWrites > 0 || (!expires && now.volatileKeys == 0))) {
        figures[1] = {.caption = "Evicted",
                      .value = now.evicted,
                      .format = roundedCount,
                      .note = "keys so far",
                      .hue = Hue::Evicted};
        figures[3] = {.caption = "Refused writes",
                      .value = now.rejectedWrites,
                      .format = roundedCount,
                      .note = "so far",
                      .hue = now.rejectedWrites > 0 ? std::optional(Hue::Refused) : std::nullopt};
        figures[5].note = "of the latest reads";
    }
    return figures;
}

HeadlineFigures comparedFigures(const Summary& current, const Summary& baseline) {
    const auto of = [&](const char* caption, double Summary::* figure, std::string (*format)(double)) {
        return HeadlineFigure{caption, current.*figure, format, {}, baseline.*figure};
    };
    return {{of("Cycle CPU", &Summary::cpuPercent, roundedPercent),
             of("Mean dead share", &Summary::meanResiduePercent, roundedPercent),
             of("Mean memory", &Summary::meanUsedBytes, roundedBytes),
             of("Deleted after", &Summary::lagP50Millis, roundedMillis),
             of("Worst client wait", &Summary::worstLatencyMillis, roundedMillis),
             of("Hit ratio", &Summary::hitPercent, roundedPercent)}};
}

HeadlineFigures watchedFigures(const Sample& now) {
    return {{{"Keys", now.keys, roundedCount, "live and dead"},
             {"Stale estimate", now.staleEstimatePercent, roundedPercent, "the server's own"},
             {"Memory", now.usedBytes, roundedBytes,
              now.maxMemory > 0 ? "limit " + roundedBytes(now.maxMemory) : "no limit"},
             {"Expired", now.expired, roundedCount, "while watching"},
             {"Evicted", now.evicted, roundedCount, "while watching"},
             {"Hit ratio", now.hitPercent, roundedPercent, "while watching"}}};
}

} // namespace

Headline::Headline(Workspace& workspace) : workspace_(workspace) {
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(10);
    for (const char* name : {"keys", "residue", "memory", "lag", "worst wait", "hit ratio"}) {
        auto* lines = new QVBoxLayout;
        lines->setSpacing(0);
        const Tile& tile = tiles_.emplace_back(Tile{card(lines, {12, 7, 6, 7}), styled(new FittedLabel, "faint"),
                                                    new FigureLabel, styled(new FittedLabel, "small")});
        tile.figure->setObjectName(QString(name) + " figure");
        tile.note->setObjectName(QString(name) + " note");
        for (QLabel* label : {tile.caption, tile.figure, tile.note}) {
            lines->addWidget(label);
        }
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

void Headline::setCompact(bool compact) {
    for (const Tile& tile : tiles_) {
        tile.note->setVisible(!compact || workspace_.comparison().baseline() != nullptr);
        tile.card->layout()->setContentsMargins(12, compact ? 3 : 7, 6, compact ? 1 : 7);
    }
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
    }
    tiles_.back().card->setVisible(!std::isnan(figures.back().value));
}

} // namespace ttlscope
